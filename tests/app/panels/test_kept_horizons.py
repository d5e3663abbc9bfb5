import numpy as np
import pytest
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QColor, QDragEnterEvent, QDropEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QColorDialog, QFileDialog, QMenu
from support.editing import Gate
from support.window import LEFT, PLAIN, answering, choosing, count_colour, dipping_cube, relief

from stratal.app.panels.display import DisplayPanel
from stratal.app.panels.horizons.commands import Horizons
from stratal.app.panels.horizons.exporting import ExportDialog
from stratal.core.horizons.attributes import amplitude
from stratal.core.io.horizons import HorizonFormat
from stratal.core.io.horizons.read import read_horizons
from stratal.core.io.project.fields import DamagedError, Fields
from stratal.core.io.segy.write import write_segy
from stratal.core.survey import Volume

RELIEF = 4 * relief(*np.indices((24, 32)))
AWKWARD = "<b>../=Top & base</b>"


def layered(shape=(24, 32, 120)):
    """Beds that never repeat, with a strong peak at 600 ms on the first trace."""
    geometry = dipping_cube(shape).geometry
    i, x, k = np.indices(shape)
    rng = np.random.default_rng(3)
    places, sizes = np.r_[rng.uniform(-20, 130, 60), 50], np.r_[rng.normal(0, 0.3, 60), 2]
    ages, at = np.unique(k - relief(i, x), return_inverse=True)
    phase = (np.pi * (ages[:, None] - places) / 8) ** 2
    return Volume.from_array((((1 - 2 * phase) * np.exp(-phase)) @ sizes)[at], geometry)


def more(user, *texts):
    """Choose an entry of the selected horizon's menu, through its submenus."""
    menu = user.find(Horizons).panel.menu
    menu.aboutToShow.emit()
    for text in texts:
        (action,) = (each for each in menu.actions() if each.text() == text)
        menu = action.menu()
    assert not isinstance(menu, QMenu)
    action.trigger()
    user.settle()


def preview(user, path):
    importer = user.find(Horizons).importer
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], ""))
        user.press("Ctrl+I")
    user.settle()
    return importer.dialog


def accept(user, dialog):
    assert dialog.go.isEnabled()
    dialog.go.click()
    user.refocus()
    user.settle()


def export(user, format):
    user.press("Ctrl+Shift+E")
    dialog = next(d for d in user.window.findChildren(ExportDialog) if d.isVisible())
    dialog.format.setCurrentText(format.label)
    accept(user, dialog)


