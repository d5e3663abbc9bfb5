"""The default method: integrate the slopes, correlate far, and lock onto the seismic itself.

Slopes between neighbours give horizons that are right locally, but drift, and run straight through
a smeared fault. They serve as a guess, along which pilot traces are stacked and correlated over
hundreds of traces. The horizons that best fit those correlations and the ties are then refined on
every cell, by the phase of the seismic.

The first part, the draft, uses nothing that the interpreter drew. It is kept, so an edit costs only
the second part, and yet the result depends on the edits alone and not on their history.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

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
from ..sequences.clinoforms import resolve_clinoforms, ties_outside_clinoforms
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


class _Plan(NamedTuple):
    """What differs between a cube and a line.

    A line has no second axis to stack or average over, nor to go around a bad patch by. So it has
    wider pilots, longer pairs and windows, and a broad refinement in place of one regularisation.
    """

    radius: int
    spans: tuple[int, ...]
    before: Sequence[Refinement]
    after: Sequence[Refinement]
    regularised: bool

    @classmethod
    def of(cls, problem: Problem) -> "_Plan":
        if problem.is_line:
            before, after = ([step.longer() for step in steps] for steps in (_BEFORE, _AFTER))
            return cls(2, tuning.LINE_SPANS, before, after, False)
        after = [step for step in _AFTER if step.matches != _BROAD]
        return cls(1, tuning.CUBE_SPANS, _BEFORE, after, True)


@dataclass(frozen=True, eq=False)
class Draft:
    """What the seismic and the detected faults say alone.

    `guess` is horizons on the solver's cells, along which the `pilots` were stacked. `solved` is
    the horizons on the pilots that best fit the `pairs`, and the `paths` between neighbours.
    """

    structure: Structure = field(repr=False)
    guess: MaybeLazy = field(repr=False)
    pilots: Pilots[MaybeLazy] = field(repr=False)
    pairs: Correlations[MaybeLazy] = field(repr=False)
    paths: Correlations[MaybeLazy] = field(repr=False)
    solved: MaybeLazy = field(repr=False)


@dataclass(frozen=True, eq=False)
class Solution:
    """Horizons on the solver's cells, and the faults and correlations that they came from."""

    horizons: MaybeLazy = field(repr=False)
    structure: Structure = field(repr=False)
    pairs: Correlations[MaybeLazy] = field(repr=False)


def draft(problem: Problem, progress: Progress) -> Draft:
    """Guess the horizons from the slopes, and correlate the pilots."""
    executor, analysis, plan = problem.executor, problem.analysis, _Plan.of(problem)
    structure = executor.stage(
        "structure", partial(problem.structure, False, progress.part(0, 0.07))
    )
    part = progress.part(0.07, 0.3)
    guess = executor.stage("integrated", partial(_integrate, problem, structure, part))
    for n, part in enumerate(progress.part(0.3, 0.65).steps(len(plan.before))):
        step = partial(
            _refined, problem, structure, guess, plan.before[n], tuning.GUESS_STIFFNESS, part
        )
        guess = executor.stage(f"guess-{n + 1}", step)
        problem.show(guess)
    cells, period = (analysis.stacked, guess, structure.fault_weight), analysis.period
    part = progress.part(0.65, 0.7)
    pilots = executor.stage(
        "pilots", lambda: executor.run(stack_pilots, *cells, plan.radius, period, part)
    )
    part = progress.part(0.7, 0.88)
    pairs = executor.stage("pairs", lambda: correlate(executor, pilots, plan.spans, period, part))
    part = progress.part(0.88, 1)
    solve = partial(_solved_on_pilots, problem, structure, guess, pilots, pairs, part)
    return executor.stage("draft", solve)


def finish(problem: Problem, start: Draft, progress: Progress) -> Solution:
    """Solve with the interpreter's faults, seeds and ties, and refine."""
    executor, part, steps = problem.executor, progress.part(0, 0.3), _Plan.of(problem).after
    solution = executor.stage("correlated", lambda: _correlated(problem, start, part))
    horizons, structure = solution.horizons, solution.structure
    for n, part in enumerate(progress.part(0.3, 0.9).steps(len(steps))):
        problem.show(horizons)
        stiffness = tuning.STIFFNESS if n < len(steps) - 1 else tuning.FINAL_STIFFNESS
        step = partial(_refined, problem, structure, horizons, steps[n], stiffness, part, True)
        horizons = executor.stage(f"refined-{n + 1}", step)
    resolve = partial(resolve_clinoforms, problem, structure, horizons, progress.part(0.9, 1))
    return replace(solution, horizons=executor.stage("clinoforms", resolve))


def _integrate(problem: Problem, structure: Structure, progress: Progress) -> MaybeLazy:
    """Fit the slopes by least squares, each time reading them at the horizons' new positions."""
    run = problem.executor.run
    bounds = problem.bounds
    ends = (0, problem.samples) if bounds is None else (int(bounds.min()), int(bounds.max()))
    horizons = run(level_horizons, structure.fault_weight, *ends)
    for turn, part in enumerate(progress.steps(_INTEGRATIONS)):
        constraints = run(slope_constraints, structure.dips, horizons, turn > 0, part.muted)
        horizons = problem.respace(run(advance, horizons, constraints, 0.05, part), seeded=False)
        problem.show(horizons)
    return horizons


def _solved_on_pilots(
    problem: Problem,
    structure: Structure,
    guess: MaybeLazy,
    pilots: Pilots[MaybeLazy],
    pairs: Correlations[MaybeLazy],
    progress: Progress,
) -> Draft:
    executor, period = problem.executor, problem.analysis.period
    paths, erased = executor.run(
        follow_paths, guess, structure.dips.weight, structure.marks, progress.muted
    )
    if erased is not None:
        pairs = executor.run(without_erased, pairs, paths, erased)
    solved = solve_pilots(executor, pilots.guess, pairs, paths, period, progress)
    return Draft(structure, guess, pilots, pairs, paths, solved)


def _with_faults(problem: Problem, start: Draft, progress: Progress) -> Draft:
    """The draft again, with the interpreter's faults. Only the pairs that they touch are new."""
    executor, period = problem.executor, problem.analysis.period
    structure = problem.structure(True, progress.part(0, 0.4))
    pilots = replace(start.pilots, faulted=executor.run(faults_at_pilots, structure.fault_weight))
    pairs = correlate_again(
        executor, pilots, start.pairs, start.pilots.faulted, period, progress.muted
    )
    return _solved_on_pilots(problem, structure, start.guess, pilots, pairs, progress.part(0.4, 1))


def _correlated(problem: Problem, start: Draft, progress: Progress) -> Solution:
    if problem.weights is not None:
        start = _with_faults(problem, start, progress.part(0, 0.5))
    analysis, structure, pilots = problem.analysis, start.structure, start.pilots
    ties = TieSolver(analysis, start.guess, structure.dips.stride, pilots, start.paths)
    correcting = ties_outside_clinoforms(problem, start.guess)
    solved, pairs = ties.solve(start.solved, start.pairs, correcting, progress.part(0.5, 0.8))
    cells = analysis.bands[MIDDLE].signal, structure.fault_weight
    horizons = problem.executor.run(
        place_steps, start.guess, solved, pilots, *cells, analysis.period, progress.part(0.8, 1)
    )
    horizons = problem.respace(horizons)
    if _Plan.of(problem).regularised:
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
    horizons = refine(problem.analysis, structure, horizons, step, progress)
    horizons = problem.respace(horizons, seeded)
    return regularise(problem.analysis, structure, horizons, stiffness, progress.muted)
