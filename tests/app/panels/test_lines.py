"""A grid of 2-D lines in the window."""

import csv
import json
import os
import re
import shutil
import zipfile

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox
from support.editing import run
from support.line_grids import APART, LOOP, relief
from support.lines_window import LinesInterpreter, drop, on_horizon, show_line, type_mistie
from support.window import answering, choosing, count_colour, dipping_cube

from stratal.app.model.guidance import with_whole_ties
from stratal.app.model.kept.steering import steered_settings
from stratal.app.model.pictures.readout import read_out
from stratal.app.model.wells.session import WELL_COLOUR
from stratal.app.panels.lines.commands import LineCommands
from stratal.app.panels.wells.commands import WellCommands
from stratal.core import Point, write_segy
from stratal.core.lines.tracking import track_lines
from stratal.core.wells.logs import Log
from stratal.core.wells.path import WellPath
from stratal.core.wells.time_depth import TimeDepth
from stratal.core.wells.well import Top, Well
from stratal.resources import theme

PLANS = (*LOOP, APART)
SOUTH, NORTH, WEST, EAST = LOOP


@pytest.fixture
def lines(user, tmp_path):
    """The window's feature, with the five lines open."""
    (tmp_path / "seismic").mkdir()
    drop(user, [plan.write(tmp_path / "seismic") for plan in PLANS])
    return user.find(LineCommands)


def keep(user, plan=SOUTH, age=300):
    """Keep the reflection nearest an age, and give its age."""
    user.press("K")
    user.click(user.window.section.canvas, on_horizon(user, plan, 60, age))
    user.settle()
    user.press("Esc")
    return recorded(user, plan)[60] - plan.horizon(0)[60]


def recorded(user, plan):
    """The kept horizon on a line, at the times of its file."""
    horizon = user.controllers.kept.selected.horizon
    span = next(each for each in horizon.geometry.spans if each.name == plan.name)
    return horizon.z[0, span.traces] + span.shift


def test_dropped_lines_open_as_a_grid_and_its_controls_go_with_it(user, tmp_path):
    lines, window = user.find(LineCommands), user.window
    assert lines.dock.isHidden()
    assert lines.choice.isHidden()
    (tmp_path / "junk.sgy").write_bytes(bytes(5000))
    drop(user, [*(plan.write(tmp_path) for plan in PLANS), tmp_path / "junk.sgy"])
    grid_only = lines.base_map, lines.dock, lines.choice
    assert "junk.sgy is left out" in window.banner.text
    assert "apart crosses no other line, so it is untied" in window.banner.text
    assert not any(each.isHidden() for each in (*grid_only, window.scene))
    assert window.map.isHidden()
    assert lines.choice.itemText(4) == "apart (untied)"
    assert count_colour(user.pixels(window.scene), "#808080") > 3000
    assert count_colour(user.pixels(lines.base_map), theme.PLANES[0]) > 100
    assert len(lines.marks.lines.lines) == 2

    for name in ("a.sgy", "b.sgy"):  # several cubes are no grid
        write_segy(tmp_path / name, dipping_cube())
    drop(user, [tmp_path / "a.sgy", tmp_path / "b.sgy"])
    assert user.model.survey.name == "a.sgy"
    assert all(each.isHidden() for each in grid_only)
    assert not lines.marks.lines.lines


