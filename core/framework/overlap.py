"""Whether two faults are the same one."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from scipy import spatial

from ..faults.sticks import Fault
from ..survey import Doubles, Geometry
from .intersections import fault_wires

_NEAR = 10.0  # traces or samples
_SAME = 0.5  # of a fault's area
_SPACING = 6.0


class FaultCover:
    """The places near some faults. A fault lies within it if most of its surface does.

    Names and sticks change from one solve to the next, so this is how a fault that was adopted or
    rejected is known again.
    """

    def __init__(self, faults: Iterable[Fault], geometry: Geometry) -> None:
        self._geometry = geometry
        self._trees: list[spatial.KDTree] = []
        for fault in faults:
            self.add(fault)

    def add(self, fault: Fault) -> None:
        if fault.sticks:
            self._trees.append(spatial.KDTree(_points(fault, self._geometry)))

    def holds(self, fault: Fault) -> bool:
        points = _points(fault, self._geometry)
        low, high = points.min(axis=0) - _NEAR, points.max(axis=0) + _NEAR
        near = np.zeros(len(points), bool)
        for tree in self._trees:
            if (tree.mins <= high).all() and (tree.maxes >= low).all():
                near |= np.isfinite(tree.query(points, distance_upper_bound=_NEAR)[0])
        return bool(near.mean() > _SAME)


@lru_cache(maxsize=64)
def _points(fault: Fault, geometry: Geometry) -> Doubles:
    """Array indices (point, 3) over a fault's surface, one in each cube of side `_SPACING`."""
    patches = fault_wires(fault, geometry).patches
    sides = np.abs(patches[:, [1, 3, 2, 3]] - patches[:, [0, 2, 0, 1]]).max(axis=2)
    counts = np.ceil(sides.reshape(-1, 2, 2).max(axis=2) / _SPACING).astype(int) + 1
    pieces = []
    for down, across in np.unique(counts, axis=0):
        u, v = np.linspace(0, 1, down)[:, None], np.linspace(0, 1, across)
        shares = np.reshape([(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v], (4, -1))
        pieces.append((shares.T @ patches[(counts == (down, across)).all(axis=1)]).reshape(-1, 3))
    points = np.concatenate(pieces)
    cubes = np.floor((points - points.min(axis=0)) / _SPACING).astype(np.intp)
    keys = np.ravel_multi_index(tuple(cubes.T), tuple(cubes.max(axis=0) + 1))
    return np.asarray(points[np.unique(keys, return_index=True)[1]])
