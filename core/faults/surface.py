"""The surface between a fault's sticks.

Neighbouring sticks are joined by straight rungs at equal depth, so a plane is reproduced exactly
and every node lies on the surface. Sticks drawn on maps are joined at equal distance along strike
instead. The work is done in array indices.
"""

from itertools import combinations, groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..survey import Doubles, Geometry, Indices, StratalError
from .sticks import Fault
from .strokes import to_indices, to_survey

_DOWN = np.array([0.0, 0.0, 1.0])
_FARTHEST = 100_000  # traces or samples from the survey's corner

Pair = tuple[Doubles, Doubles]


class Mesh(NamedTuple):
    """Vertices (n, 3) as inline, crossline and time or depth; triangles (m, 3) index them."""

    vertices: Doubles
    triangles: Indices


def fault_mesh(fault: Fault, geometry: Geometry) -> Mesh:
    """Triangles to draw. There are none until the fault has sticks on two lines."""
    corners = fault_patches(fault, geometry)[:, [[0, 1, 2], [1, 3, 2]]].reshape(-1, 3, 3)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    corners = corners[np.linalg.norm(normals, axis=1) > 1e-6]
    vertices, triangles = np.unique(corners.reshape(-1, 3).round(6), axis=0, return_inverse=True)
    return Mesh(to_survey(vertices, geometry), triangles.reshape(-1, 3))


def fault_patches(fault: Fault, geometry: Geometry) -> Doubles:
    """Bilinear patches (patch, corner, axis) in fractional array indices.

    Corners 0 and 1 follow one stick, and 2 and 3 its neighbour. A stick with no neighbour gives
    patches with no width.
    """
    sticks = [to_indices(stick.points, geometry) for stick in fault.sticks]
    if any(np.abs(stick).max() > _FARTHEST for stick in sticks):
        raise StratalError(
            f"Fault {fault.name!r} has a node very far from the survey; move or delete it."
        )
    sticks.sort(key=lambda stick: np.sort(stick, axis=0).tolist())  # forget the drawing order
    patches = [np.empty((0, 4, 3))]
    if upright := [_untangled(s, _DOWN) for s in sticks if not _is_on_map(s)]:
        patches += [_strip(pair, _DOWN) for pair in _upright_pairs(upright, geometry)]
    if lying := [s for s in sticks if _is_on_map(s)]:
        strike = _long_axis(np.concatenate([s - s.mean(axis=0) for s in lying]))
        pairs = _pairs_by_slice([_untangled(s, strike) for s in lying], 2, strike)
        patches += [_strip(pair, strike) for pair in pairs]
    return np.concatenate(patches)


def _is_on_map(stick: Doubles) -> bool:
    inlines, crosslines, height = np.ptp(stick, axis=0)
    if min(inlines, crosslines) < 0.5:
        return bool(height < 0.5 <= max(inlines, crosslines))
    return bool(height < 0.2 * np.hypot(inlines, crosslines))


def _long_axis(points: Doubles) -> Doubles:
    return np.asarray(np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][0])


def _steps(stick: Doubles) -> Doubles:
    return np.asarray(np.linalg.norm(np.diff(stick, axis=0), axis=1))


def _untangled(stick: Doubles, direction: Doubles) -> Doubles:
    """The nodes in the order that makes the shortest line, running along `direction`."""
    orders = [stick] + [stick[np.argsort(stick @ way)] for way in (direction, _long_axis(stick))]
    line = min(orders, key=lambda order: round(float(_steps(order).sum()), 6))
    return line if line[0] @ direction <= line[-1] @ direction else line[::-1]


def _upright_pairs(sticks: list[Doubles], geometry: Geometry) -> list[Pair]:
    on_lines = [k for k in (0, 1) if all(np.ptp(stick[:, k]) < 0.5 for stick in sticks)]
    if geometry.spans:  # no surface is stretched from one line of a grid to the next
        lines = geometry.line_of([stick[:, 1].mean() for stick in sticks])
        parts = ([sticks[k] for k in np.flatnonzero(lines == n)] for n in np.unique(lines))
        return [pair for part in parts for pair in _pairs_by_slice(part, 0, _DOWN)]
    if geometry.is_line or len(on_lines) == 1:
        return _pairs_by_slice(sticks, 0 if geometry.is_line else on_lines[0], _DOWN)
    return _pairs_by_distance(sticks)


def _pairs_by_slice(sticks: list[Doubles], axis: int, direction: Doubles) -> list[Pair]:
    """Link each stick to the nearest on the slice before and the slice after, never on its own."""

    def slice_of(stick: Doubles) -> int:
        return round(float(stick[:, axis].mean()))

    groups = groupby(sorted(sticks, key=slice_of), slice_of)
    slices = [_joined(list(group), direction) for _, group in groups]
    if len(slices) == 1:
        return [(stick, stick) for stick in slices[0]]
    pairs = []
    for here, there in pairwise(slices):
        distances = np.array([[_distance((a, b), direction) for b in there] for a in here])
        links = {*enumerate(distances.argmin(axis=1))}
        links |= {(a, b) for b, a in enumerate(distances.argmin(axis=0))}
        pairs += [(here[a], there[b]) for a, b in sorted(links)]
    return pairs


def _joined(pieces: list[Doubles], direction: Doubles) -> list[Doubles]:
    """One slice's sticks, with those that carry on from one another made one."""
    sticks: list[Doubles] = []
    for piece in sorted(pieces, key=lambda piece: float(piece[0] @ direction)):
        if sticks and piece[0] @ direction > sticks[-1][-1] @ direction - 1:
            sticks[-1] = np.concatenate([sticks[-1], piece])
        else:
            sticks.append(piece)
    return sticks


def _pairs_by_distance(sticks: list[Doubles]) -> list[Pair]:
    """One chain through sticks on lines of any direction, closing the smallest gaps first."""
    links = sorted(
        combinations(range(len(sticks)), 2),
        key=lambda link: _distance((sticks[link[0]], sticks[link[1]]), _DOWN),
    )
    other_end = {k: k for k in range(len(sticks))}  # of the chain that each free end is on
    pairs = []
    for a, b in links:
        if a in other_end and b in other_end and other_end[a] != b:
            first, last = other_end.pop(a), other_end.pop(b)
            other_end[first], other_end[last] = last, first
            pairs.append((sticks[a], sticks[b]))
    return pairs or [(sticks[0], sticks[0])]


def _levels(stick: Doubles, direction: Doubles) -> Doubles:
    """Each node's progress along `direction`, which rises even where the stick turns back."""
    rises = np.maximum(np.abs(np.diff(stick @ direction)), 1e-6 * (1 + _steps(stick)))
    return np.asarray(stick[0] @ direction + np.concatenate([[0], rises.cumsum()]))


def _rungs(pair: Pair, direction: Doubles) -> Pair:
    """Both sticks at the levels of all their nodes. The shorter one waits at its end."""
    stick_levels = [_levels(stick, direction) for stick in pair]
    levels = np.union1d(*stick_levels)
    levels = levels.repeat(2) if levels.size == 1 else levels
    left, right = (
        np.column_stack([np.interp(levels, known, column) for column in stick.T])
        for stick, known in zip(pair, stick_levels, strict=True)
    )
    return left, right


def _distance(pair: Pair, direction: Doubles) -> float:
    left, right = _rungs(pair, direction)
    return float(np.linalg.norm(left - right, axis=1).min())


def _strip(pair: Pair, direction: Doubles) -> Doubles:
    left, right = _rungs(pair, direction)
    return np.stack([left[:-1], left[1:], right[:-1], right[1:]], axis=1)