def test_clicked_horizons_are_kept_reshaped_flattened_on_and_saved(user, tmp_path, monkeypatch):
    window, model, section = user.window, user.model, user.window.section
    horizons = window.findChild(Horizons)
    kept, cube = horizons.kept, layered()
    cube.data[3, 5] = 0
    write_segy(tmp_path / "cube.sgy", cube)
    user.open(tmp_path / "cube.sgy")
    user.settle()
    user.press("K")
    user.choose(horizons.keep_panel.snap, "Nothing")
    gate = Gate(monkeypatch)
    for z in (604, 720):  # before there are horizons
        user.click(section.canvas, section.position_of(308, z + RELIEF[12, 8]))
    gate.open.set()
    user.settle()
    top, base = kept.all
    assert np.argwhere(np.isnan(top.z)).tolist() == [[3, 5]]
    assert np.nanmax(np.abs(top.z - 604 - RELIEF)) < 3
    assert count_colour(user.pixels(section), top.colour) > 1000
    assert window.map.caption.startswith(f"Structure of {base.name}")

    control = Qt.KeyboardModifier.ControlModifier
    user.click(section.canvas, section.position_of(320, base.z[12, 20]), modifiers=control)
    assert kept.all == (top,)
    assert count_colour(user.pixels(section), base.colour) == 0
    user.press("Ctrl+Z")
    user.press("Escape")
    kept.select(top.key)
    more(user, "Snap to", "Peak")
    assert np.nanmin(amplitude(cube, kept.selected.z)) > 0.99 * np.percentile(cube.data.max(-1), 90)
    more(user, "Rename")
    QTest.keyClicks(horizons.panel.name, AWKWARD)
    QTest.keyClick(horizons.panel.name, Qt.Key.Key_Return)
    monkeypatch.setattr(QColorDialog, "getColor", lambda *_: QColor("#10f020"))
    more(user, "Colour…")
    assert count_colour(user.pixels(section), "#10f020") > 1000
    assert [row.name for row in model.view.layers.groups["Kept horizons"]] == [AWKWARD, base.name]

    horizons.maps.show("Isochore")
    user.settle()
    scale = window.map.content.scale
    assert (scale.low + scale.high) / 2 == pytest.approx(120, abs=4)
    more(user, "Flatten between it and", base.name)
    for _, levels in model.view.snapshot.picked_lines(section.path):
        assert np.ptp(levels) < 0.01
    assert window.map.slice.name == "Proportional slice"

    user.choose(window.findChild(DisplayPanel).overlay, "RGT")
    user.settle()
    section.zoom_to((305, 320), (500, 700))
    window.scene.space.set_pose(pose := (30.0, 40.0, 0.0, 0.1, 0.0, 3.0))
    window.scene.camera_moved()
    before = kept.all
    with choosing(tmp_path / "work.stratal"):
        user.press("Ctrl+S")
    user.settle()
    failures = []
    model.jobs.failed.connect(failures.append)
    horizons.maps.show("RMS amplitude")
    user.settle()
    user.show(dipping_cube((4, 4, 40)))
    assert (kept.all, failures, window.map.source) == ((), [], window.map.slice)
    user.open(tmp_path / "work.stratal")
    user.settle()
    for saved, read in zip(before, kept.all, strict=True):
        assert (read.name, read.colour, read.extraction) == (
            saved.name,
            saved.colour,
            saved.extraction,
        )
        np.testing.assert_array_equal(read.z, saved.z)
    assert window.map.caption.startswith(f"Isochore from {AWKWARD} to {base.name}")
    assert section.snapshot.domain.name == f"Flattened on {AWKWARD} and {base.name}"
    assert section.colour_bar.scale.label == "RGT (ms)"
    assert section.zoom[1:] == ((305, 320), (500, 700))
    assert window.scene.pose == pose
    assert model.project.history.isClean()

    more(user, "Take it again from the RGT")
    assert np.nanmax(np.abs(kept.selected.z - before[0].z)) < 0.5
    window.commands["Pick major horizons"].trigger()
    user.settle()
    assert min(np.nanmax(np.abs(each.z - 600 - RELIEF)) for each in kept.all[2:]) < 3
    user.press("Ctrl+Z")
    assert len(kept.all) == 2


def test_picks_are_imported_checked_mended_filled_and_exported(user, tmp_path, monkeypatch):
    window, model, section = user.window, user.model, user.window.section
    horizons = window.findChild(Horizons)
    kept, panel, cube = horizons.kept, horizons.check_panel, layered()
    true = 600 + RELIEF
    picks = true.copy()
    picks[4:10, 20:28] += 32
    picks[16:19, 3:7] -= 32
    picks[22:] = np.nan
    rows = [
        f"{cube.geometry.crosslines.value(x):g};0,5;{cube.geometry.inlines.value(i):g};{z:.2f}"
        for (i, x), z in np.ndenumerate(picks)
        if np.isfinite(z)
    ]
    file = tmp_path / "theirs.txt"
    file.write_text(original := "\n".join([*rows, "999;0,5;100;600,0"]).replace(".", ","))
    user.show(cube)

    dialog = preview(user, file)
    for combo in dialog.table.roles:
        user.choose(combo, "Skip")
    user.settle()
    assert not dialog.go.isEnabled()
    assert "needs a Z column" in dialog.notes.text()
    for column, role in ((3, "Z"), (0, "Crossline"), (2, "Inline")):
        dialog.table.roles[column].setCurrentText(role)
        dialog.table.roles[column].activated.emit(0)
    user.settle()
    assert "704 picks" in dialog.found.text()
    assert "1 of the 705 points in theirs.txt lies outside" in dialog.notes.text()
    accept(user, dialog)
    np.testing.assert_allclose(kept.selected.z, picks, atol=0.01)

    user.press("Ctrl+K")
    user.settle()
    listed = [panel.patches.topLevelItem(n) for n in range(panel.patches.topLevelItemCount())]
    assert [[row.text(k) for k in range(3)] for row in listed] == [
        ["Loop skip", "48", "-32 ms"],
        ["Loop skip", "12", "+32 ms"],
    ]
    assert count_colour(user.pixels(window.map), "#ff0000") > 200
    user.click(panel.patches.viewport(), panel.patches.visualItemRect(listed[0]).center())
    assert count_colour(user.pixels(section), "#4cd964", 10) > 50
    assert 108 <= model.view.position.inline <= 118
    assert 320 <= model.view.position.crossline <= 327
    assert section.zoom

    def wrong():
        return int((np.abs(kept.selected.z - true) > 4).sum())

    user.click(panel.mend)
    assert (wrong(), listed[0].text(2), panel.mend.isEnabled()) == (12, "mended", False)
    user.click(panel.mend_all)
    assert wrong() == 0
    assert count_colour(user.pixels(window.map), "#ff0000") == 0
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    user.click(panel.report)
    user.settle()
    assert np.loadtxt(tmp_path / "qc.csv", delimiter=",", skiprows=1)[:, 4].sum() == 60
    assert "theirs" in (tmp_path / "report.html").read_text(encoding="utf-8")
    more(user, "Fill its gaps from the RGT")
    assert np.abs(kept.selected.z - true).max() < 4
    assert not panel.patches.isVisible()
    for _ in range(3):
        user.press("Ctrl+Z")
    assert (wrong(), panel.patches.topLevelItem(0).text(2)) == (60, "-32 ms")

    with choosing(file):
        export(user, HorizonFormat.CSV)
    assert "would replace an input" in window.banner.text
    assert file.read_text() == original
    first = kept.selected
    for format in HorizonFormat:
        with choosing(path := tmp_path / f"out{format.suffix}"):
            export(user, format)
        accept(user, preview(user, path))
        np.testing.assert_allclose(kept.selected.z, first.z, atol=0.02, err_msg=format)
        user.press("Ctrl+Z")

    accept(user, preview(user, file.with_name("out.csv")))
    kept.rename(kept.selected, AWKWARD)
    export(user, HorizonFormat.IRAP)
    (written,) = read_horizons(tmp_path / "b___Top_base_b.irap", cube.geometry).horizons
    np.testing.assert_allclose(written.z, first.z, atol=0.02)
    with answering("Replace") as asked:
        export(user, HorizonFormat.IRAP)
    assert asked == ["That folder already has theirs.irap, b___Top_base_b.irap. Replace them?"]
    (tmp_path / "empty.csv").touch()
    assert preview(user, tmp_path / "empty.csv") is None
    assert "empty.csv" in window.banner.text


