"""A volume on another grid over the same ground."""

from dataclasses import replace

import numpy as np
from scipy import spatial

from .arrays import Doubles, Floats, Indices, Mask
from .computed import Computed, by_trace
from .errors import StratalError
from .geometry import Geometry
from .sinc import resample
from .volume import AnyVolume, Volume

_METRES = {"m": 1.0, "ft": 0.3048}
_SAME_TRACE = 0.05  # of a step: coordinates are rounded in trace headers


def oscillates(traces: Floats) -> bool:
    """Whether samples swing about zero, as seismic does and velocity or impedance does not."""
    values = traces[np.isfinite(traces)].astype(np.float64)
    return bool(abs(values.sum()) <= 0.5 * np.abs(values).sum())


def regridded(volume: AnyVolume, grid: Geometry, *, band_limited: bool) -> Volume[Computed]:
    """The volume on the axes of `grid`, computed as it is indexed, and NaN where it has no samples.

    Traces are matched by map coordinates if both have them, and otherwise by line numbers. Between
    live traces the interpolation is bilinear. Down a trace it is a sinc if `band_limited`, and else
    linear, which does not ring at the steps of a blocky model.
    """
    positions = _sample_positions(volume.geometry, grid)
    rows, columns = _trace_positions(volume.geometry, grid)
    live = _is_covered(rows, columns, volume.live)
    count = volume.geometry.z.count
    recorded = (positions >= -0.5) & (positions <= count - 0.5)
    if not (live.any() and recorded.any()):
        raise StratalError(f"it covers {_extent(volume.geometry)}, and the survey {_extent(grid)}")

    def traces(i: Indices, x: Indices, samples: Indices) -> Floats:
        out = np.full((i.size, samples.size), np.nan, np.float32)
        if (covered := live[i, x]).any():
            found = _between_traces(volume, rows[i, x][covered], columns[i, x][covered])
            out[covered] = _between_samples(found, positions[samples], band_limited)
        out[:, ~recorded[samples]] = np.nan
        return out

    return by_trace(traces, grid, live)


def by_line_numbers(volume: AnyVolume) -> AnyVolume:
    """Without its coordinates, so that `regridded` matches line numbers."""
    return replace(volume, geometry=replace(volume.geometry, transform=None, track=None))


def _sample_positions(source: Geometry, grid: Geometry) -> Doubles:
    """The source's fractional sample at each sample of the grid."""
    if source.is_depth != grid.is_depth:
        kinds = ("time", "depth")
        raise StratalError(
            f"it is in {kinds[source.is_depth]} and the survey is in {kinds[grid.is_depth]}"
        )
    return _snapped(source.z.index(grid.z.values * _ratio(grid.z.unit, source.z.unit)), 1e-3)


def _trace_positions(source: Geometry, grid: Geometry) -> tuple[Floats, Floats]:
    """The source's fractional array indices at each (inline, crossline) of the grid."""
    inline, crossline = np.meshgrid(grid.inlines.values, grid.crosslines.values, indexing="ij")
    if source.has_coordinates and grid.has_coordinates:
        scale = _ratio(grid.xy_unit, source.xy_unit)
        x, y = (scale * each for each in grid.to_map(inline, crossline))
        if source.transform and not source.is_line:
            inline, crossline = source.transform.to_lines(x, y)
        else:
            return np.zeros(x.shape, np.float32), _along_line(source, x, y)
    indices = source.inlines.index(inline), source.crosslines.index(crossline)
    rows, columns = (_snapped(each, _SAME_TRACE).astype(np.float32) for each in indices)
    return rows, columns


def _along_line(line: Geometry, x: Doubles, y: Doubles) -> Floats:
    """The nearest trace of a 2-D line, or -1 where none is within a trace spacing."""
    track = np.column_stack(line.to_map(line.inlines.first, line.crosslines.values))
    spacing = np.median(np.hypot(*np.diff(track, axis=0).T)) if len(track) > 1 else 0.0
    distance, nearest = spatial.KDTree(track).query(np.stack([x, y], axis=-1))
    return np.where(distance <= spacing, nearest, -1).astype(np.float32)


def _is_covered(rows: Floats, columns: Floats, live: Mask) -> Mask:
    """Where the nearest trace of the source exists and is live."""
    i, x = (
        np.floor(each + 0.5).clip(-1, n).astype(np.intp)
        for each, n in zip((rows, columns), live.shape, strict=True)
    )
    return np.asarray(np.pad(live, 1)[i + 1, x + 1])


def _between_traces(volume: AnyVolume, rows: Floats, columns: Floats) -> Floats:
    """Traces (n, sample). One that is missing or all zero takes no part."""
    ni, nx, nz = volume.geometry.shape
    total, weights = np.zeros((rows.size, nz), np.float32), np.zeros(rows.size, np.float32)
    for i, down in _neighbours(rows, ni):
        for x, across in _neighbours(columns, nx):
            if (used := np.flatnonzero(down * across * volume.live[i, x])).size:
                found = volume.data[i[used], x[used]]
                weight = (down * across)[used] * found.any(axis=1)
                total[used] += weight[:, None] * found
                weights[used] += weight
    return np.asarray(total / np.where(weights > 0, weights, np.float32(np.nan))[:, None])


def _neighbours(positions: Floats, count: int) -> list[tuple[Indices, Floats]]:
    """The indices on either side of each position, and their weights."""
    inside = positions.clip(0, count - 1)
    before = np.floor(inside)
    share, first = inside - before, before.astype(np.intp)
    return [(first, 1 - share), (np.minimum(first + 1, count - 1), share)]


def _between_samples(traces: Floats, positions: Doubles, band_limited: bool) -> Floats:
    wanted = positions.astype(np.float32)
    (above, upper), (below, lower) = _neighbours(wanted, traces.shape[1])
    if not lower.any():
        return traces[:, above]
    if band_limited:
        return resample(traces, np.broadcast_to(wanted, (len(traces), wanted.size)))
    return np.asarray(upper * traces[:, above] + lower * traces[:, below])


def _snapped(positions: Doubles, tolerance: float) -> Doubles:
    """Whole numbers, if all are that close to one."""
    whole = np.rint(positions)
    return whole if np.abs(positions - whole).max() <= tolerance else positions


def _ratio(unit: str, to: str) -> float:
    """How many of `to` make one `unit`; 1 unless both are lengths."""
    return _METRES[unit] / _METRES[to] if unit in _METRES and to in _METRES else 1.0


def _extent(geometry: Geometry) -> str:
    lines = f"inlines {geometry.inlines}, crosslines {geometry.crosslines}"
    if geometry.has_coordinates:
        x, y = geometry.to_map(geometry.inlines.first, geometry.crosslines.first)
        lines += f" from X {x:.10g}, Y {y:.10g}"
    return f"{lines} and {geometry.z}"
