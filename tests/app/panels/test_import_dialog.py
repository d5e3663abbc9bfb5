import threading

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication
from support.segy_files import Form, at, write_form
from support.window import choosing

from stratal.app.model import inspection
from stratal.app.panels.importing.commands import Importing
from stratal.core.io import survey_file
from stratal.core.io.decimation import decimate
from stratal.core.io.import_settings import ImportSettings
from stratal.core.survey import SILENT


def dialog_of(user):
    user.settle()
    return user.window.findChild(Importing).dialog


def type_in(user, edit, text):
    edit.setFocus()
    edit.selectAll()
    QTest.keyClick(edit, Qt.Key.Key_Delete)
    QTest.keyClicks(edit, str(text))
    QTest.keyClick(edit, Qt.Key.Key_Return)
    user.settle()


def pick(user, dialog, name, text):
    user.choose(dialog.overrides.choices[name], text)
    assert not dialog.open_button.isEnabled()  # until the dialog shows what would be opened
    user.wait_until(dialog.open_button.isEnabled)
    user.settle()


def accept(user, dialog):
    user.click(dialog.open_button)
    user.settle()
    user.refocus()


def test_overrides_show_at_once_and_a_project_remembers_them(user, tmp_path):
    path, form = tmp_path / "cube.sgy", Form(outline="ragged", tail=-100, text="C 1 <b>SHELF</b>")
    cube, present = write_form(path, form)
    user.open(path)
    dialog = dialog_of(user)
    numbers = dialog.overrides.numbers
    assert user.model.survey is None
    assert dialog.minimumSizeHint().width() <= 1366
    assert dialog.minimumSizeHint().height() <= 700
    assert "cut short" in dialog.messages.text()
    assert dialog.text.toPlainText() == "C 1 <b>SHELF</b>"
    assert numbers["inline_byte"][0].placeholderText() == "189"
    assert [dialog.table.item(0, n).text() for n in range(3)] == ["Inline", "2400 to 2408", "2400"]
    np.testing.assert_array_equal(dialog.map.states, 3 * present)

    on_map = dialog.map.pane.box.mapViewToScene(QPointF(*form.map_points(6, 5)))
    user.click(dialog.map.viewport(), dialog.map.mapFromScene(on_map))
    user.settle()
    np.testing.assert_array_equal(dialog.section.preview.samples, cube[6])

    type_in(user, numbers["inline_byte"][0], 193)
    type_in(user, numbers["crossline_byte"][0], 189)
    pick(user, dialog, "z_unit", "Depth (m)")
    for name, value in (("first_sample", 1000), ("sample_interval", 2.5)):
        type_in(user, numbers[name][0], value)
    type_in(user, numbers["coordinate_scalar"][0], -10)
    type_in(user, numbers["inlines"][0], 713)
    type_in(user, numbers["z"][2], 5)
    wanted = np.array([decimate(line, np.s_[::2]) for line in cube.swapaxes(0, 1)[3:]])
    np.testing.assert_array_equal(dialog.map.states[:3], present.T[:3])
    assert dialog.section.preview.labels == ("Crossline", "Depth (m)")
    shown = round(dialog.slider.number.value()) - 713
    np.testing.assert_array_equal(np.nan_to_num(dialog.section.preview.samples), wanted[shown])
    for fact in ("Inlines 713 to 721", "Depth 1000 to 1095 m", "Bin 250 by 250", "6.48 kB"):
        assert fact in dialog.summary.text()
    accept(user, dialog)
    opened = user.model.survey
    np.testing.assert_array_equal(opened.volume.data, wanted)

    with choosing(tmp_path / "work.stratal"):
        user.press("Ctrl+S")
    user.settle()
    user.open(tmp_path / "work.stratal")
    assert dialog_of(user) is None
    again = user.model.survey
    assert again is not opened
    assert again.geometry == opened.geometry
    np.testing.assert_array_equal(again.volume.data, wanted)

    user.window.commands["Import again…"].trigger()
    dialog = dialog_of(user)
    assert dialog.overrides.settings() == opened.file.settings
    user.click(dialog.reset_button)
    user.settle()
    assert "Inlines 2400 to 2408" in dialog.summary.text()
    user.click(dialog.cancel_button)
    assert dialog_of(user) is None
    assert user.model.survey is again


