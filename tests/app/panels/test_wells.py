import csv
from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtCore import QMimeData, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent
from support import wells as generated
from support.window import choosing, count_colour

from stratal.app.model.kept.horizon import KeptHorizon
from stratal.app.model.sections import Plane
from stratal.app.model.wells.session import LOG_COLOUR, WELL_COLOUR
from stratal.app.panels.files.opening import Files
from stratal.app.panels.horizons.commands import Horizons
from stratal.app.panels.wells.commands import WellCommands
from stratal.core import Horizon, read_volume, read_wells, write_horizon, write_segy
from stratal.core.io.wells.write import write_well
from stratal.core.wells.path import WellPath

CASE = generated.basin()
WELLS = CASE.well(2, 15, "A-1", shift=12), CASE.well(9, 70, "B-2"), CASE.well(5, 32, "C-3")


def drop(user, *paths):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    how = Qt.DropAction.CopyAction, dropped, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    user.find(Files).eventFilter(user.window, QDropEvent(QPointF(9, 9), *how))
    user.settle()


def command(user, text):
    assert user.window.commands[text].isEnabled()
    user.window.commands[text].trigger()
    user.settle()


def with_wells(user, wells=WELLS):
    user.show(CASE.volume)
    user.controllers.wells.add("Add wells", wells)
    user.settle()
    return user.find(WellCommands)


def test_dropped_wells_are_confirmed_completed_and_saved_without_their_files(user, tmp_path):
    folder, feature = tmp_path / "wells", user.find(WellCommands)
    folder.mkdir()
    write_segy(tmp_path / "cube.sgy", CASE.volume)
    write_horizon(tmp_path / "Middle.csv", CASE.horizon("Middle")[0])
    write_well(folder, replace(WELLS[0], tops=()))
    (folder / "A-1_tops.csv").unlink()
    (folder / "B-2.txt").write_text("MD (m),Time (ms)\n2000,1000\n3000,1400\n")
    user.open(tmp_path / "cube.sgy")
    user.settle()
    assert not feature.panel.isVisible()
    assert not user.window.menus["Wells"].menuAction().isVisible()
    drop(user, folder)
    dialog = feature.importer.dialog
    assert not dialog.go.isEnabled()
    dialog.questions.cellWidget(0, 2).textActivated.emit("one-way")
    user.settle()
    dialog.wells.item(1, 2).setText("30")
    user.settle()
    dialog.go.click()
    user.refocus()
    wells = user.controllers.wells
    assert wells.all[1].checkshots.time(1970) == pytest.approx(2000)
    assert feature.panel.isVisible()
    command(user, "Tie all wells")
    (tmp_path / "A-1 markers.txt").write_text("500\tSand\n600\tChalk\n")
    drop(user, tmp_path / "A-1 markers.txt")
    feature.importer.dialog.go.click()
    user.refocus()
    drop(user, tmp_path / "Middle.csv")
    assert feature.importer.dialog is None
    user.find(Horizons).importer.dialog.reject()
    before = wells.all[0]
    assert (len(before.logs), len(before.tops), round(before.adjustment.shift / 4)) == (3, 2, 3)
    user.controllers.storage.save_now(tmp_path / "work.stratal")
    folder.rename(tmp_path / "gone")
    user.refocus()
    user.open(tmp_path / "work.stratal")
    user.wait_until(lambda: wells.all and wells.all[0] is not before)
    after = wells.all[0]
    assert (after.tops, after.adjustment, after.files) == (
        before.tops,
        before.adjustment,
        before.files,
    )
    np.testing.assert_array_equal(after.time_depth.twt, before.time_depth.twt)
    np.testing.assert_array_equal(after.logs[2].values, before.logs[2].values)
    assert wells.stored.answers["time-kind"] == {"B-2.txt": "one-way"}


def test_wells_show_in_every_view_and_flatten_into_a_correlation_panel(user):
    feature, window = with_wells(user, (CASE.well(2, 15, "A-1"), *WELLS[1:])), user.window
    user.model.view.move_slice(Plane.INLINE, 102)
    for view in (window.section, window.map, window.scene):
        assert count_colour(user.pixels(view), WELL_COLOUR, 12) > 20, view.name
    assert count_colour(user.pixels(window.section), LOG_COLOUR, 12) > 200
    assert [well.name for well in feature.marks.projected] == [
        "A-1",
        "B-2, 175 m off",
        "C-3, 75 m off",
    ]
    user.model.view.layers.set_visible(["well/C-3"], False)
    command(user, "Section through the wells")
    assert [well.name for well in feature.marks.projected] == ["A-1", "B-2"]
    times = np.array([[top[3] for top in well.tops] for well in feature.marks.projected])
    user.flatten()
    user.press("F")
    user.settle()
    ages = np.array([levels for _, _, levels in feature.marks.links.lines])
    assert np.ptp(ages, axis=1).max() < 4 < 15 < np.ptp(times, axis=0).min()
    user.press("Ctrl+Z")
    assert count_colour(user.pixels(window.section), LOG_COLOUR, 12) == 0
    assert not feature.panel.isVisible()


