"""Opening a cube or line that xarray or another program wrote, in Zarr version 2 or 3."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import zarr

from ...survey import Geometry, Indices, Mask, StratalError
from ...survey.boxes import WHOLE, Box
from ..import_settings import AUTOMATIC, ImportSettings
from ..scan import Numbers, Scan, TraceGrid, TraceTable, number_type
from ..segy.placement import put_on_map
from .chunks import take_traces
from .dimensions import (
    Coordinate,
    Dimension,
    StoredDimension,
    line_dimension,
    plain,
    roles_of,
    vertical_dimension,
)
from .folder import METADATA, is_store
from .packing import unpacked

Array = zarr.Array[Any]

_SAMPLES = "amplitude", "amplitudes", "seismic", "data", "cube"
_COORDINATES = ("x", "y"), ("cdpx", "cdpy"), ("easting", "northing"), ("utmx", "utmy")
_XY_UNITS = {"m": "m|met(er|re)s?", "ft": "(us)?(survey)?f(oo|ee)?t(us)?", "deg": "deg.*"}
_MAP_POINTS = 100  # along each axis
_TILE = 16, 64  # the least that is read at once, where chunks are tiny


@dataclass(frozen=True, eq=False)
class ForeignCube:
    """An array seen as (inline, crossline, sample) on rising, regular axes.

    A trace's number is its place on that grid, inline by inline.
    """

    path: Path
    array: Array
    dimensions: tuple[Dimension, Dimension, Dimension]
    present: Mask | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return self.dimensions[0].axis.count, self.dimensions[1].axis.count

    @property
    def count(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def chunks(self) -> tuple[int, ...]:
        sizes = [1 if d.place is None else self.array.chunks[d.place] for d in self.dimensions]
        return tuple(n * -(-least // n) for n, least in zip(sizes, (*_TILE, 1), strict=True))

    def box(self, box: Box) -> Numbers:
        with _decoding(self.path):
            values = unpacked(_on_grid(self.array, self.dimensions, box), self.array)
        if self.present is not None:
            values[~self.present[box[:2]]] = 0
        return values

    def live(self) -> Mask | None:
        return None

    def samples(self, numbers: Indices, window: slice = WHOLE) -> Numbers:
        return take_traces(self.box, np.unravel_index(numbers, self.shape), self.chunks, window)


def scan_foreign(path: Path, settings: ImportSettings) -> Scan:
    """Axes come from the dimensions' names and coordinates; whatever is assumed gets a sentence."""
    found: list[str] = []
    with _decoding(path):
        array, others = _find_samples(path)
        names = _names(array)
        if array.ndim == 2 and any(plain(name) == "offset" for name in others):
            raise StratalError(
                f"{path.name} holds gathers that Stratal did not write; give them as SEG-Y or SU."
            )
        places = roles_of(path, names, found)
        inline, crossline, down = (_stored(array, others, place) for place in places)
        dimensions = (
            line_dimension(path, inline, found),
            line_dimension(path, crossline, found),
            vertical_dimension(path, down, settings, found),
        )
        lateral = _maps(others, array, places[2])
        present = _present(lateral, dimensions)
        geometry = Geometry(dimensions[0].axis, dimensions[1].axis, dimensions[2].axis)
        geometry, warnings = _on_map(geometry, lateral, dimensions)
    source = ForeignCube(path, array, dimensions, present)
    traces = TraceGrid.full(*source.shape)
    if present is not None:
        numbers = np.arange(present.size, dtype=number_type(present.size)).reshape(present.shape)
        traces = TraceGrid.of(np.where(present, numbers, -1))
    kind = "2d" if geometry.is_line else "3d"
    return Scan(source, kind, geometry, traces, AUTOMATIC, found + warnings)


def _find_samples(path: Path) -> tuple[Array, dict[str, Array]]:
    """The array of samples, and the arrays beside it."""
    folder = path.absolute()
    if (array := _arrays_at([folder]).get(folder.name)) is not None:
        return _checked(path, array), _arrays_in(folder.parent) if is_store(folder.parent) else {}
    arrays = _arrays_in(folder)
    numeric = {name: each for name, each in arrays.items() if each.dtype.kind in "fiu"}
    cubes = [name for name, each in numeric.items() if each.ndim >= 3]
    maps = {name for pair in _COORDINATES for name in pair}
    cubes = cubes or [n for n, each in numeric.items() if each.ndim == 2 and plain(n) not in maps]
    cubes = [name for name in cubes if plain(name) in _SAMPLES] or cubes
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
    return _checked(path, arrays[cubes[0]]), arrays


def _arrays_in(folder: Path) -> dict[str, Array]:
    return _arrays_at(sorted(filter(is_store, folder.iterdir())))


def _arrays_at(folders: list[Path]) -> dict[str, Array]:
    """Groups are passed over, as are arrays of types that the library does not know."""
    arrays = {}
    for folder in folders:
        for metadata in (folder / name for name in (METADATA, ".zarray", ".zattrs")):
            if metadata.is_file():
                json.loads(metadata.read_bytes())  # damage is not passed over
        with suppress(ValueError, TypeError, LookupError, FileNotFoundError):
            arrays[folder.name] = zarr.open_array(
                zarr.storage.LocalStore(folder, read_only=True), mode="r"
            )
    return arrays


