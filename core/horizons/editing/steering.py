"""A horizon as a tie, so that the RGT passes through it."""

import math

import numpy as np

from ...flatten.settings import Tie
from ...survey import Indices, Mask, Point
from ..horizon import Horizon

_CELLS = 600  # about so many points for the whole horizon, and at most as many for manual picks
_LEAST_CELL = 4  # traces; the RGT holds no finer detail


def steering_tie(horizon: Horizon) -> Tie:
    """A tie of the horizon's name, through a pick in each cell of a grid.

    Manual picks have a finer grid to themselves, so that an edit on a single line counts. An edit
    leaves the points elsewhere as they were, and so the RGT there.
    """
    geometry, manual = horizon.geometry, horizon.manual_picks
    picked = geometry.z.covers(horizon.z)
    chosen = np.union1d(_one_a_cell(picked), _one_a_cell(picked & manual))
    i, x = np.divmod(chosen, picked.shape[1])
    points = zip(
        geometry.inlines.value(i).tolist(),
        geometry.crosslines.value(x).tolist(),
        horizon.z[i, x].tolist(),
        strict=True,
    )
    return Tie(horizon.name, tuple(map(Point._make, points)))


def _one_a_cell(picked: Mask) -> Indices:
    """Flat indices of the first pick in each square cell, on the finest grid with few enough."""
    i, x = np.nonzero(picked)
    side = max(_LEAST_CELL, math.isqrt(i.size // _CELLS))
    side = 2 ** math.ceil(math.log2(side))  # so that erasing a few picks does not move the grid
    while True:
        cells = i // side * (picked.shape[1] // side + 1) + x // side
        first = np.full(cells.max(initial=0) + 1, picked.size)
        np.minimum.at(first, cells, i * picked.shape[1] + x)
        if (chosen := first[first < picked.size]).size <= 2 * _CELLS:
            return np.asarray(chosen)
        side *= 2
