"""Horizons through condensed sections, where the seismic cannot tell one bed from the next.

In topsets and bottomsets, dozens of horizons lie within one period. Their reflection is that of
all the beds together, so each horizon must take its place from where its bed is thick. Here a
package's horizons start with its top and end with its base, and those two never move.
"""

import math

import numpy as np
from scipy import ndimage

from ...large.steps import tiled
from ...survey import Doubles, Floats
from ...survey.lazy import MaybeLazy
from ...survey.smoothing import smooth
from .. import tuning
from ..solvers.laplacian import Constraints
from ..solvers.thickness import smooth_thickness
from ..surfaces import SPACING, uncross

_WINDOW = 2.0  # horizons and cells over which a thickness is measured
_STIFFEST = 0.05  # of the full thickness: thinner beds are no stiffer
_FIXED = 1e6  # the weight of the top and the base
_NO_KINKS = 1e3  # samples
_UNSEEN = 4.0  # times its thickness in the survey that a bed may reach beyond it


def _mean(values: Floats, sigma: tuple[float, float, float]) -> Floats:
    return np.asarray(smooth(values, sigma) / smooth(np.ones_like(values), sigma))


def _fullness(horizons: Floats) -> Floats:
    """Each bed's thickness, as a share of what it is in the foresets."""
    return _mean(np.gradient(horizons, axis=0) / np.float32(SPACING), (_WINDOW,) * 3)


def steady_levels(beds: Floats, dips: Floats) -> Doubles:
    """Levels at which the foresets advance by equal steps, and are `SPACING` thick.

    `beds` and `dips` are thicknesses and the sizes of slopes: (bed, cell). A foreset advances by
    its thickness over its dip. That also holds for the first and the last beds, whose thickest part
    is beyond the survey, so they too get their share of the condensed section.
    """
    full = np.quantile(beds, 0.9, axis=1)
    thickest = beds >= full[:, None]
    dip = (dips * thickest).sum(axis=1) / thickest.sum(axis=1)
    dip = ndimage.gaussian_filter1d(dip, _WINDOW, mode="nearest") + 1e-6
    advance = full * (np.median(dip) / dip).clip(1, _UNSEEN) ** 1.2
    return even_levels(advance)


def even_levels(thicknesses: Floats | Doubles) -> Doubles:
    """The levels, from the first horizon to the last, that part beds into layers of `SPACING`."""
    total = np.r_[0, np.cumsum(thicknesses + 1e-4)]
    wanted = np.linspace(0, total[-1], int(total[-1] / SPACING) + 3)
    return np.interp(wanted, total, np.arange(total.size))


@tiled(inline_axes=1, stride=1, copies=5, halo=5, returns=tuple[MaybeLazy, MaybeLazy])
def beds_and_dips(horizons: Floats) -> tuple[Floats, Floats]:
    """What `steady_levels` takes, on every cell. Dips are in samples a cell."""
    middles, square = (horizons[1:] + horizons[:-1]) / 2, np.zeros_like(horizons[1:])
    for axis in (1, 2):
        square += ndimage.gaussian_filter1d(middles, 1, axis, order=1, mode="nearest") ** 2
    return np.diff(horizons, axis=0), np.sqrt(square)


@tiled(
    inline_axes=3,
    stride=1,
    copies=1,
    halo=math.ceil(2 * _WINDOW) + 1,
    returns=Constraints[MaybeLazy],
)
def with_drape(constraints: Constraints, horizons: Floats) -> Constraints:
    """Add, in place, that the thinnest beds keep their share of the package from cell to cell.

    The weight is DRAPE / (1 + (t / DRAPED)^4), with t a bed's share of its full thickness.
    """
    thickness = np.maximum(horizons[-1] - horizons[0], np.float32(1e-3))
    height = (horizons - horizons[0]) / thickness
    drape = np.float32(tuning.DRAPE) / (1 + (_fullness(horizons) / np.float32(tuning.DRAPED)) ** 4)
    for axis, near in enumerate([np.s_[:, :-1], np.s_[:, :, :-1]]):
        weight, residual = constraints.weight[:, 0, axis], constraints.residual[:, 0, axis]
        asked = -np.diff(height, axis=axis + 1) * thickness[None][near]
        weight[near] += drape[near]
        residual[near] += (asked - residual[near]) * drape[near] / weight[near]
    return constraints


def _reach(**_: object) -> int:
    return math.ceil(2 * tuning.FORESET_SMOOTHING) + math.ceil(2 * _WINDOW)


@tiled(inline_axes=1, stride=1, copies=8, halo=_reach)
def regularise_condensed(horizons: Floats, moved: Floats) -> Floats:
    """The `horizons`, taken smoothly to where they were `moved`, with regular thicknesses.

    With t a bed's share of its full thickness, a spline of stiffness CONDENSED_STIFFNESS / t^4
    smooths each trace, so that its reach in samples is the same however many horizons lie there.
    """
    top, base = horizons[0], horizons[-1]
    sideways = 0, tuning.FORESET_SMOOTHING, tuning.FORESET_SMOOTHING
    moved = np.sort((horizons + _mean(moved - horizons, sideways)).clip(top, base), axis=0)
    moved[0], moved[-1] = top, base
    trust = np.ones_like(moved)
    trust[[0, -1]] = _FIXED
    stiffness = np.float32(tuning.CONDENSED_STIFFNESS) / _fullness(moved).clip(_STIFFEST) ** 4
    moved = uncross(smooth_thickness(moved, trust, stiffness, _NO_KINKS))
    moved[0], moved[-1] = top, base
    return moved
