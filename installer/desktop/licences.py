"""The notices that must go with the bundle's libraries."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from environment import ROOT

from . import PROJECT

_NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice|authors", re.IGNORECASE)


def write(folder: Path, distributions: list[str], system_libraries: list[str]) -> None:
    """A folder of notices for each part of the bundle, and an index of them."""
    index = [f"stratal {PROJECT['version']}\n    {PROJECT['license']}"]
    index += [_of_distribution(folder, name) for name in [*distributions, "pyinstaller"]]
    places = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    _copy([file for place in places for file in place.glob("LICENSE*")][:1], folder / "python")
    index.append(f"python {sysconfig.get_python_version()}\n    PSF-2.0\n    https://python.org")
    for library in map(Path, system_libraries):
        if not library.name.startswith("libpython"):
            _copy(list(_of_system_library(library)), folder / "system" / library.name)
    _copy([ROOT / name for name in PROJECT["license-files"]], folder / "stratal")
    (folder / "INDEX.txt").write_text("\n\n".join(index) + "\n", "utf-8")


def _of_distribution(folder: Path, name: str) -> str:
    """Copy a package's notices and its own description, and return its entry in the index."""
    distribution = metadata.distribution(name)
    for file in distribution.files or []:
        is_notice = _NOTICE.search(str(file)) and file.suffix not in (".py", ".pyc")
        if (is_notice or file.name == "METADATA") and ".." not in file.parts:
            target = folder.joinpath(name, *file.parts[1:])
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file.locate(), target)
    facts = distribution.metadata
    classifiers = [c for c in facts.get_all("Classifier", []) if c.startswith("License ::")]
    stated = facts.get("License-Expression") or ", ".join(c.split(":: ")[-1] for c in classifiers)
    stated = stated or facts.get("License", "").strip().partition("\n")[0] or "see its folder"
    links = [*facts.get_all("Home-page", []), *facts.get_all("Project-URL", [])]
    home = [link.split(", ")[-1] for link in links[:1]]
    return "\n    ".join([f"{name} {distribution.version}", stated, *home])


def _of_system_library(library: Path) -> Iterator[Path]:
    """The copyright file of the Debian or RPM package that a library came from."""
    if shutil.which("dpkg-query"):
        for line in _lines("dpkg-query", "--search", f"*/{library.resolve().name}"):
            yield from Path("/usr/share/doc", line.partition(":")[0]).glob("copyright")
    elif shutil.which("rpm"):
        files = map(Path, _lines("rpm", "--query", "--licensefiles", "--file", str(library)))
        yield from filter(Path.is_file, files)


def _lines(*command: str) -> list[str]:
    return subprocess.run(command, capture_output=True, text=True).stdout.splitlines()


def _copy(files: list[Path], folder: Path) -> None:
    if not files:
        print(f"Warning: found no licence for {folder.name}; add it by hand.", file=sys.stderr)
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, folder / file.name)
