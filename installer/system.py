"""The Linux packages that Qt, VTK and the tests need, which pip cannot supply."""

from __future__ import annotations

import ctypes
import os
import shlex
import shutil
import subprocess
import sys

# The commands of each package manager; the names of packages follow the last.
MANAGERS = {
    "apt-get": ["apt-get update", "apt-get install -y --no-install-recommends"],
    "dnf": ["dnf install -y"],
    "pacman": ["pacman -S --needed --noconfirm"],
    "zypper": ["zypper --non-interactive install"],
}

# What the wheels link to or load: its Debian package and its Arch package. dnf and zypper find a
# package by the library's own name.
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libGLX_mesa.so.0": ("libglx-mesa0", "mesa"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libX11.so.6": ("libx11-6", "libx11"),
    "libXcursor.so.1": ("libxcursor1", "libxcursor"),
    "libbrotlidec.so.1": ("libbrotli1", "brotli"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype2"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libgssapi_krb5.so.2": ("libgssapi-krb5-2", "krb5"),
    "libgthread-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-glx.so.0": ("libxcb-glx0", "libxcb"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxcb.so.1": ("libxcb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libzstd.so.1": ("libzstd1", "zstd"),
}

# The same for programs, in the order of MANAGERS.
PROGRAMS = {"Xvfb": ("xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb", "xorg-x11-server-Xvfb")}

# Any of these will open the QC report in a test. Every manager calls the first one's package so.
BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def say(sentence: str) -> None:
    """Print to stderr, which leaves stdout to Stratal."""
    print(sentence, file=sys.stderr, flush=True)


def has_x_display() -> bool:
    """Whether an X server, or Wayland's stand-in for one, is named."""
    return bool(os.environ.get("DISPLAY"))


def install_missing() -> bool:
    """Install what is missing if we have the right to, or else print how; true if all is there."""
    if sys.platform != "linux":
        return True
    missing = [name for name in LIBRARIES if not _loads(name)]
    if not has_x_display():
        missing += [name for name in PROGRAMS if not shutil.which(name)]
    if not missing:
        return True
    manager = next(filter(shutil.which, MANAGERS), None)
    if manager is None:
        say(f"The window needs {', '.join(missing)}; install them with your package manager.")
        return False
    return _install(manager, sorted({_package(manager, name) for name in missing}))


def install_browser() -> None:
    """Install a browser for the tests, or else print how. Without one, a test is skipped."""
    if sys.platform != "linux" or any(map(shutil.which, BROWSERS)):
        return
    if manager := next(filter(shutil.which, MANAGERS), None):
        _install(manager, [BROWSERS[0]])
    else:
        say("One test needs Chromium; install it with your package manager.")


def install_venv() -> bool:
    """Debian and Ubuntu ship Python without the part that makes environments."""
    if not shutil.which("apt-get"):
        say("This Python has no ensurepip module; install its venv and pip packages.")
        return False
    return _install("apt-get", [f"python3.{sys.version_info.minor}-venv"])


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _package(manager: str, name: str) -> str:
    if name in PROGRAMS:
        return PROGRAMS[name][list(MANAGERS).index(manager)]
    debian, arch = LIBRARIES[name]
    return {"apt-get": debian, "pacman": arch}.get(manager, f"{name}()(64bit)")


def _install(manager: str, packages: list[str]) -> bool:
    commands = [command.split() for command in MANAGERS[manager]]
    commands[-1] += packages
    is_root = os.geteuid() == 0
    if is_root or _may_sudo():
        say(f"Installing system packages: {' '.join(packages)}")
        prefix = [*([] if is_root else ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive"]
        # One stale source fails an update, and yet the install may work.
        statuses = [subprocess.call(prefix + command, stdout=sys.stderr) for command in commands]
        if statuses[-1] == 0:
            return True
    line = " && ".join(("" if is_root else "sudo ") + shlex.join(command) for command in commands)
    say(f"Some system packages are missing. Install them with:\n\n    {line}\n")
    return False


def _may_sudo() -> bool:
    """Whether sudo works without asking for a password."""
    if not shutil.which("sudo"):
        return False
    return subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0
