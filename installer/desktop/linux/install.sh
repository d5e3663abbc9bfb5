#!/bin/sh
# Put Stratal in your own desktop's menu, let it open projects and SEG-Y files, and link
# ~/.local/bin/stratal to it. The bundle stays where it is. To undo that: install.sh --remove
set -eu

here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd -P)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/stratal.desktop
types=$data/mime/packages/stratal.xml
icon=$data/icons/hicolor/scalable/apps/stratal.svg
link=$HOME/.local/bin/stratal

# A `stratal` that pip or the user put there is not ours to replace.
link_is_ours() {
    [ -L "$link" ] && [ -f "$entry" ] && grep -qxF "# $(readlink "$link")" "$entry"
}

install_all() {
    mkdir -p "${entry%/*}" "${types%/*}" "${icon%/*}" "${link%/*}"
    if link_is_ours || { [ ! -e "$link" ] && [ ! -L "$link" ]; }; then
        ln -sfn "$here/stratal" "$link"
    else
        printf 'Left %s alone, as it is another program.\n' "$link"
    fi
    cp "$here/stratal.svg" "$icon"
    cp "$here/file-types.xml" "$types"
    # An entry is unescaped twice. Desktops look the program up before reading %%, hence env.
    quoted=$(printf '%s' "$here/stratal" | sed 's/[\\"`$]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    case $here in *%*) runner='env ' ;; *) runner='' ;; esac
    cat > "$entry" <<END
# $here/stratal
[Desktop Entry]
Type=Application
Name=Stratal
GenericName=Seismic interpretation
Comment=Pick every horizon at once
Exec=$runner"$quoted" %f
Icon=stratal
Terminal=false
Categories=Science;Geoscience;
Keywords=seismic;horizon;SEG-Y;
MimeType=application/x-stratal-project;application/x-segy;application/x-zgy;
StartupNotify=true
StartupWMClass=Stratal
END
    echo "Stratal is in your menu. Run this again if you move its folder."
}

remove_all() {
    if link_is_ours; then rm "$link"; fi
    rm -f "$entry" "$types" "$icon"
    echo "Stratal is out of your menu. To finish, delete its folder."
}

case ${1:-} in
'') install_all ;;
--remove) remove_all ;;
*) echo "Usage: install.sh [--remove]" >&2 && exit 2 ;;
esac
# A desktop that lacks these tools does not use their caches.
update-mime-database "$data/mime" > /dev/null 2>&1 || true
update-desktop-database "$data/applications" > /dev/null 2>&1 || true
touch -c "$data/icons/hicolor"
