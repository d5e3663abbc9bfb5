"""The table of seismic formats. A new format is a module like `npy.py`, and a line here."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from ..survey import Progress
    from .import_settings import ImportSettings
    from .scan import Scan


class Reader(Protocol):
    """The two functions of a format's module."""

    def locate(self, path: Path, settings: "ImportSettings") -> Path | None:
        """The survey that `path` names, if its content is in this format, however damaged."""

    def scan(self, path: Path, settings: "ImportSettings", progress: "Progress") -> "Scan":
        """Read the headers of a survey that `locate` found, or say what is wrong with it."""


@dataclass(frozen=True)
class SeismicFormat:
    """`patterns` only help to find files by name. The content decides the format."""

    name: str
    module: str
    patterns: tuple[str, ...]

    @property
    def reader(self) -> Reader:
        """Imported on first use, so that the command line starts quickly."""
        return cast(Reader, import_module(self.module, __package__))


SEGY = SeismicFormat("SEG-Y/SU", ".segy.scan", ("*.sgy", "*.segy", "*.seg", "*.su"))

# Readers are asked in this order. SEG-Y and SU begin with no signature, so they come last.
FORMATS = (
    SeismicFormat("Zarr", ".zarr.scan", ("zarr.json",)),
    SeismicFormat("NumPy", ".npy", ("*.npy",)),
    SeismicFormat("ZGY", ".zgy", ("*.zgy",)),
    SEGY,
)


def format_names() -> str:
    """Every format, for a sentence: "A, B or C"."""
    *others, last = (each.name for each in reversed(FORMATS))
    return f"{', '.join(others)} or {last}"


def seismic_patterns() -> str:
    """The names of seismic files, for the filter of a file dialog: "*.sgy *.SGY *.segy ..."."""
    patterns = (pattern for each in reversed(FORMATS) for pattern in each.patterns)
    return " ".join(f"{each} {each.upper()}" if "*" in each else each for each in patterns)


def has_seismic_name(path: Path) -> bool:
    """Whether a file is named as seismic files usually are."""
    name = Path(path.name.lower() or "_")
    return any(name.match(pattern) for each in FORMATS for pattern in each.patterns)
