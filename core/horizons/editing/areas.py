"""The traces that an edit acts on."""

from collections.abc import Sequence

import numpy as np

from ...survey import Geometry, Indices, Mask

Window = tuple[slice, slice]


def polygon_area(geometry: Geometry, corners: Sequence[tuple[float, float]]) -> Mask:
    """The traces (inline, crossline) inside a polygon of (inline, crossline) numbers.

    The polygon may leave the survey. Where it laps over itself, as a lasso does, it is still
    inside: a trace belongs if the outline winds round it.
    """
    ni, nx = geometry.shape[:2]
    inlines, crosslines = np.array(corners, np.float64).reshape(-1, 2).T
    i, x = geometry.inlines.index(inlines), geometry.crosslines.index(crosslines)
    next_i, next_x = np.roll(i, -1), np.roll(x, -1)
    rows = np.arange(ni)[:, None]
    row, edge = np.nonzero((i <= rows) != (next_i <= rows))
    rise = (next_i - i)[edge]
    crossing = x[edge] + (row - i[edge]) * (next_x - x)[edge] / rise
    winding = np.zeros((ni, nx + 1), np.int32)
    np.add.at(
        winding, (row, np.ceil(crossing).clip(0, nx).astype(np.intp)), np.where(rise > 0, 1, -1)
    )
    return np.asarray(winding.cumsum(axis=1)[:, :nx] != 0)


def bounding_window(area: Mask, margin: int) -> Window:
    """The part of the map that holds an area, which is not empty, and `margin` traces round it."""
    rows, columns = (np.flatnonzero(area.any(axis=axis)) for axis in (1, 0))
    return (
        slice(max(rows[0] - margin, 0), rows[-1] + margin + 1),
        slice(max(columns[0] - margin, 0), columns[-1] + margin + 1),
    )


def traces_in(window: Window, shape: tuple[int, ...]) -> Indices:
    """The flat index into a map of `shape` of each trace in a window."""
    rows, columns = (np.arange(count)[part] for count, part in zip(shape, window, strict=True))
    return rows[:, None] * shape[1] + columns
