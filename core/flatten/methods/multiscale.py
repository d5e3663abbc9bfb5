"""The default method: integrate the slopes, correlate far, and lock onto the seismic itself.

Slopes between neighbours give horizons that are right locally, but drift, and run straight through
a smeared fault. They serve as a guess, along which pilot traces are stacked and correlated over
hundreds of traces. The horizons that best fit those correlations and the ties are then refined on
every cell, by the phase of the seismic.

The first part, the draft, uses nothing that the interpreter drew. It is kept, so an edit costs only
the second part, and yet the result depends on the edits alone and not on their history.
"""

from dataclasses import dataclass, field, replace
from functools import partial

from ...survey import Progress
from ...survey.lazy import MaybeLazy
from .. import tuning
from ..analysis import HIGH, LOW, MIDDLE
from ..constraints.far_correlation import solve_pilots
from ..constraints.slopes import slope_constraints
from ..constraints.ties import TieSolver
from ..correlation.pairs import Correlations, correlate, correlate_again
from ..correlation.paths import follow_paths, without_erased
from ..correlation.pilots import Pilots, faults_at_pilots, stack_pilots
from ..correlation.steps import place_steps
from ..problem import Problem
from ..solvers.multigrid import advance
from ..structure import Structure
from ..surfaces import level_horizons
from .refinement import Match, Refinement, refine, regularise

_BROAD = Match(MIDDLE, 1.0, 0.5), Match(LOW, 0.8, 1.0)
_EXACT = Match(HIGH, 1.3, 1.0), Match(LOW, 0.8, 0.07)
_BEFORE = (
    Refinement((1, 2, 4), (Match(MIDDLE, 1.5, 1.0),)),
    Refinement((1, 4, 8), (Match(MIDDLE, 1.0, 1.0),)),
)
_AFTER = (
    Refinement((1, 2, 8), (Match(MIDDLE, 1.3, 1.0), Match(LOW, 0.8, 0.3))),
    Refinement((1, 8, 32), _BROAD),
    Refinement((1, 8, 32), _EXACT),
    Refinement((1, 4, 16), _EXACT),
)
_INTEGRATIONS = 4


@dataclass(frozen=True, eq=False)
class Draft:
    """What the seismic and the detected faults say alone.

    `guess` is horizons on the solver's cells, along which the `pilots` were stacked.
    """

    structure: Structure = field(repr=False)
    guess: MaybeLazy = field(repr=False)
    pilots: Pilots[MaybeLazy] = field(repr=False)
    pairs: Correlations[MaybeLazy] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Solution:
    """Horizons on the solver's cells, and the faults and correlations that they came from."""

    horizons: MaybeLazy = field(repr=False)
    structure: Structure = field(repr=False)
    pairs: Correlations[MaybeLazy] = field(repr=False)


def draft(problem: Problem, progress: Progress) -> Draft:
    """Guess the horizons from the slopes, and correlate the pilots."""
    executor, analysis, slopes = problem.executor, problem.analysis, problem.analysis.slopes
    part = progress.part(0, 0.08)
    structure = executor.stage(
        "structure", lambda: Structure.of(executor, slopes, None, problem.detected, part)
    )
    part = progress.part(0.08, 0.35)
    guess = executor.stage("integrated", lambda: _integrate(problem, structure, part))
    for n, part in enumerate(progress.part(0.35, 0.75).steps(len(_BEFORE))):
        step = partial(
            _refined, problem, structure, guess, _BEFORE[n], tuning.GUESS_STIFFNESS, part
        )
        guess = executor.stage(f"guess-{n + 1}", step)
        problem.show(guess)
    # A line has no second axis to stack over, nor to go around a bad patch by.
    radius, spans = (2, tuning.LINE_SPANS) if problem.is_line else (1, tuning.CUBE_SPANS)
    cells, period = (analysis.stacked, guess, structure.fault_weight), analysis.period
    part = progress.part(0.75, 0.8)
    pilots = executor.stage(
        "pilots", lambda: executor.run(stack_pilots, *cells, radius, period, part)
    )
    part = progress.part(0.8, 1)
    pairs = executor.stage("pairs", lambda: correlate(executor, pilots, spans, period, part))
    return Draft(structure, guess, pilots, pairs)