def _checked(path: Path, array: Array) -> Array:
    if array.ndim not in (2, 3) or array.dtype.kind not in "fiu" or 0 in array.shape:
        raise StratalError(
            f"{path.name} holds {array.dtype.name} values of shape {array.shape}; give a cube or a "
            f"line of real numbers, or gathers as SEG-Y or SU."
        )
    return array


def _names(array: Array) -> tuple[str, ...]:
    names: Any = getattr(array.metadata, "dimension_names", None)
    names = names or array.attrs.get("_ARRAY_DIMENSIONS") or [None] * array.ndim
    return tuple(str(name or "") for name in names)


def _stored(samples: Array, others: dict[str, Array], place: int | None) -> StoredDimension:
    if place is None:  # the inline of a 2-D array may be a lone number
        lone = [a for n, a in others.items() if plain(n) in ("inline", "iline") and not a.ndim]
        return StoredDimension("inline", None, 1, _coordinate(lone[0]) if lone else None)
    name = _names(samples)[place]
    return StoredDimension(name, place, samples.shape[place], _coordinate(others.get(name)))


def _coordinate(array: Array | None) -> Coordinate:
    if array is None or array.ndim > 1 or array.dtype.kind not in "fium":
        return None
    values, attributes = np.ravel(array[...]), dict(array.attrs)
    if values.dtype.kind == "m":
        return values / np.timedelta64(1, "ms"), "ms"
    unit = attributes.get("units") or attributes.get("unit") or attributes.get("unitsV1") or ""
    unit = next(iter(unit.values()), "") if isinstance(unit, dict) else unit
    return unpacked(values, array).astype(np.float64), str(unit)


class _Map(NamedTuple):
    """An array with a value for each trace. `places` says which of the samples' axes it has."""

    array: Array
    places: list[int]

    def values(self, dimensions: tuple[Dimension, ...], box: Box) -> Numbers:
        lateral = (
            d if d.place is None else d._replace(place=self.places.index(d.place))
            for d in dimensions[:2]
        )
        return _on_grid(self.array, tuple(lateral), box)


def _maps(others: dict[str, Array], samples: Array, down: int) -> dict[str, _Map]:
    """Named dimensions may come in any order, and others come in that of the samples."""
    lateral = [place for place in range(samples.ndim) if place != down]
    names, maps = _names(samples), {}
    for name, array in others.items():
        for places in (lateral, lateral[::-1]):
            fits = array.shape == tuple(samples.shape[place] for place in places)
            is_named_so = _names(array) == tuple(names[place] for place in places)
            if fits and is_named_so and array.dtype.kind in "fiub":
                maps[plain(name)] = _Map(array, places)
                break
    return maps


def _present(maps: dict[str, _Map], dimensions: tuple[Dimension, ...]) -> Mask | None:
    present = np.outer(dimensions[0].positions >= 0, dimensions[1].positions >= 0)
    if (numbers := maps.get("tracenumber")) is not None:
        present &= numbers.values(dimensions, (WHOLE, WHOLE)) >= 0
    elif (mask := maps.get("tracemask")) is not None:
        present &= mask.values(dimensions, (WHOLE, WHOLE)) != 0
    return None if present.all() else present


def _on_map(
    geometry: Geometry, maps: dict[str, _Map], dimensions: tuple[Dimension, ...]
) -> tuple[Geometry, list[str]]:
    pair = next((pair for pair in _COORDINATES if maps.keys() >= set(pair)), None)
    if pair is None:
        return geometry, []
    steps = [1 if geometry.is_line else 1 + count // _MAP_POINTS for count in geometry.shape[:2]]
    box = tuple(slice(None, None, step) for step in steps)
    x, y = (unpacked(maps[name].values(dimensions, box), maps[name].array) for name in pair)
    rows, columns = (index.ravel() * n for index, n in zip(np.indices(x.shape), steps, strict=True))
    points = np.column_stack([x.ravel(), y.ravel()]).astype(np.float64)
    points[~np.isfinite(points).all(axis=1)] = 0
    traces = TraceTable(np.arange(len(rows)), rows, columns, np.zeros(len(rows)))
    unit = plain(str(maps[pair[0]].array.attrs.get("units", "")))
    unit = next((ours for ours, words in _XY_UNITS.items() if re.fullmatch(words, unit)), "")
    return put_on_map(replace(geometry, xy_unit=unit), traces, points)


def _on_grid(array: Array, dimensions: tuple[Dimension, ...], box: Box) -> Numbers:
    """A box of the regular grid; zero on lines that the array does not have."""
    wanted = [each.positions[part] for each, part in zip(dimensions, box, strict=True)]
    values = np.zeros([len(each) for each in wanted], array.dtype.newbyteorder("="))
    stored = {
        d.place: w[w >= 0] for d, w in zip(dimensions, wanted, strict=True) if d.place is not None
    }
    if all((each >= 0).any() for each in wanted):
        found = array.oindex[tuple(_as_slice(stored[place]) for place in sorted(stored))]
        filled = [each >= 0 for each in wanted]
        values[... if all(map(np.all, filled)) else np.ix_(*filled)] = np.transpose(
            np.asarray(found), list(stored)
        )
    return values


def _as_slice(positions: Indices) -> slice | Indices:
    """A slice is much quicker to read, where one will do."""
    steps = np.diff(positions)
    if len(steps) and (steps[0] < 1 or np.ptp(steps)):
        return positions
    return slice(int(positions[0]), int(positions[-1]) + 1, int(steps[0]) if len(steps) else 1)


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
