"""From a survey to all its horizons: the one entry for the window, the commands and scripts."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Generic

import numpy as np

from ..faults.weights import AnyWeights, Weights
from ..large.executor import IN_MEMORY, Executor
from ..slopes.destruction import CELL
from ..slopes.estimate import Slopes, slopes_of_samples
from ..slopes.supertraces import Coarsening
from ..survey import SILENT, AnyVolume, Progress, StratalError, Volume
from ..survey.cells import CellField
from ..survey.lazy import FloatsT, MaybeLazy, in_memory
from ..survey.memory import release_freed_memory
from ..survey.volume import Samples
from .analysis import Analysis
from .confidence import measure_confidence
from .constraints.slopes import Dips
from .constraints.throws import Throws
from .constraints.tie_misfits import fit_ties, missed, with_tie_horizons
from .control_points import ControlPoints, place_ties
from .correlation.agreement import Agreement, measure_agreement
from .correlation.pairs import Correlations
from .correlation.pilots import Pilots, at_pilots
from .methods import gauss_newton, lbfgs, multiscale, painting
from .problem import Problem, seed_traces
from .review import Place, Reviewer
from .settings import DEFAULT_SETTINGS, FlattenSettings, Method
from .solvers.cosine import regularise_thickness
from .strata import Strata
from .surfaces import uncross

# Each follows the slopes, and takes its throws from the default method.
_SLOPE_METHODS = {
    Method.GAUSS_NEWTON: gauss_newton.solve,
    Method.LBFGS: lbfgs.solve,
    Method.PAINTING: painting.solve,
}


@dataclass(frozen=True, eq=False)
class _Cache:
    """What a later solve of the same survey need not repeat."""

    analysis: Analysis
    drafts: dict[bool, multiscale.Draft] = field(default_factory=dict)  # by `auto_faults`


@dataclass(frozen=True, eq=False)
class _Solved:
    """A method's horizons on the solver's cells, and what they are judged against."""

    settings: FlattenSettings
    horizons: MaybeLazy
    dips: Dips[MaybeLazy]
    pilots: Pilots[MaybeLazy]
    pairs: Correlations[MaybeLazy]
    ties: list[ControlPoints]


@dataclass(frozen=True, eq=False)
class Tracking(Generic[FloatsT]):
    """The horizons of a survey, and what was learnt in finding them.

    strata: the horizons.
    faults: how likely each place is to be on a fault, from 0 to 1; None if detection was off.
    seconds: the time that was taken, under the keys "slopes" and "solve".
    warnings: a sentence for each tie that was left out or missed.
    """

    strata: Strata[FloatsT]
    faults: CellField[FloatsT] | None
    seconds: dict[str, float]
    warnings: tuple[str, ...]
    _cache: _Cache = field(repr=False)
    _solved: _Solved = field(repr=False)

    @cached_property
    def confidence_field(self) -> CellField[FloatsT]:
        """How far the horizons can be trusted, from 0 to 1. Measured on first use."""
        analysis, horizons = self._cache.analysis, self._solved.horizons
        # It is lazy just when the horizons are.
        measured: CellField[Any] = measure_confidence(analysis, horizons, self._agreement.pilots)
        return measured

    def confidence(self, *, progress: Progress = SILENT) -> Volume:
        """How far the horizons can be trusted at every sample, from 0 to 1, with `progress`."""
        return self.confidence_field.volume(progress)

    @cached_property
    def places_to_check(self) -> tuple[Place, ...]:
        """Where the horizons may be on the wrong reflection, most important first."""
        solved = self._solved
        on_pilots = solved.pilots, self._at_pilots(), self._agreement
        return Reviewer(self._cache.analysis, self.strata, *on_pilots, solved.ties).places()

    @property
    def slopes(self) -> Slopes[MaybeLazy]:
        """The slopes that the horizons were found from, and how well they fit the seismic."""
        return self._cache.analysis.slopes

    def slope_field(self: "Tracking", axis: int) -> CellField:
        """How far events deepen from line to line, in ms or m: 0 for inlines, 1 for crosslines."""
        analysis = self._cache.analysis
        coarsening = analysis.slopes.coarsening
        shift = np.moveaxis(in_memory(analysis.slopes.shift)[axis], axis, 0)
        centred = (shift + np.concatenate([shift[:1], shift[:-1]])) / 2
        centred *= analysis.volume.geometry.z.step * coarsening.decimation / coarsening.stride
        return _on_bins(analysis, np.ascontiguousarray(np.moveaxis(centred, 0, axis)))

    @cached_property
    def _agreement(self) -> Agreement[MaybeLazy]:
        analysis, pairs = self._cache.analysis, self._solved.pairs
        return analysis.executor.run(measure_agreement, self._at_pilots(), pairs, analysis.period)

    def _at_pilots(self) -> MaybeLazy:
        return self._cache.analysis.executor.run(at_pilots, self._solved.horizons)


def track_horizons(
    volume: Volume,
    settings: FlattenSettings = DEFAULT_SETTINGS,
    *,
    weights: Weights | None = None,
    previous: Tracking | None = None,
    preview: Callable[[Strata], None] | None = None,
    progress: Progress = SILENT,
) -> Tracking:
    """Find every horizon of a cube or a line.

    volume: post-stack seismic (inline, crossline, sample), in time or depth.
    settings: the method, the seeds and the ties.
    weights: faults that are known, on the same axes.
    previous: an earlier result for the same volume. It saves time, and does not change the result.
    preview: is called with rough horizons while the solver iterates.
    progress: follows the work, and can cancel it.
    """
    return _track(IN_MEMORY, volume, settings, weights, previous, preview, progress)


def track_with(
    executor: Executor,
    volume: AnyVolume,
    settings: FlattenSettings = DEFAULT_SETTINGS,
    *,
    weights: AnyWeights | None = None,
    progress: Progress = SILENT,
) -> Tracking[MaybeLazy]:
    """As `track_horizons`. In a `Workspace` the volume and the weights may be lazy.

    The result is then lazy too, and can be used for as long as the workspace is open.
    """
    return _track(executor, volume, settings, weights, None, None, progress)


def _track(
    executor: Executor,
    volume: AnyVolume,
    settings: FlattenSettings,
    weights: AnyWeights | None,
    previous: Tracking | None,
    preview: Callable[[Strata], None] | None,
    progress: Progress,
) -> Tracking[Any]:
    """The arrays of the result are lazy just when the volume is."""
    if weights is not None and weights.marks.shape != volume.data.shape:
        raise StratalError("The fault weights are on another grid than the survey.")
    seeds = seed_traces(volume, settings.seeds)
    start = middle = time.perf_counter()
    if previous and previous._cache.analysis.volume is volume:
        analysis, drafts = previous._cache.analysis, dict(previous._cache.drafts)
    else:
        estimating = progress.part(0, 0.18, "Estimating slopes")
        slopes = executor.stage(
            "slopes",
            lambda: executor.run(slopes_of_samples, volume.data, Coarsening.of(volume), estimating),
        )
        middle = time.perf_counter()
        filtering = progress.part(0.18, 0.22, "Filtering")
        analysis, drafts = Analysis.of(executor, volume, slopes, filtering), {}
        progress = progress.part(0.22, 1)
    if settings.auto_faults:
        analysis = analysis.with_faults(progress.part(0, 0.08, "Detecting faults"))
    ties, warnings = place_ties(volume, settings.ties, analysis.slopes.coarsening.decimation)
    problem = Problem(analysis, settings, weights, seeds, ties, preview)

    if preview and previous and previous._cache.analysis.volume is volume:
        _preview_guidance(problem, previous._solved, progress.muted)
    solving = progress.part(0.08, 0.95, "Finding horizons")
    if settings.auto_faults not in drafts:
        drafts[settings.auto_faults] = multiscale.draft(problem, solving.part(0, 0.45))
        solving = solving.part(0.45, 1)
    draft = drafts[settings.auto_faults]
    solution = _solve(problem, draft, solving)
    horizons, by_trace, misses = executor.stage(
        "strata", partial(_tied, problem, solution, progress.muted)
    )
    solved = _Solved(
        settings, horizons, solution.structure.dips, draft.pilots, solution.pairs, ties
    )
    del solution
    release_freed_memory()
    progress.part(0, 1, "Finding horizons").update(1)
    faults = None if problem.detected is None else _on_bins(analysis, problem.detected)
    seconds = {"slopes": middle - start, "solve": time.perf_counter() - middle}
    cache = _Cache(analysis, drafts)
    return Tracking(problem.strata(by_trace), faults, seconds, (*warnings, *misses), cache, solved)


def _preview_guidance(problem: Problem, last: _Solved, progress: Progress) -> None:
    """Answer a new seed or tie at once, by bending the last horizons to it."""
    if (problem.settings.seeds, problem.settings.ties) != (last.settings.seeds, last.settings.ties):
        executor, period = problem.executor, problem.analysis.period
        horizons, pins = with_tie_horizons(executor, last.horizons, last.dips.stride, problem.ties)
        problem.show(fit_ties(executor, horizons, pins, last.dips, period, True, progress))


def _solve(problem: Problem, draft: multiscale.Draft, progress: Progress) -> multiscale.Solution:
    """The horizons of the method that was asked for."""
    method = problem.settings.method
    share = 0.4 if method in _SLOPE_METHODS else 1
    solution = multiscale.finish(problem, draft, progress.part(0, share))
    horizons = solution.horizons
    if method in _SLOPE_METHODS:
        throws = _throws(solution, problem.analysis.period)
        horizons = _SLOPE_METHODS[method](problem, throws, progress.part(share, 1))
    if method in (Method.MULTISCALE, Method.PAINTING):  # the others have epsilon in their objective
        horizons = regularise_thickness(problem.executor, horizons, problem.coupling(horizons))
    return replace(solution, horizons=problem.executor.run(uncross, horizons))


def _throws(solution: multiscale.Solution, period: float) -> Throws:
    """The methods that follow slopes are never streamed."""
    dips, fault_weight = solution.structure.dips, in_memory(solution.structure.fault_weight)
    smoothed = Dips(in_memory(dips.shift), in_memory(dips.weight), dips.stride).smoothed()
    return Throws.of(in_memory(solution.horizons), smoothed, fault_weight, period)


def _tied(
    problem: Problem, solution: multiscale.Solution, progress: Progress
) -> tuple[MaybeLazy, MaybeLazy, list[str]]:
    """The tied horizons, on the cells and as `Strata.positions`, and any ties missed."""
    coarsening, dips = problem.analysis.slopes.coarsening, solution.structure.dips
    executor, drifting = problem.executor, problem.settings.method in _SLOPE_METHODS
    horizons, pins = with_tie_horizons(executor, solution.horizons, dips.stride, problem.ties)
    horizons = fit_ties(executor, horizons, pins, dips, coarsening.period, drifting, progress)
    by_trace = problem.on_traces(horizons, pins, progress)
    return horizons, by_trace, missed(by_trace, pins, coarsening.decimation)


def _on_bins(analysis: Analysis, values: Samples) -> CellField[Samples]:
    coarsening, volume = analysis.slopes.coarsening, analysis.volume
    return CellField(
        values, coarsening.stride, CELL * coarsening.decimation, volume.geometry, volume.live
    )