def finish(problem: Problem, start: Draft, progress: Progress) -> Solution:
    """Solve with the interpreter's faults, seeds and ties, and refine."""
    executor, part = problem.executor, progress.part(0, 0.35)
    solution = executor.stage("correlated", lambda: _correlated(problem, start, part))
    horizons, structure = solution.horizons, solution.structure
    # A cube gains nothing from the broad step, since it can go around a bad patch.
    plan = [step for step in _AFTER if problem.is_line or step.matches != _BROAD]
    for n, part in enumerate(progress.part(0.35, 1).steps(len(plan))):
        problem.show(horizons)
        stiffness = tuning.STIFFNESS if n < len(plan) - 1 else tuning.FINAL_STIFFNESS
        step = partial(_refined, problem, structure, horizons, plan[n], stiffness, part, True)
        horizons = executor.stage(f"refined-{n + 1}", step)
    return replace(solution, horizons=horizons)


def _integrate(problem: Problem, structure: Structure, progress: Progress) -> MaybeLazy:
    """Fit the slopes by least squares, each time reading them at the horizons' new positions."""
    run = problem.executor.run
    horizons = run(level_horizons, structure.fault_weight, problem.samples)
    for turn, part in enumerate(progress.steps(_INTEGRATIONS)):
        constraints = run(slope_constraints, structure.dips, horizons, turn > 0, part.muted)
        horizons = problem.respace(run(advance, horizons, constraints, 0.05, part), seeded=False)
        problem.show(horizons)
    return horizons


def _correlated(problem: Problem, start: Draft, progress: Progress) -> Solution:
    analysis, structure, pairs = problem.analysis, start.structure, start.pairs
    executor, pilots, period = problem.executor, start.pilots, analysis.period
    if problem.weights is not None:
        part = progress.part(0, 0.2)
        structure = Structure.of(executor, analysis.slopes, problem.weights, problem.detected, part)
        pilots = replace(pilots, faulted=executor.run(faults_at_pilots, structure.fault_weight))
        pairs = correlate_again(
            executor, pilots, pairs, start.pilots.faulted, period, progress.muted
        )
    paths, erased = executor.run(
        follow_paths, start.guess, structure.dips.weight, structure.marks, progress.muted
    )
    if erased is not None:
        pairs = executor.run(without_erased, pairs, paths, erased)
    solved = solve_pilots(executor, pilots.guess, pairs, paths, period, progress.part(0.2, 0.5))
    ties = TieSolver(analysis, start.guess, structure.dips.stride, pilots, paths)
    solved, pairs = ties.solve(solved, pairs, problem.ties, progress.part(0.5, 0.8))
    cells = analysis.bands[MIDDLE].signal, structure.fault_weight
    horizons = executor.run(
        place_steps, start.guess, solved, pilots, *cells, period, progress.part(0.8, 1)
    )
    horizons = problem.respace(horizons)
    if not problem.is_line:  # in place of the broad refinement
        horizons = regularise(analysis, structure, horizons, tuning.STIFFNESS, progress.muted)
    return Solution(horizons, structure, pairs)


def _refined(
    problem: Problem,
    structure: Structure,
    horizons: MaybeLazy,
    step: Refinement,
    stiffness: float,
    progress: Progress,
    seeded: bool = False,
) -> MaybeLazy:
    """On a line the windows are longer, since there is no second axis to average over."""
    analysis = problem.analysis
    horizons = refine(
        analysis, structure, horizons, step.longer() if problem.is_line else step, progress
    )
    horizons = problem.respace(horizons, seeded)
    return regularise(analysis, structure, horizons, stiffness, progress.muted)