def test_a_tie_is_found_dragged_refused_and_undone(user):
    feature, wells = with_wells(user), user.controllers.wells
    command(user, "Tie a well…")
    view = feature.view
    user.click(view.buttons["Find shift"])
    user.settle()
    assert view.shift.value() == pytest.approx(12, abs=2)
    assert "Correlation 0.9" in view.status.text()
    assert "wrong trace" in view.status.text()

    def drag(knot, by):
        box, start = view.panes[2].box, view.knots[knot].value()
        ends = (
            view.canvas.mapFromScene(box.mapViewToScene(QPointF(0.5, t)))
            for t in (start, start + by)
        )
        user.drag(view.canvas.viewport(), *map(QPointF, ends))
        user.settle()
        return view.knots[knot].value() - start

    assert drag(3, 15) == pytest.approx(15, abs=3)
    stretched = wells.all[0].adjustment
    assert stretched.stretch[3][1] == pytest.approx(15, abs=3)
    assert drag(5, 85) == pytest.approx(0)
    assert "m/s" in user.window.banner.text
    assert wells.all[0].adjustment == stretched
    user.press("Ctrl+Z")
    user.settle()
    assert wells.all[0].adjustment == replace(stretched, stretch=())


def test_tops_steer_name_and_measure_and_logs_are_painted_and_converted(user, tmp_path):
    feature, kept = with_wells(user), user.controllers.kept
    command(user, "Tie all wells")
    command(user, "Use the tops as ties")
    assert [tie.name for tie in user.model.project.settings.value.ties] == list(generated.MARKERS)
    command(user, "Keep the horizons of the tops")
    kept.rename(kept.all[1], "H560")
    command(user, "Name horizons after tops")
    assert [each.name for each in kept.all] == list(generated.MARKERS)
    command(user, "Misfits at the wells…")
    table = feature.misfits.table
    assert (table.rowCount(), table.columnCount()) == (3, 5)
    assert abs(float(table.item(1, 2).text())) < 2
    user.controllers.wells.show("AI", 500)
    command(user, "Paint the log")
    painted = user.controllers.volumes.first.volume.data
    assert np.abs(painted / CASE.impedance - 1)[..., 70:-25].mean() < 0.025
    with choosing(tmp_path / "AI.sgy"):
        command(user, "Export the painted log…")
    np.testing.assert_array_equal(read_volume(tmp_path / "AI.sgy").data, painted)
    command(user, "Convert to depth…")
    with choosing(tmp_path):
        feature.depth.go.click()
    user.settle()
    rows = list(csv.DictReader((tmp_path / "Middle.csv").read_text().splitlines()))
    truth = CASE.horizon("Middle")[1]
    errors = [
        float(r["z"]) / truth[int(r["inline"]) - 100, int(r["crossline"]) - 300] - 1 for r in rows
    ]
    assert np.abs(errors).mean() < 0.005
    assert feature.depth.table.rowCount() == 9
    feature.depth.close()
    assert user.controllers.volumes.first.name == "AI (m/s)*(kg/m3)"
    user.controllers.wells.remove("C-3")
    assert user.controllers.volumes.first.name.endswith(" (out of date)")


def test_a_constant_velocity_needs_no_well(user, tmp_path):
    user.show(CASE.volume)
    geometry = CASE.volume.geometry
    top = Horizon("Top", np.full(geometry.shape[:2], 600, np.float32), geometry)
    user.controllers.kept.add("Keep", [KeptHorizon(top)])
    command(user, "Convert to depth…")
    with choosing(tmp_path):
        user.find(WellCommands).depth.go.click()
    user.settle()
    rows = csv.DictReader((tmp_path / "Top.csv").read_text().splitlines())
    assert {float(row["z"]) for row in rows} == {0.3 * 2000}


def saved_and_reopened(user, cube_file, wells):
    user.open(cube_file)
    user.settle()
    user.controllers.wells.add("Add wells", wells)
    user.controllers.storage.save_now(path := cube_file.with_suffix(".stratal"))
    user.model.project.wells.clear()
    user.open(path)
    user.settle()
    return user.model.project.wells.value.wells


def test_a_well_of_whole_numbers_is_saved_and_opens(user, cube_file):
    path = WellPath(*np.array([[0, 900], [5, 5], [7, 7], [-30, 870]]))
    (well,) = saved_and_reopened(user, cube_file, [replace(WELLS[0], path=path)])
    assert well.path.tvdss.tolist() == [-30, 870]


def test_the_public_wells_are_saved_and_open(user, cube_file, shared):
    wells = [
        w
        for name in ("f3", "boreas", "volve")
        for w in read_wells(shared / "data/wells" / name).wells
    ]
    found = saved_and_reopened(user, cube_file, wells)
    assert [(w.name, w.tops, len(w.logs)) for w in found] == [
        (w.name, w.tops, len(w.logs)) for w in wells
    ]
