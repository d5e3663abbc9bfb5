import shutil
import threading

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog
from support.gathers import make_case, make_unflat, write_traces
from support.stores import convert
from support.window import answering, choosing, count_colour, dipping_cube

from stratal.app.model.gathers import work
from stratal.app.model.kept.horizon import KeptHorizon
from stratal.app.model.kept.horizons import KeptHorizons
from stratal.app.panels.gathers.commands import GatherWork
from stratal.app.panels.status import StatusBar
from stratal.app.views.gather import PEG_LEG, GatherView
from stratal.core.horizons.horizon import Horizon
from stratal.core.io.gathers import gathers_of
from stratal.core.io.opening import open_survey, read_volume
from stratal.core.io.segy.write import write_segy
from stratal.core.runs.results_folder import RMO_FILES
from stratal.core.survey import Axis, Geometry, Volume


@pytest.fixture(scope="module")
def case():
    return make_case(shape=(2, 32))


def gathers_in(user, path):
    user.open(path)
    user.settle()
    return user.window.findChild(GatherWork)


def pick_entry(user, menu, text, file=None):
    with choosing(file):
        menu.activated.emit(menu.findText(text))
    user.settle()


def correct(user):
    user.press("Ctrl+G")
    user.settle()
    return user.model.survey.volume.data


