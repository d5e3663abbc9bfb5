"""Keeps a slow 3-D renderer from holding up the rest of the window."""

import time
from collections.abc import Callable

from PyQt6.QtCore import QObject

from ...model.qt import Owned, one_shot

QUICK_FRAME = 0.012  # seconds; a graphics card takes less, and software OpenGL far more
PAUSE = 0.2  # longer than the gap between the repeats of a held key
LONGEST_WAIT = 40  # frames' worth of time, so that drawing takes a small share of it
LONGEST_HOLD = 2.0  # seconds; a long solve still shows its progress


class Pacer(Owned):
    """Calls back at once while frames are quick, and otherwise when the requests pause.

    A slow frame that is not urgent also waits a while if `hold` says so.
    """

    def __init__(
        self, parent: QObject, callback: Callable[[], None], hold: Callable[[], bool]
    ) -> None:
        super().__init__(parent)
        self._callback, self._hold = callback, hold
        self.frame_seconds = 0.0
        self._first_asked = self._frame_began = 0.0
        self._timer = one_shot(self, self._due)
        self._frame = one_shot(self, self._frame_ended)

    @property
    def pending(self) -> bool:
        return self._timer.isActive()

    @property
    def idle(self) -> bool:
        """Whether nothing is asked for, and the last frame is over."""
        return not (self.pending or self._frame.isActive())

    def ask(self, *, urgent: bool = False) -> None:
        now = time.monotonic()
        if not self.pending:
            self._first_asked = now
        if urgent or self.frame_seconds < QUICK_FRAME:
            self._timer.start(0)
        elif not self.pending or now - self._first_asked < LONGEST_WAIT * self.frame_seconds:
            self._timer.start(round(1000 * PAUSE))

    def ask_soon(self) -> None:
        """Call back within a few frames' time, however many requests follow."""
        if not self.pending:
            self._first_asked = time.monotonic()
            self._timer.start(round(1000 * min(2 * self.frame_seconds, PAUSE)))

    def time_frame(self) -> None:
        """A frame is about to be drawn; it is over when the event loop turns again."""
        self._frame_began = time.monotonic()
        self._frame.start(0)

    def stop(self) -> None:
        self._timer.stop()

    def _due(self) -> None:
        may_wait = self._timer.interval() and time.monotonic() - self._first_asked < LONGEST_HOLD
        if may_wait and self.frame_seconds >= QUICK_FRAME and self._hold():
            self._timer.start(round(1000 * PAUSE))
        else:
            self._callback()

    def _frame_ended(self) -> None:
        self.frame_seconds = time.monotonic() - self._frame_began
