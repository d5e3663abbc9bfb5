"""Seismic in an array with named dimensions and coordinates, as xarray and Zarr keep it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..survey import Geometry, Indices, Mask, StratalError
from ..survey.boxes import WHOLE, Box
from .dimensions import (
    Coordinate,
    Dimension,
    Dimensions,
    StoredDimension,
    geometry_of,
    is_vertical,
    line_dimension,
    map_unit,
    plain,
    roles_of,
    vertical_dimension,
)
from .import_settings import AUTOMATIC, ImportSettings
from .scan import Numbers, Scan, TraceGrid, TraceTable, number_type
from .segy.placement import put_on_map
from .stacks import take_traces

Index = tuple[slice | Indices, ...]

_SAMPLES = "amplitude", "amplitudes", "seismic", "data", "cube"
_COORDINATES = ("x", "y"), ("cdpx", "cdpy"), ("easting", "northing"), ("utmx", "utmy")
_MAP_POINTS = 100  # along each axis
_TILE = 16, 64  # the least that is read at once, where chunks are tiny


class ArraySource(Protocol):
    """An array that is read in parts, each along its own order of dimensions."""

    @property
    def chunks(self) -> tuple[int, ...]: ...

    def read(self, index: Index) -> Numbers:
        """The values at every combination of the indices; NaN where there is none."""


class LabelledArray(NamedTuple):
    """An array with its dimensions' names, which are empty if it has none."""

    source: ArraySource
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    attrs: Mapping[str, Any]

    @property
    def unit(self) -> str:
        """As the CF conventions or MDIO state it."""
        unit = self.attrs.get("units") or self.attrs.get("unit") or self.attrs.get("unitsV1") or ""
        return str(next(iter(unit.values()), "") if isinstance(unit, dict) else unit)


@dataclass(frozen=True, eq=False)
class RegularCube:
    """An array seen as (inline, crossline, sample) on rising, regular axes.

    A trace's number is its place on that grid, inline by inline.
    """

    array: ArraySource
    dimensions: Dimensions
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
        values = _on_grid(self.array, self.dimensions, box)
        if self.present is not None:
            values[~self.present[box[:2]]] = 0
        return values

    def live(self) -> Mask | None:
        return None

    def samples(self, numbers: Indices, window: slice = WHOLE) -> Numbers:
        return take_traces(self.box, np.unravel_index(numbers, self.shape), self.chunks, window)

    def scan(self, geometry: Geometry, warnings: list[str]) -> Scan:
        """The cube as a survey."""
        traces = TraceGrid.full(*self.shape)
        if self.present is not None:
            numbers = np.arange(self.count, dtype=number_type(self.count)).reshape(self.shape)
            traces = TraceGrid.of(np.where(self.present, numbers, -1))
        return Scan(self, "2d" if geometry.is_line else "3d", geometry, traces, AUTOMATIC, warnings)


def likely_samples(arrays: Mapping[str, LabelledArray]) -> list[str]:
    """The names of the arrays that may be the seismic."""
    numeric = {name: each for name, each in arrays.items() if each.dtype.kind in "fiu"}
    maps = {name for pair in _COORDINATES for name in pair}
    cubes = [name for name, each in numeric.items() if len(each.shape) >= 3]
    cubes = cubes or [n for n, a in numeric.items() if len(a.shape) == 2 and plain(n) not in maps]
    return [name for name in cubes if plain(name) in _SAMPLES] or cubes


def regular_cube(
    title: str,
    samples: LabelledArray,
    others: Mapping[str, LabelledArray],
    settings: ImportSettings,
) -> tuple[RegularCube, Geometry, list[str]]:
    """The cube, its geometry, and a sentence for whatever had to be assumed.

    Axes come from the names of the dimensions, and from the coordinates among the `others`.
    Messages call the array `title`.
    """
    _require_stack(title, samples, others)
    warnings: list[str] = []
    places = roles_of(title, samples.dims, warnings)
    inline, crossline, down = (_stored(samples, others, place) for place in places)
    dimensions = (
        line_dimension(title, inline, warnings),
        line_dimension(title, crossline, warnings),
        vertical_dimension(title, down, settings, warnings),
    )
    maps = trace_maps(samples, others, dimensions)
    geometry, about_map = _on_map(geometry_of(dimensions), maps)
    cube = RegularCube(samples.source, dimensions, _present(maps, dimensions))
    return cube, geometry, warnings + about_map


def _require_stack(title: str, samples: LabelledArray, others: Mapping[str, LabelledArray]) -> None:
    if len(samples.shape) not in (2, 3) or samples.dtype.kind not in "fiub" or 0 in samples.shape:
        raise StratalError(
            f"{title} holds {samples.dtype.name} values of shape {samples.shape}; give a cube or a "
            f"line of real numbers, or gathers as SEG-Y or SU."
        )
    if len(samples.shape) == 3:
        return
    has_level = any(is_vertical(name) and not each.shape for name, each in others.items())
    if has_level and not any(map(is_vertical, samples.dims)):
        raise StratalError(f"{title} is a slice at one time or depth; give a cube or a line.")
    if any(plain(name) == "offset" and each.shape for name, each in others.items()):
        raise StratalError(
            f"{title} holds gathers that Stratal did not write; give them as SEG-Y or SU."
        )


