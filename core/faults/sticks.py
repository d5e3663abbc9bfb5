"""Named faults, drawn as sticks on a few lines."""

from dataclasses import dataclass

import numpy as np

from ..survey import Doubles, Geometry, Point
from .strokes import Stroke, check_points, to_indices

_TOLERANCE = 0.75  # traces and samples by which a stick may depart from its stroke


@dataclass(frozen=True)
class Stick:
    """Where a fault cuts one slice: nodes joined by straight lines."""

    points: tuple[Point, ...]

    def __post_init__(self) -> None:
        check_points(self.points, "stick")

    @classmethod
    def from_stroke(cls, stroke: Stroke, geometry: Geometry) -> "Stick":
        """The stroke's path, with only the nodes that give it its shape."""
        corners = _corners(to_indices(stroke.points, geometry))
        return cls(tuple(stroke.points[k] for k in corners))


@dataclass(frozen=True)
class Fault:
    """The sticks, in any order and direction, between which one fault's surface is stretched."""

    name: str
    sticks: tuple[Stick, ...] = ()


def _corners(path: Doubles) -> list[int]:
    """The nodes that Douglas and Peucker's simplification keeps."""
    kept = {0, len(path) - 1}
    spans = [(0, len(path) - 1)]
    while spans:
        first, last = spans.pop()
        offsets, chord = path[first : last + 1] - path[first], path[last] - path[first]
        share = np.clip(offsets @ chord / max(chord @ chord, 1e-12), 0, 1)
        departure = np.linalg.norm(offsets - share[:, None] * chord, axis=1)
        if departure.max() > _TOLERANCE:
            corner = first + int(departure.argmax())
            kept.add(corner)
            spans += [(first, corner), (corner, last)]
    return sorted(kept)
