"""The throws that far correlation and ties have found, for the methods that follow slopes.

A throw is where the correlated horizons step from one cell to the next by more than the slopes
say, or cross a fault weight. There, and one link to either side, their step takes the place of the
slope. Everywhere else a method has only the slopes to go by.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...survey import Floats, Mask
from ..solvers.laplacian import Constraints
from ..surfaces import on_horizons
from .slopes import Dips, slope_constraints

_LEAST_THROW = 0.2  # periods
_ON_A_FAULT = 0.7  # fault weight
_WEIGHT = 0.3  # against the cleanest slope


@dataclass(frozen=True, eq=False)
class Throws:
    """`faulted` marks the links (horizon, 1, axis, inline cell, crossline cell) of `horizons`."""

    horizons: Floats
    faulted: Mask
    dips: Dips

    @classmethod
    def of(cls, horizons: Floats, dips: Dips, fault_weight: Floats, period: float) -> "Throws":
        """From the default method's horizons, in coarse samples like `period`."""
        asked = slope_constraints(dips, horizons)
        faulted = np.abs(asked.residual) > _LEAST_THROW * period
        faulted |= (on_horizons(fault_weight, horizons) < _ON_A_FAULT)[:, None, None]
        faulted = ndimage.maximum_filter(faulted, (3, 1, 1, 3, 3))
        return cls(horizons, faulted & (asked.weight > 0), dips)

    def constraints(self, horizons: Floats) -> Constraints:
        """What slopes and throws ask of the same horizons, after a method has moved them."""
        asked, moved = slope_constraints(self.dips, horizons), horizons - self.horizons
        for axis in (0, 1):
            along = np.s_[:, 0, axis]
            undone = moved - np.roll(moved, -1, axis + 1)
            np.copyto(asked.residual[along], undone, where=self.faulted[along])
        asked.weight[self.faulted] = _WEIGHT
        return asked
