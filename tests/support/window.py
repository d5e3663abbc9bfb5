"""Drives the real window with the mouse and the keys.

Import the fixtures into a conftest.py. Events go to Qt's native windows, so they take the
path that a user's would: shortcuts, hovering and mouse grabs all apply.
"""

import gc
import threading
import time
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyqtgraph as pg
import pytest
from PyQt6 import sip
from PyQt6.QtCore import QEvent, QPoint, QPointF, QSettings, Qt
from PyQt6.QtGui import QColor, QCursor, QEnterEvent, QImage, QKeySequence, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QFileDialog, QMessageBox, QToolBar

from stratal.app.launch import start_application
from stratal.app.model.datasets import Dataset
from stratal.app.panels.features import build_application
from stratal.core.io.segy.write import write_segy
from stratal.core.survey import Axis, Geometry, MapTransform, Volume

LEFT, MIDDLE, RIGHT = (getattr(Qt.MouseButton, f"{n}Button") for n in ("Left", "Middle", "Right"))
PLAIN = Qt.KeyboardModifier.NoModifier
PATIENCE = 180  # seconds; the first job of a run may have to compile its kernels


def relief(i, x):
    """Samples by which the beds of `dipping_cube` lie deeper on a trace than on the first."""
    return 0.15 * i + 0.25 * x


def dipping_cube(shape=(24, 32, 80), z=None):
    """Parallel beds on inlines 100, 102, ... and crosslines 300, 301, ..., from 400 ms."""
    i, x, k = np.indices(shape)
    age = k - relief(i, x)
    data = np.sin(0.7 * age) + 0.5 * np.sin(0.43 * age + 1)
    geometry = Geometry(
        Axis(100, 2, shape[0]),
        Axis(300, 1, shape[1]),
        z or Axis(400, 4, shape[2], "ms"),
        MapTransform((600_000, 6_000_000), (0, 12.5), (25, 0)),
    )
    return Volume.from_array(data, geometry)


def count_colour(pixels, colour, tolerance=40):
    """How many pixels are close to "#rrggbb"."""
    return int(near_colour(pixels, colour, tolerance).sum())


def near_colour(pixels, colour, tolerance=40):
    return np.abs(pixels.astype(int) - QColor(colour).getRgb()[:3]).max(axis=-1) <= tolerance


@contextmanager
def answering(*answers):
    """Press these buttons in the next question boxes, whose texts are collected in a list."""
    left, asked = list(answers), []

    def answer(box):
        asked.append(box.text())
        wanted = left.pop(0)
        return box.standardButton(next(b for b in box.buttons() if b.text().startswith(wanted)))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(QMessageBox, "exec", answer)
        yield asked
    assert not left, "a question was never asked"


@contextmanager
def choosing(path, chosen_filter=""):
    """Answer every file dialog with this file or folder."""
    with pytest.MonkeyPatch.context() as patch:
        for dialog in ("getOpenFileName", "getSaveFileName"):
            patch.setattr(QFileDialog, dialog, lambda *_: (str(path), chosen_filter))
        patch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], chosen_filter))
        patch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        yield


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the window never reached the expected state"
        QApplication.processEvents()
        time.sleep(0.002)


