"""Contours of a map, in line numbers. Workers call these."""

import math
from typing import NamedTuple

import numpy as np
from contourpy import contour_generator
from matplotlib.ticker import MaxNLocator
from scipy import ndimage

from ...core.survey import Doubles, Floats, Geometry
from .sheets import spread

GRID_SIDE = 200
USUAL_LEVELS, MOST_LEVELS = 12, 100
MOST_LABELS = 7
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
    rows, columns = (spread(count, GRID_SIDE) for count in values.shape)
    grid = np.ma.masked_invalid(_smoothed(values)[np.ix_(rows, columns)])
    tracer = contour_generator(
        geometry.crosslines.value(columns), geometry.inlines.value(rows), grid, line_type="Separate"
    )
    multiples = range(math.ceil(low / interval), math.floor(high / interval) + 1)
    every = math.ceil(len(multiples) / MOST_LABELS)
    pieces, labels = [np.full((1, 2), np.nan)], []
    for n in multiples:
        lines = [np.asarray(line) for line in tracer.lines(n * interval)]
        lines = [line for line in lines if len(line) >= SHORTEST]
        pieces += [part for line in lines for part in (line, pieces[0])]
        if lines and n % every == 0:
            longest = max(lines, key=len)
            share = (0.3, 0.5, 0.7)[n // every % 3]  # so that neighbours' labels do not pile up
            labels.append((f"{n * interval:.6g}", *longest[int(share * len(longest))].tolist()))
    crossline, inline = np.concatenate(pieces).T
    return Contours(interval, inline, crossline, labels)


def _smoothed(values: Floats) -> Floats:
    """Averaged over a cell of the coarse grid. Gaps stay gaps."""
    known = np.isfinite(values)
    size = [2 * (count // GRID_SIDE) + 1 for count in values.shape]
    share = ndimage.uniform_filter(known.astype(np.float32), size)
    total = ndimage.uniform_filter(np.nan_to_num(values), size)
    return np.divide(total, share, out=values.copy(), where=known)
