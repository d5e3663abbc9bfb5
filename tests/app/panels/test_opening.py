import threading

import numpy as np
import pytest
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import QApplication, QLabel
from support.window import LEFT, PATIENCE, PLAIN, User, count_colour, dipping_cube

from stratal.app.model import loading
from stratal.app.panels.display import DisplayPanel
from stratal.app.panels.files.welcome import Welcome
from stratal.app.panels.horizons.commands import Horizons
from stratal.app.panels.importing.commands import Importing
from stratal.app.panels.status import StatusBar
from stratal.core.io.segy import traces
from stratal.core.io.segy.traces import TraceFile
from stratal.core.io.survey_file import SurveyFile
from stratal.core.survey import Axis, Point, Volume
from stratal.resources import theme


def greys(pixels):
    """The share of pixels that are seismic: every colour of the window's own is tinted."""
    return float((np.ptp(pixels, axis=-1) == 0).mean())


@pytest.fixture
def reading(monkeypatch):
    """Holds the reading of samples until this event is set, or the job is cancelled."""
    release, read = threading.Event(), SurveyFile.read

    def slow_read(self, *, progress):
        while not release.wait(0.01):
            progress.check()
        return read(self, progress=progress)

    monkeypatch.setattr(SurveyFile, "read", slow_read)
    return release


def test_a_file_opens_in_all_three_views_within_a_small_screen(user, cube_file):
    window = user.window
    assert window.findChild(Welcome).isVisible()
    assert not window.commands["Flatten"].isEnabled()
    user.open(cube_file)
    user.settle()
    np.testing.assert_array_equal(user.model.survey.volume.data, dipping_cube().data)
    for view in window.views.all:
        assert greys(user.pixels(view)) > 0.1
    assert window.section.plot.getAxis("left").labelText == "Time (ms)"
    assert window.section.colour_bar.item.axis.labelText == "Amplitude"
    assert "cube.sgy" in window.windowTitle()
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700


def test_a_first_slice_shows_before_the_file_is_read(user, cube_file, reading):
    section = user.window.section
    user.open(cube_file)
    user.wait_until(lambda: section.snapshot)
    assert user.model.survey is None
    assert section.isVisible()
    assert (section.snapshot.section_pixels(section.path)[..., 3] == 255).all()
    reading.set()
    user.settle()
    assert section.snapshot.volume.live.all()


def test_a_slow_scan_of_the_headers_shows_the_start_of_the_file(user, cube_file, monkeypatch):
    release, records, read = threading.Event(), TraceFile._records, set()

    def slow_disk(self, numbers, size):
        if numbers[0] >= 200 and len(numbers) == 100:  # a block of the scan of every header
            release.wait(PATIENCE)
        read.update(numbers.tolist() if len(numbers) == 100 else ())
        return records(self, numbers, size)

    monkeypatch.setattr(TraceFile, "_records", slow_disk)
    monkeypatch.setattr(traces, "_SCAN_BYTES", 100 * 560)
    monkeypatch.setattr(loading, "PREVIEWED_BYTES", 90 * 560)
    monkeypatch.setattr(loading, "SLOW_SCAN_SECONDS", 0)
    section, cube = user.window.section, dipping_cube()
    user.open(cube_file)
    user.wait_until(lambda: section.snapshot)
    shown, scanned = section.snapshot, len(read)
    release.set()
    assert scanned <= 200 < cube.live.size
    assert section.path.title == "Inline 102"
    np.testing.assert_array_equal(shown.volume.data[1], cube.data[1])
    user.settle()
    assert section.snapshot.geometry.shape == cube.geometry.shape


def test_cancelled_or_failed_opening_leaves_the_window_as_it_was(user, cube_file, reading):
    user.show(dipping_cube((10, 12, 60)))
    user.flatten()
    user.press("X")
    model, window = user.model, user.window
    before = model.survey, model.solutions.tracking, model.view.position, window.windowTitle()
    picture = user.pixels(window.section)

    user.open(cube_file)
    user.wait_until(lambda: model.view.preview)
    user.click(window.findChild(StatusBar).cancel)
    np.testing.assert_array_equal(user.pixels(window.section), picture)
    assert window.banner.text == ""

    notes = cube_file.with_name("notes&amp;.sgy")
    notes.write_text("not seismic")
    user.open(notes)
    user.settle()
    assert window.findChild(Importing).dialog is None
    assert notes.name in window.banner.text
    assert window.banner.label.textFormat() == Qt.TextFormat.PlainText
    assert (
        model.survey,
        model.solutions.tracking,
        model.view.position,
        window.windowTitle(),
    ) == before


