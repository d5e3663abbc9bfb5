"""Draw an arbitrary line on the map, and see its section."""

import math
from collections.abc import Callable

from ...core.survey import StratalError
from ..model.gestures import Gesture, Tool
from ..model.model import Model
from ..model.sections import Plane, SectionPath

REACH = 9  # pixels
Corner = tuple[float, float]  # inline, crossline


class TraverseTool(Tool):
    """A click adds a corner, a drag moves one, and Ctrl+click removes one.

    A double click ends the line; the next click away from it starts another.
    """

    def __init__(self, model: Model) -> None:
        self.corners: list[Corner] = []
        self.changed: Callable[[], None] = lambda: None
        self._model = model
        self._held: int | None = None
        self._open = False
        model.survey_changed.connect(lambda: self.set_corners([]))

    def set_corners(self, corners: list[Corner]) -> None:
        """Show the section through these, or go back to the inline if they make no line."""
        model, self.corners = self._model, corners
        try:
            if model.survey and len(corners) > 1:
                model.view.set_direction(SectionPath.along(model.survey.geometry, corners))
            elif isinstance(model.view.direction, SectionPath):
                model.view.set_direction(Plane.INLINE)
        except StratalError:
            pass  # the corners are still on one trace
        self.changed()

    def press(self, gesture: Gesture) -> None:
        if gesture.plane is not Plane.LEVEL:
            return
        near, corner = self._corner_near(gesture), gesture.point[:2]
        if gesture.ctrl:
            self.set_corners([each for n, each in enumerate(self.corners) if n != near])
        elif near is not None:
            self._held = near
        else:
            # A new line gets a second corner, so that one drag draws a straight line.
            self.set_corners([*self.corners, corner] if self._open else [corner, corner])
            self._open, self._held = True, len(self.corners) - 1

    def drag(self, gesture: Gesture) -> None:
        if (held := self._held) is not None:
            self.set_corners([*self.corners[:held], gesture.point[:2], *self.corners[held + 1 :]])

    def release(self, gesture: Gesture) -> None:
        if self._held == 1 and len(self.corners) == 2 and self._corner_near(gesture) == 0:
            self.set_corners(self.corners[:1])
        self._held = None

    def double_click(self, gesture: Gesture) -> None:
        if gesture.plane is Plane.LEVEL and len(self.corners) > 1:
            self._model.view.set_tool(None)

    def leave(self) -> None:
        self._open = False
        self.changed()

    def _corner_near(self, gesture: Gesture) -> int | None:
        point, pixel = gesture.point, gesture.pixel
        for n, (inline, crossline) in enumerate(self.corners):
            away = (inline - point.inline) / pixel.inline, (crossline - point.crossline) / pixel[1]
            if math.hypot(*away) <= REACH:
                return n
        return None
