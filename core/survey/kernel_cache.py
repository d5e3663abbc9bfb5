"""Where compiled kernels are kept.

Left alone, numba files them under the source's path and watches only each kernel's own file. A
moved bundle would then compile again, and an edit or an upgrade would keep kernels that have an old
callee or constant built in. So a kernel is filed under a digest of its own file and of every file
that this imports, however indirectly.
"""

import hashlib
import re
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Self

import numba

CORE = Path(__file__).parents[1]

# Parsing each file would slow every start. The source is formatted, and its imports are relative.
_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def is_checkout() -> bool:
    """Whether the source is open to edits, each of which would count as a new release."""
    return (CORE.parent / "pyproject.toml").is_file()


@cache
def release_key() -> str:
    """A digest of all the core's sources."""
    return _digest(CORE.rglob("*.py"))


@cache
def source_key(file: Path) -> str:
    """A digest of a source file and of all that it imports from the core."""
    found, waiting = {file}, [file]
    while waiting:
        new = _imports(waiting.pop()) - found
        found |= new
        waiting += new
    return _digest(found)


@cache
def _imports(file: Path) -> set[Path]:
    found = set()
    for dots, module, names in _IMPORT.findall(file.read_text("utf-8")):
        source = file.parents[len(dots) - 1].joinpath(*module.split("."))
        # In `from . import tuning`, the name is itself a module.
        for path in (source, *(source / name for name in re.findall(r"\w+", names))):
            found |= {path.with_suffix(".py"), path / "__init__.py"}
    return set(filter(Path.is_file, found))


def _digest(files: Iterable[Path]) -> str:
    """It depends on neither the core's place nor the files' dates."""
    digest = hashlib.sha256()
    for name in sorted(file.relative_to(CORE).as_posix() for file in files):
        digest.update(name.encode() + b"\0" + (CORE / name).read_bytes() + b"\0")
    return digest.hexdigest()[:16]


class SourceLocator:
    """A cache locator for numba, which itself tells apart processors and its own versions."""

    def __init__(self, function: FunctionType, file: str) -> None:
        self._function = function
        self._py_file = file  # numba's warnings name it
        # In a bundle, `file` is where the source was when it was built.
        self._key = source_key(Path(function.__globals__["__file__"]).with_suffix(".py"))

    @classmethod
    def from_function(cls, function: FunctionType, file: str) -> Self | None:
        try:
            locator = cls(function, file)
            locator.ensure_cache_path()
        except OSError:
            return None
        return locator

    def get_cache_path(self) -> str:
        return str(Path(numba.config.CACHE_DIR, self._function.__module__, self._key))

    def ensure_cache_path(self) -> None:
        folder = Path(self.get_cache_path())
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()

    def get_source_stamp(self) -> str:
        return self._key

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)
