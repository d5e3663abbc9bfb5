"""Contours of a map, which stop at fault polygons."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from contourpy import contour_generator
from matplotlib.ticker import MaxNLocator
from scipy import ndimage

from ..survey import Doubles, Floats, Geometry, Mask
from .cutoffs import FaultPolygon

USUAL_LEVELS, MOST_LEVELS = 12, 100
_SMOOTHED_SIDE = 200  # a map is smoothed as if it had no more traces a side than this
_SHORTEST = 8  # points of that map: smaller rings are specks


class Contour(NamedTuple):
    """One unbroken line: its value, and its points (n, 2) as inline and crossline."""

    level: float
    points: Doubles


class Contours(NamedTuple):
    """Lines at the multiples of `interval`, from the lowest up."""

    interval: float
    lines: list[Contour]


def trace_contours(
    geometry: Geometry,
    values: Floats,
    interval: float = 0.0,
    polygons: Iterable[FaultPolygon] = (),
    *,
    side: int = 1500,
) -> Contours | None:
    """Contours of a map (inline, crossline), or None if it is level, empty or a single line.

    An `interval` of 0 chooses a round one, and one that would give too many lines is multiplied
    until it does not. They are traced on a grid of at most `side` points each way.
    """
    known = values[np.isfinite(values)]
    if min(values.shape) < 2 or not known.size or known.min() == known.max():
        return None
    low, high = float(known.min()), float(known.max())
    if not interval:
        ticks = MaxNLocator(USUAL_LEVELS, steps=[1, 2, 5, 10]).tick_values(low, high)
        interval = float(f"{ticks[1] - ticks[0]:.3g}")
    interval *= math.ceil((high - low) / interval / MOST_LEVELS)
    rows, columns = (np.linspace(0, n - 1, min(n, side)).round().astype(int) for n in values.shape)
    faulted = covered(geometry, polygons)
    grid = _smoothed(np.where(faulted, np.float32(np.nan), values))[np.ix_(rows, columns)]
    # A gap must not slip between two points of a coarser grid.
    strides = [2 * (math.ceil(n / side) // 2) + 1 for n in values.shape]
    grid[ndimage.maximum_filter(faulted, strides)[np.ix_(rows, columns)]] = np.nan
    tracer = contour_generator(
        geometry.crosslines.value(columns),
        geometry.inlines.value(rows),
        np.ma.masked_invalid(grid),
        line_type="Separate",
        corner_mask=False,
    )
    shortest = _SHORTEST * max(max(grid.shape) / _SMOOTHED_SIDE, 1)
    multiples = range(math.ceil(low / interval), math.floor(high / interval) + 1)
    lines = [
        Contour(level, np.asarray(line)[:, ::-1])
        for level in (float(f"{n * interval:.12g}") for n in multiples)
        for line in tracer.lines(level)
        if len(line) >= shortest
    ]
    return Contours(interval, lines)


def covered(geometry: Geometry, polygons: Iterable[FaultPolygon]) -> Mask:
    """The traces (inline, crossline) nearest to any part of the polygons. They leave no breach."""
    mask = np.zeros(geometry.shape[:2], bool)
    for polygon in polygons:
        sides = np.stack([polygon.footwall, polygon.hanging_wall])
        for_axes = geometry.inlines.index(sides[..., 0]), geometry.crosslines.index(sides[..., 1])
        corners = np.stack(for_axes)  # (axis, side, section)
        steps = [math.ceil(2 * np.abs(np.diff(corners, axis=k)).max()) + 1 for k in (1, 2)]
        dense = ndimage.zoom(corners, (1, *steps), order=1, mode="nearest")
        i, x = (
            k.round().astype(np.intp).clip(0, n - 1) for k, n in zip(dense, mask.shape, strict=True)
        )
        mask[i, x] = True
    return mask


def _smoothed(values: Floats) -> Floats:
    """Averaged over a few traces, lest lines fray; but not at edges, where they would bend."""
    size = [2 * (count // _SMOOTHED_SIDE) + 3 for count in values.shape]
    inside = ndimage.minimum_filter(np.isfinite(values), size, mode="constant")
    return np.where(inside, ndimage.uniform_filter(np.nan_to_num(values), size), values)
