"""A box of a large survey, in line numbers and time or depth."""

import math
from typing import NamedTuple

from ....core.survey import Axis, Geometry, Point
from ..grid import axes_of

Range = tuple[float, float]
FEWEST = 4, 4, 32  # inlines, crosslines and samples: what a solve needs to find any slope


class Region(NamedTuple):
    """The first and last inline, crossline, and time or depth."""

    inlines: Range
    crosslines: Range
    z: Range

    @classmethod
    def of(cls, geometry: Geometry) -> "Region":
        return cls(*((axis.first, axis.last) for axis in axes_of(geometry)))

    @classmethod
    def around(cls, point: Point, whole: Geometry, samples: int) -> "Region":
        """About so many samples: a square of traces, as long as the record if that leaves room."""
        ni, nx, nz = whole.shape
        depth = min(nz, max(FEWEST[2], round(4 * samples ** (1 / 3))))
        traces = samples // depth
        rows = min(ni, max(math.isqrt(traces), traces // nx, 1))
        return cls.centred(point, whole, (rows, min(nx, traces // rows), depth))

    @classmethod
    def centred(cls, point: Point, whole: Geometry, counts: tuple[int, ...]) -> "Region":
        """So many lines and samples, as near to being centred on a point as the survey allows."""
        boxes = zip(axes_of(whole), point, counts, strict=True)
        spans = (_fitted(axis.nearest(at) - n // 2, n, axis) for axis, at, n in boxes)
        return cls.of(whole.part(*spans))

    def box(self, whole: Geometry) -> tuple[slice, ...]:
        """The array indices: on the nearest lines, within the survey, and never too few."""
        spans = []
        for axis, ends, fewest in zip(axes_of(whole), self, FEWEST, strict=True):
            first, last = sorted(map(axis.nearest, ends))
            count = last + 1 - first
            spans.append(_fitted(first - max(fewest - count, 0) // 2, max(count, fewest), axis))
        return tuple(spans)

    def geometry(self, whole: Geometry) -> Geometry:
        return whole.part(*self.box(whole))


def _fitted(first: int, count: int, axis: Axis) -> slice:
    count = min(max(count, 1), axis.count)
    first = min(max(first, 0), axis.count - count)
    return slice(first, first + count, 1)
