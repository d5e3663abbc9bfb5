"""The steps of a build: lay out the source, run PyInstaller, add what a desktop needs, and pack."""

import json
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from environment import ROOT, copy_as_installed

from . import ARCHIVE, NAME, PROJECT, SOURCE, SYSTEM, WORK, contents, icons, licences

HERE = Path(__file__).parent


def main() -> None:
    """Build the bundle of this checkout's source."""
    lay_out_source()
    icons.write(ROOT / "resources" / "stratal.svg", WORK)
    folder = freeze()
    if SYSTEM != "macos":  # there the application itself declares its icon and files
        shutil.copytree(HERE / SYSTEM, folder, dirs_exist_ok=True)
    if SYSTEM == "linux":
        shutil.copy(ROOT / "resources" / "stratal.svg", folder)
        strip(folder / "_internal")
    borrowed = json.loads((WORK / "system-libraries.json").read_text("utf-8"))
    licences.write(folder / "licences", contents.distributions(), borrowed)
    shutil.copy(HERE / "README.txt", folder)
    pack(folder)
    print(f"{ARCHIVE} ({ARCHIVE.stat().st_size / 1e6:.0f} MB)")


def lay_out_source() -> None:
    """The source and its version as pip would install them."""
    shutil.rmtree(SOURCE, ignore_errors=True)
    copy_as_installed(ROOT, SOURCE)
    (SOURCE / "stratal" / "__init__.py").touch()  # or an editable install would be merged in
    info = SOURCE / f"stratal-{PROJECT['version']}.dist-info"
    info.mkdir()
    facts = f"Metadata-Version: 2.1\nName: stratal\nVersion: {PROJECT['version']}\n"
    (info / "METADATA").write_text(facts, "utf-8")


def freeze() -> Path:
    """Run PyInstaller, and return the folder that is to be shipped."""
    output = WORK / "frozen"
    shutil.rmtree(output, ignore_errors=True)
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    command += ["--workpath", WORK, "--distpath", output, HERE / "stratal.spec"]
    if subprocess.call(command, cwd=HERE.parent):
        sys.exit("PyInstaller failed, as it says above.")
    if SYSTEM != "macos":
        return (output / "stratal").rename(output / NAME)
    (output / NAME).mkdir()
    (output / "Stratal.app").rename(output / NAME / "Stratal.app")
    return output / NAME


def strip(folder: Path) -> None:
    """Drop the debugging symbols of the largest libraries. It would break numpy's and scipy's."""
    patterns = "vtkmodules/*", "numcodecs/*", "llvmlite/*/*", "libpython*", "python3*/*/*"
    files = [file for pattern in patterns for file in folder.glob(f"{pattern}.so*")]
    subprocess.run(["strip", *(file for file in files if not file.is_symlink())], check=True)


def pack(folder: Path) -> None:
    """Write the archive, whole or not at all. Only tar keeps links and the right to execute."""
    partial = WORK / ARCHIVE.name
    if SYSTEM == "windows":
        shutil.make_archive(str(partial.with_suffix("")), "zip", folder.parent, folder.name)
    else:
        with tarfile.open(partial, "w:gz", compresslevel=5) as archive:
            archive.add(folder, folder.name, filter=_without_owner)
    ARCHIVE.parent.mkdir(exist_ok=True)
    partial.replace(ARCHIVE)


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


if __name__ == "__main__":
    main()
