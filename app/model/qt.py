"""Signals, owned objects and timers. PyQt's type stubs reject ordinary uses of the first two."""

from collections.abc import Callable
from typing import Any, cast

from PyQt6.QtCore import QObject, QTimer, pyqtSignal

Signal: Callable[..., pyqtSignal] = pyqtSignal


class Owned(QObject):
    """An object that lives for as long as its owner."""

    def __init__(self, owner: QObject | None = None) -> None:
        super().__init__(cast(Any, owner))

    def watch(self, other: QObject) -> None:
        """Have `eventFilter` see the events of another object."""
        other.installEventFilter(cast(Any, self))


def one_shot(owner: QObject, callback: Callable[[], object], milliseconds: int = 0) -> QTimer:
    """A timer that calls back once after each `start`."""
    timer = QTimer(owner)
    timer.setSingleShot(True)
    timer.setInterval(milliseconds)
    timer.timeout.connect(callback)
    return timer
