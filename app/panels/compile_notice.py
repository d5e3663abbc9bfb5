"""Saying why the computer is busy during the first start."""

from PyQt6.QtCore import QTimer

from ...core.survey.compiling import is_compiling
from ..model.jobs import REPORT_INTERVAL_MS
from ..model.qt import Owned
from ..model.warm_up import WARM_UP
from ..views.controls import plain_label
from .frame.window import Window

NOTICE = "Compiling for this computer, which is done only once. You can start meanwhile."


class CompileNotice(Owned):
    """In the status bar from the warm-up's first compilation to its end.

    It gives way to a job with a title, which says the same itself.
    """

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._jobs = window.model.jobs
        self._has_compiled = False
        self.label = plain_label(NOTICE)
        self.label.setContentsMargins(0, 0, 8, 0)
        if bar := window.statusBar():
            bar.addPermanentWidget(self.label)
        self.label.hide()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._show)
        self._timer.start(REPORT_INTERVAL_MS)

    def _show(self) -> None:
        warming_up = self._jobs.is_running(WARM_UP)
        self._has_compiled |= is_compiling()
        self.label.setVisible(warming_up and self._has_compiled and not self._jobs.shown)
        if not warming_up:
            self._timer.stop()
