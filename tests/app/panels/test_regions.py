"""A large survey in the real window: browsing it, and working on one region after another."""

import shutil
import threading
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtWidgets import QInputDialog
from support.editing import click, drag, projects, run
from support.large import SHAPE, browse, fault_weights, large, rest, work_on
from support.window import User, choosing, count_colour, dipping_cube, relief

from stratal.app.model.datasets import BrowsedDataset
from stratal.app.model.kept.horizons import KeptHorizons
from stratal.app.model.large import browser, refining
from stratal.app.model.large.budget import MemoryBudget
from stratal.app.model.large.region import Region
from stratal.app.model.project.autosave import AUTOSAVE
from stratal.app.model.sections import Plane
from stratal.app.panels.files.opening import Files
from stratal.app.panels.horizons.commands import Horizons
from stratal.app.panels.status import StatusBar
from stratal.core.flatten.settings import Seed
from stratal.core.io.opening import read_volume
from stratal.core.io.project.file import read_project
from stratal.core.io.reading import SampleReader
from stratal.core.io.segy.write import write_segy
from stratal.core.survey import Point
from stratal.resources import theme

SAVED = Path(__file__).parents[2] / "fixtures" / "projects"
WEST, EAST = ((100, 146), (300, 325)), ((132, 178), (320, 347))


@pytest.fixture(autouse=True)
def _only_workers_read(monkeypatch):
    monkeypatch.setattr(refining, "PAUSE_MS", 1)
    monkeypatch.setattr(browser, "LEVEL_TRACES", (30, 200, 10_000))
    read = SampleReader.traces

    def checked(reader, *arguments):
        is_browsed = reader._path.name in ("cube.sgy", "weights.sgy")
        assert not (is_browsed and threading.current_thread() is threading.main_thread())
        return read(reader, *arguments)

    monkeypatch.setattr(SampleReader, "traces", checked)


def likeness(user, view, places, amplitudes):
    """The correlation of the greys on a view with the amplitudes that should be there."""
    pixels, spots = user.pixels(view), [view.position_of(*place) for place in places]
    return np.corrcoef([pixels[int(at.y()), int(at.x()), 0] for at in spots], amplitudes)[0, 1]


def test_a_large_survey_is_browsed_and_survives_the_loss_of_its_file(user, tmp_path):
    browse(user, tmp_path)
    window, model, data = user.window, user.model, dipping_cube(SHAPE).data
    assert large(user).bar.title.text() == "Browsing 614 kB"
    user.enter(window.section.slider.number, 110)
    user.enter(window.map.slice.slider.number, 480)
    rest(user)
    along = np.setdiff1d(np.arange(2, 38), [5, 24])  # off the dashed lines
    on_section = zip(300 + along, 400 + 8 * along + 4, strict=True)
    assert likeness(user, window.section, on_section, data[5, along, 2 * along + 1]) > 0.9
    on_map = zip(300 + along, 100 + 2 * along, strict=True)
    assert likeness(user, window.map, on_map, data[along, along, 20]) > 0.9

    model.view.set_cursor(Point(160, 340, 700))  # on no slice that has been read
    user.settle()
    assert f"Amplitude {data[30, 40, 75]:.5g}" in window.findChild(StatusBar).readout.text()
    user.press("B")
    drag(user, (10, 10), (12, 70))
    user.press("Esc")
    for view in (window.section, window.map):
        pixels = user.pixels(view).astype(int)
        assert (pixels[..., 0] > pixels[..., 1] + 80).sum() > 30

    (tmp_path / "cube.sgy").rename(tmp_path / "away.sgy")
    model.view.move_slice(Plane.INLINE, 170)
    user.settle()
    assert "cube.sgy is no longer at" in window.banner.text
    run(user, "Save as…", tmp_path / "work.stratal")
    assert len(read_project(tmp_path / "work.stratal").parts["faults"]["strokes"]) == 1
    (tmp_path / "away.sgy").rename(tmp_path / "cube.sgy")
    model.view.move_slice(Plane.INLINE, 172)
    user.settle()
    assert window.section.path.title == "Inline 172"


