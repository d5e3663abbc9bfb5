"""From strokes and sticks to fault marks, for the whole survey or for one slice of it."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..survey import Doubles, Geometry, Indices, StratalError, Volume
from ..survey.boxes import Box, extent
from ..survey.kernels import kernel
from ..survey.lazy import LazyArray, MaybeLazy, lazy
from .sticks import Fault
from .strokes import Stroke, to_indices
from .surface import fault_patches
from .weights import FULL, AnyWeights, Marks, Weights

HALF_WIDTH = 2  # traces on each side of a fault's surface

_THINNEST = 0.75  # a smaller radius would leave gaps in a diagonal stroke
_PIECE = 32  # a long segment is painted in pieces, whose bounding boxes are small
_SPACING = 0.9  # between the points at which a surface is marked, so that none is skipped


class DrawnMarks(LazyArray):
    """`base`, then the faults, then each stroke over all before it; drawn as they are indexed."""

    def __init__(
        self,
        geometry: Geometry,
        strokes: Iterable[Stroke] = (),
        faults: Iterable[Fault] = (),
        base: AnyWeights | None = None,
    ) -> None:
        super().__init__(geometry.shape, np.int8)
        self._figures = geometry, tuple(strokes), tuple(faults)
        self._base = None if base is None else _checked(base, geometry)

    def read(self, box: Box) -> Marks:
        return self.reader(box)()

    def reader(self, box: Box) -> Callable[[], Marks]:
        solid = tuple(slice(span.start, span.stop, 1) for span in box)
        blank: Callable[[], Any] = partial(np.zeros, extent(solid), np.int8)
        if self._base is not None:
            blank = lazy(self._base).reader(solid)
        return partial(_drawn, blank, box, *self._figures)


def rasterise(
    geometry: Geometry,
    strokes: Iterable[Stroke] = (),
    faults: Iterable[Fault] = (),
    base: AnyWeights | None = None,
) -> Weights:
    """`DrawnMarks` for the whole survey, in memory."""
    return Weights(DrawnMarks(geometry, strokes, faults, base)[...])


def weight_volume(weights: AnyWeights, geometry: Geometry) -> Volume:
    """A cube that is 0 on faults and 1 elsewhere, as `Weights.from_volume` reads it."""
    data = np.empty(geometry.shape, np.float32)
    marks = _checked(weights, geometry)
    for i, section in enumerate(data):
        section[:] = 1 - marks[i].clip(0) / np.float32(FULL)
    return Volume(data, geometry, np.ones(geometry.shape[:2], bool))


def _checked(weights: AnyWeights, geometry: Geometry) -> MaybeLazy:
    if weights.marks.shape != geometry.shape:
        raise StratalError("The weights are not on the survey's grid; export them on that grid.")
    return weights.marks


def _drawn(
    blank: Callable[[], Marks],
    box: Box,
    geometry: Geometry,
    strokes: Iterable[Stroke],
    faults: Iterable[Fault],
) -> Marks:
    marks, corner = blank(), np.array([span.start for span in box], np.intp)
    for fault in faults:
        _mark_patches(fault_patches(fault, geometry), corner, marks)
    for stroke in strokes:
        _paint(marks, corner, stroke, to_indices(stroke.points, geometry))
    return np.ascontiguousarray(marks[tuple(slice(None, None, span.step) for span in box)])


def _paint(marks: Marks, corner: Indices, stroke: Stroke, path: Doubles) -> None:
    mark = round(FULL * stroke.strength) * (-1 if stroke.erase else 1)
    radius = max(stroke.size / 2, _THINNEST)
    # Put the axis that leaves the slice first, so that all three planes are painted alike.
    order = [stroke.plane.axis, *(k for k in range(3) if k != stroke.plane.axis)]
    marks, corner, path = marks.transpose(order), corner[order], path[:, order]
    margin = np.array([stroke.reach + 1, radius, radius])
    end = corner + marks.shape
    if (path.max(axis=0) + margin < corner).any() or (path.min(axis=0) - margin > end).any():
        return
    for a, b in _segments(path):
        low = np.maximum(np.ceil(np.minimum(a, b) - margin).astype(int), corner)
        high = np.minimum(np.floor(np.maximum(a, b) + margin).astype(int) + 1, end)
        if (low < high).all():
            box = marks[tuple(map(slice, low - corner, high - corner))]
            w, u, v = np.ix_(*map(np.arange, low, high))
            u, v, (dw, du, dv) = u - a[1], v - a[2], b - a
            share = np.clip((u * du + v * dv) / max(du * du + dv * dv, 1e-12), 0, 1)
            near = (u - share * du) ** 2 + (v - share * dv) ** 2 <= radius**2
            box[near & (np.abs(w - np.rint(a[0] + share * dw)) <= stroke.reach)] = mark


def _segments(path: Doubles) -> Iterator[tuple[Doubles, Doubles]]:
    for a, b in pairwise(path if len(path) > 1 else path.repeat(2, axis=0)):
        pieces = math.ceil(np.abs(b - a).max() / _PIECE)
        yield from pairwise(np.linspace(a, b, pieces + 1)) if pieces > 1 else [(a, b)]


@kernel
def _mark_patches(patches: Doubles, corner: Indices, marks: Marks) -> None:
    """Sweep a line across each patch, from one stick to the other."""
    start, run = np.empty(3), np.empty(3)
    for p in patches:
        width = 0.0
        for k in range(3):
            width = max(width, abs(p[2, k] - p[0, k]), abs(p[3, k] - p[1, k]))
        lines = int(width / _SPACING) + 1
        for line in range(lines + 1):
            share = line / lines
            for k in range(3):
                start[k] = p[0, k] + share * (p[2, k] - p[0, k])
                run[k] = p[1, k] + share * (p[3, k] - p[1, k]) - start[k]
            _mark_line(start, run, corner, marks)


@kernel
def _mark_line(start: Doubles, run: Doubles, corner: Indices, marks: Marks) -> None:
    """Mark a horizontal disc round each sample on the part of a line that is near the box."""
    first, last, length = 0.0, 1.0, 0.0
    for k in range(3):
        length = max(length, abs(run[k]))
        low = corner[k] - start[k] - HALF_WIDTH - 1
        high = low + marks.shape[k] + 2 * HALF_WIDTH + 1
        if abs(run[k]) > 1e-9:
            first = max(first, min(low / run[k], high / run[k]))
            last = min(last, max(low / run[k], high / run[k]))
        elif low > 0 or high < 0:
            return
    if first > last:
        return
    steps = int(length / _SPACING) + 1
    for step in range(int(first * steps), min(int(last * steps) + 1, steps) + 1):
        share = step / steps
        i = math.floor(start[0] + share * run[0] + 0.5) - corner[0]
        x = math.floor(start[1] + share * run[1] + 0.5) - corner[1]
        t = math.floor(start[2] + share * run[2] + 0.5) - corner[2]
        if 0 <= t < marks.shape[2]:
            for a in range(max(i - HALF_WIDTH, 0), min(i + HALF_WIDTH + 1, marks.shape[0])):
                span = HALF_WIDTH - abs(a - i) // HALF_WIDTH
                for b in range(max(x - span, 0), min(x + span + 1, marks.shape[1])):
                    marks[a, b, t] = FULL
