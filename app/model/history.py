"""Undo and redo, the values that they act on, and how a project file keeps those."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

from PyQt6.QtCore import QObject
from PyQt6.QtGui import QUndoCommand, QUndoStack

from ...core.io.project.fields import Fields, Tree
from ...core.survey import Geometry
from .qt import Owned, Signal

Value = TypeVar("Value")

MOST_STEPS = 1000


@dataclass(frozen=True)
class Part(Generic[Value]):
    """One named part of the project file.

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


class Editable(Owned, Generic[Value]):
    """An immutable value whose edits can be undone."""

    changed = Signal()

    def __init__(self, history: History, empty: Value) -> None:
        super().__init__(history)
        self._history = history
        self._empty = self._value = empty

    @property
    def value(self) -> Value:
        return self._value

    def edit(self, text: str, value: Value) -> None:
        """Take another value, as one step that the Undo command calls `text`."""
        if value != self._value:
            self._history.edit(text, self.restore, self._value, value)

    def change(self, text: str, **fields: Any) -> None:
        """Edit some fields of a value that is a dataclass."""
        self.edit(text, replace(self._value, **fields))  # type: ignore[type-var]

    def restore(self, value: Value) -> None:
        """Take a value with no step to undo, as from a saved project."""
        self._value = value
        self.changed.emit()

    def clear(self) -> None:
        """Go back to the first value, and tell nobody."""
        self._value = self._empty


class _Step(QUndoCommand):
    def __init__(self, text: str, back: Callable[[], object], forth: Callable[[], object]) -> None:
        super().__init__(" ".join(text.split()))
        self._back, self._forth = back, forth

    def undo(self) -> None:
        self._back()

    def redo(self) -> None:
        self._forth()
