"""Declaring, filling and accepting unconformities in the real window, and the Wheeler view."""

from dataclasses import replace

import numpy as np
import pytest
from support import geology, sequences
from support.window import choosing, count_colour

from stratal.app.model.kept.horizon import KeptHorizon
from stratal.app.model.kept.steering import steered_settings
from stratal.app.panels.horizons.unconformities import SELECTED_COLOUR, ProposedUnconformities
from stratal.core import Fill, Horizon, Point, Seed, write_segy

VALLEY = sequences.valley((1, 240, 120), seed=1)
VOLUME = VALLEY.case.volume
EROSION = Horizon("Erosion", 4 * VALLEY.floor, VOLUME.geometry)
TRACES = np.zeros(240, int), np.arange(240)


def choose(user, text):
    kept = user.controllers.kept
    dict(kept.commands(kept.selected.key))[text]()
    user.settle()


@pytest.fixture
def declared(user, tmp_path):
    """The seed is beside the valley, so its fill is missing there."""
    write_segy(tmp_path / "valley.sgy", VOLUME)
    user.open(tmp_path / "valley.sgy")
    user.settle()
    user.model.project.settings.change("Seed", seeds=(Seed(1, 10),))
    user.flatten()
    user.controllers.kept.add("Import", [KeptHorizon(EROSION)])
    choose(user, "Declare an unconformity")
    return user


def test_declaring_and_filling_are_undone_and_saved(declared, tmp_path):
    user, solutions = declared, declared.model.solutions
    from_reflections = solutions.strata.positions
    assert len(solutions.strata.unconformities) == 1
    choose(user, "Fill the package below\tParallel to its top")
    filled = solutions.strata.positions
    deep = solutions.strata.horizon(400)
    assert np.ptp((deep - EROSION.z)[np.isfinite(deep)]) < 2
    with choosing(tmp_path / "work.stratal"):
        user.press("Ctrl+S")
    user.settle()
    choose(user, "Undeclare the unconformity")
    assert solutions.strata.unconformities == ()
    for expected in filled, from_reflections:
        user.press("Ctrl+Z")
        user.settle()
        np.testing.assert_array_equal(solutions.strata.positions, expected)
    user.model.project.history.setClean()
    user.open(tmp_path / "work.stratal")
    user.settle()
    assert user.controllers.kept.selected.fill_below is Fill.PARALLEL_TO_TOP
    np.testing.assert_array_equal(solutions.strata.positions, filled)


def test_wheeler_view_and_slider_have_room_for_a_fill_that_the_seed_lacks(declared):
    user, stratal = declared, declared.controllers.slider
    strata = user.model.solutions.strata
    age = strata.age_at(Point(1, 121, 4 * 55))
    drawn = user.model.view.snapshot.domain.horizons(strata, *TRACES, [age])[:, 0]
    assert np.isnan(drawn[[10, 230]]).all()
    assert drawn[120] == pytest.approx(4 * 55, abs=1)
    user.press("F")
    user.settle()
    domain = user.model.view.snapshot.domain
    top, base = domain.levels(0, 120, np.float32([4 * 45, 4 * 65]))
    assert base - top > 0.5 * 4 * 20
    fill = domain.section(VOLUME, *TRACES)[:, domain.axis.nearest((top + base) / 2)]
    assert np.isfinite(fill[100:140]).all()
    assert np.isnan(fill[:40]).all()
    stratal.move_to_age(age)
    assert stratal.slider.z[0, 120] == pytest.approx(4 * 55, abs=4)
    assert np.isnan(stratal.slider.z[0, 10])
    assert user.model.view.position.z == stratal.slider.level
    before = stratal.slider.z[0, 120]
    stratal.step(2)
    assert 4 < stratal.slider.z[0, 120] - before < 16


@pytest.mark.parametrize("command", ["Track", "Fill", "Keep through clicks"])
def test_a_horizon_is_not_carried_beyond_where_it_ends(declared, command):
    controllers, point = declared.controllers, Point(1, 121, 4 * 55)
    if command == "Keep through clicks":
        declared.press("K")
        candidate = declared.model.view.tool.candidate
        candidate.add(point)
        declared.settle()
        candidate.accept()
    else:
        controllers.keeper.keep_through(point)
        declared.settle()
        controllers.editor.erase(np.abs(TRACES[1][None] - 120) < 5)
        if command == "Track":
            controllers.editor.track()
        else:
            controllers.keeper.fill(controllers.kept.selected.key)
    declared.settle()
    z, floor = controllers.kept.selected.z[0], VALLEY.floor[0]
    assert z[floor > 62] / 4 == pytest.approx(55, abs=3)
    assert np.isnan(z[floor < 48]).all()


def test_an_unconformity_is_filled_everywhere_but_not_taken_from_its_own_rgt(declared):
    user, kept = declared, declared.controllers.kept
    user.controllers.editor.erase(TRACES[1][None] % 40 < 4)
    choose(user, "Fill its gaps from the RGT")
    assert np.abs(kept.selected.z - EROSION.z).max() < 4 * 3
    user.controllers.keeper.keep_through(Point(1, 121, 4 * 20))
    user.settle()
    assert "Take it again from the RGT" in dict(kept.commands(kept.selected.key))
    choose(user, "Declare an unconformity")
    assert "Take it again from the RGT" not in dict(kept.commands(kept.selected.key))


def test_a_region_takes_only_the_unconformities_that_are_picked_on_its_lines(declared):
    kept, project = declared.controllers.kept, declared.model.project
    z = np.where(TRACES[1] < 100, EROSION.z, np.float32(np.nan))
    kept.update("Erase", replace(kept.selected, horizon=replace(EROSION, z=z)))
    near, far = (VOLUME.geometry.part(slice(0, 1), slice(n, n + 60)) for n in (80, 120))
    assert len(steered_settings(project, near).unconformities) == 1
    assert steered_settings(project, far).unconformities == ()


def test_a_proposal_is_shown_and_accepted_in_one_step(user):
    user.show(geology.make((1, 300, 200), 5, tilt=0.2).volume)
    user.flatten()
    feature = user.find(ProposedUnconformities)
    assert not feature.dock.isVisible()
    assert count_colour(user.pixels(user.window.section), SELECTED_COLOUR) == 0
    user.window.commands["Propose unconformities"].trigger()
    user.settle()
    assert "truncation or toplap" in feature.list.item(0).text()
    assert count_colour(user.pixels(user.window.section), SELECTED_COLOUR) > 200
    user.click(feature.accept)
    user.settle()
    (kept,) = user.controllers.kept.all
    assert np.abs(kept.z / 4 - 80).mean() < 10
    assert len(user.model.solutions.strata.unconformities) == 1
    assert feature.list.count() == 0
    user.press("Ctrl+Z")
    user.settle()
    assert (user.controllers.kept.all, feature.list.count()) == ((), 1)