def test_a_refused_file_is_mended_from_its_table_of_headers(user, tmp_path):
    path = tmp_path / "cube.sgy"
    cube, _ = write_form(path, Form(lines=at(9, 21), endian="<", samples_as="i2"))
    user.controllers.loader.open(path, ImportSettings(inline_byte=181, crossline_byte=185))
    dialog = dialog_of(user)
    table, numbers = dialog.table, dialog.overrides.numbers
    assert "no usable grid" in dialog.messages.text()
    assert not dialog.open_button.isEnabled()
    np.testing.assert_array_equal(dialog.section.preview.samples, cube.reshape(-1, 40))

    for byte, role in ((9, "Inline"), (21, "Crossline")):
        row = [each.field.byte for each in table.rows].index(byte)
        table.customContextMenuRequested.emit(QPoint(5, table.rowViewportPosition(row) + 2))
        menu = QApplication.activePopupWidget()
        next(entry for entry in menu.actions() if entry.text().startswith(role)).trigger()
        menu.close()
    user.wait_until(dialog.open_button.isEnabled)

    for edit, text, complaint in (
        (numbers["sample_interval"][0], "2,5", "sample interval cannot be '2,5'"),
        (numbers["sample_interval"][0], "nan", "give a positive number"),
        (numbers["x_byte"][0], "300", "x byte cannot be 300"),
        (numbers["sample_count"][0], "33", "does not fit"),
        (numbers["inlines"][0], "9000", "keeps no inlines"),
        (numbers["z"][2], "3", "multiple of 2"),
    ):
        type_in(user, edit, text)
        assert complaint in dialog.messages.text()
        assert not dialog.open_button.isEnabled()
        type_in(user, edit, "")
        assert dialog.open_button.isEnabled()
    accept(user, dialog)
    np.testing.assert_array_equal(user.model.survey.volume.data, cube)
    assert user.window.banner.text == ""


def test_a_line_too_large_for_memory_opens_once_it_is_decimated(user, tmp_path, monkeypatch):
    monkeypatch.setattr(survey_file, "machine_bytes", lambda: 8000)
    np.save(tmp_path / "line.npy", np.ones((32, 80), np.float32))
    user.open(tmp_path / "line.npy")
    dialog = dialog_of(user)
    assert "more memory than there is" in dialog.messages.text()
    assert not dialog.open_button.isEnabled()
    type_in(user, dialog.overrides.numbers["crosslines"][2], 2)
    accept(user, dialog)
    assert user.model.survey.geometry.shape == (1, 16, 80)


@pytest.mark.parametrize("shape", [(9, 12, 40), (1, 30, 40)])
def test_the_map_tells_zero_traces_from_live_ones(tmp_path, shape):
    cube = np.ones(shape, np.float32)
    cube[:, 3:5] = 0
    np.save(tmp_path / "cube.npy", cube)
    found = inspection.inspect_file(tmp_path / "cube.npy", ImportSettings(), None, SILENT)
    np.testing.assert_array_equal(inspection.live_traces(found.file, SILENT), cube.any(axis=2))


def test_a_clean_file_asks_only_on_request_and_is_scanned_off_the_main_thread(
    user, cube_file, monkeypatch
):
    user.open(cube_file)
    assert dialog_of(user) is None
    survey, threads = user.model.survey, []
    assert survey.file.path == cube_file

    def endless_scan(*_, progress):
        threads.append(threading.current_thread())
        while True:
            threading.Event().wait(0.01)
            progress.check()

    monkeypatch.setattr(inspection, "open_survey", endless_scan)
    with choosing(cube_file):
        user.press("Ctrl+Shift+O")
    user.wait_until(lambda: threads)
    dialog = user.window.findChild(Importing).dialog
    assert threads != [threading.main_thread()]
    assert not dialog.open_button.isEnabled()
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    user.wait_until(lambda: user.model.jobs.threads_at_work == 0)
    assert dialog_of(user) is None
    assert user.model.survey is survey
