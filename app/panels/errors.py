"""Faults of Stratal's own: logged to a file, and shown without ending the work."""

import faulthandler
import logging
import platform
import sys
import threading
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import TextIO

import platformdirs
from PyQt6.QtCore import Qt, QUrl, qVersion
from PyQt6.QtGui import QDesktopServices, QFontDatabase
from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout

from ..model.jobs import OWN_FAULT, explain
from ..model.project.autosave import Autosave
from ..model.qt import Owned, Signal
from ..views.controls import plain_label
from .frame.window import Window

LONGEST_LOG = 1_000_000  # bytes; a longer one is set aside at the next start


def log_path() -> Path:
    """Where unexpected errors are written."""
    return platformdirs.user_log_path("stratal") / "errors.log"


def versions() -> str:
    """What a report of a fault should say about the program and the computer."""
    return (
        f"Stratal {version('stratal')}, Python {platform.python_version()}, Qt {qVersion()}, "
        f"{platform.system()} {platform.release()}"
    )


class _Log(logging.Handler):
    """Appends to a file, if that can be opened. `last` is the newest entry."""

    def __init__(self, path: Path) -> None:
        super().__init__(logging.ERROR)
        self.setFormatter(logging.Formatter(f"%(asctime)s, {versions()}\n%(message)s"))
        self.last = self._cause = ""
        self.file: TextIO | None = None
        with suppress(OSError):
            if path.stat().st_size > LONGEST_LOG:
                path.replace(path.with_suffix(".old"))
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            self.file = path.open("a", 1, "utf-8", "backslashreplace")

    def emit(self, record: logging.LogRecord) -> None:
        self.last = self.format(record)
        before, self._cause = self._cause, self.last.partition("\n")[2]
        if self._cause != before:  # a fault in drawing comes back with every frame
            for stream in filter(None, (self.file, sys.stderr)):
                with suppress(OSError):
                    stream.write(self.last + "\n\n")


class ErrorReports(Owned):
    """Takes every uncaught exception of the process, until the window closes.

    Without a hook, PyQt aborts on an exception in a slot, and the work is lost.
    """

    _raised = Signal(str)  # from any thread

    def __init__(self, window: Window, autosave: Autosave, path: Path | None = None) -> None:
        super().__init__(window)
        self._window, self._autosave = window, autosave
        self._path = path or log_path()
        self._log = _Log(self._path)
        self._hooks = sys.excepthook, threading.excepthook
        logging.getLogger("stratal").addHandler(self._log)
        sys.excepthook = lambda kind, error, trace: self._take(error)
        threading.excepthook = lambda raised: self._take(raised.exc_value)
        self._traces_crashes = not faulthandler.is_enabled()
        if self._log.file and self._traces_crashes:
            faulthandler.enable(self._log.file)  # for a crash inside a library
        self._raised.connect(self._show)
        window.model.jobs.failed.connect(self._show)
        window.closing.connect(self._stop)

    def _take(self, error: BaseException | None) -> None:
        if error is not None:
            self._raised.emit(explain(error))

    def _show(self, sentence: str) -> None:
        window = self._window
        window.banner.show_error(sentence)
        if sentence.startswith(OWN_FAULT):
            window.banner.offer("Details…", "See what went wrong, to report it", self._show_details)
            self._autosave.hurry()

    def _show_details(self) -> None:
        DetailsDialog(self._window, self._log.last, self._path if self._log.file else None).show()

    def _stop(self) -> None:
        sys.excepthook, threading.excepthook = self._hooks
        logging.getLogger("stratal").removeHandler(self._log)
        if self._traces_crashes:
            faulthandler.disable()
        if self._log.file:
            with suppress(OSError):
                self._log.file.close()


class DetailsDialog(QDialog):
    """One entry of the log, ready to be copied."""

    def __init__(self, window: Window, entry: str, log: Path | None) -> None:
        super().__init__(window)
        self.setWindowTitle("What went wrong")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QPlainTextEdit(entry)
        self.text.setReadOnly(True)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        role = QDialogButtonBox.ButtonRole.ActionRole
        if copy := buttons.addButton("Copy", role):
            copy.clicked.connect(self.text.selectAll)
            copy.clicked.connect(self.text.copy)
        advice = "You can go on working. To report the error, copy this and say what you did."
        if log and (folder := buttons.addButton("Open the log's folder", role)):
            url: QUrl = QUrl.fromLocalFile(str(log.parent))
            folder.clicked.connect(lambda: QDesktopServices.openUrl(url))
            advice += f"\nIt is also in {log}."
        column = QVBoxLayout(self)
        for widget in (plain_label(advice, wrap=True), self.text, buttons):
            column.addWidget(widget)
        self.resize(820, 440)
