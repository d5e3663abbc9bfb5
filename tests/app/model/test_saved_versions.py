"""ProjectStorage as each release saved them, but for their folder. Never make these files again."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from support.editing import run
from support.gathers import make_case, write_traces
from support.line_grids import LOOP
from support.window import dipping_cube, relief

from stratal.app.model.domain import Flattened
from stratal.app.panels.gathers.commands import GatherWork
from stratal.core.io.project.archive import VERSION
from stratal.core.io.project.file import read_project
from stratal.core.io.segy.write import write_segy

SAVED = Path(__file__).parents[2] / "fixtures" / "projects"


def open_saved(user, name, folder):
    user.open(shutil.copy(SAVED / name, folder))
    user.settle()


def test_every_version_has_a_saved_project():
    versions = {int(path.name.split("-")[0]) for path in SAVED.glob("*.stratal")}
    assert versions == set(range(1, VERSION + 1))


def test_a_cube_project_of_version_1_opens_whole(user, tmp_path):
    write_segy(tmp_path / "cube.sgy", dipping_cube())
    open_saved(user, "1-cube.stratal", tmp_path)
    window, model = user.window, user.model
    assert not window.banner.text
    assert model.survey.geometry.z.last == 696
    marks = model.solutions.raster.weights().marks
    imported, stick, painted, erased = (3, 28, 15), (8, 22, 35), (12, 6, 40), (12, 5, 25)
    assert [marks[place] for place in (imported, stick, painted, erased)] == [127, 127, 127, -127]
    assert model.solutions.solved_with.seeds == ((124, 314),)
    ((name, points),) = model.solutions.solved_with.ties
    assert (name, len(points)) == ("Tie 1", 2)
    (kept,) = model.view.snapshot.picks
    assert kept.name == "H602"
    assert kept.z[20, 12] == pytest.approx(600 + 4 * relief(8, 0), abs=1)
    assert isinstance(window.section.snapshot.domain, Flattened)
    assert window.map.menu.currentText() == "Structure"

    run(user, "Save as…", tmp_path / "again.stratal")
    again = read_project(tmp_path / "again.stratal").parts
    saved = zipfile.ZipFile(tmp_path / "again.stratal").read("project.json")
    assert json.loads(saved)["version"] == 1
    for name, part in read_project(SAVED / "1-cube.stratal").parts.items():
        for key in part.keys() - {"section_zoom"}:
            np.testing.assert_equal(again[name][key], part[key], f"{name}.{key}")
    assert window.section.box.viewRange()[0] == pytest.approx([306.9, 324.6], abs=0.1)


def test_a_project_of_lines_of_version_2_opens_whole(user, tmp_path):
    for plan in LOOP:
        plan.write(tmp_path)
    open_saved(user, "2-lines.stratal", tmp_path)
    model, grid = user.model, user.model.survey.grid
    assert "left out" not in user.window.banner.text
    assert (grid.balance.misties[1], len(grid.used)) == ((10.89, -35, 33.59), 3)
    assert grid.balance.overruled == {(1, "phase")}
    assert user.window.section.path.title == "west"
    ((_, points),) = model.solutions.solved_with.ties
    places = [grid.geometry.trace_name(*point[:2]) for point in points]
    assert places == ["south, trace 61", "west, trace 1061"]
    (kept,), west = model.view.snapshot.picks, grid.geometry.spans[2]
    assert np.nanstd(kept.z[0, west.traces] - LOOP[2].horizon(0)) < 1
    assert model.solutions.raster.weights().marks[0, west.start + 41, 85] == 127


def test_a_gathers_project_of_version_1_is_corrected_again(user, tmp_path):
    case = make_case(shape=(2, 32))
    write_traces(tmp_path / "gathers.sgy", case.samples, case.geometry, case.offsets)
    (tmp_path / "model.csv").write_text("time,vrms\n0,1700\n2400,2948\n")
    open_saved(user, "1-gathers.stratal", tmp_path)
    recipe, survey = user.find(GatherWork).session.outcome.recipe, user.model.survey
    assert (recipe.velocity, recipe.water, len(recipe.strokes)) == (tmp_path / "model.csv", 200, 1)
    assert case.correlation(survey.volume.data) > case.correlation(
        user.model.project.main.volume.data
    )
