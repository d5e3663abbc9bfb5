import json
import threading

import numpy as np
import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtWidgets import QFileDialog
from support.window import PATIENCE, answering, count_colour, dipping_cube, near_colour, relief

from stratal.app.model import flattening
from stratal.app.panels.files.welcome import Welcome
from stratal.app.panels.flatten import FlattenPanel
from stratal.app.panels.layers import LayersPanel
from stratal.app.panels.status import StatusBar
from stratal.core.demo.geology import channel_map
from stratal.core.flatten.settings import Method
from stratal.core.flatten.strata import Strata
from stratal.core.horizons.colours import horizon_colour
from stratal.core.io.opening import read_volume
from stratal.core.survey import StratalError


class HeldSolver:
    """Previews level horizons, and then works until it is cancelled or told to fail."""

    def __init__(self, monkeypatch):
        self.fail, self.ended = threading.Event(), threading.Event()
        monkeypatch.setattr(flattening, "track_horizons", self)

    def __call__(self, volume, settings, *, preview, progress, **_):
        positions = np.indices(volume.data.shape, np.float32)[2]
        preview(Strata(positions, volume.geometry.z, volume.geometry, volume.live))
        try:
            while not self.fail.wait(0.01):
                progress.update(0.5)
            raise StratalError("The ties cross; move one.")
        finally:
            self.ended.set()


def drawn_levels(user, colour, crosslines):
    """Where the section shows a colour on some crosslines, in the unit of its vertical axis."""
    section = user.window.section
    marked, ratio = near_colour(user.pixels(section), colour), section.devicePixelRatioF()
    top, base = (section.position_of(300, z).y() * ratio for z in (400, 700))
    columns = [int(section.position_of(x, 400).x() * ratio) for x in crosslines]
    rows = [
        np.flatnonzero(marked[:, column - 2 : column + 3].any(axis=1)).mean() + 0.5
        for column in columns
    ]
    return 400 + 300 * (np.array(rows) - top) / (base - top)


def test_flatten_draws_horizons_on_their_beds_and_one_switch_levels_them(user):
    user.show(dipping_cube())
    window, crosslines = user.window, np.array([303, 312, 328])
    assert count_colour(user.pixels(window.scene), horizon_colour(2)) == 0
    user.flatten()
    age = user.model.view.horizons.ages[2]
    expected = age + 4 * relief(0, crosslines - 316)
    assert drawn_levels(user, horizon_colour(2), crosslines) == pytest.approx(expected, abs=3)
    assert count_colour(user.pixels(window.scene), horizon_colour(2)) > 20
    grain = user.window.map.content.pixels[..., 0].std()

    user.click(user.button("Flattened"))
    assert drawn_levels(user, horizon_colour(2), crosslines) == pytest.approx([age] * 3, abs=2)
    assert window.section.plot.getAxis("left").labelText == "RGT (ms)"
    assert window.map.menu.currentText() == "Stratal slice"
    assert window.map.content.pixels[..., 0].std() < grain / 5
    assert window.scene.snapshot.domain.label == "RGT (ms)"
    user.press("F")
    assert drawn_levels(user, horizon_colour(2), crosslines) == pytest.approx(expected, abs=3)


def test_layers_hide_lines_and_surfaces(user):
    user.show(dipping_cube())
    user.flatten()
    window, tree = user.window, user.window.findChild(LayersPanel)

    def tick(key):
        box = tree.visualItemRect(tree.row(key))
        user.click(tree.viewport(), QPoint(box.left() + 9, box.center().y()))

    lines_only = count_colour(user.pixels(window.scene), horizon_colour(2), 60)
    tick("surface/2")
    assert count_colour(user.pixels(window.scene), horizon_colour(2), 60) > lines_only + 1000
    tick("horizon/2")
    assert count_colour(user.pixels(window.section), horizon_colour(2)) == 0
    assert count_colour(user.pixels(window.section), horizon_colour(7)) > 200
    tick("Horizons")
    tick("Horizons")
    assert not any(horizon.line for horizon in user.model.view.snapshot.horizons)