class User:
    """One window, and what somebody in front of it can do."""

    def __init__(self, preferences_file, size=(1366, 768)):
        preferences = QSettings(str(preferences_file), QSettings.Format.IniFormat)
        preferences.setValue("autosave_folder", str(Path(preferences_file).parent / "autosave"))
        self.window, self.controllers, _, self.project_commands = build_application(preferences)
        self.model = self.window.model
        if size:
            self.window.resize(*size)
        pg.setConfigOption("mouseRateLimit", 0)  # or it drops moves that come in quick succession
        QCursor.setPos(self.window.screen().geometry().bottomRight())  # the real one, off the views
        self._entered = None
        self.window.show()
        self.refocus()
        self.hover(self.window, QPoint(1, 1))  # Qt would ignore a move to where a last test ended

    def find(self, kind):
        """The window's object of a class."""
        return self.window.findChildren(kind)[0]

    def dock(self, title):
        return next(dock for dock in self.window.docks if dock.windowTitle() == title)

    def refocus(self):
        """With no window manager, nothing gives the window the keys, as after a dialog."""
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window, 1000 * PATIENCE)

    wait_until = staticmethod(wait_until)

    def settle(self):
        """Wait until no job runs and every view is drawn."""
        jobs, pacer = self.model.jobs, self.window.scene.pacer

        def is_drawn():
            if jobs.idle and pacer.pending:  # it would only be waiting to see if more is to come
                pacer.ask(urgent=True)
            return jobs.idle and pacer.idle

        for _ in range(2):
            QApplication.sync()  # the 3-D view hears of a new size from the window system
            self.wait_until(is_drawn)

    def show(self, volume, name="cube"):
        """Put a volume in the window without a file."""
        self.model.open(Dataset(volume, name))
        self.settle()

    def open(self, path):
        """Press Ctrl+O and choose a file. This does not wait."""
        with choosing(path):
            self.press("Ctrl+O")

    def flatten(self):
        self.click(self.button("Flatten"))
        self.settle()
        assert self.model.solutions.tracking, self.window.banner.text

    def button(self, command):
        """The tool bar's button for a command."""
        return self.window.findChild(QToolBar).widgetForAction(self.window.commands[command])

    def press(self, keys):
        key = QKeySequence(keys)[0]
        QTest.keyClick(self.window.windowHandle(), key.key(), key.keyboardModifiers())

    def enter(self, box, text):
        """Type a number into a spin box."""
        box.setFocus()
        box.selectAll()
        QTest.keyClicks(box, f"{text}")
        QTest.keyClick(box, Qt.Key.Key_Return)

    def choose(self, combo, text):
        """Pick an entry of a combo box with the arrow keys."""
        wanted = combo.findText(text)
        assert wanted >= 0
        key = Qt.Key.Key_Down if wanted > combo.currentIndex() else Qt.Key.Key_Up
        for _ in range(abs(wanted - combo.currentIndex())):
            QTest.keyClick(combo, key)

    def hover(self, widget, position=None):
        """Move the mouse, with the Leave and Enter that a window system adds and QTest does not."""
        assert widget.isVisible()
        handle, point = _native(widget, position)
        if handle is not self._entered:
            if self._entered and not sip.isdeleted(self._entered):
                QApplication.sendEvent(self._entered, QEvent(QEvent.Type.Leave))
            self._entered, at = handle, QPointF(point)
            QApplication.sendEvent(handle, QEnterEvent(at, at, handle.mapToGlobal(at)))
        QTest.mouseMove(handle, point)

    def click(self, widget, position=None, button=LEFT, modifiers=PLAIN):
        self.hover(widget, position)
        handle, point = _native(widget, position)
        QTest.mouseClick(handle, button, modifiers, point)

    def drag(self, widget, *positions, button=LEFT, modifiers=PLAIN, steps=4, meanwhile=None):
        """Press at the first position, pass through the others, and release at the last."""
        self.hover(widget, positions[0])
        handle, point = _native(widget, positions[0])
        QTest.mousePress(handle, button, modifiers, point)
        for start, stop in pairwise(positions):
            for share in np.linspace(0, 1, steps + 1)[1:]:
                handle, point = _native(widget, start + (stop - start) * float(share))
                QTest.mouseMove(handle, point)
        if meanwhile:
            meanwhile()
        QTest.mouseRelease(handle, button, modifiers, point)

    def wheel(self, widget, position, notches):
        target = widget.viewport() if hasattr(widget, "viewport") else widget
        turn, none = QPoint(0, 120 * notches), Qt.MouseButton.NoButton
        where = position, target.mapToGlobal(position)
        phase = Qt.ScrollPhase.NoScrollPhase
        QApplication.sendEvent(
            target, QWheelEvent(*where, QPoint(), turn, none, PLAIN, phase, False)
        )

    def pixels(self, view):
        """Red, green and blue (row, column) of a view's canvas, in device pixels."""
        self.settle()
        canvas = view.canvas
        image = canvas.grabFramebuffer() if view is self.window.scene else canvas.grab().toImage()
        image = image.convertToFormat(QImage.Format.Format_RGBA8888)
        raw = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
        return raw.reshape(image.height(), image.width(), 4)[..., :3]

    def colour_at(self, view, position):
        at = position * view.canvas.devicePixelRatioF()
        return self.pixels(view)[int(at.y()), int(at.x())].astype(int)

    def leave(self):
        """Close the window, whatever it would ask, and delete it."""
        self.window.leave_guards.clear()
        self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def _native(widget, position):
    """The native window that holds a widget, and a position of the widget's in that window."""
    position = QPointF(widget.rect().center()) if position is None else QPointF(position)
    native = widget if widget.windowHandle() else widget.nativeParentWidget()
    return native.windowHandle(), widget.mapTo(native, position).toPoint()


def _unexpected(box):
    raise AssertionError(f"nobody is `answering` {box.text()!r}")


def python_threads():
    """Threads that Python started; Qt's own appear as dummies that never go away."""
    return {t for t in threading.enumerate() if not isinstance(t, threading._DummyThread)}


@pytest.fixture(scope="session")
def qapp():
    """Replaces pytest-qt's application with the one that `launch` makes."""
    return start_application()


@pytest.fixture
def user(qapp, qtbot, tmp_path, monkeypatch):
    """An empty window with settings of its own. Exceptions in slots and leaked threads fail."""
    monkeypatch.setattr(QMessageBox, "exec", _unexpected)
    gc.collect()
    gc.freeze()  # or every collection would walk the libraries, and all that numba has compiled
    before = python_threads()
    someone = User(tmp_path / "preferences.ini")
    yield someone
    jobs = someone.model.jobs
    someone.window.leave_guards.clear()
    someone.window.close()
    assert jobs.threads_at_work == 0
    someone.leave()
    gc.collect()  # here, so that no worker of a later test frees VTK objects
    assert python_threads() <= before


@pytest.fixture
def cube_file(tmp_path):
    write_segy(tmp_path / "cube.sgy", dipping_cube())
    return tmp_path / "cube.sgy"
