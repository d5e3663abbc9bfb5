"""Opening a cube or line that xarray or another program wrote, in Zarr version 2 or 3."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import zarr

from ...survey import StratalError
from ..import_settings import ImportSettings
from ..labelled import Index, LabelledArray, likely_samples, regular_cube
from ..scan import Numbers, Scan
from .folder import METADATA, is_store
from .packing import unpacked

Arrays = dict[str, LabelledArray]


@dataclass(frozen=True, eq=False)
class _ZarrValues:
    """An array of the store at `path`."""

    path: Path
    array: zarr.Array[Any]

    @property
    def chunks(self) -> tuple[int, ...]:
        return self.array.chunks

    def read(self, index: Index) -> Numbers:
        with _decoding(self.path):
            values = np.asarray(self.array.oindex[index] if index else self.array[...])
            return unpacked(values, self.array) if values.dtype.kind in "fiu" else values


def scan_foreign(path: Path, settings: ImportSettings) -> Scan:
    """Axes come from the dimensions' names and coordinates; whatever is assumed gets a sentence."""
    with _decoding(path):
        cube, geometry, warnings = regular_cube(path.name, *_find_samples(path), settings)
    return cube.scan(geometry, warnings)


def _find_samples(path: Path) -> tuple[LabelledArray, Arrays]:
    """The array of samples, and the arrays beside it."""
    folder = path.absolute()
    if (array := _arrays_at(path, [folder]).get(folder.name)) is not None:
        return array, _arrays_in(path, folder.parent) if is_store(folder.parent) else {}
    arrays = _arrays_in(path, folder)
    cubes = likely_samples(arrays)
    if not cubes:
        raise StratalError(
            f"{path.name} holds no readable array of two or three dimensions; choose the folder "
            f"that holds the seismic."
        )
    if len(cubes) > 1:
        raise StratalError(
            f"{path.name} holds several arrays ({', '.join(cubes[:5])}); open the folder of one, "
            f"such as {path / cubes[0]}."
        )
    return arrays[cubes[0]], arrays


def _arrays_in(path: Path, folder: Path) -> Arrays:
    return _arrays_at(path, sorted(filter(is_store, folder.iterdir())))


def _arrays_at(path: Path, folders: list[Path]) -> Arrays:
    """Groups are passed over, as are arrays of types that the library does not know."""
    arrays = {}
    for folder in folders:
        for metadata in (folder / name for name in (METADATA, ".zarray", ".zattrs")):
            if metadata.is_file():
                json.loads(metadata.read_bytes())  # damage is not passed over
        with suppress(ValueError, TypeError, LookupError, FileNotFoundError):
            array = zarr.open_array(zarr.storage.LocalStore(folder, read_only=True), mode="r")
            arrays[folder.name] = LabelledArray(
                _ZarrValues(path, array), _names(array), array.shape, array.dtype, dict(array.attrs)
            )
    return arrays


def _names(array: zarr.Array[Any]) -> tuple[str, ...]:
    names: Any = getattr(array.metadata, "dimension_names", None)
    names = names or array.attrs.get("_ARRAY_DIMENSIONS") or [None] * array.ndim
    return tuple(str(name or "") for name in names)


@contextmanager
def _decoding(path: Path) -> Iterator[None]:
    try:
        yield
    except (StratalError, MemoryError, PermissionError):
        raise
    except Exception as error:  # each codec has errors of its own
        raise StratalError(
            f"{path.name} is damaged, or uses a Zarr extension that is not installed; copy or "
            f"write it again."
        ) from error
