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

from ...large.workspace import stage
from ...survey import Floats, Progress
from .. import tuning
from ..analysis import HIGH, LOW, MIDDLE
from ..constraints.far_correlation import solve_pilots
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
    guess: Floats = field(repr=False)
    pilots: Pilots = field(repr=False)
    pairs: Correlations = field(repr=False)


@dataclass(frozen=True, eq=False)
class Solution:
    """Horizons on the solver's cells, and the faults and correlations that they came from."""

    horizons: Floats = field(repr=False)
    structure: Structure = field(repr=False)
    pairs: Correlations = field(repr=False)


def draft(problem: Problem, progress: Progress) -> Draft:
    """Guess the horizons from the slopes, and correlate the pilots."""
    analysis, slopes = problem.analysis, problem.analysis.slopes
    part = progress.part(0, 0.08)
    structure = stage("structure", lambda: Structure.of(slopes, None, problem.detected, part))
    guess = stage("integrated", lambda: _integrate(problem, structure, progress.part(0.08, 0.35)))
    for n, part in enumerate(progress.part(0.35, 0.75).steps(len(_BEFORE))):
        step = partial(
            _refined, problem, structure, guess, _BEFORE[n], tuning.GUESS_STIFFNESS, part
        )
        guess = stage(f"guess-{n + 1}", step)
        problem.show(guess)
    # A line has no second axis to stack over, nor to go around a bad patch by.
    radius, spans = (2, tuning.LINE_SPANS) if problem.is_line else (1, tuning.CUBE_SPANS)
    part = progress.part(0.75, 0.8)
    pilots = stage(
        "pilots",
        lambda: stack_pilots(
            analysis.stacked, guess, structure.fault_weight, radius, analysis.period, part
        ),
    )
    pairs = stage("pairs", lambda: correlate(pilots, spans, analysis.period, progress.part(0.8, 1)))
    return Draft(structure, guess, pilots, pairs)


def finish(problem: Problem, start: Draft, progress: Progress) -> Solution:
    """Solve with the interpreter's faults, seeds and ties, and refine."""
    solution = stage("correlated", lambda: _correlated(problem, start, progress.part(0, 0.35)))
    horizons, structure = solution.horizons, solution.structure
    # A cube gains nothing from the broad step, since it can go around a bad patch.
    plan = [step for step in _AFTER if problem.is_line or step.matches != _BROAD]
    for n, part in enumerate(progress.part(0.35, 1).steps(len(plan))):
        problem.show(horizons)
        stiffness = tuning.STIFFNESS if n < len(plan) - 1 else tuning.FINAL_STIFFNESS
        step = partial(_refined, problem, structure, horizons, plan[n], stiffness, part, True)
        horizons = stage(f"refined-{n + 1}", step)
    return replace(solution, horizons=horizons)


def _integrate(problem: Problem, structure: Structure, progress: Progress) -> Floats:
    """Fit the slopes by least squares, each time reading them at the horizons' new positions."""
    horizons = level_horizons(structure.fault_weight, problem.samples)
    for turn, part in enumerate(progress.steps(_INTEGRATIONS)):
        constraints = structure.dips.constraints(horizons, turn > 0, part.muted)
        horizons = problem.respace(advance(horizons, constraints, 0.05, part), seeded=False)
        problem.show(horizons)
    return horizons


def _correlated(problem: Problem, start: Draft, progress: Progress) -> Solution:
    analysis, structure, pairs = problem.analysis, start.structure, start.pairs
    pilots, period = start.pilots, analysis.period
    if problem.weights is not None:
        part = progress.part(0, 0.2)
        structure = Structure.of(analysis.slopes, problem.weights, problem.detected, part)
        pilots = replace(pilots, faulted=faults_at_pilots(structure.fault_weight))
        pairs = correlate_again(pilots, pairs, start.pilots.faulted, period, progress.muted)
    paths, erased = follow_paths(
        start.guess, structure.dips.weight, structure.marks, progress.muted
    )
    if erased is not None:
        pairs = without_erased(pairs, paths, erased)
    solved = solve_pilots(pilots.guess, pairs, paths, period, progress.part(0.2, 0.5))
    ties = TieSolver(analysis, start.guess, structure.dips.stride, pilots, paths)
    solved, pairs = ties.solve(solved, pairs, problem.ties, progress.part(0.5, 0.8))
    cells = analysis.bands[MIDDLE].signal, structure.fault_weight
    horizons = place_steps(start.guess, solved, pilots, *cells, period, progress.part(0.8, 1))
    horizons = problem.respace(horizons)
    if not problem.is_line:  # in place of the broad refinement
        horizons = regularise(analysis, structure, horizons, tuning.STIFFNESS, progress.muted)
    return Solution(horizons, structure, pairs)


def _refined(
    problem: Problem,
    structure: Structure,
    horizons: Floats,
    step: Refinement,
    stiffness: float,
    progress: Progress,
    seeded: bool = False,
) -> Floats:
    """On a line the windows are longer, since there is no second axis to average over."""
    analysis = problem.analysis
    horizons = refine(
        analysis, structure, horizons, step.longer() if problem.is_line else step, progress
    )
    horizons = problem.respace(horizons, seeded)
    return regularise(analysis, structure, horizons, stiffness, progress.muted)
