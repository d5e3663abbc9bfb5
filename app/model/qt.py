"""Signals and owned objects. PyQt's own type stubs reject the ordinary use of both."""

from collections.abc import Callable
from typing import Any, cast

from PyQt6.QtCore import QObject, pyqtSignal

Signal: Callable[..., pyqtSignal] = pyqtSignal


class Owned(QObject):
    """An object that lives for as long as its owner."""

    def __init__(self, owner: QObject | None = None) -> None:
        super().__init__(cast(Any, owner))

    def watch(self, other: QObject) -> None:
        """Have `eventFilter` see the events of another object."""
        other.installEventFilter(cast(Any, self))
