"""Undo and redo, and the parts of the document that a project keeps."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from PyQt6.QtCore import QObject
from PyQt6.QtGui import QUndoCommand, QUndoStack

from ...core.io.project.fields import Fields, Tree
from ...core.survey import Geometry

Value = TypeVar("Value")

MOST_STEPS = 1000


@dataclass(frozen=True)
class Part(Generic[Value]):
    """What one feature keeps in the project.

    `save` gives JSON values and numpy arrays that nobody will change, and must be quick. `read`
    checks them and makes a value, in a worker. `restore` takes that value once the survey is open.
    """

    save: Callable[[], Tree]
    read: Callable[[Fields, Geometry], Value]
    restore: Callable[[Value], object]


class History(QUndoStack):
    """The one undo stack. The work is unsaved while it is not clean."""

    def __init__(self, owner: QObject) -> None:
        super().__init__(owner)
        self.setUndoLimit(MOST_STEPS)

    def edit(
        self, text: str, apply: Callable[[Value], object], before: Value, after: Value
    ) -> None:
        """Call `apply(after)` as one step, which `apply(before)` undoes. Both must be immutable."""
        self.push(_Step(text, partial(apply, before), partial(apply, after)))


class _Step(QUndoCommand):
    def __init__(self, text: str, back: Callable[[], object], forth: Callable[[], object]) -> None:
        super().__init__(" ".join(text.split()))
        self._back, self._forth = back, forth

    def undo(self) -> None:
        self._back()

    def redo(self) -> None:
        self._forth()
