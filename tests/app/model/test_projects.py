import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support.editing import click, drag, projects, run
from support.window import answering, choosing, dipping_cube

from stratal.app.model.domain import Flattened
from stratal.app.model.sections import Plane
from stratal.core.faults.weights import Weights
from stratal.core.flatten.settings import DEFAULT_SETTINGS, Method
from stratal.core.io.import_settings import Crop, ImportSettings
from stratal.core.io.project.file import read_project, write_project
from stratal.core.io.segy.write import write_segy
from stratal.core.survey import Volume

# Paints, waits for the autosave, and dies without a word.
CRASH = """
import os, sys
from pathlib import Path
from support.editing import drag, projects
from support.window import User, start_application

application = start_application()
folder = Path(sys.argv[1])
user = User(folder / "preferences.ini")
projects(user).autosave.timer.setInterval(10)
user.open(folder / "work.stratal")
user.settle()
user.press("B")
drag(user, (20, 10), (20, 60))
user.wait_until(lambda: list((folder / "autosave").glob("[!.]*.stratal")))
os._exit(9)
"""


@pytest.fixture
def saved(user, tmp_path):
    """A window with a stroke and two seeds on cube.sgy, saved as work.stratal."""
    write_segy(tmp_path / "cube.sgy", dipping_cube())
    user.open(tmp_path / "cube.sgy")
    user.settle()
    user.press("B")
    drag(user, (5, 10), (6, 60))
    user.press("D")
    for x in (10, 28):
        click(user, x, 30)
    run(user, "Save", tmp_path / "work.stratal")
    return tmp_path / "work.stratal"


def reopen(user, path):
    user.open(path)
    user.settle()


def test_import_settings_views_and_unknown_parts_are_kept(user, tmp_path):
    model, path = user.model, tmp_path / "work.stratal"
    write_segy(tmp_path / "cube.sgy", dipping_cube())
    user.controllers.loader.open(tmp_path / "cube.sgy", ImportSettings(crosslines=Crop(304, 325)))
    user.settle()
    user.flatten()
    model.view.change_display(colour_map="crameri:vik", clip=95.0, flip_polarity=True)
    model.view.set_horizon_count(4)
    model.view.layers.set_visible(["horizon/1"], False)
    user.press("C")
    user.press("X")
    user.press("F")
    user.press("L")
    run(user, "Save", path)
    seen = model.view.display, model.view.position, model.view.horizons.shown()
    project = read_project(path)
    later = {"cores": {"logs": [np.arange(5.0)], "name": "Ø-1"}}
    write_project(path, replace(project, parts=project.parts | later))

    user.show(dipping_cube())
    model.view.change_display(clip=80.0)
    model.view.set_horizon_count(7)
    model.view.layers.set_visible(["horizon/1"], True)
    user.press("L")
    reopen(user, path)
    assert model.survey.geometry.crosslines.count == 22
    assert (model.view.display, model.view.position, model.view.horizons.shown()) == seen
    assert model.view.direction is Plane.CROSSLINE
    assert isinstance(user.window.section.snapshot.domain, Flattened)
    assert not user.window.commands["Live"].isChecked()
    assert not user.window.banner.text
    run(user, "Save as…", tmp_path / "again.stratal")
    cores = read_project(tmp_path / "again.stratal").parts["cores"]
    assert (cores["name"], cores["logs"][0].tolist()) == ("Ø-1", [0, 1, 2, 3, 4])


def test_a_survey_that_has_moved_is_found_or_asked_for(user, saved, tmp_path):
    model, edits = user.model, user.model.project.faults.value
    (both := tmp_path / "both").mkdir()
    for name in ("cube.sgy", "work.stratal"):
        shutil.move(tmp_path / name, both)
    reopen(user, both / "work.stratal")
    assert (model.survey.file.path, model.project.faults.value) == (both / "cube.sgy", edits)

    renamed, before = (both / "cube.sgy").rename(tmp_path / "renamed.sgy"), model.survey
    with answering("Cancel") as asked:
        reopen(user, both / "work.stratal")
    assert "cube.sgy" in asked[0]
    assert model.survey is before
    with answering("Find"), choosing(renamed):
        user.controllers.loader.open(both / "work.stratal")
        user.settle()
    assert (model.survey.file.path, model.project.faults.value) == (renamed, edits)
    assert user.window.isWindowModified()
    user.press("Ctrl+S")
    user.settle()
    assert read_project(both / "work.stratal").source.path == renamed


