"""Solve each package of clinoforms again, between its top and its base.

The default method finds that such a package is there, and the parallel beds around it. Within it,
it goes wrong: dim foresets lose their slope, far pilots have no bed in common, and topsets and
bottomsets hold too many horizons for any reflection to place. So the package starts anew from
long slant stacks, and is then refined with its condensed sections held regular.
"""

from dataclasses import dataclass

import numpy as np

from ...large.steps import tiled
from ...large.tiles import MapShape
from ...survey import Floats, Indices, Progress
from ...survey.lazy import MaybeLazy
from .. import tuning
from ..analysis import HIGH, MIDDLE
from ..bands import Band
from ..control_points import ControlPoints
from ..methods.refinement import Match, Refinement, measure_phase
from ..problem import Problem
from ..solvers.multigrid import advance
from ..structure import Structure
from ..surfaces import at_levels, sampled_cells, uncross, widen_to
from .condensed import beds_and_dips, regularise_condensed, steady_levels, with_drape
from .foresets import integrate_heights, parallel_margins
from .slant_stack import scan_slopes
from .terminations import find_clinoforms

_MATCHES = Match(HIGH, 0.8, 1.0), Match(MIDDLE, 0.8, 0.125)
_SPANS = 2 * [(1, 2, 4), (1, 4, 8), (1, 8, 16), (1, 8, 32)]
# Horizons beyond the condensed beds: the nearest are still bent by them, and the rest are averaged.
_BENT, _FRAME = 3, 8
_AT_BOUND = 2.0  # periods within which the clinoforms are taken to reach an unconformity
_LAG = 4  # cells


def resolve_clinoforms(
    problem: Problem, structure: Structure, horizons: MaybeLazy, progress: Progress
) -> MaybeLazy:
    """The horizons on the solver's cells, unchanged unless there are clinoforms among them."""
    cells, found = _find(problem, horizons, tuning.PROGRADATION)
    solver = _ClinoformSolver(problem, structure, cells)
    # From the bottom up, so that the levels of those still to come stay the same.
    for (first, last), part in zip(found[::-1], progress.steps(len(found)), strict=True):
        horizons = solver.solve(horizons, first, last, part)
    return horizons


def ties_outside_clinoforms(problem: Problem, guess: MaybeLazy) -> list[ControlPoints]:
    """The ties that may correct far correlations, given horizons on the solver's cells.

    Far pilots have no bed of clinoforms in common, so warping them through a tie there would only
    drag the beds above and below. Such a tie is honoured once the package is solved again.
    """
    found = _find(problem, guess, tuning.GUESSED_PROGRADATION)[1] if problem.ties else []

    def is_inside(tie: ControlPoints) -> bool:
        level = np.median(tie.levels(guess, problem.stride(guess)))
        return any(first + _BENT < level < last - _BENT for first, last in found)

    return [tie for tie in problem.ties if not (found and is_inside(tie))]


def _find(
    problem: Problem, horizons: MaybeLazy, progradation: float
) -> tuple[tuple[Indices, Indices], list[tuple[int, int]]]:
    """Some cells, and the first and last horizon of each package of clinoforms that they show."""
    cells = sampled_cells(problem.live(problem.stride(horizons)))
    some = horizons[:, *cells].clip(*problem.limits(*cells))
    return cells, find_clinoforms(some, problem.samples, problem.analysis.period, progradation)