def test_a_2d_line_has_kept_horizons_and_their_check_but_no_maps(user, tmp_path):
    window, section = user.window, user.window.section
    horizons = window.findChild(Horizons)
    user.show(layered((1, 120, 120)))
    assert not window.commands["Stratal slice"].isEnabled()
    assert not window.commands["Arbitrary line"].isEnabled()
    x = np.arange(120)
    picks = 600 + x + 32 * ((x >= 50) & (x < 70))
    np.savetxt(tmp_path / "line.txt", np.c_[300 + x, picks], "%d")
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(tmp_path / "line.txt"))])
    how = Qt.DropAction.CopyAction, dropped, LEFT, PLAIN
    for event in (QDragEnterEvent(QPoint(9, 9), *how), QDropEvent(QPointF(9, 9), *how)):
        QApplication.sendEvent(window, event)
    user.settle()
    QTest.keyClick(horizons.importer.dialog.focusWidget(), Qt.Key.Key_Return)
    user.refocus()
    user.settle()
    user.press("Ctrl+K")
    user.settle()
    patches = horizons.check_panel.patches
    patches.setCurrentItem(patches.topLevelItem(0))
    assert count_colour(user.pixels(section), "#ff5c5c", 10) > 100
    user.click(horizons.check_panel.mend)
    np.testing.assert_allclose(horizons.kept.selected.z[0], 600 + x, atol=3)
    more(user, "Flatten on it")
    assert section.caption == "2-D line, flattened on line"
    user.press("F")
    assert user.model.view.datum is None


def test_damaged_horizons_in_a_project_are_refused_by_name(user):
    user.show(cube := dipping_cube((4, 5, 40)))
    sound = {"key": "a", "name": "A", "colour": "#ffc933", "z": np.full((4, 5), 500, np.float32)}
    read = user.controllers.storage.parts["horizons"].read
    assert read(Fields({"kept": [sound]}), cube.geometry)[0].name == "A"
    for damage in (
        {"z": sound["z"].T},
        {"z": sound["z"] * np.inf},
        {"z": sound["z"] * np.nan},
        {"colour": "red; x"},
        {"key": ""},
        {"snap": "middle", "through": [100, 300, 500], "fault_gaps": True},
    ):
        with pytest.raises(DamagedError, match=rf"kept\[0\]\.{next(iter(damage))}"):
            read(Fields({"kept": [sound | damage]}), cube.geometry)
    with pytest.raises(DamagedError, match="different keys"):
        read(Fields({"kept": [sound, sound]}), cube.geometry)
