"""Where a survey's samples lie: in line numbers, in time or depth, and on the map."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Doubles, Indices
from .axis import Axis
from .errors import StratalError


class Point(NamedTuple):
    """A place in a survey.

    inline, crossline: line numbers, and not array indices. They may be fractional.
    z: time or depth, positive down, in the unit of the survey's vertical axis.
    """

    inline: float
    crossline: float
    z: float


@dataclass(frozen=True)
class MapTransform:
    """(x, y) = origin + inline number * per_inline + crossline number * per_crossline.

    Each of the three is an (x, y) in the unit of the map.

    origin: where inline 0 would cross crossline 0.
    per_inline: the move on the map when the inline number rises by 1.
    per_crossline: the same for the crossline number.
    """

    origin: tuple[float, float]
    per_inline: tuple[float, float]
    per_crossline: tuple[float, float]

    def to_map(self, inline: ArrayLike, crossline: ArrayLike) -> tuple[Doubles, Doubles]:
        """Map x and y of `inline` and `crossline` numbers, which are broadcast together."""
        il, xl = np.asarray(inline, np.float64), np.asarray(crossline, np.float64)
        x, y = (
            self.origin[k] + il * self.per_inline[k] + xl * self.per_crossline[k] for k in (0, 1)
        )
        return x, y

    def to_lines(self, x: ArrayLike, y: ArrayLike) -> tuple[Doubles, Doubles]:
        """Fractional inline and crossline numbers of map `x` and `y`, broadcast together."""
        inverse = np.linalg.inv(np.transpose([self.per_inline, self.per_crossline]))
        east = np.asarray(x, np.float64) - self.origin[0]
        north = np.asarray(y, np.float64) - self.origin[1]
        inline, crossline = (row[0] * east + row[1] * north for row in inverse)
        return inline, crossline


class LineSpan(NamedTuple):
    """Where one 2-D line lies among several that are laid end to end.

    The traces of the whole are numbered by their array index, which means nothing to a user.

    name: the line's.
    start: the index of its first trace in the whole.
    geometry: the line's own axes and track.
    shift: a time or depth on the line's own axis, less that of the same sample in the whole.
    """

    name: str
    start: int
    geometry: "Geometry"
    shift: float = 0.0

    @property
    def traces(self) -> slice:
        """The indices of its traces in the whole."""
        return slice(self.start, self.start + self.geometry.crosslines.count)

    def number(self, index: ArrayLike) -> Doubles:
        """The line's own trace numbers at fractional indices of the whole."""
        return self.geometry.crosslines.value(np.asarray(index) - self.start)

    def to_line(self, point: Point) -> Point:
        """A point of the whole, on the line's own axes."""
        number = float(self.number(point.crossline))
        return Point(self.geometry.inlines.first, number, point.z + self.shift)

    def from_line(self, point: Point) -> Point:
        """The inverse of `to_line`."""
        index = self.start + float(self.geometry.crosslines.index(point.crossline))
        return Point(1.0, index, point.z - self.shift)


@dataclass(frozen=True)
class Geometry:
    """The axes of a survey, and its place on the map if that is known.

    inlines, crosslines: the line numbers. A 2-D line is one inline.
    z: the time or depth of the samples, with its unit.
    transform: from line numbers to the map, or None.
    track: for a 2-D line, which may bend, the map (x, y) of each trace as an array (trace, 2).
    xy_unit: "m", "ft", "deg" for longitude and latitude, or empty if it is not known.
    line_names: the names by which files of picks may call a 2-D line.
    spans: for a grid of 2-D lines, which is held as one line with dead traces between them, the
        place of each.
    """

    inlines: Axis
    crosslines: Axis
    z: Axis
    transform: MapTransform | None = None
    track: Doubles | None = field(default=None, compare=False, repr=False)
    xy_unit: str = field(default="", compare=False, kw_only=True)
    line_names: tuple[str, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    spans: tuple[LineSpan, ...] = field(default=(), compare=False, repr=False, kw_only=True)

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of inlines, crosslines and samples."""
        return self.inlines.count, self.crosslines.count, self.z.count

    @property
    def is_line(self) -> bool:
        return self.inlines.count == 1

    @property
    def is_depth(self) -> bool:
        return self.z.unit != "ms"

    @property
    def has_coordinates(self) -> bool:
        return self.transform is not None or self.track is not None

    @property
    def xy_decimals(self) -> int:
        """The decimals that give x and y to about a centimetre."""
        return 7 if self.xy_unit == "deg" else 2

    def to_map(self, inline: ArrayLike, crossline: ArrayLike) -> tuple[Doubles, Doubles]:
        """Map x and y, in `xy_unit`; NaN if the survey has no coordinates.

        inline, crossline: line numbers, or arrays of them that are broadcast together.
        """
        inline, crossline = np.broadcast_arrays(inline, crossline)
        if self.track is not None:
            x, y = (np.interp(crossline, self.crosslines.values, column) for column in self.track.T)
            return x, y
        if self.transform is not None:
            return self.transform.to_map(inline, crossline)
        return np.full(inline.shape, np.nan), np.full(inline.shape, np.nan)

    def part(self, inlines: slice, crosslines: slice, z: slice = slice(None)) -> "Geometry":
        """That of `data[inlines, crosslines, z]`."""
        return replace(
            self,
            inlines=self.inlines.part(inlines),
            crosslines=self.crosslines.part(crosslines),
            z=self.z.part(z),
            track=None if self.track is None else self.track[crosslines],
        )

    def line_of(self, crossline: ArrayLike) -> Indices:
        """In a grid of lines, the index in `spans` of the line nearest each trace."""
        borders = [(a.traces.stop + b.start) / 2 for a, b in pairwise(self.spans)]
        return np.asarray(np.searchsorted(borders, np.asarray(crossline)))

    def span_at(self, crossline: float) -> LineSpan:
        """In a grid of lines, the line nearest a trace."""
        return self.spans[int(self.line_of(crossline))]

    def as_recorded(
        self, inline: ArrayLike, crossline: ArrayLike, z: ArrayLike
    ) -> tuple[Doubles, Doubles, Doubles]:
        """Points as a file may give them, which is as they are except in a grid of lines.

        There the inline counts the lines from 1, and the trace and z are those of the line's file.
        """
        inline, crossline, z = (np.asarray(each, np.float64) for each in (inline, crossline, z))
        if not self.spans:
            return inline, crossline, z
        lines = self.line_of(crossline)
        table = [(float(s.number(0)), s.geometry.crosslines.step, s.shift) for s in self.spans]
        origin, step, shift = np.array(table, np.float64).T[:, lines]
        return np.asarray(lines + 1, np.float64), origin + step * crossline, z + shift

    def trace_name(self, inline: float, crossline: float) -> str:
        """A trace as a user knows it: "inline 3, crossline 7", "trace 7" or "A-12, trace 7"."""
        if self.spans:
            span = self.span_at(crossline)
            return f"{span.name}, trace {span.number(round(crossline)):.10g}"
        if self.is_line:
            return f"trace {crossline:.10g}"
        return f"inline {inline:.10g}, crossline {crossline:.10g}"

    def trace_at(self, inline: float, crossline: float, what: str = "The trace") -> tuple[int, int]:
        """Array indices of the nearest trace; an error that names `what` if that is outside."""
        if not (self.inlines.covers(inline) and self.crosslines.covers(crossline)):
            raise StratalError(
                f"{what} at inline {inline:g}, crossline {crossline:g} is outside the survey; "
                f"choose inlines {self.inlines} and crosslines {self.crosslines}."
            )
        return self.inlines.nearest(inline), self.crosslines.nearest(crossline)