@dataclass(frozen=True, eq=False)
class _ClinoformSolver:
    """`cells` are the array indices of the cells on which horizons are sampled."""

    problem: Problem
    structure: Structure
    cells: tuple[Indices, Indices]

    def solve(self, horizons: MaybeLazy, first: int, last: int, progress: Progress) -> MaybeLazy:
        """With new horizons from `first` to `last`, unless they fit the seismic far worse."""
        run, analysis = self.problem.executor.run, self.problem.analysis
        bounds, (above, below) = self._bounds(horizons, first, last)
        package = self._respaced(self._start(bounds))
        package = run(regularise_condensed, package, package)
        for spans, part in zip(_SPANS, progress.steps(len(_SPANS)), strict=True):
            step = Refinement(spans, _MATCHES)
            constraints = measure_phase(analysis, self.structure, package, step, part)
            moved = run(advance, package, run(with_drape, constraints, package), progress=part)
            package = self._respaced(run(regularise_condensed, package, moved))
        before = run(at_levels, horizons, np.arange(first, last + 1.0))
        if self._coherence(package) < tuning.LEAST_COHERENCE * self._coherence(before):
            return horizons
        return run(_spliced, horizons, package, above, below)

    def _bounds(self, horizons: MaybeLazy, first: int, last: int) -> tuple[Floats, list[int]]:
        """The package's top and base, and the slice of the horizons that it replaces.

        Each is an unconformity if the clinoforms reach one. Otherwise it has the shape of the
        parallel beds on that side, and is moved in to where the foresets end.
        """
        problem, count = self.problem, len(horizons)
        frames, replaced, found = [], [], np.ones(2, bool)
        for side, (level, outwards) in enumerate([(first, -1), (last, 1)]):
            levels = level + outwards * np.arange(_BENT, _FRAME, dtype=float)
            frames.append(problem.executor.run(at_levels, horizons, levels)[...].mean(axis=0))
            replaced.append(int(np.clip(level + outwards * _BENT + 1 - side, 0, count)))
            if problem.bounds is not None:
                beyond = outwards * (problem.bounds[side] - horizons[level])[self.cells]
                if np.median(beyond) < _AT_BOUND * problem.analysis.period:
                    frames[side], replaced[side] = problem.bounds[side], side * count
                    found[side] = False
        bounds = np.maximum.accumulate(frames)
        if found.any():
            margins = np.array(parallel_margins(*self._scan(bounds))) * found * [1, -1]
            bounds = np.maximum.accumulate(bounds + margins[:, None, None], dtype=np.float32)
        return bounds, replaced

    def _scan(self, bounds: Floats) -> tuple[Floats, float]:
        """The slopes between the bounds, and the thickness of their frame."""
        analysis = self.problem.analysis
        thickness = max(float(np.mean((bounds[1] - bounds[0])[self.cells])), analysis.period)
        arrays = analysis.bands[MIDDLE].signal, analysis.on_cells(bounds)
        return analysis.executor.run(scan_slopes, *arrays, thickness, analysis.period)[
            ...
        ], thickness

    def _start(self, bounds: Floats) -> MaybeLazy:
        analysis = self.problem.analysis
        heights = analysis.on_cells(integrate_heights(*self._scan(bounds)), tuning.PILOT_SPACING)
        return analysis.executor.run(_between, analysis.on_cells(bounds), heights)

    def _respaced(self, package: MaybeLazy) -> MaybeLazy:
        run = self.problem.executor.run
        beds, dips = (each[:, *self.cells] for each in run(beds_and_dips, package))
        return run(at_levels, package, steady_levels(beds, dips))

    def _coherence(self, horizons: MaybeLazy) -> float:
        band, fault_weight = self.problem.analysis.bands[MIDDLE], self.structure.fault_weight
        sums = self.problem.executor.run(_products, horizons, band, fault_weight)[...]
        return float(sums[0].sum(dtype=float) / max(sums[1].sum(dtype=float), 1e-9))


@tiled(
    inline_axes=1,
    stride=1,
    copies=lambda heights, **_: 2 * len(heights),
    halo=2 * tuning.PILOT_SPACING,
)
def _between(bounds: Floats, heights: Floats) -> Floats:
    """Horizons on the cells of `bounds`, from their `heights` on the pilots."""
    shares = widen_to(heights, MapShape(*bounds.shape[1:]), tuning.PILOT_SPACING)
    return np.asarray(bounds[0] + shares * (bounds[1] - bounds[0]))


@tiled(inline_axes=1, stride=1, copies=12, halo=(0, _LAG))
def _products(horizons: Floats, band: Band, fault_weight: Floats) -> Floats:
    """Two maps: the correlation along the horizons with the cells `_LAG` on, and the energy."""
    flat = band.along(horizons, fault_weight)[:, :2].transpose(1, 2, 0, 3)
    flat = flat * np.sqrt(np.gradient(horizons, axis=0).clip(0))
    sums = np.zeros((2, *horizons.shape[1:]), np.float32)
    sums[0, :-_LAG] += (flat[:, :, :-_LAG] * flat[:, :, _LAG:]).sum(axis=(0, 1))
    sums[0, :, :-_LAG] += (flat[..., :-_LAG] * flat[..., _LAG:]).sum(axis=(0, 1))
    sums[1] = np.square(flat).sum(axis=(0, 1))
    return sums


@tiled(inline_axes=1, stride=1, copies=2)
def _spliced(horizons: Floats, package: Floats, above: int, below: int) -> Floats:
    return uncross(np.concatenate([horizons[:above], package, horizons[below:]]))
