"""Recognising a Zarr store, and one of Stratal's own. docs/zarr.md describes the layout."""

from pathlib import Path

VERSION = 1
VERSION_KEY = "stratal_version"
METADATA = "zarr.json"
PRIVATE = "stratal"  # a group, which xarray leaves behind when it saves a changed copy
ARRAYS = frozenset(
    {
        "amplitude",
        "live",
        "trace_number",
        "inline",
        "crossline",
        "offset",
        "time",
        "depth",
        "x",
        "y",
    }
)
_MARKS = METADATA, ".zgroup", ".zarray", ".zmetadata", ".zattrs"
_LITTER = ".DS_Store", "Thumbs.db", "desktop.ini"  # left by file managers


def survey_path(path: Path) -> Path:
    """The store, for its zarr.json or for one of its own arrays; any other path as it is."""
    if path.name in _MARKS or (path.name in ("", "..") and is_store(path)):
        path = path.parent if path.name in _MARKS else path
        path = path.resolve() if path.name in ("", "..") else path
    return path.absolute().parent if path.name == "amplitude" and is_ours(path.parent) else path


def is_store(path: Path) -> bool:
    """Whether this is a Zarr folder, of whichever version and from whichever program."""
    return is_ours(path) or any((path / mark).is_file() for mark in _MARKS)


def is_ours(path: Path) -> bool:
    """Whether Stratal wrote this folder."""
    return (path / PRIVATE / METADATA).is_file()


def added_to(path: Path) -> list[str]:
    """The names of what somebody else has put in a store of Stratal's."""
    known = {*ARRAYS, PRIVATE, METADATA, *_LITTER}
    return sorted(entry.name for entry in path.iterdir() if entry.name not in known)
