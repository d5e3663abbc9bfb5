"""Contours of a map, in line numbers. Workers call these."""

import math
from typing import NamedTuple

import numpy as np
from contourpy import contour_generator
from matplotlib.ticker import MaxNLocator
from scipy import ndimage

from ....core.survey import Doubles, Floats, Geometry
from .sheets import spaced_indices

GRID_SIDE = 200
USUAL_LEVELS, MOST_LEVELS = 12, 100
MOST_LABELS = 7
LABEL_ROOM = 0.12  # of the map's side
SHORTEST = 8  # points: smaller rings are specks


class Contours(NamedTuple):
    """Lines parted by NaN, and labels as (text, crossline, inline)."""

    interval: float
    inline: Doubles
    crossline: Doubles
    labels: list[tuple[str, float, float]]


def contours(geometry: Geometry, values: Floats, interval: float = 0.0) -> Contours | None:
    """Contours of a map (inline, crossline); an interval of 0 chooses a round one.

    An interval that would give too many lines is multiplied until it does not.
    """
    known = values[np.isfinite(values)]
    if min(values.shape) < 2 or not known.size or known.min() == known.max():
        return None
    low, high = float(known.min()), float(known.max())
    if not interval:
        ticks = MaxNLocator(USUAL_LEVELS, steps=[1, 2, 5, 10]).tick_values(low, high)
        interval = float(f"{ticks[1] - ticks[0]:.3g}")
    interval *= math.ceil((high - low) / interval / MOST_LEVELS)
    rows, columns = (spaced_indices(count, GRID_SIDE) for count in values.shape)
    grid = np.ma.masked_invalid(_smoothed(values)[np.ix_(rows, columns)])
    tracer = contour_generator(
        geometry.crosslines.value(columns), geometry.inlines.value(rows), grid, line_type="Separate"
    )
    multiples = range(math.ceil(low / interval), math.floor(high / interval) + 1)
    every = math.ceil(len(multiples) / MOST_LABELS)
    pieces = [np.full((1, 2), np.nan)]
    labels: list[tuple[str, float, float]] = []
    for n in multiples:
        lines = [np.asarray(line) for line in tracer.lines(n * interval)]
        lines = [line for line in lines if len(line) >= SHORTEST]
        pieces += [part for line in lines for part in (line, pieces[0])]
        longest = max(lines, key=len) if lines and n % every == 0 else None
        if longest is not None and (place := _clear_place(geometry, longest, labels)):
            labels.append((f"{n * interval:.6g}", *place))
    crossline, inline = np.concatenate(pieces).T
    return Contours(interval, inline, crossline, labels)


def _clear_place(
    geometry: Geometry, line: Doubles, labels: list[tuple[str, float, float]]
) -> tuple[float, float] | None:
    """The point of a line that is furthest from other labels and the map's edge, if far enough."""
    axes = geometry.crosslines, geometry.inlines
    corner, size = [a.first for a in axes], [a.last - a.first for a in axes]
    shares = (line - corner) / size
    room = 2 * np.minimum(shares, 1 - shares).min(axis=1)
    for _, *place in labels:
        room = np.minimum(room, np.hypot(*((line - place) / size).T))
    crossline, inline = line[room.argmax()].tolist()
    return (crossline, inline) if room.max() > LABEL_ROOM else None


def _smoothed(values: Floats) -> Floats:
    """Averaged over a few traces, lest lines fray; but not at edges, where they would bend."""
    size = [2 * (count // GRID_SIDE) + 3 for count in values.shape]
    inside = ndimage.minimum_filter(np.isfinite(values), size, mode="constant")
    return np.where(inside, ndimage.uniform_filter(np.nan_to_num(values), size), values)
