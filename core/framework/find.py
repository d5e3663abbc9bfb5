"""Separate, named fault surfaces from a solved survey."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..faults.sticks import Fault, Stick
from ..faults.strokes import to_survey
from ..flatten.tracking import Tracking
from ..large.executor import IN_MEMORY, Executor
from ..lines.tracking import GridTracking
from ..survey import SILENT, Geometry, Indices, Point, Progress
from ..survey.lazy import MaybeLazy
from .evidence import Evidence, gather_evidence
from .fitting import FittedFault, fit_surface
from .growth import grow_faults
from .intersections import fault_wires
from .overlap import FaultCover
from .throws import MeasuredFault, measure_faults

_LEAST_SCORE = 25.0  # on one section. A surface needs this much on each of `_NARROWEST`.
_NARROWEST = 4  # sections
_LEAST_HEIGHT = 12  # rows
_LEAST_BREAK = 0.25
_STICK_SPACING = 4  # sections
_NODE_SPACING = 8  # rows


def find_faults(
    tracking: Tracking[MaybeLazy], *, executor: Executor = IN_MEMORY, progress: Progress = SILENT
) -> tuple[MeasuredFault, ...]:
    """The faults at which the horizons step and the reflections break, the largest first.

    tracking: the result of `track_horizons`. The faults are named F1, F2 and so on.
    executor: the workspace in which the survey was tracked, if it was streamed.
    progress: follows the work, and can cancel it.
    """
    if isinstance(tracking, GridTracking):
        faults = list(_on_lines(tracking, progress))
        return measure_faults(_distinct(faults, tracking.strata.geometry), tracking.strata)
    evidence = gather_evidence(executor, tracking, progress.part(0, 0.6))
    geometry, faults = tracking.strata.geometry, []
    for grown in grow_faults(evidence, progress.part(0.6, 1)):
        sections = min(_NARROWEST, evidence.steps.shape[2 - grown.axis])
        is_tall = max(path.cells.size for path in grown.paths) >= _LEAST_HEIGHT
        if is_tall and len(grown.paths) >= sections and grown.score >= _LEAST_SCORE * sections:
            fitted = fit_surface(evidence, grown)
            if fitted.broken >= _LEAST_BREAK:
                faults.append(_as_sticks(evidence, grown.axis, fitted, geometry))
    return measure_faults(_distinct(faults, geometry), tracking.strata)


def _on_lines(tracking: GridTracking, progress: Progress) -> Iterator[Fault]:
    """Those of each line of a grid, on the grid's geometry."""
    for line, part in zip(tracking.solved, progress.steps(len(tracking.solved)), strict=True):
        move = tracking.grid.geometry.spans[line].from_line
        for each in find_faults(tracking.on_line(line), progress=part):
            yield Fault("", tuple(Stick(tuple(map(move, s.points))) for s in each.fault.sticks))


def _as_sticks(evidence: Evidence, axis: int, fitted: FittedFault, geometry: Geometry) -> Fault:
    """The part of a surface that lies within the survey."""
    stride, height, shape = evidence.stride, evidence.height, geometry.shape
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
            sticks.append(Stick(tuple(Point(*p) for p in to_survey(stick, geometry).tolist())))
    return Fault("", tuple(sticks))


def _spread(count: int, spacing: int) -> Indices:
    """Some of `count` indices, with the first and the last, evenly and at most `spacing` apart."""
    return np.rint(np.linspace(0, count - 1, -(-(count - 1) // spacing) + 1)).astype(np.intp)


def _filling(cells: Indices, size: int, count: int) -> Indices:
    """The middle index of each cell; but a fault in an outermost cell reaches the survey's edge."""
    return np.select(
        [cells == 0, size * (cells + 1) >= count], [0, count - 1], size * cells + size // 2
    )


def _distinct(faults: list[Fault], geometry: Geometry) -> list[Fault]:
    """Named from the largest down, and without those that lie mostly on larger ones."""
    cover, kept = FaultCover((), geometry), []
    for fault in sorted(faults, key=lambda fault: -fault_wires(fault, geometry).area):
        if fault.sticks and not cover.holds(fault):
            cover.add(fault)
            kept.append(fault)
    return [replace(fault, name=f"F{n}") for n, fault in enumerate(kept, 1)]
