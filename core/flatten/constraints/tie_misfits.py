"""The last of a tie's misfit, which is within a cycle and so says nothing of the correlation.

By superposition, the least-squares horizon through the points is the free one plus the smoothest
correction through their misfits, under the weights of the slopes. It fades out above and below.
"""

import numpy as np

from ...large.executor import Executor
from ...large.steps import tiled
from ...survey import Doubles, Floats, Progress
from ...survey.lazy import MaybeLazy, alongside
from .. import tuning
from ..control_points import TOLERANCE, ControlPoints
from ..solvers.interpolation import smoothest_map
from ..surfaces import at_levels, uncross
from .slopes import Dips, slope_constraints

_GRIP = 100.0  # the weight of a point, against the cleanest slope
_PIN_ROUNDS = 20
_EXACT = 0.005  # samples: well within the thinnest bed, or the point could fall on the next horizon
_FADING = 3.0  # periods above and below
_NEARBY = 8.0  # traces

Pins = list[tuple[ControlPoints, int]]  # each tie, and the index of its horizon


def fit_ties(
    executor: Executor,
    horizons: MaybeLazy,
    pins: Pins,
    dips: Dips[MaybeLazy],
    period: float,
    drifting: bool,
    progress: Progress,
) -> MaybeLazy:
    """Horizons on the grid of `dips` that pass through the ties. This may change `horizons`.

    The part of a misfit between `TIE_SCATTER` samples and `TIE_CLIP` periods is spread over
    `TIE_REACH` traces. The rest is the scatter of a hand, or was not borne out by the seismic, and
    stays near its point. Horizons that only follow slopes are `drifting`, and all of their misfit
    is spread over the whole map. `period` is in coarse samples.
    """
    wide = tuning.TIE_SCATTER, tuning.TIE_CLIP * period, tuning.TIE_REACH, _FADING * period
    first = (0, np.inf, np.inf, _FADING * period) if drifting else wide
    for least, most, radius, fading in first, (0, np.inf, _NEARBY, period):
        maps = []
        for tie, level in pins:
            progress.check()
            horizon = executor.run(at_levels, horizons, np.array([level]))
            misfit = tie.position - tie.columns(horizon, dips.stride)[0]
            misfit = misfit.clip(-most, most) - misfit.clip(-least, least)
            correction = _correction(executor, horizon, tie, misfit, dips, radius)
            maps.append((level, alongside(horizons, correction)))
        if maps:
            horizons = executor.run(_blend, horizons, maps, fading)
    return horizons


def _correction(
    executor: Executor,
    horizon: MaybeLazy,
    tie: ControlPoints,
    misfit: Doubles,
    dips: Dips[MaybeLazy],
    radius: float,
) -> Floats:
    """Two maps that die out over `radius` traces: one through `misfit`, and one through ones."""
    grid = horizon.shape[1:]
    cells = np.ravel_multi_index((tie.i // dips.stride, tie.x // dips.stride), grid)
    count, total = (
        np.bincount(cells, values, np.prod(grid)).reshape(grid) for values in (None, misfit)
    )
    weight = executor.run(slope_constraints, dips, horizon).weight[0, 0].astype(np.float64)
    pull = _GRIP * count + weight.max(axis=0) * (dips.stride / radius) ** 2
    targets = _GRIP * np.array([total, count]) / np.maximum(pull, 1e-30)
    return smoothest_map(weight, pull, targets).astype(np.float32)


@tiled(inline_axes=1, stride=1, copies=2.5)
def _blend(horizons: Floats, maps: list[tuple[int, Floats]], fading: float) -> Floats:
    """Move each tie's level by its correction, and the others by those of the nearest ties.

    A correction fades over `fading` samples, or further if it is large. Ties share a horizon by
    their influence there, over the square of their distance from it.
    """
    out = horizons.copy()
    reaches = [np.maximum(2.5 * np.abs(change), np.float32(fading)) for _, (change, _) in maps]
    for horizon, moved in zip(horizons, out, strict=True):
        total, shares = np.zeros_like(horizon), np.full_like(horizon, 1e-30)
        for (level, (change, influence)), reach in zip(maps, reaches, strict=True):
            distance = np.abs(horizon - horizons[level])
            if (distance < reach).any():
                taper = (1 - distance / reach).clip(0)
                share = (influence + np.float32(1e-6)) * taper / (distance**2 + np.float32(1e-4))
                total += share * taper * change
                shares += share
        moved += total / shares
    return uncross(out)


def with_tie_horizons(
    executor: Executor, horizons: MaybeLazy, stride: int, ties: list[ControlPoints]
) -> tuple[MaybeLazy, Pins]:
    """The horizons with a stored one for each tie, and the index of that horizon."""
    tied = {tie: round(float(np.median(tie.levels(horizons, stride))), 2) for tie in ties}
    levels = np.union1d(np.arange(len(horizons), dtype=np.float64), list(tied.values()))
    stored = executor.run(at_levels, horizons, levels) if ties else horizons
    return stored, [(tie, int(np.searchsorted(levels, level))) for tie, level in tied.items()]


def pin(horizons: Floats, pins: Pins, progress: Progress) -> None:
    """Remove what misfit is left, in place, from horizons with a cell for every trace."""
    for tie, level in pins * _PIN_ROUNDS:
        progress.check()
        misfit = tie.position - horizons[level, tie.i, tie.x]
        if (np.abs(misfit) > _EXACT).any():
            _pull(horizons, level, tie, misfit, _EXACT)


def missed(horizons: MaybeLazy, pins: Pins, decimation: int) -> list[str]:
    """A sentence for each tie that `Strata.positions` do not pass through."""
    warnings = []
    for tie, level in pins:
        if np.abs(tie.position * decimation - horizons[tie.i, tie.x, level]).max() > TOLERANCE:
            rivals = sorted((abs(other - level), t.name) for t, other in pins if t is not tie)
            cause = f'it contradicts tie "{rivals[0][1]}"' if rivals else "its points disagree"
            warnings.append(f'No horizon can pass through tie "{tie.name}": {cause}; move a point.')
    return warnings


def _pull(horizons: Floats, level: int, tie: ControlPoints, misfit: Doubles, least: float) -> None:
    """Each point that is off by more than `least` carries the traces beside it a little."""
    off = np.abs(misfit) > least
    grid = horizons.shape[1:]
    around = np.mgrid[-2:3, -2:3].reshape(2, -1, 1)
    cells = np.ravel_multi_index((tie.i[off] + around[0], tie.x[off] + around[1]), grid, "clip")
    share = np.exp(-(around**2).sum(axis=0) / 3)
    total = np.bincount(cells.ravel(), (share * misfit[off]).ravel(), horizons[0].size)
    shares = np.bincount(cells.ravel(), share.repeat(off.sum()), total.size)
    change = (total / np.maximum(shares, 1)).reshape(grid)
    change[tie.i, tie.x] = misfit * off
    i, x = np.nonzero(change)
    columns = np.ascontiguousarray(horizons[:, i, x])
    moved = change[i, x].astype(np.float32)
    columns += moved * (1 - np.abs(columns - columns[level]) / (2.5 * np.abs(moved))).clip(0)
    horizons[:, i, x] = uncross(columns)
