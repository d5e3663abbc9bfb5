"""Separate, named fault surfaces from a solved survey."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..faults.sticks import Fault, Stick
from ..faults.strokes import to_survey
from ..flatten.strata import AnyStrata
from ..flatten.tracking import Tracking
from ..large.executor import IN_MEMORY, Executor
from ..survey import SILENT, Doubles, Geometry, Indices, Point, Progress
from ..survey.lazy import MaybeLazy
from .evidence import Evidence, gather_evidence
from .fitting import FittedFault, fit_surface
from .growth import GrownFault, grow_faults
from .overlap import FaultCover
from .throws import throws_at

_LEAST_SCORE = 25.0  # on one section. A surface needs this much on each of `_NARROWEST`.
_NARROWEST = 4  # sections
_LEAST_BREAK = 0.25
_STICK_SPACING = 4  # sections
_NODE_SPACING = 8  # rows


@dataclass(frozen=True, eq=False)
class FoundFault:
    """A fault that the seismic and its horizons show.

    fault: its name and its sticks, which lie on inlines or on crosslines.
    area: its length along the strike in traces, times its height in samples.
    throws: for each stick, the throw at each node, in the vertical unit. It is positive where the
        side that is down along most of the fault is down.
    """

    fault: Fault
    area: float
    throws: tuple[Doubles, ...] = field(repr=False)

    @property
    def largest_throw(self) -> float:
        """The throw that a tenth of the nodes exceed, so that no stray node decides."""
        return float(np.quantile(np.concatenate(self.throws), 0.9))


class _Surface(NamedTuple):
    """Sticks (node, 3) in array indices."""

    area: float
    axis: int
    sense: int
    sticks: list[Doubles]

    def fault(self, name: str, geometry: Geometry) -> Fault:
        sticks = (to_survey(nodes, geometry).tolist() for nodes in self.sticks)
        return Fault(name, tuple(Stick(tuple(Point(*node) for node in s)) for s in sticks))


def find_faults(
    tracking: Tracking[MaybeLazy], *, executor: Executor = IN_MEMORY, progress: Progress = SILENT
) -> tuple[FoundFault, ...]:
    """The faults at which the horizons step and the reflections break, the largest first.

    tracking: the result of `track_horizons`. The faults are named F1, F2 and so on.
    executor: the workspace in which the survey was tracked, if it was streamed.
    progress: follows the work, and can cancel it.
    """
    evidence = gather_evidence(executor, tracking, progress.part(0, 0.6))
    geometry, surfaces = tracking.strata.geometry, []
    for grown in grow_faults(evidence, progress.part(0.6, 1)):
        sections = min(_NARROWEST, evidence.steps.shape[2 - grown.axis])
        if len(grown.paths) >= sections and grown.score >= _LEAST_SCORE * sections:
            fitted = fit_surface(evidence, grown)
            if fitted.broken >= _LEAST_BREAK:
                surfaces.append(_surface(evidence, grown, fitted, geometry.shape))
    return _named(_distinct(surfaces, geometry), tracking.strata)


def _surface(
    evidence: Evidence, grown: GrownFault, fitted: FittedFault, shape: tuple[int, int, int]
) -> _Surface:
    stride, height, axis = evidence.stride, evidence.height, grown.axis
    lines = _filling(fitted.sections, stride, shape[1 - axis])
    places = stride * (fitted.cells + 1)
    if lines.size > 1:
        moved = lines - (stride * fitted.sections + stride // 2)
        places += moved[:, None] * np.gradient(places, stride, axis=0)
    rows = np.arange(fitted.rows.size)
    inside = (rows >= fitted.tops[:, None]) & (rows <= fitted.bottoms[:, None])
    inside &= (places >= 0) & (places <= shape[axis] - 1)
    sticks = []
    if (tall := np.flatnonzero(inside.sum(axis=1) > 1)).size:
        for n in tall[_spread(tall.size, _STICK_SPACING)]:
            nodes = rows[inside[n]][_spread(inside[n].sum(), _NODE_SPACING)]
            stick = np.empty((nodes.size, 3))
            stick[:, axis], stick[:, 1 - axis] = places[n, nodes].round(1), lines[n]
            stick[:, 2] = _filling(fitted.rows[nodes], height, shape[2])
            sticks.append(stick)
    area = inside.sum() * height * min(stride, shape[1 - axis])
    return _Surface(float(area), axis, grown.sense, sticks)


def _spread(count: int, spacing: int) -> Indices:
    """Some of `count` indices, with the first and the last, evenly and at most `spacing` apart."""
    return np.rint(np.linspace(0, count - 1, -(-(count - 1) // spacing) + 1)).astype(np.intp)


def _filling(cells: Indices, size: int, count: int) -> Indices:
    """The middle index of each cell; but a fault in an outermost cell reaches the survey's edge."""
    return np.select(
        [cells == 0, size * (cells + 1) >= count], [0, count - 1], size * cells + size // 2
    )


def _distinct(surfaces: list[_Surface], geometry: Geometry) -> list[_Surface]:
    """The largest first, and without those that lie mostly on larger ones."""
    cover, kept = FaultCover((), geometry), []
    for surface in sorted(surfaces, key=lambda surface: -surface.area):
        if surface.sticks and not cover.holds(fault := surface.fault("", geometry)):
            cover.add(fault)
            kept.append(surface)
    return kept


def _named(surfaces: list[_Surface], strata: AnyStrata) -> tuple[FoundFault, ...]:
    if not surfaces:
        return ()
    # The throws are read all together, since the horizons may be on disk.
    sticks = [stick for surface in surfaces for stick in surface.sticks]
    axes = np.concatenate([np.full(len(s), each.axis) for each in surfaces for s in each.sticks])
    throws = throws_at(strata, np.concatenate(sticks), axes)
    by_stick = iter(np.split(throws, np.cumsum([len(stick) for stick in sticks])))
    return tuple(
        FoundFault(
            surface.fault(f"F{n}", strata.geometry),
            surface.area,
            tuple(surface.sense * next(by_stick) for _ in surface.sticks),
        )
        for n, surface in enumerate(surfaces, 1)
    )
