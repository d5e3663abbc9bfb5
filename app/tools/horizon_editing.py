"""Draw, erase and select the picks of the selected horizon."""

from collections.abc import Callable

import numpy as np

from ...core.survey import Point
from ..model.gestures import Gesture, Tool
from ..model.kept.editor import HorizonEditor
from ..model.kept.trail import CLICK, Trail, pixels_between
from ..model.model import Model

NOT_ON_THIS_MAP = (
    "Picks are drawn on a section or on a slice. On this map, Ctrl+drag round picks to erase them, "
    "or take the Select tool."
)


class TrailTool(Tool):
    """Tells drags from clicks. `trail` is what the views draw, and `changed` is told of it.

    `clicks` are those of a line or polygon that is not yet ended.
    """

    def __init__(self, model: Model, editor: HorizonEditor) -> None:
        self.trail: Trail | None = None
        self.clicks: list[Gesture] = []
        self.erasing = False
        self.changed: Callable[[], None] = lambda: None
        self.model = model
        self.editor = editor
        self._pressed: Gesture | None = None
        self._moved = False

    def dragged(self, trail: Trail, start: Gesture) -> None:
        """The button came up after a drag."""

    def clicked(self, gesture: Gesture) -> None:
        """The button came up where it went down."""

    def press(self, gesture: Gesture) -> None:
        if self.model.require_samples():
            self._pressed, self._moved, self.erasing = gesture, False, gesture.ctrl
            self.show(self.trail_through([gesture]))
            if self.trail and not all(map(self.trail.is_on, self.clicks)):
                self.clicks = []

    def drag(self, gesture: Gesture) -> None:
        trail, snapshot = self.trail, self.model.view.snapshot
        if self._pressed and trail and snapshot and trail.is_on(gesture):
            self._moved |= pixels_between(self._pressed.point, gesture) > CLICK
            trail.add(snapshot, gesture.point)
            self.changed()

    def release(self, gesture: Gesture) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed and self.trail and self._moved:
            self.clicks = []
            self.dragged(self.trail, pressed)
        elif pressed:
            self.clicked(pressed)

    def double_click(self, gesture: Gesture) -> None:
        self.clicks = []

    def leave(self) -> None:
        self._pressed, self.clicks = None, []
        self.show(None)

    def show(self, trail: Trail | None) -> None:
        self.trail = trail
        self.changed()

    def trail_through(self, gestures: list[Gesture]) -> Trail | None:
        snapshot = self.model.view.snapshot
        if snapshot is None or not gestures:
            return None
        trail = Trail(snapshot, gestures[0])
        for gesture in gestures[1:]:
            trail.add(snapshot, gesture.point)
        return trail


class DrawPicksTool(TrailTool):
    """A drag draws freehand, and each click draws on from the last. With Ctrl they erase."""

    def __init__(self, model: Model, editor: HorizonEditor) -> None:
        super().__init__(model, editor)
        self._undo_index = 0
        model.project.history.indexChanged.connect(self._end_line_on_undo)

    def hover(self, gesture: Gesture | None) -> None:
        joining = gesture and self.clicks and not gesture.ctrl
        trail = self.trail_through(self.clicks) if joining else None
        if gesture and trail and trail.is_on(gesture):
            self.erasing = False
            self.show(self.trail_through([*self.clicks, gesture]))
        elif self.trail:
            self.show(None)

    def dragged(self, trail: Trail, start: Gesture) -> None:
        if start.ctrl:
            self.editor.erase(trail.area())
        elif self._can_draw(start):
            self.editor.draw(trail.picks(), clicked=False)
        self.show(None)

    def clicked(self, gesture: Gesture) -> None:
        survey = self.model.survey
        if gesture.ctrl and self.trail and survey:
            self.clicks = []
            self.editor.erase(self.trail.picks().area(survey.geometry.shape[:2]))
        elif self._can_draw(gesture) and (trail := self.trail_through([*self.clicks, gesture])):
            self.clicks = [gesture]
            self.editor.draw(trail.picks(), clicked=True)
        self.show(None)

    def _can_draw(self, gesture: Gesture) -> bool:
        """Not on a map that has no time or depth, or only that of the horizon itself."""
        if gesture.path is None and (np.isnan(gesture.point.z) or self._is_pick(gesture.point)):
            self.model.warned.emit([NOT_ON_THIS_MAP])
            return False
        return True

    def _is_pick(self, point: Point) -> bool:
        kept = self.editor.kept.selected
        return bool(kept and kept.z[kept.horizon.geometry.trace_at(*point[:2])] == point.z)

    def _end_line_on_undo(self, index: int) -> None:
        if index < self._undo_index:
            self.clicks = []
        self._undo_index = index


class SelectPicksTool(TrailTool):
    """A drag selects along a section or round an area on the map, and so do clicks at corners."""

    def dragged(self, trail: Trail, start: Gesture) -> None:
        self._select(trail)

    def clicked(self, gesture: Gesture) -> None:
        if gesture.ctrl:
            self.clicks = self.clicks[:-1]
        else:  # two clicks make a stretch of a section, and a third starts another
            ended = gesture.path is not None and len(self.clicks) == 2
            self.clicks = [*([] if ended else self.clicks), gesture]
        self._select(self.trail_through(self.clicks))

    def leave(self) -> None:
        super().leave()
        self.editor.select(None)

    def _select(self, trail: Trail | None) -> None:
        self.erasing = False
        self.show(trail)
        self.editor.select(trail.area() if trail and len(trail.points) > 1 else None)
