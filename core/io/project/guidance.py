"""The parts of a project from which the horizons follow: `faults`, `weights` and `flatten`."""

from collections.abc import Sequence

import numpy as np

from ...faults.edits import FaultEdits
from ...faults.sticks import Fault, Stick
from ...faults.strokes import Stroke, StrokePlane, to_indices
from ...faults.weights import FULL, AnyWeights, Weights
from ...flatten.settings import FlattenSettings, Method, Seed, Tie
from ...survey import Geometry, Point
from ...survey.lazy import is_lazy
from .fields import Fields, Tree

FARTHEST = 100_000  # traces or samples from the survey's first


def faults_tree(marking: FaultEdits) -> Tree:
    """The named faults and the strokes."""
    return {
        "named": sticks_tree(marking.faults),
        "strokes": [stroke_tree(stroke) for stroke in marking.strokes],
    }


def read_faults_part(part: Fields, geometry: Geometry) -> FaultEdits:
    """A marking with no `base`."""
    faults = read_sticks(part.groups("named"), geometry)
    _check_names(part, "named", faults)
    strokes = tuple(read_stroke(each, geometry) for each in part.groups("strokes"))
    return FaultEdits(None, faults, strokes)


def sticks_tree(faults: Sequence[Fault]) -> list[Tree]:
    """Each fault's name and sticks."""
    return [
        {"name": fault.name, "sticks": [{"points": stick.points} for stick in fault.sticks]}
        for fault in faults
    ]


def read_sticks(faults: Sequence[Fields], geometry: Geometry) -> tuple[Fault, ...]:
    """The inverse of `sticks_tree`."""
    return tuple(
        Fault(each.text("name"), tuple(Stick(_path(s, geometry)) for s in each.groups("sticks")))
        for each in faults
    )


def stroke_tree(stroke: Stroke) -> Tree:
    """One drag of a brush."""
    return {
        "points": stroke.points,
        "plane": str(stroke.plane),
        "size": stroke.size,
        "strength": stroke.strength,
        "reach": stroke.reach,
        "erase": stroke.erase,
    }


def read_stroke(stroke: Fields, geometry: Geometry) -> Stroke:
    """The inverse of `stroke_tree`."""
    return Stroke(
        points=_path(stroke, geometry),
        plane=StrokePlane(stroke.text("plane", list(StrokePlane))),
        size=stroke.number("size", 0.01, FARTHEST),
        strength=stroke.number("strength", 0, 1),
        reach=stroke.integer("reach", 0, FARTHEST),
        erase=stroke.flag("erase"),
    )


def weights_tree(weights: AnyWeights | None) -> Tree:
    """Imported weights are kept whole, so that their file need not be, unless they are lazy."""
    return {"marks": weights.marks if weights and not is_lazy(weights.marks) else None}


def read_weights_part(part: Fields, geometry: Geometry) -> Weights | None:
    """None if no weights were imported."""
    if not part.has("marks"):
        return None
    marks = part.array("marks", np.int8, geometry.shape)
    if marks.min() < -FULL:
        raise part.wrong("marks", f"within -{FULL} to {FULL}")
    return Weights(marks)


def flatten_tree(settings: FlattenSettings) -> Tree:
    """The method, the seeds and the ties."""
    return {
        "method": str(settings.method),
        "epsilon": settings.epsilon,
        "auto_faults": settings.auto_faults,
        "seeds": settings.seeds,
        "ties": [{"name": tie.name, "points": tie.points} for tie in settings.ties],
    }


def read_flatten_part(part: Fields, geometry: Geometry) -> FlattenSettings:
    """Seeds and ties need not lie in the survey, which may have been cropped since."""
    ties = tuple(Tie(each.text("name"), each.points("points")) for each in part.groups("ties"))
    _check_names(part, "ties", ties)
    return FlattenSettings(
        method=Method(part.text("method", list(Method))),
        epsilon=part.number("epsilon", 0) if part.has("epsilon") else None,
        auto_faults=part.flag("auto_faults"),
        seeds=tuple(Seed(*row) for row in part.rows("seeds", 2)),
        ties=ties,
    )


def _path(group: Fields, geometry: Geometry) -> tuple[Point, ...]:
    points = group.points("points")
    if not points or np.abs(to_indices(points, geometry)).max() > FARTHEST:
        raise group.wrong("points", "a list of one or more points near the survey")
    return points


def _check_names(part: Fields, key: str, named: Sequence[Fault | Tie]) -> None:
    if len({each.name for each in named}) < len(named):
        raise part.wrong(key, "a list in which no name comes twice")
