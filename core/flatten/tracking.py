"""From a survey to all its horizons: the one entry for the window, the commands and scripts."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple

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
from .constraints.tie_misfits import fit_ties, with_tie_horizons
from .control_points import place_ties
from .correlation.agreement import Agreement, measure_agreement
from .correlation.pilots import Pilots, at_pilots
from .problem import Problem, seed_traces
from .review import MOST_PLACES, Place, Reviewer
from .sequences.packages import Packages
from .sequences.terminations import Proposal, propose_unconformities
from .settings import DEFAULT_SETTINGS, FlattenSettings
from .solving import Drafts, SolvedPackage, solve_package
from .strata import Strata


@dataclass(frozen=True, eq=False)
class _Cache:
    """What a later solve of the same survey need not repeat."""

    analysis: Analysis
    drafts: Drafts


@dataclass(frozen=True, eq=False)
class _Solved:
    """The packages from the top down, and the settings that they were solved with."""

    settings: FlattenSettings
    packages: list[SolvedPackage]


class _Judged(NamedTuple):
    """A package's horizons on the pilots, and how far they honour its correlations."""

    solved: SolvedPackage
    pilots: Pilots[MaybeLazy]
    horizons: MaybeLazy
    agreement: Agreement[MaybeLazy]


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
        """How far the horizons can be trusted, from 0 to 1. Measured on first use.

        It is 0 in a package that was filled without the seismic.
        """
        analysis = self._cache.analysis
        packages = (
            (each.solved.package.analysis(analysis), each.solved.horizons, each.agreement.pilots)
            for each in self._judged
        )
        # It is lazy just when the horizons are.
        measured: CellField[Any] = measure_confidence(analysis, packages)
        return measured

    def confidence(self, *, progress: Progress = SILENT) -> Volume:
        """How far the horizons can be trusted at every sample, from 0 to 1, with `progress`."""
        return self.confidence_field.volume(progress)

    @cached_property
    def places_to_check(self) -> tuple[Place, ...]:
        """Where the horizons may be on the wrong reflection, most important first."""
        places: list[Place] = []
        for solved, pilots, horizons, agreement in self._judged:
            on_pilots, ties = (pilots, horizons, agreement), solved.package.ties
            places += Reviewer(self._cache.analysis, self.strata, *on_pilots, ties).places()
        return tuple(sorted(places, key=lambda place: -place.importance)[:MOST_PLACES])

    @cached_property
    def proposed_unconformities(self) -> tuple[Proposal, ...]:
        """The horizons against which beds end, the most extensive first."""
        return propose_unconformities(self.strata)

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
    def _judged(self) -> list[_Judged]:
        run, period, judged = self._cache.analysis.executor.run, self._cache.analysis.period, []
        for solved in self._solved.packages:
            if solved.correlations:
                (pilots, pairs), horizons = solved.correlations, run(at_pilots, solved.horizons)
                agreement = run(measure_agreement, horizons, pairs, period)
                judged.append(_Judged(solved, pilots, horizons, agreement))
        return judged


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
    settings: the method, the seeds, the ties and the unconformities.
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
        analysis, drafts = previous._cache.analysis, Drafts(previous._cache.drafts)
    else:
        estimating = progress.part(0, 0.18, "Estimating slopes")
        slopes = executor.stage(
            "slopes",
            lambda: executor.run(slopes_of_samples, volume.data, Coarsening.of(volume), estimating),
        )
        middle = time.perf_counter()
        filtering = progress.part(0.18, 0.22, "Filtering")
        analysis, drafts = Analysis.of(executor, volume, slopes, filtering), Drafts()
        progress = progress.part(0.22, 1)
    if settings.auto_faults:
        analysis = analysis.with_faults(progress.part(0, 0.08, "Detecting faults"))
    ties, warnings = place_ties(volume, settings.ties, analysis.slopes.coarsening.decimation)
    problem = Problem(analysis, settings, weights, seeds, ties, preview)

    if preview and previous and previous._cache.analysis.volume is volume:
        _preview_guidance(problem, previous._solved, progress.muted)
    strata, packages, notes = _solve(problem, drafts, progress.part(0.08, 0.95, "Finding horizons"))
    drafts.forget_unused()
    release_freed_memory()
    progress.part(0, 1, "Finding horizons").update(1)
    faults = None if problem.detected is None else _on_bins(analysis, problem.detected)
    seconds = {"slopes": middle - start, "solve": time.perf_counter() - middle}
    cache, solved = _Cache(analysis, drafts), _Solved(settings, packages)
    return Tracking(strata, faults, seconds, (*warnings, *notes), cache, solved)


def _solve(
    problem: Problem, drafts: Drafts, progress: Progress
) -> tuple[Strata[MaybeLazy], list[SolvedPackage], list[str]]:
    """Solve each package, and join them at the unconformities. The sentences are warnings."""
    packages = Packages.of(problem, lambda: drafts.of(problem, progress.muted).guess)
    solved, positions, warnings = [], [], list(packages.warnings)
    for package, part in zip(packages.each, progress.steps(len(packages.each)), strict=True):
        result, by_trace = solve_package(problem, package, drafts, part)
        solved.append(result)
        positions.append(by_trace)
        warnings += result.warnings
    return problem.strata(*packages.join(problem.analysis, positions)), solved, warnings


def _preview_guidance(problem: Problem, last: _Solved, progress: Progress) -> None:
    """Answer a new seed or tie at once, by bending the last horizons to it."""
    now, before = problem.settings, last.settings
    changed = (now.seeds, now.ties) != (before.seeds, before.ties)
    if changed and not (now.unconformities or before.unconformities):
        executor, period, whole = problem.executor, problem.analysis.period, last.packages[0]
        horizons, pins = with_tie_horizons(
            executor, whole.horizons, whole.dips.stride, problem.ties
        )
        problem.show(fit_ties(executor, horizons, pins, whole.dips, period, True, progress))


def _on_bins(analysis: Analysis, values: Samples) -> CellField[Samples]:
    coarsening, volume = analysis.slopes.coarsening, analysis.volume
    return CellField(
        values, coarsening.stride, CELL * coarsening.decimation, volume.geometry, volume.live
    )
