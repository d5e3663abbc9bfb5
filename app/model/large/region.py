"""Boxes of a survey, and what of the interpreter's work lies in one."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....core.flatten.settings import FlattenSettings, Seed
from ....core.survey import Axis, Geometry, Point, Volume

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
        return cls.of(part_of(whole, tuple(spans)))

    def box(self, whole: Geometry) -> tuple[slice, ...]:
        """The array indices: on the nearest lines, within the survey, and never too few."""
        spans = []
        for axis, ends, fewest in zip(axes_of(whole), self, FEWEST, strict=True):
            first, last = sorted(map(axis.nearest, ends))
            count = last + 1 - first
            spans.append(_fitted(first - max(fewest - count, 0) // 2, max(count, fewest), axis))
        return tuple(spans)

    def geometry(self, whole: Geometry) -> Geometry:
        return part_of(whole, self.box(whole))


def axes_of(geometry: Geometry) -> tuple[Axis, Axis, Axis]:
    """In the order of the arrays."""
    return geometry.inlines, geometry.crosslines, geometry.z


def part_of(whole: Geometry, box: tuple[slice, ...]) -> Geometry:
    """The geometry of `samples[box]`."""
    inlines, crosslines, z = (a.part(span) for a, span in zip(axes_of(whole), box, strict=True))
    return replace(whole, inlines=inlines, crosslines=crosslines, z=z)


def box_of(part: Geometry, whole: Geometry) -> tuple[slice, ...]:
    """Where a part lies in the arrays of the whole. It may reach beyond them."""
    pairs = zip(axes_of(part), axes_of(whole), strict=True)
    starts = [round(float(axis.index(own.first))) for own, axis in pairs]
    return tuple(slice(k, k + n, 1) for k, n in zip(starts, part.shape, strict=True))


def holds(geometry: Geometry, place: Point | Seed) -> bool:
    """Whether a point, or a seed's trace, is within half a step of a cube."""
    return all(axis.covers(value) for axis, value in zip(axes_of(geometry), place, strict=False))


def guidance_within(settings: FlattenSettings, volume: Volume) -> FlattenSettings:
    """Without the seeds and tie points that are off a volume, which the solver would refuse."""
    geometry, ties = volume.geometry, []
    for tie in settings.ties:
        columns = zip(axes_of(geometry), np.reshape(tie.points, (-1, 3)).T, strict=True)
        inside = np.all([axis.covers(values) for axis, values in columns], axis=0)
        if points := tuple(point for point, kept in zip(tie.points, inside, strict=True) if kept):
            ties.append(tie._replace(points=points))
    seeds = (s for s in settings.seeds if holds(geometry, s) and volume.live[geometry.trace_at(*s)])
    return replace(settings, seeds=tuple(seeds), ties=tuple(ties))


def _fitted(first: int, count: int, axis: Axis) -> slice:
    count = min(max(count, 1), axis.count)
    first = min(max(first, 0), axis.count - count)
    return slice(first, first + count, 1)
