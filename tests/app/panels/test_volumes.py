import shutil
from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtWidgets import QFileDialog
from support.large import browse, work_on
from support.window import choosing, dipping_cube, relief

from stratal.app.model.large.budget import MemoryBudget, sample_bytes, solve_bytes
from stratal.app.panels.status import StatusBar
from stratal.app.panels.volumes import VolumePanel
from stratal.core import Axis, Volume, read_volume, write_segy


def write_impedance(path, grid):
    """5000 plus 20 for each sample of age, at half the sampling, on the first 20 crosslines."""
    grid = replace(grid, crosslines=Axis(300, 1, 20), z=Axis(400, 8, grid.z.count // 2 + 1, "ms"))
    i, x, k = np.indices(grid.shape)
    write_segy(path, Volume.from_array(5000 + 20 * (2 * k - relief(i, x)), grid))
    return path


def add(user, *paths):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, paths)), ""))
        user.window.commands["Add volumes…"].trigger()
    user.settle()


@pytest.fixture
def impedance(user, cube_file, tmp_path):
    user.open(cube_file)
    user.settle()
    return write_impedance(tmp_path / "impedance.sgy", dipping_cube().geometry)


def is_grey(user, crossline):
    section = user.window.section
    return np.ptp(user.colour_at(section, section.position_of(crossline, 500))) < 12


def test_volumes_are_switched_blended_and_shown_as_rgb(user, impedance, tmp_path):
    panel, section = user.find(VolumePanel), user.window.section
    assert not panel.isVisible()
    (tmp_path / "notes.sgy").write_text("not seismic")
    add(user, tmp_path / "notes.sgy", impedance)
    assert "notes.sgy is left out" in user.window.banner.text
    assert not is_grey(user, 305)
    user.hover(section.canvas, section.position_of(308, 500))
    assert "impedance 5424" in user.find(StatusBar).readout.text()
    user.press("V")
    assert is_grey(user, 305)

    user.choose(panel.mix, "Blend two")
    user.choose(panel.choices[1], "impedance")
    assert (is_grey(user, 305), is_grey(user, 325)) == (False, True)
    user.choose(panel.mix, "Three as RGB")
    red, green, blue = user.colour_at(section, section.position_of(325, 500))
    assert (red, green) == (blue, 0)
    assert user.colour_at(section, section.position_of(305, 700))[1] > 200
    user.press("Ctrl+Z")
    assert is_grey(user, 305)
    assert not panel.isVisible()


def test_a_volume_is_flattened_and_sliced_with_the_surveys_rgt(user, impedance, tmp_path):
    add(user, impedance)
    user.flatten()
    user.press("H")
    user.settle()
    age = user.controllers.slider.slider.age
    assert np.ptp(user.window.map.content.pixels[:, :20].astype(int), axis=(0, 1)).max() < 8
    for command in ("Export the volume flattened…", "Extract the volume on horizons…"):
        with choosing(tmp_path):
            user.window.commands[command].trigger()
        user.settle()
    true = 5000 + 20 * (np.arange(80) - relief(12, 16))
    flat = read_volume(tmp_path / "impedance_flat.sgy").data
    np.testing.assert_allclose(flat[:, :20, 15:65] - true[15:65], 0, atol=8)
    table = np.genfromtxt(next(tmp_path.glob("impedance_on_*.csv")), delimiter=",", names=True)
    assert table.size == 24 * 20
    np.testing.assert_allclose(table["value"], true[round((age - 400) / 4)], atol=8)


def test_a_project_finds_a_moved_volume_and_names_a_lost_one(user, impedance, tmp_path):
    add(user, impedance)
    user.controllers.storage.save_now(tmp_path / "work.stratal")
    (moved := tmp_path / "moved").mkdir()
    for name in ("work.stratal", "cube.sgy", "impedance.sgy"):
        shutil.move(tmp_path / name, moved)
    user.open(moved / "work.stratal")
    user.settle()
    assert not is_grey(user, 305)
    (moved / "impedance.sgy").unlink()
    user.open(moved / "work.stratal")
    user.settle()
    assert "impedance.sgy" in user.window.banner.text
    assert is_grey(user, 305)
    assert len(user.model.project.volumes.value) == 1


def test_volumes_give_way_to_the_memory_budget(user, impedance, tmp_path):
    grid, volumes = user.model.survey.geometry, user.controllers.volumes
    user.model.set_budget(MemoryBudget(4 * (solve_bytes(grid) + sample_bytes(grid))))
    add(user, impedance, shutil.copy(impedance, tmp_path / "second.sgy"))
    user.press("V")
    user.settle()
    assert [each.name for each in user.model.solutions.volumes.values()] == ["second"]
    user.choose(user.find(VolumePanel).mix, "Blend two")
    volumes.choose(0, user.model.project.volumes.value[0].key)
    user.settle()
    assert "Showing impedance needs" in user.window.banner.text


def test_a_large_survey_shows_its_volumes_within_a_region(user, tmp_path):
    browse(user, tmp_path)
    add(user, write_impedance(tmp_path / "impedance.sgy", user.model.survey.geometry))
    assert user.model.view.snapshot.mix is None
    work_on(user, (120, 160), (310, 340))
    shown = user.model.view.snapshot.shown.volume
    assert shown.geometry == user.model.survey.geometry
    assert shown.data[0, 0, 0] == pytest.approx(5000 - 20 * relief(10, 10))
    work_on(user, (120, 160), (330, 345))
    assert np.isnan(user.model.view.snapshot.shown.volume.data).all()
    assert "overlap" not in user.window.banner.text


def test_a_computed_volume_goes_with_the_samples_that_it_was_made_from(user):
    user.show(dipping_cube())
    volumes, survey = user.controllers.volumes, user.model.survey
    volumes.add_computed("Envelope", Volume.from_array(np.abs(survey.volume.data), survey.geometry))
    assert not is_grey(user, 305)
    user.model.replace_samples(replace(survey))
    assert list(volumes.names.values()) == ["cube"]
    assert is_grey(user, 305)
