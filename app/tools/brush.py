"""The brush, which marks a fault, and the eraser, which says that there is none."""

import math
from dataclasses import replace

import numpy as np

from ...core.faults.sticks import Stick
from ...core.faults.strokes import Stroke, StrokePlane
from ...core.survey import Point
from ..model.gestures import Gesture, Tool
from ..model.sketch import Sketch

PAINTED_LAYER = "painted"


def plane_of(gesture: Gesture) -> StrokePlane:
    """The slice that is drawn on. An arbitrary line counts as the direction that it is nearer."""
    if gesture.plane is not None or gesture.path is None:
        return list(StrokePlane)[-1 if gesture.plane is None else gesture.plane]
    crosses_inlines = np.ptp(gesture.path.i) > np.ptp(gesture.path.x)
    return StrokePlane.CROSSLINE if crosses_inlines else StrokePlane.INLINE


class Brush(Tool):
    """`size` is in traces and samples, `strength` from 0 to 1, and `reach` in slices each side."""

    def __init__(self, sketch: Sketch, *, erase: bool) -> None:
        self.erase = erase
        self.size = 15.0 if erase else 5.0
        self.strength = 1.0
        self.reach = 10
        self._sketch = sketch
        self._over: Gesture | None = None
        self._points: list[Point] = []

    def resize(self, size: float) -> None:
        self.size = size
        self.hover(self._over)

    def hover(self, gesture: Gesture | None) -> None:
        self._over = gesture if gesture and math.isfinite(gesture.point.z) else None
        if not self._points:
            over = self._over
            self._sketch.show_stroke(self._stroke([over.point], over) if over else None)

    def press(self, gesture: Gesture) -> None:
        if math.isfinite(gesture.point.z):
            self._points = [gesture.point]
            self._sketch.show_stroke(self._stroke(self._points, gesture), painting=True)

    def drag(self, gesture: Gesture) -> None:
        if self._points and math.isfinite(gesture.point.z):
            self._points.append(gesture.point)
            self._sketch.show_stroke(self._stroke(self._points, gesture), painting=True)

    def release(self, gesture: Gesture) -> None:
        self.drag(gesture)
        model, stroke = self._sketch.model, self._sketch.stroke
        if self._points and stroke and model.survey:
            corners = Stick.from_stroke(stroke, model.survey.geometry).points
            self.commit(replace(stroke, points=corners))
        self._points = []
        self.hover(gesture if model.view.tool is self else None)

    def commit(self, stroke: Stroke) -> None:
        model = self._sketch.model
        self._sketch.reveal(PAINTED_LAYER)
        text = "Erase" if self.erase else "Paint"
        model.project.faults.change(text, strokes=(*model.project.faults.value.strokes, stroke))

    def leave(self) -> None:
        self._points = []
        self.hover(None)

    def _stroke(self, points: list[Point], gesture: Gesture) -> Stroke:
        return Stroke(
            points=tuple(points),
            plane=plane_of(gesture),
            size=self.size,
            strength=self.strength,
            reach=self.reach,
            erase=self.erase,
        )
