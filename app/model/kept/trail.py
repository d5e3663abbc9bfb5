"""The way that the mouse has taken on one slice, as picks or as an area."""

import math

import numpy as np

from ....core.horizons.editing.areas import polygon_area
from ....core.horizons.editing.drawing import PickPath
from ....core.survey import Mask, Point
from ..gestures import Gesture
from ..pictures.snapshot import Snapshot
from ..sections import SectionPath

CLICK = 3  # pixels that the mouse may slip in a click


def pixels_between(point: Point, gesture: Gesture) -> float:
    """How far a point is from the mouse on the screen, along the furthest axis of its view."""
    spans = zip(point, gesture.point, gesture.pixel, strict=True)
    return max((abs(a - b) / pixel for a, b, pixel in spans if pixel > 0), default=0)


class Trail:
    """`points` on a `section` or, if that is None, on the map.

    On a section it has one time or depth on each trace, the newest. Between points it is straight
    as the view shows it, so that in a flattened view it follows the datum.
    """

    def __init__(self, snapshot: Snapshot, gesture: Gesture) -> None:
        self.section = gesture.path
        self.points: list[Point] = []
        self._geometry = snapshot.geometry
        self._last: tuple[float, float] | None = None  # a fractional trace, and a level
        self._z = np.full(self.section.i.size if self.section else 0, np.nan, np.float32)
        self.add(snapshot, gesture.point)

    def is_on(self, gesture: Gesture) -> bool:
        """Whether a gesture is on the same section, or on the map as the trail is."""
        mine, other = self.section, gesture.path
        if mine is None or other is None:
            return mine is other
        return np.array_equal(mine.i, other.i) and np.array_equal(mine.x, other.x)

    def add(self, snapshot: Snapshot, point: Point) -> None:
        if section := self.section:
            column, level = self._column_of(section, point), snapshot.to_shown(point).z
            start, start_level = self._last or (column, level)
            # A steep line has to be read where it crosses each trace, not where the mouse was.
            low, high = sorted((start, column))
            crossed = list(range(math.ceil(low), math.floor(high) + 1))
            if np.isnan(self._z[round(column)]) and round(column) not in crossed:
                crossed.append(round(column))
            i, x, ends = section.i[crossed], section.x[crossed], [start_level, level]
            first, last = self._geometry.z.value(snapshot.domain.samples(i, x, ends)).T
            share = (np.array(crossed) - start) / (column - start) if column != start else 1
            self._z[crossed] = first + np.clip(share, 0, 1) * (last - first)
            self._last = column, level
        self.points.append(point)

    @property
    def drawn(self) -> Mask:
        """Which of the section's traces it has passed."""
        return np.asarray(np.isfinite(self._z))

    def picks(self) -> PickPath:
        if self.section is None:
            return PickPath.through(self._geometry, self.points)
        drawn = self.drawn
        return PickPath(self.section.i[drawn], self.section.x[drawn], self._z[drawn])

    def area(self) -> Mask:
        """The traces that it has passed on a section, or that it encloses on the map."""
        if self.section is None:
            return polygon_area(self._geometry, [point[:2] for point in self.points])
        return self.picks().area(self._geometry.shape[:2])

    def _column_of(self, section: SectionPath, point: Point) -> float:
        """The fractional index in a section's traces of a point that lies on it."""
        away = np.hypot(
            section.i - self._geometry.inlines.index(point.inline),
            section.x - self._geometry.crosslines.index(point.crossline),
        )
        nearest, padded = int(away.argmin()), np.pad(away, 1, constant_values=np.inf)
        side = 1 if padded[nearest + 2] < padded[nearest] else -1
        apart = away[nearest] + padded[nearest + 1 + side]
        return nearest + side * float(away[nearest] / apart) if apart else nearest
