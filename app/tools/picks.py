"""The brush that deletes picks of the velocity skeleton."""

from dataclasses import replace

from ...core.faults.strokes import Stroke
from ..model.gathers.session import GatherSession
from ..model.gestures import Gesture
from ..model.sketch import Sketch
from .brush import Brush


class PickBrush(Brush):
    """A stroke that begins with Ctrl held has no strength, and so brings picks back."""

    def __init__(self, sketch: Sketch, session: GatherSession) -> None:
        super().__init__(sketch, erase=True)
        self.reach = 0
        self._session = session
        self._restores = False

    def press(self, gesture: Gesture) -> None:
        self._restores = gesture.ctrl
        super().press(gesture)

    def commit(self, stroke: Stroke) -> None:
        stroke = replace(stroke, strength=0.0 if self._restores else 1.0)
        text = "Restore picks" if self._restores else "Delete picks"
        self._session.edit(text, strokes=(*self._session.recipe.strokes, stroke))
