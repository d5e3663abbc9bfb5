"""What the stick, seed and tie tools share: a click adds, a drag moves, Ctrl+click removes."""

import math
from collections.abc import Iterable
from typing import Generic, TypeVar

import numpy as np

from ...core.survey import Doubles, Geometry, Point
from ..model.gestures import Gesture, Tool
from ..model.grid import lines_of, nearest_trace
from ..model.sketch import ON_SLICE, PendingEdit, Sketch

Key = TypeVar("Key")
Item = TypeVar("Item")

GRIP = 8  # pixels within which a click takes a node
SLACK = 3  # pixels that the mouse may move during a click


def pixels_from(gesture: Gesture, points: Iterable[Point], geometry: Geometry) -> Doubles:
    """Each point's distance on the screen; infinite if it is off the slice. A NaN z fits any."""
    offsets = np.abs(np.reshape(list(points), (-1, 3)) - gesture.point)
    pixel = np.array(gesture.pixel)
    steps = np.array([geometry.inlines.step, geometry.crosslines.step, geometry.z.step])
    off = ((pixel == 0) & (offsets > steps * ON_SLICE)).any(axis=1)
    within = np.nan_to_num(offsets[:, pixel != 0] / pixel[pixel != 0])
    return np.where(off, np.inf, np.linalg.norm(within, axis=1))


def replaced(items: tuple[Item, ...], n: int, item: Item | None) -> tuple[Item, ...]:
    """With another nth item or, given None, without one. One past the end is added."""
    return (*items[:n], *(() if item is None else (item,)), *items[n + 1 :])


class NodeTool(Tool, Generic[Key]):
    """A subclass lists its nodes, and says what adding, moving and removing one would make."""

    noun = "node"

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.model = sketch.model
        self._pressed: Gesture | None = None
        self._held: Key | None = None
        self._dragged = False
        sketch.model.project.history.indexChanged.connect(self._let_go)

    @property
    def geometry(self) -> Geometry:
        assert self.model.survey, "a tool is in use only while a survey is open"
        return self.model.survey.geometry

    def nodes(self) -> dict[Key, Point]:
        """Those that are on show."""
        raise NotImplementedError

    def add(self, gesture: Gesture) -> None:
        """There was a click away from every node."""
        raise NotImplementedError

    def placed(self, key: Key, point: Point | None) -> PendingEdit:
        """The result of moving a node or, given None, of removing it."""
        raise NotImplementedError

    def take(self, key: Key) -> None:
        """A node was pressed."""

    def sweep(self, gesture: Gesture) -> None:
        """A drag that began away from every node goes on."""

    def place(self, gesture: Gesture) -> Point | None:
        """Where a node would go, if there can be one."""
        return gesture.point if math.isfinite(gesture.point.z) else None

    def commit(self, text: str, draft: PendingEdit) -> None:
        if draft.faults is not None:
            self.model.project.faults.change(text, faults=draft.faults)
        elif draft.seeds is not None:
            self.model.project.settings.change(text, seeds=draft.seeds)
        elif draft.ties is not None:
            self.model.project.settings.change(text, ties=draft.ties)

    def press(self, gesture: Gesture) -> None:
        nodes = self.nodes()
        away = pixels_from(gesture, nodes.values(), self.geometry)
        key = list(nodes)[away.argmin()] if nodes and away.min() <= GRIP else None
        if not gesture.ctrl:
            self._pressed, self._held, self._dragged = gesture, key, False
            if key is not None:
                self.take(key)
        elif key is not None:
            self.commit(f"Remove a {self.noun}", self.placed(key, None))

    def drag(self, gesture: Gesture) -> None:
        if self._pressed is None:
            return
        self._dragged |= pixels_from(self._pressed, [gesture.point], self.geometry)[0] > SLACK
        if self._dragged and self._held is None:
            self.sweep(gesture)
        elif self._dragged and self._held is not None and (point := self.place(gesture)):
            self.sketch.show_draft(self.placed(self._held, point))

    def release(self, gesture: Gesture) -> None:
        self.drag(gesture)
        pressed, held, draft = self._pressed, self._held, self.sketch.draft
        self._let_go()
        if pressed and held is None:
            self.add(gesture if self._dragged else pressed)
        elif pressed:
            self.commit(f"Move a {self.noun}", draft)

    def leave(self) -> None:
        self._let_go()

    def _let_go(self) -> None:
        """Also when Undo is pressed in the middle of a drag, after which the key means nothing."""
        self._pressed = self._held = None
        if self.sketch.draft != PendingEdit():
            self.sketch.show_draft(PendingEdit())

    def on_live_trace(self, point: Point) -> Point | None:
        """The point moved on to the nearest trace, unless that is dead."""
        geometry, survey = self.geometry, self.model.survey
        i, x = nearest_trace(geometry, point)
        if not (survey and survey.volume.live[i, x]):
            return None
        return Point(*lines_of(geometry, i, x), point.z)