def test_every_view_leads_to_a_line_and_a_key_turns_at_a_crossing(user, lines):
    section, view = user.window.section, user.model.view
    user.hover(section.canvas, section.position_of(30, 300))
    user.press("O")
    user.settle()
    assert (section.path.title, section.axes[0].first) == ("west", 1001)
    assert dict(read_out(view.snapshot, view.position))["Trace"] == "1021"
    section.zoom_to((1081, 1111), (200, 400))
    user.hover(section.canvas, section.position_of(1090, 300))
    user.press("O")
    user.settle()
    (left, right), down = section.box.viewRange()
    assert (section.path.title, down) == ("north", pytest.approx([200, 400]))
    assert right - left == pytest.approx(30 * 25.7 / 20.1, rel=0.03)  # the same on the ground
    user.press("Z")
    assert lines.choice.currentText() == "south"

    user.click(lines.base_map.canvas, lines.base_map.position_of(*EAST.track[50]))
    assert dict(read_out(view.snapshot, view.position))["Line"] == "east"
    scene, (x, y) = user.window.scene, SOUTH.track[60]
    user.click(scene.canvas, scene.position_of(Point(y, x, 100)))
    assert view.position.crossline == pytest.approx(60, abs=2)
    table = lines.panel.crossings
    user.window.show_dock(lines.dock)
    user.click(table.viewport(), table.visualRect(table.model().index(3, 1)).center())
    user.settle()
    assert section.path.title == "north"


def test_a_horizon_clicked_on_one_line_is_on_all_and_is_exported(user, lines, tmp_path):
    user.flatten()
    age = keep(user)
    for plan in LOOP:
        assert np.nanmax(np.abs(recorded(user, plan) - plan.horizon(age))) < 4
    assert lines.base_map.colour_bar.scale.label == "Time (ms)"
    show_line(user, "west")
    assert count_colour(user.pixels(user.window.section), user.controllers.kept.all[0].colour) > 500

    user.model.view.set_horizon_count(1)
    (out := tmp_path / "out").mkdir()
    run(user, "Export results…", out)
    assert (out / "west/rgt.sgy").exists()
    rows = list(csv.DictReader(next(out.glob("kept*/*.csv")).read_text("utf-8").splitlines()))
    assert {row["trace"] for row in rows if row["line"] == "west"} <= set(
        map(str, range(1001, 1121))
    )


def test_a_shift_that_is_typed_moves_a_line_with_its_work_and_is_undone(user, lines):
    model = user.model
    user.flatten()
    keep(user)
    user.press("T")
    for trace in (10, 100):
        user.click(user.window.section.canvas, on_horizon(user, SOUTH, trace, 450))
    user.press("Esc")
    user.settle()
    before = model.survey, model.project.settings.value, recorded(user, SOUTH)
    shift = model.survey.grid.balance.misties[0].shift
    type_mistie(user, 0, 1, f"{shift + 8:.2f}".replace(".", ","))
    user.settle()
    assert model.survey.grid.balance.misties[0].shift == pytest.approx(shift + 8)
    old, new = (survey.samples.data[0, :120] for survey in (before[0], model.survey))
    assert np.abs(new[:, 30:300] - old[:, 34:304]).max() < 1e-3 * np.abs(old).max()
    assert recorded(user, SOUTH) == pytest.approx(before[2], abs=1e-3, nan_ok=True)
    tie = model.project.settings.value.ties[0]
    assert tie.points[0].z == pytest.approx(before[1].ties[0].points[0].z - 8)
    assert user.controllers.flattener.up_to_date

    user.press("Ctrl+Z")
    user.settle()
    assert model.project.settings.value == before[1]
    np.testing.assert_array_equal(model.survey.samples.data, before[0].samples.data)
    type_mistie(user, 0, 3, "-2")
    assert "The gain of south cannot be -2" in user.window.banner.text


def test_wells_are_drawn_on_the_lines_near_them_and_their_tops_tie_the_grid(user, lines):
    z, wells = np.array([50.0, 700]), []
    for name, plan, trace in (("Near", WEST, 25), ("Far", APART, 40)):
        top = Top("Sand", 300 + float(relief(*plan.track[trace])))
        path, log = WellPath.vertical(*plan.track[trace], 0), Log("GR", "API", z, z / 10)
        wells.append(Well(name, path, TimeDepth(z, z), (log,), (top,)))
    user.controllers.wells.add("Add wells", wells)
    user.settle()
    marks = user.find(WellCommands).marks
    for line, trace, name in (("south", 27, r"Near, 13\d m off"), ("west", 1026, "Near")):
        show_line(user, line)
        [(shown, across, *_)] = marks.projected
        assert re.fullmatch(name, shown)
        assert across == pytest.approx(trace, abs=1)
    assert count_colour(user.pixels(lines.base_map), WELL_COLOUR) > 40
    user.window.commands["Use the tops as ties"].trigger()
    user.window.commands["Keep the horizons of the tops"].trigger()
    user.settle()
    user.window.commands["Paint the log"].trigger()
    user.settle()
    assert np.nanmax(np.abs(recorded(user, APART) - APART.horizon(300))) < 4
    assert len(user.controllers.volumes.names) == 2
    for name in ("Convert to depth…", "Export the painted log…", "Export the volume flattened…"):
        assert not user.window.commands[name].isEnabled()


