"""Where a fault's surface crosses the lines of a survey, in array indices."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..faults.sticks import Fault
from ..faults.surface import fault_patches
from ..survey import Doubles, Geometry

_EDGES = [[0, 1], [2, 3], [0, 2], [1, 3]]


@dataclass(frozen=True, eq=False)
class FaultWires:
    """A surface as straight edges (edge, end, 3): its sticks, and the rungs between them.

    `axis` is the axis of the map that lies most nearly across its strike.
    """

    edges: Doubles = field(repr=False)
    axis: int

    def crossings(self, axis: int, index: float) -> Doubles:
        """The points (n, 3) at which edges meet the slice at `index` on one of the three axes."""
        start, end = self.edges[:, 0], self.edges[:, 1]
        before, after = start[:, axis] - index, end[:, axis] - index
        through = before * after < 0
        share = (before[through] / (before - after)[through])[:, None]
        ends = self.edges[np.abs(self.edges[..., axis] - index) < 0.5]
        return np.concatenate([start[through] + share * (end - start)[through], ends])

    def profile(self, section: int) -> tuple[Doubles, Doubles]:
        """Rising samples, and the fault's index along `axis` at each, on a section across it."""
        points = self.crossings(1 - self.axis, section)
        points = points[np.argsort(points[:, 2])]
        return points[:, 2], points[:, self.axis]

    def sections(self, shape: tuple[int, ...]) -> range:
        """The sections across the fault, of a survey with that shape."""
        if not self.edges.size:
            return range(0)
        places = self.edges[..., 1 - self.axis]
        return range(
            max(round(places.min()), 0), min(round(places.max()) + 1, shape[1 - self.axis])
        )


@lru_cache(maxsize=256)
def fault_wires(fault: Fault, geometry: Geometry) -> FaultWires:
    """Of any fault, drawn or found."""
    patches = fault_patches(fault, geometry)
    normals = np.cross(patches[:, 3] - patches[:, 0], patches[:, 2] - patches[:, 1])
    facing = np.abs(normals[:, :2]).sum(axis=0)
    if not facing.any():  # a lone stick lies across the strike
        facing = np.abs(patches[:, 1, :2] - patches[:, 0, :2]).sum(axis=0)
    axis = 1 if geometry.is_line else int(facing[1] >= facing[0])
    return FaultWires(patches[:, _EDGES].reshape(-1, 2, 3), axis)
