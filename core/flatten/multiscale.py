"""The default method: integrate the slopes, then lock the horizons onto the seismic itself.

Slopes between neighbours have small errors that add up. Each refinement reads the seismic along
the horizons, measures how far cells up to 32 apart are out of step, and solves for the correction.
Links lengthen from one refinement to the next, so that none starts half a cycle out.

The first part, the draft, uses nothing that the interpreter drew. It is kept, so an edit costs only
the second part, and yet the result depends on the edits alone and not on their history.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from ..faults.cells import intact_cells
from ..large.streaming import tiled
from ..large.workspace import stage
from ..survey import Floats, Progress
from ..survey.smoothing import smooth
from .analysis import HIGH, LOW, MIDDLE, Analysis
from .dips import FLOOR, Dips
from .links import Links
from .matching import add_matches
from .multigrid import advance
from .problem import Problem
from .reflectors import Reflectors
from .stack import flat_stack, on_horizons, respace, uncross
from .structure import Structure
from .thickness import smooth_thickness
from .ties import Bender


class Match(NamedTuple):
    """A frequency band, its window in periods, and its weight."""

    band: int
    window: float
    gain: float


class Refinement(NamedTuple):
    """The lengths of the links in cells, and what they measure."""

    spans: tuple[int, ...]
    matches: tuple[Match, ...]

    def longer(self) -> "Refinement":
        return self._replace(matches=tuple(m._replace(window=2 * m.window) for m in self.matches))


_BROAD = Match(MIDDLE, 1.0, 0.5), Match(LOW, 0.8, 1.0)
_EXACT = Match(HIGH, 1.3, 1.0), Match(LOW, 0.8, 0.07)
_DRAFT = (
    Refinement((1, 2, 4), (Match(MIDDLE, 1.5, 1.0),)),
    Refinement((1, 4, 8), (Match(MIDDLE, 1.0, 1.0),)),
    Refinement((1, 8, 32), _BROAD),
    Refinement((1, 4, 16), _BROAD),
    Refinement((1, 8, 32), _EXACT),
)
_SETTLE = Refinement((1, 2, 8), (Match(MIDDLE, 1.3, 1.0), Match(LOW, 0.8, 0.3)))  # after an edit
_FINISH = Refinement((1, 4, 16), _EXACT)

_INTEGRATIONS, _MENDS = 4, 2
_STIFFNESS, _POLISH = 300.0, 30.0  # of thickness, against a reflector of average strength
_KINK = 0.2  # samples
_KEEP_SHAPE = 0.03


@dataclass(frozen=True, eq=False)
class Solution:
    """Horizons on the solver's cells, and the faults that they were found with."""

    depths: Floats = field(repr=False)
    structure: Structure = field(repr=False)


def draft(problem: Problem, progress: Progress) -> Solution:
    """Horizons from the seismic and the detected faults alone."""
    analysis = problem.analysis

    def find_structure() -> Structure:
        intact = intact_cells(analysis.slopes.bins, None, problem.detected)
        return Structure.of(analysis, intact, progress.part(0, 0.08))

    structure = stage("structure", find_structure)
    depths = stage("integrated", lambda: _integrate(problem, structure, progress.part(0.08, 0.35)))
    live = problem.live(structure.dips.stride)

    def step(depths: Floats, refinement: Refinement, part: Progress) -> Floats:
        depths = _refine(analysis, structure, depths, refinement, part)
        return _even(analysis, structure, respace(depths, problem.samples, live), _STIFFNESS, part)

    plan = _plan(_DRAFT, depths)
    for n, part in enumerate(progress.part(0.35, 1).steps(len(plan))):
        depths = stage(f"refined-{n + 1}", partial(step, depths, plan[n], part))
        problem.show(depths)
    return Solution(depths, structure)


def _integrate(problem: Problem, structure: Structure, progress: Progress) -> Floats:
    live = problem.live(structure.dips.stride)
    depths = flat_stack(structure.intact, problem.samples)
    for turn, part in enumerate(progress.steps(_INTEGRATIONS)):
        depths = advance(depths, structure.links(depths, turn, progress=part.muted), 0.05, part)
        depths = respace(uncross(depths), problem.samples, live)
        problem.show(depths)
    return depths