def export(user, folder, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    user.window.commands["Export gathers…"].trigger()
    user.settle()


def test_gathers_are_corrected_edited_saved_and_flattened(user, case, tmp_path, monkeypatch):
    folder = tmp_path / "survey"
    folder.mkdir()
    path = write_traces(folder / "gathers.sgy", case.samples, case.geometry, case.offsets)
    table = folder / "model.csv"
    table.write_text("time,vrms\n0,1700\n2400,2948\n")
    seabed = folder / "seabed.csv"
    seabed.write_text("inline,crossline,z\n100,300,200\n100,302,200\n101,300,200\n101,302,200\n")
    gathers = gathers_in(user, path)
    window, model = user.window, user.model
    session, panel, view, section = gathers.session, gathers.panel, gathers.view, window.section
    plain = model.survey.volume.data
    assert view.isVisible()
    assert window.minimumSizeHint().width() <= 1366
    assert view.pictures.middle.label == "Move-out (ms)"
    assert view.pictures.after is None

    pick_entry(user, panel.sources.velocity, "Cube or table…", seabed)
    assert window.banner.text
    assert panel.sources.velocity.currentText() == "None"
    pick_entry(user, panel.sources.velocity, "Cube or table…", table)
    pick_entry(user, panel.sources.water, "Seabed file…", seabed)
    assert view.pictures.middle.label == "Velocity (%)"
    assert count_colour(user.pixels(view), PEG_LEG) > 20
    stack = correct(user)
    assert case.correlation(stack) > 0.95 > case.correlation(plain)

    user.hover(section.canvas, section.position_of(310, 1000))
    user.settle()
    assert view.pictures.place == (101, 310)
    before, after = (float(p.title.split()[1]) for p in (view.pictures.before, view.pictures.after))
    assert after > before
    picks = session.skeleton
    assert (
        view.pictures.marks["skeleton"][1].tolist()
        == (4 * picks.samples[picks.bins == 37]).tolist()
    )

    # Every check is a picture of its own, and only the skeleton colours the stack.
    assert np.ptp(section.snapshot.section_pixels(section.path)[..., :3], axis=-1).any()
    model.view.layers.set_visible(["skeleton"], False)
    shown = {}
    for n in range(panel.checks.menu.count()):
        user.choose(panel.checks.menu, panel.checks.menu.itemText(n))
        shown[panel.checks.menu.currentData()] = model.view.snapshot.section_pixels(section.path)
    assert len({pixels.tobytes() for pixels in shown.values()}) == 6
    paint = model.view.snapshot.scale.paint
    np.testing.assert_array_equal(shown["Stack after"], paint(stack[1]))
    np.testing.assert_array_equal(shown["Stack before"], paint(plain[1]))
    np.testing.assert_array_equal(shown["Stack difference"], paint(stack[1] - plain[1]))

    user.flatten()
    first_horizons = model.solutions.tracking
    user.press("G")
    user.settle()
    gathers.brush.size = 100
    user.drag(section.canvas, section.position_of(300, 1500), section.position_of(362, 1500))
    user.settle()
    under = (picks.places[0] == 1) & (np.abs(4 * picks.samples - 1500) < 200)
    assert under.sum() > 60
    assert (session.deleted != under).sum() <= 32  # a pixel is more than a sample
    deleted = session.deleted
    assert view.pictures.marks["deleted"][1].size
    assert panel.button.text() == "Re-apply"
    user.press("Ctrl+Z")
    user.settle()
    assert not session.deleted.any()
    assert session.up_to_date
    user.press("Ctrl+Y")
    control = Qt.KeyboardModifier.ControlModifier
    gathers.brush.size = 8
    spot = picks.places[1][deleted][0], picks.samples[deleted][0]
    user.click(
        section.canvas, section.position_of(300 + 2 * spot[0], 4 * spot[1]), modifiers=control
    )
    user.settle()
    assert 0 < deleted.sum() - session.deleted.sum() < 12
    deleted = session.deleted

    edited = correct(user)
    assert session.skeleton is picks  # nothing was scanned again
    assert len(session.outcome.correction.skeleton) == (~deleted).sum()
    change = np.abs(edited - stack)
    assert change[..., 325:425].max() > 5 * change[..., :250].max()
    assert model.solutions.tracking not in (None, first_horizons)
    assert model.view.snapshot.volume.data is edited

    export(user, tmp_path / "out", monkeypatch)
    assert sorted(each.name for each in (tmp_path / "out").iterdir()) == sorted(RMO_FILES)
    np.testing.assert_allclose(read_volume(tmp_path / "out/stack.sgy").data, edited, atol=1e-5)
    with answering("Replace"):
        export(user, folder, monkeypatch)
    assert "would replace an input" in window.banner.text

    with choosing(folder / "work.stratal"):
        user.press("Ctrl+S")
    user.settle()
    shutil.move(folder, tmp_path / "moved")
    gathers_in(user, tmp_path / "moved/work.stratal")
    assert session.skeleton is not picks
    np.testing.assert_array_equal(session.deleted, deleted)
    np.testing.assert_array_equal(model.survey.volume.data, edited)
    assert session.up_to_date
    assert model.solutions.tracking
    assert window.banner.text == ""
    assert not window.isWindowModified()

    water = Horizon("Water <bottom>", np.full((2, 32), 204, np.float32), case.geometry)
    window.findChild(KeptHorizons).add("Keep", [KeptHorizon(water)])
    pick_entry(user, panel.sources.water, water.name)
    assert (session.prepared.scanner.seabed == 204).all()
    panel.more.click()
    user.enter(panel.scan.boxes["gate"], 9)
    user.settle()
    assert session.prepared.scanner.settings.gate == 9
    assert "settings have changed" in panel.state.text()
    for _ in range(2):
        model.project.history.undo()
    assert session.up_to_date


def test_painting_needs_no_model_and_can_be_cancelled_or_removed(
    user, tmp_path, cube_file, monkeypatch
):
    traces, offsets, _ = make_unflat(hyperbolic=False)
    samples = np.array([[traces, 0 * traces, traces]])
    geometry = Geometry(Axis(1, 1, 1), Axis(10, 1, 3), Axis(0, 4, 640, "ms"))
    gathers = gathers_in(user, write_traces(tmp_path / "line.sgy", samples, geometry, offsets))
    model, panel, view = user.model, gathers.panel, gathers.view
    plain = model.survey
    assert (view.pictures.place, view.pictures.before) == ((1, 11), None)
    user.choose(panel.method, "Painting")
    user.hover(view.canvas)
    user.press("X")
    user.settle()
    assert view.pictures.after.title.startswith("Preview")
    assert not panel.sources.isVisible()

    def endless(*_, progress):
        while not threading.Event().wait(0.01):
            progress.check()

    with monkeypatch.context() as patch:
        patch.setattr(work, "find_shifts", endless)
        user.click(panel.button)
        user.click(user.window.findChild(StatusBar).cancel)
        user.wait_until(lambda: model.jobs.threads_at_work == 0)
    assert model.survey is plain

    monkeypatch.setattr(work, "MOST_SHIFT_BYTES", 0)  # as for a large survey
    stack = correct(user)
    before, after = gathers.session.outcome.semblances
    assert after > 0.85 > 0.5 > before
    assert np.corrcoef(stack[0, 2], traces[0])[0, 1] > 0.9
    export(user, tmp_path / "out", monkeypatch)
    [flat] = gathers_of(open_survey(tmp_path / "out/gathers.sgy")).read([2])
    np.testing.assert_allclose(flat.traces.mean(axis=0)[100:600], stack[0, 2, 100:600], atol=0.02)

    user.window.commands["Remove the correction"].trigger()
    assert model.survey is plain
    with answering("Discard"):
        gathers_in(user, cube_file)
    assert not view.isVisible()
    assert not panel.isVisible()
    assert not user.window.commands["Correct gathers"].isEnabled()


def test_gathers_give_back_the_height_that_they_took(user, tmp_path):
    views, case = user.window.views, make_case(shape=(2, 8))
    user.show(dipping_cube())
    before = views.sizes()
    user.open(write_traces(tmp_path / "gathers.sgy", case.samples, case.geometry, case.offsets))
    user.settle()
    assert views.sizes()[1] > before[1] + 50
    user.show(dipping_cube())
    assert views.sizes() == pytest.approx(before, abs=2)


def test_a_velocity_is_chosen_from_a_store_and_drawn_as_boldly_on_a_scaled_screen(
    user, tmp_path, monkeypatch
):
    case = make_case(shape=(2, 8))
    path = write_traces(tmp_path / "gathers.sgy", case.samples, case.geometry, case.offsets)
    model = Volume.from_array(np.full(case.geometry.shape, 2000), case.geometry)
    write_segy(tmp_path / "v.sgy", model)
    convert(tmp_path / "v.sgy", tmp_path / "v.zarr")
    monkeypatch.setattr(GatherView, "devicePixelRatioF", lambda _: 2.0)
    gathers = gathers_in(user, path)
    assert gathers.view.marks["applied"].opts["pen"].widthF() == 4
    menu = gathers.panel.sources.velocity
    pick_entry(user, menu, "Cube or table…", tmp_path / "v.zarr" / "zarr.json")
    assert gathers.session.recipe.velocity == tmp_path / "v.zarr", user.window.banner.text
