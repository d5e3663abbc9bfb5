"""From the slopes within a package to its first horizons, and to where its foresets end.

The slopes are those of `scan_slopes`, in a frame where the package is equally thick everywhere.
They are on the pilots, so these arrays are small enough to hold for any survey.
"""

import numpy as np

from ...slopes.destruction import CELL
from ...survey import Floats
from .. import tuning
from ..constraints.slopes import Dips, slope_constraints
from ..solvers.multigrid import advance
from ..surfaces import SPACING, at_levels
from .condensed import even_levels

# Each reads the slopes at the horizons' last positions, which settles slowly on a long slope.
_INTEGRATIONS = 20
_GENTLE, _STEEPER = 0.2, 0.4  # of the steepest slope on a trace


def integrate_heights(slopes: Floats, thickness: float) -> Floats:
    """Horizons (horizon, inline pilot, crossline pilot), from 0 at the top to 1 at the base."""
    # A slope that barely differs from the bounds' is more likely a multiple's than a bed's.
    size = np.square(slopes).sum(axis=0)
    shift = tuning.PILOT_SPACING * slopes * size / (size + np.float32(tuning.LEAST_FORESET**2))
    shift[0, :-1] = (shift[0, :-1] + shift[0, 1:]) / 2
    shift[1, :, :-1] = (shift[1, :, :-1] + shift[1, :, 1:]) / 2
    dips = Dips(shift, np.ones_like(shift), 1)
    levels = np.linspace(0, thickness, int(thickness / SPACING) + 3, dtype=np.float32)
    horizons = np.tile(levels[:, None, None], (1, *shift.shape[1:3]))
    for _ in range(_INTEGRATIONS):
        horizons = np.sort(advance(horizons, slope_constraints(dips, horizons)), axis=0)
        horizons = horizons.clip(0, thickness)
        horizons[0], horizons[-1] = 0, thickness
        full = np.quantile(np.diff(horizons, axis=0), 0.9, axis=(1, 2))
        horizons = at_levels(horizons, even_levels(full))
    return horizons / np.float32(thickness)


def parallel_margins(slopes: Floats, thickness: float) -> tuple[float, float]:
    """The samples at the top and at the base of the frame that no foreset reaches.

    Towards its ends a foreset's slope falls in proportion to the height that is left. So the depths
    at which it has a fifth and two fifths of its steepest slope say where it has none.
    """
    size = np.hypot(*slopes).reshape(-1, slopes.shape[3])
    centres, depths = (
        CELL * np.arange(size.shape[1]) + (CELL - 1) / 2,
        np.arange(0, thickness, 0.25),
    )
    shares = np.array([np.interp(depths, centres, row / (row.max() + 1e-6)) for row in size])

    def margin(profiles: np.ndarray) -> float:
        gentle, steeper = (
            np.quantile(depths[(profiles > share).argmax(axis=1)], 0.1)
            for share in (_GENTLE, _STEEPER)
        )
        return float(np.clip(2 * gentle - steeper, 0, thickness / 3))

    return margin(shares), margin(shares[:, ::-1])
