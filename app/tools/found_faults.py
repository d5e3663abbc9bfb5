"""Click a found fault to adopt it, or Ctrl+click to reject it."""

from ..model.faults.finder import FaultFinder, ListedFault
from ..model.gestures import Gesture, Tool
from .nodes import GRIP

LEAST_REACH = 3.0  # traces


class AdoptTool(Tool):
    """The fault under the mouse is selected, so its throw shows before the click."""

    def __init__(self, finder: FaultFinder) -> None:
        self._finder = finder

    def hover(self, gesture: Gesture | None) -> None:
        if gesture and (fault := self._under(gesture)):
            self._finder.select(fault)

    def press(self, gesture: Gesture) -> None:
        if fault := self._under(gesture):
            (self._finder.reject if gesture.ctrl else self._finder.adopt)([fault])

    def _under(self, gesture: Gesture) -> ListedFault | None:
        if (survey := self._finder.model.survey) is None:
            return None
        geometry, pixel = survey.geometry, gesture.pixel
        traces = max(
            pixel.inline / geometry.inlines.step, pixel.crossline / geometry.crosslines.step
        )
        return self._finder.nearest(gesture.point, max(GRIP * traces, LEAST_REACH))