def test_flatten_offers_a_region_which_is_dragged_and_must_fit(user, tmp_path, monkeypatch):
    browse(user, tmp_path)
    window, model, panel = user.window, user.model, large(user).panel
    user.click(user.button("Flatten"))
    user.settle()
    assert "region" in window.banner.text
    assert panel.go.isEnabled()
    user.click(panel.everything)
    assert "needs 3.07 MB of memory and there is room for 2 MB" in panel.need.text()
    assert not panel.go.isEnabled()
    user.settle()
    user.drag(window.map.canvas, window.map.position_of(330, 160), window.map.position_of(305, 120))
    assert large(user).regions.draft == ((120, 160), (305, 330), (400, 716))
    drag(user, (5, 10), (30, 70))
    assert large(user).regions.draft == ((120, 160), (305, 330), (440, 680))
    assert "666 kB" in panel.need.text()
    assert count_colour(user.pixels(window.map), theme.CURSOR) > 200
    user.click(panel.go)
    user.settle()
    z = model.solutions.strata.horizon(model.solutions.strata.age_at(Point(120, 305, 520)))
    assert z == pytest.approx(520 + 4 * relief(*np.indices((21, 26))), abs=1.5)

    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("1GB", True))
    window.commands["Memory…"].trigger()
    user.press("R")
    user.click(panel.everything)
    assert panel.go.text() == "Load the whole survey"
    user.click(panel.go)
    user.settle()
    assert model.solutions.strata.geometry.shape == SHAPE
    later = User(tmp_path / "preferences.ini")
    assert later.model.budget == MemoryBudget(10**9)
    later.leave()


def make_work(user, folder):
    """Imported weights, and a seed, a tie, a stick and a horizon in the west."""
    write_segy(folder / "weights.sgy", fault_weights())
    browse(user, folder)
    work_on(user, *WEST)
    run(user, "Import weights…", folder / "weights.sgy")
    user.flatten()
    user.press("D")
    click(user, 3, 20)
    user.press("T")
    click(user, 4, 30)
    click(user, 22, 30 + relief(0, 18))
    user.press("S")
    drag(user, (8, 5), (9, 15))
    user.press("K")
    click(user, 10, 50)
    user.press("Esc")
    user.settle()


def check_east(user):
    """The work of `make_work`, with a tie point more, as it is seen from the east."""
    model, kept = user.model, user.window.findChild(KeptHorizons)
    assert model.survey.geometry.shape == (24, 28, 80)
    assert (len(model.project.settings.value.seeds), model.solutions.solved_with.seeds) == (1, ())
    assert (
        len(model.project.settings.value.ties[0].points),
        len(model.solutions.solved_with.ties[0].points),
    ) == (
        3,
        2,
    )
    assert len(model.project.faults.value.faults) == 1
    assert np.argwhere(model.solutions.raster.weights().marks).tolist() == [[19, 20, 10]]
    assert np.isfinite(kept.all[0].z).all()
    assert kept.stored[0].z.shape == SHAPE[:2]
    assert np.isnan(kept.stored[0].z[0, 47])


def test_work_outlives_its_region_and_undo_and_saving(user, tmp_path):
    make_work(user, tmp_path)
    window, model, kept = user.window, user.model, user.window.findChild(KeptHorizons)
    (west,) = kept.stored
    assert (len(model.solutions.solved_with.seeds), len(model.solutions.solved_with.ties)) == (1, 1)
    run(user, "Export weights…", tmp_path / "west.sgy")
    assert read_volume(tmp_path / "west.sgy").data.min(axis=(0, 2))[[0, 8]].tolist() == [1, 0]

    user.click(large(user).bar.buttons["Back to the whole survey"])
    rest(user)
    assert count_colour(user.pixels(window.section), west.colour) > 100
    user.press("T")
    click(user, 22, 30 + relief(0, 18))
    click(user, 44, 30 + relief(0, 40))
    work_on(user, (160, 178), (330, 347))
    assert model.solutions.tracking
    assert not kept.all
    work_on(user, *EAST)
    np.testing.assert_array_equal(kept.all[0].z[:8, :6], west.z[16:, 20:])
    window.findChild(Horizons).keeper.fill(west.key)
    user.settle()
    check_east(user)
    user.press("Ctrl+K")
    user.settle()
    assert window.findChild(Horizons).checks.current
    user.press("Ctrl+Z")
    assert kept.stored == (west,)
    user.press("Ctrl+Y")
    work_on(user, *EAST)

    run(user, "Save as…", tmp_path / "work.stratal")
    assert (tmp_path / "work.stratal").stat().st_size < 20_000
    before = model.solutions.strata.positions, kept.stored[0].z
    user.open(tmp_path / "work.stratal")
    user.settle()
    assert not window.banner.text
    check_east(user)
    np.testing.assert_equal((model.solutions.strata.positions, kept.stored[0].z), before)

    (tmp_path / "weights.sgy").unlink()
    model.set_budget(MemoryBudget(2_000_000))
    user.open(tmp_path / "work.stratal")
    user.settle()
    assert "weights are left out" in window.banner.text
    assert "region was not read" in window.banner.text
    assert isinstance(model.survey, BrowsedDataset)
    assert (len(kept.all), len(model.project.settings.value.ties[0].points)) == (1, 3)


