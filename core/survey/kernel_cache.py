"""Where an installed release keeps its compiled kernels.

Left alone, numba files them under the source's path and watches only each kernel's own file. A
moved bundle would then compile again, and an upgrade would keep kernels that have an old callee or
constant built in. So a release has a folder of its own, named for all the sources of the core.
"""

import hashlib
import tempfile
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Self

import numba

CORE = Path(__file__).parents[1]


def is_checkout() -> bool:
    """Whether the source is open to edits, each of which would count as a new release."""
    return (CORE.parent / "pyproject.toml").is_file()


@cache
def release_key() -> str:
    """A digest of the core's sources, which depends on neither their place nor their dates."""
    digest = hashlib.sha256()
    for name in sorted(file.relative_to(CORE).as_posix() for file in CORE.rglob("*.py")):
        digest.update(name.encode() + b"\0" + (CORE / name).read_bytes() + b"\0")
    return digest.hexdigest()[:16]


class ReleaseLocator:
    """A cache locator for numba, which itself tells apart processors and its own versions."""

    def __init__(self, function: FunctionType, file: str) -> None:
        self._function = function
        self._py_file = file  # numba's warnings name it

    @classmethod
    def from_function(cls, function: FunctionType, file: str) -> Self | None:
        locator = cls(function, file)
        try:
            locator.ensure_cache_path()
        except OSError:
            return None
        return locator

    def get_cache_path(self) -> str:
        package = self._function.__module__.rpartition(".")[0]
        return str(Path(numba.config.CACHE_DIR, release_key(), package))

    def ensure_cache_path(self) -> None:
        folder = Path(self.get_cache_path())
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()

    def get_source_stamp(self) -> str:
        return release_key()

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)
