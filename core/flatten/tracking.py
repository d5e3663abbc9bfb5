"""From a survey to all its horizons: the one entry for the window, the commands and scripts."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from ..faults.weights import Weights
from ..large.workspace import stage
from ..slopes.destruction import CELL
from ..slopes.estimate import estimate_slopes
from ..survey import SILENT, Floats, Progress, StratalError, Volume
from ..survey.cells import CellField
from ..survey.memory import release_freed_memory
from . import gauss_newton, lbfgs, multiscale, painting
from .analysis import Analysis
from .anchors import place_ties
from .confidence import measure_confidence
from .cosine import even_out
from .dips import Dips
from .problem import Problem, seed_traces
from .settings import DEFAULT_SETTINGS, FlattenSettings, Method
from .stack import uncross
from .strata import Strata
from .ties import Bender, missed, with_tie_horizons


@dataclass(frozen=True, eq=False)
class _Memory:
    """What a later solve of the same survey need not repeat."""

    analysis: Analysis
    drafts: dict[bool, multiscale.Solution] = field(default_factory=dict)  # by `auto_faults`
    last: multiscale.Solution | None = None


@dataclass(frozen=True, eq=False)
class Tracking:
    """The horizons of a survey, and what was learnt in finding them.

    `faults` is how surely each place is on a detected fault, from 0 to 1, or None if detection was
    off. `seconds` has the keys "slopes" and "solve". Each warning is a sentence.
    """

    strata: Strata
    faults: CellField | None
    seconds: dict[str, float]
    warnings: tuple[str, ...]
    _memory: _Memory = field(repr=False)

    @cached_property
    def confidence_field(self) -> CellField:
        """How well the seismic agrees with the horizons, from 0 to 1. Measured on first use."""
        return measure_confidence(self._memory.analysis, self.strata)

    def confidence(self, *, progress: Progress = SILENT) -> Volume:
        """`confidence_field` at every sample."""
        return self.confidence_field.volume(progress)

    def slope_field(self, axis: int) -> CellField:
        """How far events deepen from line to line, in ms or m: 0 for inlines, 1 for crosslines."""
        analysis = self._memory.analysis
        binning = analysis.slopes.bins.binning
        shift = np.moveaxis(analysis.slopes.shift[axis], axis, 0)
        centred = (shift + np.concatenate([shift[:1], shift[:-1]])) / 2
        centred *= analysis.volume.geometry.z.step * binning.decimation / binning.stride
        return _on_bins(analysis, np.ascontiguousarray(np.moveaxis(centred, 0, axis)))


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

    `previous`, an earlier result for the same volume, saves time and does not change the result.
    `preview` is called with rough horizons while the solver iterates.
    """
    if weights is not None and weights.marks.shape != volume.data.shape:
        raise StratalError("The fault weights are on another grid than the survey.")
    seeds = seed_traces(volume, settings.seeds)
    start = middle = time.perf_counter()
    if previous and previous._memory.analysis.volume is volume:
        memory = previous._memory
    else:
        estimating = progress.part(0, 0.22, "Estimating slopes")
        slopes = stage("slopes", lambda: estimate_slopes(volume, progress=estimating))
        middle = time.perf_counter()
        memory = _Memory(Analysis.of(volume, slopes, progress.part(0.22, 0.26, "Filtering")))
        progress = progress.part(0.26, 1)
    analysis = memory.analysis
    if settings.auto_faults:
        analysis = analysis.with_faults(progress.part(0, 0.08, "Detecting faults"))
    binning = analysis.slopes.bins.binning
    ties, warnings = place_ties(volume, settings.ties, binning.decimation)
    problem = Problem(analysis, settings, weights, seeds, ties, preview)

    depths, dips, memory = _solve(problem, memory, progress.part(0.08, 0.94, "Finding horizons"))
    by_trace, misses = stage("strata", partial(_tied, problem, depths, dips, progress))
    warnings += misses
    strata = problem.strata(by_trace)
    del depths
    release_freed_memory()
    progress.part(0, 1, "Finding horizons").update(1)
    faults = None if problem.detected is None else _on_bins(analysis, problem.detected)
    seconds = {"slopes": middle - start, "solve": time.perf_counter() - middle}
    return Tracking(strata, faults, seconds, tuple(warnings), memory)


def _solve(problem: Problem, memory: _Memory, progress: Progress) -> tuple[Floats, Dips, _Memory]:
    """The method's horizons, the slopes on their grid, and what to remember."""
    method, drafts, last = problem.settings.method, dict(memory.drafts), memory.last
    if method == Method.MULTISCALE:
        auto = problem.settings.auto_faults
        if auto not in drafts:
            drafts[auto], last = multiscale.draft(problem, progress.part(0, 0.8)), None
            progress = progress.part(0.8, 1)
        last = stage("finished", partial(multiscale.finish, problem, drafts[auto], last, progress))
        depths, dips = even_out(last.depths, problem.coupling(last.depths)), last.structure.dips
    elif method == Method.PAINTING:
        dips = Dips.of(problem.analysis.slopes, problem.intact()).calmed()
        depths = painting.solve(problem, dips, progress)
        depths = even_out(depths, problem.coupling(depths))
    else:
        structure = problem.structure(progress.part(0, 0.05))
        structure = replace(structure, dips=structure.dips.calmed())
        solve = gauss_newton.solve if method == Method.GAUSS_NEWTON else lbfgs.solve
        depths, dips = solve(problem, structure, progress.part(0.05, 1)), structure.dips
    return uncross(depths.copy()), dips, _Memory(problem.analysis, drafts, last)


def _tied(
    problem: Problem, depths: Floats, dips: Dips, progress: Progress
) -> tuple[Floats, list[str]]:
    """`Strata.depths`, and a sentence for each tie that they miss."""
    binning, progress = problem.analysis.slopes.bins.binning, progress.muted
    bender = Bender(problem.ties, dips, binning.period)
    if problem.settings.method != Method.MULTISCALE:  # which jumps before it refines
        depths = bender.jump(depths, progress)
    depths, pins = with_tie_horizons(bender.nudge(depths, progress), dips.stride, problem.ties)
    by_trace = problem.on_traces(depths, pins, progress)
    return by_trace, missed(by_trace, pins, binning.decimation)


def _on_bins(analysis: Analysis, values: Floats) -> CellField:
    binning, volume = analysis.slopes.bins.binning, analysis.volume
    return CellField(
        values, binning.stride, CELL * binning.decimation, volume.geometry, volume.live
    )
