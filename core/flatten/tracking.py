"""From a survey to all its horizons: the one entry for the window, the commands and scripts."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from ..faults.cells import intact_cells
from ..faults.weights import Weights
from ..slopes.estimate import Slopes, estimate_slopes
from ..survey import SILENT, Progress, StratalError, Volume
from . import gauss_newton, lbfgs, multiscale, painting
from .analysis import Analysis
from .problem import Problem, seed_traces
from .settings import DEFAULT_SETTINGS, FlattenSettings, Method
from .strata import Strata

_SOLVERS = {
    Method.MULTISCALE: multiscale.solve,
    Method.GAUSS_NEWTON: gauss_newton.solve,
    Method.LBFGS: lbfgs.solve,
    Method.PAINTING: painting.solve,
}


@dataclass(frozen=True, eq=False)
class Tracking:
    """The horizons of a survey, with what it took to find them."""

    strata: Strata
    slopes: Slopes = field(repr=False)
    seconds: dict[str, float]
    warnings: tuple[str, ...] = ()

    def confidence(self) -> Volume | None:
        """None for a method that gives no confidence."""
        return None


def track_horizons(
    volume: Volume,
    settings: FlattenSettings = DEFAULT_SETTINGS,
    *,
    weights: Weights | None = None,
    previous: Tracking | None = None,
    preview: Callable[[Strata], None] | None = None,
    progress: Progress = SILENT,
) -> Tracking:
    """Find every horizon of a survey.

    `previous` is an earlier result for the same volume, and saves time. `preview` is called with
    rough horizons while the solver iterates.
    """
    if weights is not None and weights.marks.shape != volume.data.shape:
        raise StratalError("The fault weights are on another grid than the survey.")
    seeds = seed_traces(volume, settings)
    start = time.perf_counter()
    if previous:
        slopes = previous.slopes
    else:
        slopes = estimate_slopes(volume, progress=progress.part(0, 0.3, "Estimating slopes"))
    middle = time.perf_counter()
    analysis = Analysis.of(volume, slopes, progress.part(0.3, 0.3))
    if settings.auto_faults:
        analysis = analysis.with_faults(progress.part(0.3, 0.3))
    intact = intact_cells(slopes.bins, weights, analysis.detected)
    problem = Problem(analysis, intact, settings, seeds, preview)
    depths = _SOLVERS[settings.method](problem, progress.part(0.3, 1, "Solving for horizons"))
    strata = problem.strata(problem.on_traces(depths))
    return Tracking(
        strata, slopes, {"slopes": middle - start, "solve": time.perf_counter() - middle}
    )