def test_a_line_whose_crossings_are_unticked_is_untied(user, lines):
    table = lines.panel.crossings.model()
    for row in (0, 1):
        table.setData(table.index(row, 0), Qt.CheckState.Unchecked, Qt.ItemDataRole.CheckStateRole)
    user.settle()
    assert "south crosses no other line" in user.window.banner.text
    lines.panel.reset.click()
    user.settle()
    assert user.model.survey.grid.untied == [4]


def test_a_project_finds_its_moved_lines_and_keeps_the_work_on_a_lost_one(user, lines, tmp_path):
    model, project = user.model, tmp_path / "work.stratal"
    keep(user)
    type_mistie(user, 2, 2, "45")
    user.settle()
    run(user, "Save", project)
    assert json.loads(zipfile.ZipFile(project).read("project.json"))["version"] == 2
    saved = model.survey.samples.data, model.project.misties.value, recorded(user, WEST)

    (tmp_path / "seismic").rename(moved := tmp_path / "elsewhere")
    shutil.move(moved / "west.sgy", tmp_path / "west.aside")
    with answering("Find south.sgy"), choosing(moved / "south.sgy"):
        user.controllers.loader.open(project)
        user.settle()
    assert "west.sgy is left out. It is no longer at" in user.window.banner.text
    assert model.solutions.tracking.solved == [0, 1, 3, 4]
    run(user, "Save", project)

    shutil.move(tmp_path / "west.aside", tmp_path / "west.sgy")  # beside the project
    user.open(project)
    user.settle()
    now = model.survey.samples.data, model.project.misties.value, recorded(user, WEST)
    np.testing.assert_equal(now, saved)
    assert not user.controllers.storage.unsaved


def test_hasty_work_on_lines_ends_in_the_horizons_of_its_edits(user, lines, tmp_path, monkeypatch):
    """STRATAL_SOAK_STEPS and STRATAL_SOAK_SEED ask for a longer run, or another."""
    interpreter = LinesInterpreter(user, tmp_path, int(os.environ.get("STRATAL_SOAK_SEED", 0)))
    monkeypatch.setattr(QMessageBox, "exec", interpreter.answer)
    user.flatten()
    for _ in range(int(os.environ.get("STRATAL_SOAK_STEPS", 30))):
        interpreter.step()
    user.settle()
    model = user.model
    if interpreter.excused or model.solutions.tracking is None:  # as saved after Cancel
        user.flatten()
    refusals = re.compile("outside the record|no seismic there|no picks|left to track|these picks")
    assert [each for each in interpreter.failures if not refusals.search(each)] == []
    grid, edits = model.survey.grid, model.project.faults.value
    assert grid.balance == model.project.misties.value
    np.testing.assert_array_equal(model.survey.samples.data, grid.balanced().data)
    weights = edits.weights(grid.geometry) if edits else None
    settings = with_whole_ties(steered_settings(model.project))
    expected = track_lines(grid, settings, weights=weights).strata
    np.testing.assert_array_equal(model.solutions.strata.positions, expected.positions)
    assert user.window.section.snapshot is user.window.scene.snapshot is model.view.snapshot
    shifts = [span.shift for span in grid.geometry.spans]
    for kept in user.controllers.kept.all:
        assert [span.shift for span in kept.horizon.geometry.spans] == shifts
