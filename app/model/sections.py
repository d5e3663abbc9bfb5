"""The three slice directions, and sections described by the traces that they pass through."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from ...core.horizons.traverse import traverse
from ...core.survey import Axis, Geometry, Indices, Point


class Plane(IntEnum):
    """A slice direction. Its value is the place in a `Point` of the coordinate that it fixes."""

    INLINE = 0
    CROSSLINE = 1
    LEVEL = 2


@dataclass(frozen=True, eq=False)
class SectionPath:
    """A vertical section through the traces with array indices (i, x).

    `axis` has a value for each trace, and `label` says what those are. `plane` is None on a line
    that follows neither direction of the grid; it may turn at `bends`, which are values of `axis`.
    """

    i: Indices = field(repr=False)
    x: Indices = field(repr=False)
    axis: Axis
    label: str
    title: str
    plane: Plane | None = None
    bends: tuple[float, ...] = ()

    @classmethod
    def along(cls, geometry: Geometry, corners: Sequence[tuple[float, float]]) -> "SectionPath":
        """The arbitrary line through (inline, crossline) corners."""
        line = traverse(geometry, corners)
        label = f"Distance ({'map units' if geometry.transform else 'traces'})"
        bends = tuple(line.bends[1:-1].tolist())
        return cls(line.i, line.x, line.distance, label, "Arbitrary line", None, bends)

    @classmethod
    def through(cls, geometry: Geometry, plane: Plane, point: Point) -> "SectionPath":
        """The inline or the crossline nearest a point; of a grid of 2-D lines, the line."""
        if geometry.spans:
            span = geometry.span_at(point.crossline)
            x = np.arange(span.traces.start, span.traces.stop)
            return cls(0 * x, x, span.geometry.crosslines, "Trace", span.name, Plane.INLINE)
        ni, nx, _ = geometry.shape
        if plane is Plane.INLINE:
            i = np.full(nx, geometry.inlines.nearest(point.inline))
            label, title = "Crossline", f"Inline {point.inline:.10g}"
            if geometry.is_line:
                label, title = "Trace", "2-D line"
            return cls(i, np.arange(nx), geometry.crosslines, label, title, plane)
        x = np.full(ni, geometry.crosslines.nearest(point.crossline))
        title = f"Crossline {point.crossline:.10g}"
        return cls(np.arange(ni), x, geometry.inlines, "Inline", title, plane)

    def lines_at(self, geometry: Geometry, along: float) -> tuple[float, float]:
        """Fractional inline and crossline numbers at a value of `axis`, held within its ends."""
        i, x = (np.interp(along, self.axis.values, index) for index in (self.i, self.x))
        return float(geometry.inlines.value(i)), float(geometry.crosslines.value(x))

    def nearest(self, geometry: Geometry, point: Point) -> tuple[float, float]:
        """The value of `axis` nearest a point, and how many traces away the point is."""
        distance = np.hypot(
            self.i - geometry.inlines.index(point.inline),
            self.x - geometry.crosslines.index(point.crossline),
        )
        return float(self.axis.value(distance.argmin())), float(distance.min())
