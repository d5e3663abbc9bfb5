"""The default method: integrate the slopes, then lock the horizons onto the seismic itself.

Slopes between neighbours have small errors that add up. Each refinement reads the seismic along
the horizons, measures how far cells up to 32 apart are out of step, and solves for the correction.
Links lengthen from one refinement to the next, so that none starts half a cycle out.
"""

from typing import NamedTuple

import numpy as np

from ..survey import Floats, Progress
from ..survey.smoothing import smooth
from .analysis import HIGH, LOW, MIDDLE
from .dips import FLOOR
from .links import Links
from .matching import add_matches
from .multigrid import solve_links
from .problem import Problem
from .stack import uncross
from .thickness import smooth_thickness


class Match(NamedTuple):
    """A band of `Problem.bands`, its window in periods, and its weight."""

    band: int
    window: float
    gain: float


class Refinement(NamedTuple):
    """Lengths of links in cells, and what they measure."""

    spans: tuple[int, ...]
    matches: tuple[Match, ...]


_EXACT = Match(HIGH, 1.3, 1.0), Match(LOW, 0.8, 0.12)
REFINEMENTS = [
    Refinement((1, 2, 4), (Match(MIDDLE, 1.5, 1.0),)),
    Refinement((1, 4, 8), (Match(MIDDLE, 1.0, 1.0),)),
    Refinement((1, 8, 32), (Match(MIDDLE, 1.0, 0.5), Match(LOW, 0.8, 1.0))),
    Refinement((1, 4, 16), (Match(MIDDLE, 1.0, 0.5), Match(LOW, 0.8, 1.0))),
    Refinement((1, 8, 32), _EXACT),
    Refinement((1, 4, 16), _EXACT),
]
INTEGRATIONS = 4
STIFFNESS, KINK = 100.0, 0.2
POLISH = 10.0
HOLD = 0.03
MU = 0.01
SETTLE = 1
EARLY = None


def solve(problem: Problem, progress: Progress) -> Floats:
    """Horizons on the solver's cells."""
    depths = problem.level_horizons()
    for n, part in enumerate(progress.part(0, 0.25).steps(INTEGRATIONS)):
        depths += solve_links(problem.structure.links(depths, n), 0.05, progress=part)
        depths = problem.respace(depths)
        if EARLY:
            depths = _even(problem, depths, *EARLY)
        problem.show(depths)
    parts = progress.part(0.25, 1).steps(len(REFINEMENTS))
    for n, (refinement, part) in enumerate(zip(REFINEMENTS, parts, strict=True)):
        if n:
            depths = _even(problem, problem.respace(depths), STIFFNESS)
        depths = _refine(problem, depths, refinement, part)
        problem.show(depths)
    return _even(problem, depths, POLISH)


def _even(problem: Problem, depths: Floats, stiffness: float, kink=None) -> Floats:
    """Strong reflectors hold their place, and the weak beds between them follow."""
    flat = problem.analysis.bands[MIDDLE].along(depths, problem.structure.intact)
    energy = smooth((flat[:, 0] ** 2 + flat[:, 1] ** 2).transpose(1, 0, 2), (0, 1, 1))
    whole = flat[:, 3].transpose(1, 0, 2).copy()
    whole[1:-1] = np.minimum(np.minimum(whole[:-2], whole[2:]), whole[1:-1])
    return uncross(smooth_thickness(depths, energy + 0.05, stiffness * whole**4, kink or KINK))


def _refine(problem: Problem, depths: Floats, refinement: Refinement, progress: Progress) -> Floats:
    links = Links.empty(depths, refinement.spans)
    # Where the seismic says nothing, a horizon keeps its shape, and gives way at faults.
    held = problem.structure.dips.links(depths).weight[:, 0]
    links.weight[:, 0] = HOLD * held + np.minimum(held, FLOOR / 10)
    period = problem.slopes.bins.binning.period
    for band, window, gain in refinement.matches:
        flat = problem.analysis.bands[band].along(depths, problem.structure.intact)
        add_matches(links, flat, depths, window * period, gain)
    return uncross(depths + solve_links(links, progress=progress))