def finish(
    problem: Problem, start: Solution, last: Solution | None, progress: Progress
) -> Solution:
    """Bring the interpreter's faults, seeds and ties into the draft `start`, and make it exact.

    The `last` result, if there is one, gives a first preview at once.
    """
    analysis = problem.analysis
    structure = start.structure
    if problem.weights is not None:
        structure = problem.structure(progress.part(0, 0.1), (last or start).structure)
    bender = Bender(problem.ties, structure.dips, analysis.slopes.bins.binning.period)
    if last and problem.preview:
        quick = _mend(last, structure, 1, uncross, progress.part(0.1, 0.15))
        problem.show(bender.nudge(bender.jump(quick, progress), progress))
    depths = _mend(start, structure, _MENDS, problem.respace, progress.part(0.15, 0.35))
    if len(problem.seeds) > 1:
        depths = problem.respace(depths)
    edited = bool(problem.ties) or structure is not start.structure
    plan = _plan((_SETTLE, _FINISH) if edited else (_FINISH,), depths)
    for n, part in enumerate(progress.part(0.35, 1).steps(len(plan))):
        depths = _refine(analysis, structure, bender.jump(depths, part), plan[n], part)
        final = n == len(plan) - 1
        depths = _even(analysis, structure, depths, _POLISH if final else _STIFFNESS, part)
    return Solution(depths, structure)


def _plan(refinements: tuple[Refinement, ...], depths: Floats) -> tuple[Refinement, ...]:
    """A line has no way around a bad patch, so each step is first taken with longer windows."""
    if min(depths.shape[1:]) > 1:
        return refinements
    return (
        tuple(step for own in refinements for step in (own.longer(), own.longer()))
        + refinements[-1:]
    )


def _mend(
    start: Solution,
    structure: Structure,
    turns: int,
    tidy: Callable[[Floats], Floats],
    progress: Progress,
) -> Floats:
    """Integrate slopes and throws again, only around the faults that have changed."""
    depths = start.depths.copy()
    changed = structure.changed_from(start.structure)
    if changed.any():
        for turn, part in enumerate(progress.steps(turns)):
            links = structure.links(depths, turn, within=changed, progress=part.muted)
            depths = tidy(advance(depths, links, 0.05, part))
    return depths


def _refine(
    analysis: Analysis, structure: Structure, depths: Floats, step: Refinement, progress: Progress
) -> Floats:
    period = analysis.slopes.bins.binning.period
    bands = [(analysis.bands[band], window * period, gain) for band, window, gain in step.matches]
    links = _matched(depths, structure.dips, structure.intact, bands, step.spans, progress.muted)
    return uncross(advance(depths, links, progress=progress))


@tiled(gives=3, copies=22, halo=lambda spans, **_: (0, max(spans)))
def _matched(
    depths: Floats,
    dips: Dips,
    intact: Floats,
    bands: list[tuple[Reflectors, float, float]],
    spans: tuple[int, ...],
    progress: Progress,
) -> Links:
    """Links from each band, with its window in samples and its weight."""
    links = Links.empty(depths, spans)
    # Where the seismic says nothing, a horizon keeps its shape, and gives way at faults.
    held = dips.links(depths, progress).weight[:, 0]
    links.weight[:, 0] = _KEEP_SHAPE * held + np.minimum(held, FLOOR / 10)
    del held
    for band, window, gain in bands:
        add_matches(links, band.along(depths, intact, progress), depths, window, gain, progress)
    return links


def _even(
    analysis: Analysis, structure: Structure, depths: Floats, stiffness: float, progress: Progress
) -> Floats:
    cells = structure.intact, structure.conformable
    return _evened(depths, analysis.bands[MIDDLE], *cells, stiffness, progress.muted)


@tiled(gives=1, copies=10, halo=2)
def _evened(
    depths: Floats,
    band: Reflectors,
    intact: Floats,
    conformable: Floats,
    stiffness: float,
    progress: Progress,
) -> Floats:
    """Strong reflectors hold their place, and the weak beds between them follow."""
    flat = band.along(depths, intact, progress)
    energy = (flat[:, 0] ** 2 + flat[:, 1] ** 2).transpose(1, 0, 2)
    trust = smooth(energy, (0, 1, 1)) + np.float32(0.05)
    stiff = stiffness * on_horizons(conformable, depths)
    stiff[1:-1] = np.minimum(np.minimum(stiff[:-2], stiff[2:]), stiff[1:-1])
    return uncross(smooth_thickness(depths, trust, stiff, _KINK, progress))