def test_a_project_on_all_of_a_survey_opens_where_only_a_region_fits(user, tmp_path):
    write_segy(tmp_path / "cube.sgy", dipping_cube())
    model = user.model
    model.set_budget(MemoryBudget(4_000_000))
    user.open(shutil.copy(SAVED / "1-cube.stratal", tmp_path))
    user.settle()
    assert isinstance(model.survey, BrowsedDataset)
    assert not user.window.banner.text
    work_on(user, (104, 130), (304, 331), (400, 696))
    marks = model.solutions.raster.weights().marks
    assert [marks[at] for at in ((1, 24, 15), (6, 18, 35), (10, 1, 25))] == [127, 127, -127]
    run(user, "Save as…", tmp_path / "again.stratal")
    again, old = (read_project(tmp_path / f"{n}.stratal").parts for n in ("again", "1-cube"))
    for name in ("weights", "faults", "flatten", "horizons"):
        np.testing.assert_equal(again[name], old[name])


def test_a_saved_project_with_a_region_opens_whole(user, tmp_path):
    write_segy(tmp_path / "cube.sgy", dipping_cube(SHAPE))
    write_segy(tmp_path / "weights.sgy", fault_weights())
    user.open(shutil.copy(SAVED / "1-region.stratal", tmp_path))
    user.settle()
    model = user.model
    assert not user.window.banner.text
    assert model.survey.geometry.shape == (24, 28, 80)
    assert (len(model.project.settings.value.seeds), model.solutions.solved_with.seeds) == (1, ())
    assert np.argwhere(model.solutions.raster.weights().marks).tolist() == [[19, 20, 10]]
    (picks,) = model.view.snapshot.picks
    assert np.isfinite(picks.z).sum() == np.isfinite(picks.z[:8, :6]).sum() == 48
    assert picks.z[4, 0] == pytest.approx(600 + 4 * relief(0, 10), abs=1.5)


def test_a_change_of_region_drops_no_import_autosave_or_solve(user, tmp_path):
    browse(user, tmp_path)
    window, model, regions = user.window, user.model, large(user).regions
    run(user, "Save", tmp_path / "work.stratal")
    work_on(user, *WEST)
    assert window.findChild(Files).recent[0].name == "work.stratal"
    model.project.settings.change("Seed", seeds=(Seed(110, 310),))
    (tmp_path / "ties.csv").write_text("name,inline,crossline,z\nA,110,310,500\nA,112,312,504\n")
    (tmp_path / "top.csv").write_text("inline,crossline,z\n110,310,500\n112,312,504\n")
    with choosing(tmp_path / "ties.csv"):
        window.commands["Import ties, well tops or a horizon as ties…"].trigger()
    importer = window.findChild(Horizons).importer
    importer.open([tmp_path / "top.csv"])
    user.controllers.flattener.start()
    projects(user).autosave.hurry()
    regions.leave()  # none of those has been heard from yet
    assert model.jobs.is_running(AUTOSAVE)
    assert regions.flatten_next
    user.settle()
    assert len(model.project.settings.value.ties) == 1
    assert importer.dialog


def test_the_time_slice_is_read_after_all_if_a_region_is_not(user, tmp_path):
    browse(user, tmp_path)
    work_on(user, *WEST)
    user.model.view.move_slice(Plane.LEVEL, 420)
    large(user).regions.enter(Region(*EAST, (400, 716)))
    user.model.jobs.cancel_shown()
    rest(user)
    assert large(user).regions.refiner.stride == 1


def test_a_seed_in_3d_is_as_long_as_the_record_on_show(user, tmp_path):
    def ends():
        user.settle()
        actors = user.window.scene.renderer.GetActors()
        [mast] = [each for each in actors if each.GetProperty().GetLineWidth() == 2.5]
        return mast.GetMapper().GetInput().GetBounds()[4:]

    browse(user, tmp_path)
    user.model.project.settings.change("Seed", seeds=(Seed(110, 310),))
    assert ends() == pytest.approx((381, 716), abs=3)
    large(user).regions.enter(Region(*WEST, (480, 640)))
    assert ends() == pytest.approx((470, 640), abs=3)