def test_the_panel_sets_the_method_epsilon_and_number_of_horizons(user):
    user.show(dipping_cube())
    panel = user.window.findChild(FlattenPanel)
    user.choose(panel.method, "Gauss-Newton")
    user.enter(panel.epsilon, 2)
    user.enter(panel.count, 3)
    user.click(panel.button)
    user.settle()
    used = user.model.solutions.solved_with
    assert (used.method, used.epsilon) == (Method.GAUSS_NEWTON, 2)
    picture = user.pixels(user.window.section)
    assert [count_colour(picture, horizon_colour(n)) > 200 for n in (2, 4)] == [True, False]
    user.click(user.button("Live"))
    user.enter(panel.epsilon, 1)
    assert "flatten again" in panel.state.text()
    user.click(user.button("Live"))
    user.settle()
    assert user.model.solutions.solved_with.epsilon == 1
    assert "Solved" in panel.state.text()


@pytest.mark.parametrize("ending", ["cancel", "failure"])
def test_previews_show_while_solving_and_go_if_it_ends_early(user, monkeypatch, ending):
    user.show(dipping_cube())
    user.flatten()
    window, status = user.window, user.window.findChild(StatusBar)
    tracking, picture = user.model.solutions.tracking, user.pixels(window.section)
    solver = HeldSolver(monkeypatch)
    user.press("Ctrl+Return")
    for view in (window.section, window.scene):
        user.wait_until(lambda view=view: view.snapshot.strata is not tracking.strata)
    user.wait_until(lambda: status.bar.isVisible() and status.bar.value() == 500)
    if ending == "cancel":
        user.click(status.cancel)
    else:
        solver.fail.set()
    user.settle()
    assert window.banner.text == ("" if ending == "cancel" else "The ties cross; move one.")
    window.banner.hide()
    np.testing.assert_array_equal(user.pixels(window.section), picture)
    assert user.model.solutions.tracking is tracking
    assert solver.ended.wait(PATIENCE)
    assert not status.cancel.isVisible()


def test_closing_during_a_job_stops_it(user, monkeypatch):
    user.show(dipping_cube())
    solver = HeldSolver(monkeypatch)
    user.press("F5")
    user.wait_until(lambda: user.model.solutions.strata)
    user.window.leave_guards.append(lambda: False)
    user.press("Ctrl+Q")
    assert user.window.isVisible()
    user.window.leave_guards.clear()
    user.press("Ctrl+Q")
    assert solver.ended.is_set()
    assert not user.window.isVisible()


def test_opening_another_survey_drops_the_solve_of_the_last(user, monkeypatch, cube_file):
    user.show(dipping_cube((8, 9, 40)))
    solver = HeldSolver(monkeypatch)
    user.press("F5")
    user.wait_until(lambda: user.model.solutions.strata)
    user.press("F")
    user.open(cube_file)
    user.settle()
    assert solver.ended.wait(PATIENCE)
    assert user.window.section.snapshot.strata is None
    assert not user.window.commands["Flattened"].isChecked()


def test_export_writes_the_horizons_on_show_and_asks_before_replacing(user, cube_file, monkeypatch):
    folder = cube_file.parent / "results"
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    user.open(cube_file)
    user.settle()
    user.flatten()
    user.model.view.horizons.wanted = ages = tuple(np.linspace(450, 650, 10))  # as after an edit
    user.model.solutions.set_preview(None)
    user.press("Ctrl+E")
    user.settle()
    assert str(folder) in user.window.banner.text
    rgt = read_volume(folder / "rgt.sgy").data
    np.testing.assert_array_equal(rgt, user.model.solutions.strata.rgt().data)
    written = [h["rgt"] for h in json.loads((folder / "report.json").read_text())["horizons"]]
    assert written == pytest.approx(ages, abs=1e-3)
    assert user.model.view.horizons.ages == ages
    with answering("Cancel"):
        user.press("Ctrl+E")
    assert not user.model.jobs.shown


def test_the_demo_flattens_itself_and_one_key_reveals_its_channel(user):
    def likeness():
        user.settle()
        shades = user.window.map.content.pixels[..., 0]
        return abs(np.corrcoef(shades.ravel(), channel_map().ravel())[0, 1])

    user.click(user.window.findChild(Welcome).demo)
    assert likeness() < 0.3
    user.press("F")
    assert likeness() > 0.6
