"""From a problem to the horizons of one package, by the method that was asked for."""

from dataclasses import dataclass, replace
from functools import partial

from ..survey import Progress
from ..survey.lazy import MaybeLazy, in_memory
from .constraints.slopes import Dips
from .constraints.throws import Throws
from .constraints.tie_misfits import fit_ties, missed, with_tie_horizons
from .correlation.pairs import Correlations
from .correlation.pilots import Pilots
from .methods import gauss_newton, lbfgs, multiscale, painting
from .problem import Problem
from .sequences.packages import Package
from .sequences.unconformity import Fill
from .settings import Method
from .solvers.cosine import regularise_thickness
from .surfaces import uncross

# Each follows the slopes, and takes its throws from the default method.
_SLOPE_METHODS = {
    Method.GAUSS_NEWTON: gauss_newton.solve,
    Method.LBFGS: lbfgs.solve,
    Method.PAINTING: painting.solve,
}


class Drafts:
    """The drafts of one solve, and those of the solve `before` it that may serve again."""

    def __init__(self, before: "Drafts | None" = None) -> None:
        self._before = before._kept if before else {}
        # Those of the whole survey always stay, so that undoing an unconformity is quick.
        self._kept: dict[tuple[bool, bytes], multiscale.Draft] = {
            key: draft for key, draft in self._before.items() if not key[1]
        }

    def has(self, problem: Problem) -> bool:
        return self._key(problem) in self._kept | self._before

    def of(self, problem: Problem, progress: Progress) -> multiscale.Draft:
        key = self._key(problem)
        if key not in self._kept:
            self._kept[key] = self._before.get(key) or multiscale.draft(problem, progress)
        return self._kept[key]

    def forget_unused(self) -> None:
        self._before = {}

    @staticmethod
    def _key(problem: Problem) -> tuple[bool, bytes]:
        bounds = b"" if problem.bounds is None else problem.bounds.tobytes()
        return problem.settings.auto_faults, bounds


@dataclass(frozen=True, eq=False)
class SolvedPackage:
    """A package's horizons on the solver's cells, and what they are judged against.

    One that was filled without the seismic has no `correlations`.
    """

    package: Package
    horizons: MaybeLazy
    dips: Dips[MaybeLazy]
    correlations: tuple[Pilots[MaybeLazy], Correlations[MaybeLazy]] | None
    warnings: list[str]


def solve_package(
    whole: Problem, package: Package, drafts: Drafts, progress: Progress
) -> tuple[SolvedPackage, MaybeLazy]:
    """The package's horizons through its ties, and the same as `Strata.positions`."""
    problem = package.problem(whole)
    if package.fill == Fill.REFLECTIONS:
        share = 0.0 if drafts.has(problem) else 0.5
        draft = drafts.of(problem, progress.part(0, share))
        solution = _by_method(problem, draft, progress.part(share, 1))
        horizons, dips = solution.horizons, solution.structure.dips
        correlations = draft.pilots, solution.pairs
        del solution
    else:
        horizons, correlations = package.filled(problem.analysis), None
        dips = problem.structure(problem.weights is not None, progress).dips
    tied = partial(_tied, problem, horizons, dips, progress.muted)
    horizons, positions, misses = problem.executor.stage("strata", tied)
    return SolvedPackage(package, horizons, dips, correlations, misses), positions


def _by_method(
    problem: Problem, draft: multiscale.Draft, progress: Progress
) -> multiscale.Solution:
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
    problem: Problem, horizons: MaybeLazy, dips: Dips[MaybeLazy], progress: Progress
) -> tuple[MaybeLazy, MaybeLazy, list[str]]:
    """The tied horizons, on the cells and as `Strata.positions`, and any ties missed."""
    coarsening = problem.analysis.slopes.coarsening
    executor, drifting = problem.executor, problem.settings.method in _SLOPE_METHODS
    horizons, pins = with_tie_horizons(executor, horizons, dips.stride, problem.ties)
    horizons = fit_ties(executor, horizons, pins, dips, coarsening.period, drifting, progress)
    by_trace = problem.on_traces(horizons, pins, progress)
    return horizons, by_trace, missed(by_trace, pins, coarsening.decimation)
