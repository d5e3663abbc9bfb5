"""What the views tell the active tool about the mouse."""

from dataclasses import dataclass

from PyQt6.QtCore import Qt

from ...core.survey import Point
from .sections import Plane, SectionPath


@dataclass(frozen=True)
class Gesture:
    """The mouse on a section, on the map or on a slice in 3-D.

    `point` has fractional line numbers and a time or depth, whatever the domain; its `z` is NaN
    where the view shows no time or depth. `pixel` is what one pixel of the screen spans along each
    coordinate, and 0 across the slice. `path` is None on the map and on a level slice.
    """

    point: Point
    plane: Plane | None
    path: SectionPath | None
    pixel: Point
    modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier

    @property
    def ctrl(self) -> bool:
        return Qt.KeyboardModifier.ControlModifier in self.modifiers


class Tool:
    """Takes the left button in every view while it is the view state's `tool`.

    The other buttons and the wheel still navigate. A press is always followed by a release.
    """

    pointer = Qt.CursorShape.CrossCursor

    def hover(self, gesture: Gesture | None) -> None:
        """The mouse moved with no button down; None once it is off the survey."""

    def press(self, gesture: Gesture) -> None:
        """The button went down."""

    def drag(self, gesture: Gesture) -> None:
        """The mouse moved with the button down. The point is held within the slice."""

    def release(self, gesture: Gesture) -> None:
        """The button came up."""

    def double_click(self, gesture: Gesture) -> None:
        """The second press of a double click, for which `press` and `release` are not called."""

    def leave(self) -> None:
        """Another tool takes over."""