def test_a_survey_that_has_changed_is_reported_and_the_project_is_left_alone(user, saved):
    model, cube, seismic = user.model, dipping_cube(), saved.with_name("cube.sgy")
    strokes = model.project.faults.value.strokes
    model.project.faults.change("Import", base=Weights(np.ones(cube.data.shape, np.int8)))
    run(user, "Save", saved)
    write_segy(seismic, Volume.from_array(-cube.data, cube.geometry))
    reopen(user, saved)
    assert user.window.banner.text.startswith("The samples of cube.sgy have changed")
    assert model.project.faults.value.base.marks.all()

    write_segy(seismic, dipping_cube((24, 20, 80)))
    reopen(user, saved)
    said = user.window.banner.text
    assert "crosslines were 300 to 331 by 1 and are now 300 to 319" in said
    assert "(weights)" in said
    assert (model.project.faults.value.strokes, model.project.faults.value.base) == (strokes, None)
    assert model.project.settings.value.seeds == ((124, 310),)
    assert user.controllers.storage.path is None
    assert user.window.isWindowModified()


def test_a_bad_project_leaves_the_open_work_as_it_was(user, saved):
    model, bad, project = user.model, saved.with_name("bad.stratal"), read_project(saved)
    before = model.survey, model.project.faults.value, model.project.settings.value
    bad.write_bytes(saved.read_bytes()[:-40])
    reopen(user, bad)
    assert user.window.banner.text.startswith("bad.stratal is damaged")
    project.parts["view"]["horizon_count"] = 10**9
    write_project(bad, project)
    reopen(user, bad)
    assert "view.horizon_count" in user.window.banner.text
    assert (model.survey, model.project.faults.value, model.project.settings.value) == before
    assert user.controllers.storage.path == saved


def test_closing_with_unsaved_work_asks_and_stays_if_the_save_fails(user, saved):
    window, commands = user.window, projects(user)
    commands.autosave.timer.setInterval(1)
    click(user, 20, 30)
    user.wait_until(lambda: list(commands.autosave.folder.glob("[!.]*.stratal")))
    assert commands.autosave.orphan() is None, "its window is alive"
    with answering("Cancel"):
        assert not window.close()
    commands.storage.set_path(saved / "under a file.stratal")
    with answering("Save"):
        assert not window.close()
    assert window.banner.text.startswith("Cannot write")
    commands.storage.set_path(saved)
    with answering("Save"):
        assert window.close()
    assert len(read_project(saved).parts["flatten"]["seeds"]) == 3
    assert not list(commands.autosave.folder.iterdir())


def test_work_is_offered_back_after_a_crash(user, saved, monkeypatch):
    last_save, commands = saved.read_bytes(), projects(user)
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]), prepend=os.pathsep)
    crash = subprocess.run([sys.executable, "-c", CRASH, saved.parent], timeout=300)
    assert crash.returncode == 9
    with answering("Not now") as asked:
        assert not commands.offer_recovery()
    assert "work.stratal" in asked[0]
    with answering("Recover"):
        assert commands.offer_recovery()
    user.settle()
    assert len(user.model.project.faults.value.strokes) == 2
    assert (commands.storage.path, user.window.isWindowModified()) == (saved, True)
    assert saved.read_bytes() == last_save
    run(user, "Save", saved)
    parts = read_project(saved).parts
    assert len(parts["faults"]["strokes"]) == 2
    assert "autosave" not in parts
    assert not list(commands.autosave.folder.iterdir())


def test_the_next_survey_has_nothing_of_the_last_project(user, saved):
    window, model = user.window, user.model
    assert window.windowTitle() == "work.stratal[*] - Stratal"
    model.project.settings.change("Set", auto_faults=False, epsilon=0.5, method=Method.PAINTING)
    with answering("Discard"):
        reopen(user, saved.with_name("cube.sgy"))
    assert model.project.settings.value == DEFAULT_SETTINGS
    assert window.windowTitle() == "cube.sgy[*] - Stratal"
