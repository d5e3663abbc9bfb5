"""Drag out the region of a large survey that is to be worked on."""

from ..model.gestures import Gesture, Tool
from ..model.large.region import Region
from ..model.large.session import RegionSession
from .nodes import SLACK


class RegionTool(Tool):
    """A drag sets the two ranges that lie in its slice. A click moves the region there."""

    def __init__(self, regions: RegionSession) -> None:
        self._regions = regions
        self._pressed: Gesture | None = None
        self._dragged = False

    def press(self, gesture: Gesture) -> None:
        self._pressed, self._dragged = gesture, False

    def drag(self, gesture: Gesture) -> None:
        pressed, draft = self._pressed, self._regions.draft
        if pressed is None or draft is None:
            return
        sweeps = list(zip(pressed.point, gesture.point, pressed.pixel, strict=True))
        self._dragged |= any(pixel and abs(b - a) > SLACK * pixel for a, b, pixel in sweeps)
        if self._dragged:
            ranges = (
                (a, b) if pixel else old for (a, b, pixel), old in zip(sweeps, draft, strict=True)
            )
            self._regions.set_draft(Region(*ranges))

    def release(self, gesture: Gesture) -> None:
        self.drag(gesture)
        if self._pressed and not self._dragged:
            self._regions.centre_draft(gesture.point)
        self._pressed = None
