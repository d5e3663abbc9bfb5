"""Unconformities as whole surfaces on the survey's traces, in order from the top."""

from collections.abc import Callable, Sequence

import numpy as np

from ...large.tiles import MapShape
from ...survey import Floats, Geometry, StratalError
from ...survey.lazy import MaybeLazy
from ..control_points import ControlPoints
from ..problem import Problem
from ..solvers.interpolation import smoothest_map
from ..surfaces import at_levels, cell_sums, widen_to
from .unconformity import PickedSurface, Unconformity

_PROBES = 2000
_GRIP = 100.0  # the weight of a cell with picks, against a link to the next cell


def place_unconformities(
    problem: Problem, guess: Callable[[], MaybeLazy]
) -> tuple[Sequence[Unconformity], Floats]:
    """The unconformities from the top down, and their coarse samples (surface, inline, crossline).

    Gaps take the shape of the horizons that `guess()` gives, on the solver's cells. Where two
    surfaces cross, the upper has eroded the lower, which then runs along it.
    """
    declared, geometry = problem.settings.unconformities, problem.analysis.volume.geometry
    scale = np.float32(1 / problem.analysis.slopes.coarsening.decimation)
    picked = (scale * _on_survey(each.horizon, geometry) for each in declared)
    surfaces = [_without_gaps(picks, problem, guess) for picks in picked]
    order = sorted(range(len(declared)), key=lambda n: (surfaces[n].mean(), repr(declared[n])))
    return [declared[n] for n in order], np.maximum.accumulate([surfaces[n] for n in order])


def _on_survey(horizon: PickedSurface, geometry: Geometry) -> Floats:
    """Fractional samples on the survey's traces, which may be a part of the horizon's."""
    grid, z = horizon.geometry, geometry.z
    if grid.z.unit != z.unit:
        raise StratalError(
            f'The unconformity "{horizon.name}" is in {grid.z.unit} and the survey in {z.unit}; '
            "give a horizon in the survey's unit."
        )
    axes = (grid.inlines, geometry.inlines), (grid.crosslines, geometry.crosslines)
    i, x = (np.rint(theirs.index(ours.values)).astype(np.intp) for theirs, ours in axes)
    rows, columns = (i >= 0) & (i < grid.inlines.count), (x >= 0) & (x < grid.crosslines.count)
    samples = np.full(geometry.shape[:2], np.nan, np.float32)
    samples[np.ix_(rows, columns)] = z.index(horizon.z[np.ix_(i[rows], x[columns])])
    if not np.isfinite(samples).any():
        raise StratalError(
            f'The unconformity "{horizon.name}" has no pick on these lines; extend it, or leave '
            "it out."
        )
    return samples


def _without_gaps(picks: Floats, problem: Problem, guess: Callable[[], MaybeLazy]) -> Floats:
    """The guessed horizon that is nearest the picks, plus the smoothest map through its misfit."""
    known = np.isfinite(picks)
    if known.all():
        return picks
    horizons, grid = guess(), MapShape(*picks.shape)
    stride, traces = problem.stride(horizons), np.flatnonzero(known)
    i, x = np.divmod(traces[:: traces.size // _PROBES + 1], grid.crosslines)
    level = np.median(ControlPoints("", i, x, picks[i, x].astype(float)).levels(horizons, stride))
    nearest = problem.executor.run(at_levels, horizons, np.array([level]))[...]
    shape = widen_to(nearest, grid, stride)[0]
    count, total = (cell_sums(np.where(known, each, 0), stride) for each in (1, picks - shape))
    links, pull = np.ones((2, *count.shape)), np.where(count > 0, _GRIP, 0.0)
    links[0, -1] = links[1, :, -1] = 0
    misfit = smoothest_map(links, pull, (total / np.maximum(count, 1))[None]).astype(np.float32)
    return np.where(known, picks, shape + widen_to(misfit, grid, stride)[0])
