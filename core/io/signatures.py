"""Telling files apart by their first bytes, and saying what one is that no reader recognises."""

from pathlib import Path

from ..survey import StratalError
from .formats import format_names

_SHORTEST = 3840  # bytes: the headers of a SEG-Y file of one trace
_CHOOSE = f"choose seismic in {format_names()} format"
_OTHER_FILES = {
    b"PK\x03\x04": "a zip archive; unpack it first",
    b"\x1f\x8b\x08": "compressed with gzip; unpack it first",
    b"\x89HDF": "an HDF5 file; export it as SEG-Y",
    b"\x89PNG": f"a picture; {_CHOOSE}",
    b"%PDF": f"a PDF document; {_CHOOSE}",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file that it stands for",
}


def begins_with(path: Path, *signatures: bytes) -> bool:
    """Whether `path` is a file that begins with one of the signatures."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(max(map(len, signatures))).startswith(signatures)


def other_kind(path: Path) -> str | None:
    """What a file is and what to do with it, if it is of a well-known kind that is not seismic."""
    return next((what for start, what in _OTHER_FILES.items() if begins_with(path, start)), None)


def unrecognised(path: Path) -> StratalError:
    """The error for a path that is in none of the formats."""
    size = path.stat().st_size
    if not path.is_file():
        return StratalError(f"{path} is not a file or a Zarr store; {_CHOOSE}.")
    if not size:
        return StratalError(f"{path.name} is empty; copy or export it again.")
    if what := other_kind(path):
        return StratalError(f"{path.name} is {what}.")
    if size < _SHORTEST:
        return StratalError(f"{path.name} is too short for seismic data ({size} bytes); {_CHOOSE}.")
    return StratalError(f"{path.name} is not seismic in any format that Stratal reads; {_CHOOSE}.")