def test_a_dropped_file_opens_and_its_warnings_stay_in_reach(user, cube_file):
    cube_file.write_bytes(cube_file.read_bytes()[:-100])
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(cube_file))])
    drag = Qt.DropAction.CopyAction, data, LEFT, PLAIN
    handle = user.window.windowHandle()
    QApplication.sendEvent(handle, QDragEnterEvent(QPoint(600, 200), *drag))
    QApplication.sendEvent(handle, QDropEvent(QPointF(600, 200), *drag))
    user.settle()
    user.click(user.window.findChild(Importing).dialog.open_button)
    user.settle()
    warning = user.model.survey.warnings[0]
    assert warning in user.window.banner.text
    user.click(user.window.banner.dismiss)
    assert warning in [
        label.text() for label in user.window.findChildren(QLabel) if label.isVisible()
    ]
    assert user.window.banner.text == ""
    assert not any(view.canvas.acceptDrops() for view in user.window.views.all)


def test_the_next_run_remembers_the_layout_and_offers_the_recent_file(user, cube_file, tmp_path):
    user.open(cube_file)
    user.settle()
    user.dock("Layers").close()
    user.window.views.setSizes([220, 460])
    user.window.close()
    again = User(tmp_path / "preferences.ini")
    try:
        recent = again.window.findChild(Welcome).recent
        again.click(recent.viewport(), recent.visualItemRect(recent.item(0)).center())
        again.settle()
        assert again.model.survey.file.path == cube_file
        assert not again.dock("Layers").isVisible()
        assert again.window.section.height() > 1.7 * again.window.map.height()
    finally:
        again.leave()


def test_a_line_in_depth_has_only_a_section_labelled_in_metres(user):
    user.show(dipping_cube((1, 60, 80), Axis(1000, 2.5, 80, "m")))
    user.flatten()
    window = user.window
    assert [view.name for view in window.views.all if view.isVisible()] == ["Section"]
    labels = [window.section.plot.getAxis(side).labelText for side in ("left", "bottom")]
    assert labels == ["Depth (m)", "Trace"]
    assert (
        count_colour(user.pixels(window.section), user.model.view.snapshot.horizons[4].colour) > 200
    )


def test_dead_traces_are_blank_and_carry_no_horizons(user):
    cube = dipping_cube()
    data = cube.data.copy()
    data[:, 4:10] = 0
    user.show(Volume.from_array(data, cube.geometry))
    user.flatten()
    section = user.window.section
    user.model.view.layers.set_visible(["guides"], False)
    top, bottom = (section.position_of(306.5, z) * section.devicePixelRatioF() for z in (410, 700))
    column = user.pixels(section)[int(top.y()) : int(bottom.y()), int(top.x())]
    assert count_colour(column, theme.CANVAS, 0) == len(column)
    user.hover(section.canvas, section.position_of(306, 500))
    assert "dead trace" in user.window.findChild(StatusBar).readout.text()


def test_tiny_and_silent_surveys_are_shown_and_never_break_the_window(user):
    for shape in [(1, 1, 1), (2, 2, 2), (5, 1, 30), (1, 2, 3)]:
        user.show(Volume.from_array(np.random.default_rng(0).normal(size=shape)))
        user.press("F5")
        user.settle()
        for keys in ("F", "X", "C", "Z"):
            user.press(keys)
        assert greys(user.pixels(user.window.section)) > 0.1
        assert "fault of its own" not in user.window.banner.text
    user.show(Volume.from_array(np.zeros((4, 5, 20))))
    user.press("F5")
    user.settle()
    assert "Every sample is zero" in user.window.banner.text
    assert user.model.solutions.tracking is None


def test_what_is_taken_away_during_a_preview_stays_away(user, cube_file, reading):
    user.show(dipping_cube())
    model, display = user.model, user.find(DisplayPanel)
    user.find(Horizons).keeper.keep_through(Point(120, 315, 560))
    display.show_overlay("RGT", 50)
    user.settle()
    assert model.view.snapshot.picks
    assert model.view.snapshot.colour_bar.label == "RGT (ms)"
    user.open(cube_file)
    user.wait_until(lambda: model.view.preview)
    user.press("Ctrl+Z")
    display.show_overlay("None", 50)
    user.press("Ctrl+.")
    assert (model.view.snapshot.picks, model.view.snapshot.colour_bar.label) == ((), "Amplitude")
