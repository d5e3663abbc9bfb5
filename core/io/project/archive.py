"""The container of a project: a ZIP file of one JSON document and the arrays that it names."""

import json
import math
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...disk.atomic import atomic_path
from ...survey import SILENT, Progress, StratalError
from .fields import DamagedError, Fields, Tree

FORMAT = "stratal-project"
VERSION = 2  # the newest
DOCUMENT = "project.json"
MAX_DOCUMENT_BYTES = 128 * 2**20
MAX_DEPTH = 32

_ARRAY = "$array"
_CHUNK = 2**21  # bytes between checks for Cancel
_BEST_RATIO = 1100  # no deflated stream grows more than this
# What zipfile, zlib, json and numpy raise on bytes that are not what they should be.
_GARBLED = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError)


def write_archive(path: Path, tree: Tree, progress: Progress = SILENT, version: int = 1) -> None:
    """Replace `path` with the whole tree, or leave it as it was.

    `version` is the oldest format whose readers do not misread the tree.
    """
    arrays: dict[str, NDArray[Any]] = {}

    def name_array(value: object) -> object:
        if isinstance(value, np.generic):
            return value.item()
        if not isinstance(value, np.ndarray) or value.dtype.kind not in "biuf":
            raise TypeError(f"a project cannot hold a {type(value).__name__}")
        arrays[name := f"arrays/{len(arrays)}.npy"] = value
        return {_ARRAY: name}

    whole = {"format": FORMAT, "version": version, **tree}
    text = json.dumps(whole, default=name_array, allow_nan=False)
    if len(text) > MAX_DOCUMENT_BYTES:
        raise StratalError("The project has too many points to save; delete some faults or ties.")
    with atomic_path(path) as partial:
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(DOCUMENT, text)
            for (name, array), share in zip(
                arrays.items(), progress.steps(len(arrays)), strict=True
            ):
                with archive.open(name, "w", force_zip64=True) as member:
                    _write_array(member, array, share)
        progress.check()


def read_archive(path: Path, progress: Progress = SILENT) -> Fields:
    """The tree, with its arrays in place. Raises `DamagedError` if the bytes are unsound."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise StratalError(
            f"Cannot read {path}: {error.strerror}; check its name and folder."
        ) from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            if _member(archive, DOCUMENT).file_size > MAX_DOCUMENT_BYTES:
                raise DamagedError(f"{DOCUMENT} is over {MAX_DOCUMENT_BYTES >> 20} MB")
            document = Fields(json.loads(archive.read(DOCUMENT), parse_constant=_refuse))
            _check_version(document, path)
            arrays: dict[str, NDArray[Any]] = {}

            def load(name: str) -> NDArray[Any]:
                if name not in arrays:
                    arrays[name] = _read_array(archive, name, path.stat().st_size, progress)
                return arrays[name]

            return Fields(_with_arrays(document.values, load, MAX_DEPTH))
    except _GARBLED as error:
        raise DamagedError("it is cut short, or its bytes have changed") from error


def holds_arrays(tree: object) -> bool:
    """Whether there is an array anywhere in a tree."""
    if isinstance(tree, dict | list):
        return any(map(holds_arrays, tree.values() if isinstance(tree, dict) else tree))
    return isinstance(tree, np.ndarray)


def _refuse(constant: str) -> None:
    raise DamagedError(f"it holds the number {constant}")


def _check_version(document: Fields, path: Path) -> None:
    document.text("format", [FORMAT])
    if (version := document.integer("version", 1)) > VERSION:
        raise StratalError(
            f"{path.name} was saved by a newer Stratal, in format {version}, and this one reads "
            f"up to format {VERSION}; update Stratal to open it."
        )


def _member(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    try:
        member = archive.getinfo(name)
    except KeyError:
        raise DamagedError(f"it has no {name[:60]!r}") from None
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise DamagedError(f"{name[:60]!r} is compressed in another way than by deflate")
    return member


def _with_arrays(tree: object, load: Callable[[str], NDArray[Any]], depth: int) -> object:
    if not depth:
        raise DamagedError(f"its values are nested over {MAX_DEPTH} deep")
    if isinstance(tree, list):
        return [_with_arrays(each, load, depth - 1) for each in tree]
    if isinstance(tree, float) and not math.isfinite(tree):
        _refuse(str(tree))
    if not isinstance(tree, dict):
        return tree
    if _ARRAY in tree:
        return load(Fields(tree).text(_ARRAY))
    return {key: _with_arrays(each, load, depth - 1) for key, each in tree.items()}


def _write_array(member: IO[bytes], array: NDArray[Any], progress: Progress) -> None:
    array = np.asarray(array, array.dtype.newbyteorder("<"), order="C")
    npy.write_array_header_1_0(member, npy.header_data_from_array_1_0(array))
    raw = array.reshape(-1).view(np.uint8)
    for start in range(0, raw.size, _CHUNK):
        progress.update(start / raw.size)
        member.write(raw[start : start + _CHUNK].data)


def _read_array(
    archive: zipfile.ZipFile, name: str, archive_bytes: int, progress: Progress
) -> NDArray[Any]:
    """The header is checked against the member's size before any memory is taken."""
    entry = _member(archive, name)
    with archive.open(entry) as member:
        if npy.read_magic(member) != (1, 0):
            raise DamagedError(f"{name[:60]!r} is not in version 1.0 of the NPY format")
        try:
            shape, by_columns, dtype = npy.read_array_header_1_0(member)
        except Exception as error:  # it is parsed as Python, before the checksum is seen
            raise DamagedError(f"the header of {name[:60]!r} has changed") from error
        size = math.prod(shape) * dtype.itemsize
        fits = size == entry.file_size - member.tell() and size <= _BEST_RATIO * archive_bytes
        if dtype.kind not in "biuf" or not fits:
            raise DamagedError(f"{name[:60]!r} is not a whole array of numbers")
        raw = np.zeros(size, np.uint8)
        for start in range(0, size, _CHUNK):
            progress.check()
            raw[start : start + _CHUNK] = np.frombuffer(member.read(_CHUNK), np.uint8)
    array = raw.view(dtype).reshape(shape, order="F" if by_columns else "C")
    return np.asarray(array, dtype.newbyteorder("="), order="C")
