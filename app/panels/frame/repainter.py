"""Painting the window again where it was covered."""

from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtWidgets import QWidget

from ...model.qt import Owned


class Repainter(Owned):
    """Beside a native OpenGL view, Qt does not restore what a menu or another window covered.

    That shows where there is no compositor, as on many remote desktops.
    """

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if event and event.type() == QEvent.Type.Expose and isinstance(w := self.parent(), QWidget):
            w.update()
        return False
