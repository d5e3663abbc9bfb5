"""The way that the mouse has taken on one slice, as picks or as an area."""

import numpy as np

from ....core.horizons.editing.areas import polygon_area
from ....core.horizons.editing.drawing import PickPath
from ....core.survey import Mask, Point
from ..gestures import Gesture
from ..pictures.snapshot import Snapshot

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
        self._column: int | None = None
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
            column = section.axis.nearest(section.nearest(self._geometry, point)[0])
            start = column if self._column is None else self._column
            columns = np.linspace(start, column, abs(column - start) + 1).round().astype(np.intp)
            level = snapshot.to_shown(point).z
            samples = snapshot.domain.samples(section.i[columns], section.x[columns], level)
            datum = self._geometry.z.value(samples[:, 0])
            offset = self._z[start] - datum[0] if start != column else 0
            self._z[columns] = datum + np.linspace(offset, 0, columns.size)
            self._column = column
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