def _stored(
    samples: LabelledArray, others: Mapping[str, LabelledArray], place: int | None
) -> StoredDimension:
    if place is None:  # the inline of a 2-D array may be a lone number
        lone = [a for n, a in others.items() if plain(n) in ("inline", "iline") and not a.shape]
        return StoredDimension("inline", None, 1, _coordinate(lone[0]) if lone else None)
    name = samples.dims[place]
    return StoredDimension(name, place, samples.shape[place], _coordinate(others.get(name)))


def _coordinate(array: LabelledArray | None) -> Coordinate | None:
    if array is None or len(array.shape) > 1 or array.dtype.kind not in "fium":
        return None
    values = np.ravel(array.source.read((WHOLE,) * len(array.shape)))
    if values.dtype.kind == "m":
        return Coordinate(values / np.timedelta64(1, "ms"), "ms")
    return Coordinate(values.astype(np.float64), array.unit, array.attrs.get("positive") == "down")


class TraceValues(NamedTuple):
    """An array with a value for each trace, and where its inline and crossline dimensions are."""

    array: LabelledArray
    dimensions: tuple[Dimension, ...]

    def values(self, box: Box = (WHOLE, WHOLE)) -> Numbers:
        return _on_grid(self.array.source, self.dimensions, box)


def trace_maps(
    samples: LabelledArray, others: Mapping[str, LabelledArray], dimensions: Dimensions
) -> dict[str, TraceValues]:
    """Named dimensions may come in any order, and others come in that of the samples."""
    lateral = sorted(each.place for each in dimensions[:2] if each.place is not None)
    maps = {}
    for name, array in others.items():
        for places in (lateral, lateral[::-1]):
            fits = array.shape == tuple(samples.shape[place] for place in places)
            is_named_so = array.dims == tuple(samples.dims[place] for place in places)
            if fits and is_named_so and array.dtype.kind in "fiub":
                moved = (
                    d if d.place is None else d._replace(place=places.index(d.place))
                    for d in dimensions[:2]
                )
                maps[plain(name)] = TraceValues(array, tuple(moved))
                break
    return maps


def _present(maps: dict[str, TraceValues], dimensions: Dimensions) -> Mask | None:
    present = np.outer(dimensions[0].positions >= 0, dimensions[1].positions >= 0)
    if (numbers := maps.get("tracenumber")) is not None:
        present &= numbers.values() >= 0
    elif (mask := maps.get("tracemask")) is not None:
        present &= mask.values() > 0
    return None if present.all() else present


def _on_map(geometry: Geometry, maps: dict[str, TraceValues]) -> tuple[Geometry, list[str]]:
    pair = next((pair for pair in _COORDINATES if maps.keys() >= set(pair)), None)
    if pair is None:
        return geometry, []
    steps = [1 if geometry.is_line else 1 + count // _MAP_POINTS for count in geometry.shape[:2]]
    x, y = (maps[name].values(tuple(slice(None, None, step) for step in steps)) for name in pair)
    rows, columns = (index.ravel() * n for index, n in zip(np.indices(x.shape), steps, strict=True))
    points = np.column_stack([x.ravel(), y.ravel()]).astype(np.float64)
    points[~np.isfinite(points).all(axis=1)] = 0
    traces = TraceTable(np.arange(len(rows)), rows, columns, np.zeros(len(rows)))
    unit = map_unit(maps[pair[0]].array.unit)
    return put_on_map(replace(geometry, xy_unit=unit), traces, points)


def _on_grid(array: ArraySource, dimensions: tuple[Dimension, ...], box: Box) -> Numbers:
    """A new array for a box of the regular grid; zero on lines that the source does not have."""
    wanted = [each.positions[part] for each, part in zip(dimensions, box, strict=True)]
    shape, filled = [len(each) for each in wanted], [each >= 0 for each in wanted]
    if not all(map(np.any, filled)):
        return np.zeros(shape, np.float32)
    stored = {
        d.place: w[w >= 0] for d, w in zip(dimensions, wanted, strict=True) if d.place is not None
    }
    found = array.read(tuple(_as_slice(stored[place]) for place in sorted(stored)))
    values = np.zeros(shape, found.dtype.newbyteorder("="))
    values[... if all(map(np.all, filled)) else np.ix_(*filled)] = np.transpose(found, list(stored))
    return values


def _as_slice(positions: Indices) -> slice | Indices:
    """A slice is much quicker to read, where one will do."""
    steps = np.diff(positions)
    if len(steps) and (steps[0] < 1 or np.ptp(steps)):
        return positions
    return slice(int(positions[0]), int(positions[-1]) + 1, int(steps[0]) if len(steps) else 1)
