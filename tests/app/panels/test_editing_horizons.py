import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.editing import CTRL, Gate, at, click, drag
from support.large import browse, work_on
from support.layers import CYCLE, layered
from support.window import choosing, count_colour

from stratal.app.model.kept.horizon import KeptHorizon
from stratal.app.model.kept.horizons import IN_HAND
from stratal.app.model.sections import SectionPath
from stratal.app.panels.horizons.commands import Horizons
from stratal.core.horizons.horizon import Horizon
from stratal.core.io.project.fields import DamagedError, Fields
from stratal.core.io.segy.write import write_segy
from stratal.core.survey import Volume

CUBE = layered((24, 64), noise=0.05, clutter=0.2)
TRUE = CUBE.horizon(30).z
SAMPLES = TRUE[12] / 4  # on the inline that the section shows


def add(user, z, geometry=CUBE.volume.geometry):
    kept = user.controllers.kept
    kept.add("Add", [KeptHorizon(Horizon("Top", np.float32(z), geometry))])
    user.settle()
    return kept


@pytest.fixture
def kept(user):
    """A horizon that is 24 ms too deep on some traces."""
    user.show(CUBE.volume)
    z = TRUE.copy()
    z[8:16, 20:40] += 24
    return add(user, z)


def on_map(user, *places):
    geometry = user.model.survey.geometry
    return [
        user.window.map.position_of(geometry.crosslines.value(x), geometry.inlines.value(i))
        for i, x in places
    ]


def manual(kept):
    return kept.selected.horizon.manual_picks


def test_the_tools_appear_with_the_first_horizon(user):
    user.show(CUBE.volume)
    assert not user.window.commands["Draw picks"].isVisible()
    add(user, TRUE)
    user.press("W")
    assert user.find(Horizons).editing.draw_panel.isVisible()
    user.press("Ctrl+Z")
    assert user.model.view.tool is None


def test_each_stroke_click_and_erasure_is_one_step_and_needs_no_solve(user, kept):
    before, history = kept.selected.z, user.model.project.history
    user.press("W")
    user.enter(user.find(Horizons).editing.draw_panel.carry, 0)
    drag(user, *((x, SAMPLES[x] + 1.5) for x in (18, 30, 42)))
    user.settle()
    assert_allclose(kept.selected.z[12], TRUE[12], atol=1.5)
    assert np.argwhere(manual(kept)).tolist() == [[12, x] for x in range(18, 43)]
    assert_array_equal(kept.selected.z[~manual(kept)], before[~manual(kept)])

    user.click(user.find(Horizons).editing.draw_panel.snap)
    for x, sample in (45, 50), (55, 60), (60, 60):
        click(user, x, sample)
    user.drag(user.window.section.canvas, at(user, 2, 80), at(user, 9, 90), modifiers=CTRL)
    corners = on_map(user, (0.5, 50.5), (0.5, 60.5), (4.5, 60.5), (4.5, 50.5))
    user.drag(user.window.map.canvas, *corners, modifiers=CTRL)
    user.settle()
    assert_allclose(kept.selected.z[12, 45:61] / 4, np.arange(50, 66).clip(max=60), atol=0.6)
    gaps = np.zeros(TRUE.shape, bool)
    gaps[12, 2:10] = gaps[1:5, 51:61] = True
    assert_array_equal(np.isnan(kept.selected.z), gaps)
    assert (history.count(), user.model.solutions.tracking) == (7, None)
    for _ in range(6):
        user.press("Ctrl+Z")
    assert_array_equal(kept.selected.z, before)
    assert not manual(kept).any()


def test_a_steep_stroke_is_read_where_it_crosses_each_trace(user, kept):
    user.press("W")
    user.click(user.find(Horizons).editing.draw_panel.snap)
    user.drag(user.window.section.canvas, at(user, 10, 10), at(user, 15, 110), steps=40)
    user.settle()
    assert_allclose(kept.selected.z[12, 10:16] / 4, np.arange(10, 111, 20), atol=2)


def test_a_selected_patch_is_tracked_round_a_drawn_line_and_smoothed(user, kept):
    panel = user.find(Horizons).editing.select_panel
    user.press("W")
    drag(user, (25, SAMPLES[25]), (35, SAMPLES[35]))
    user.settle()
    drawn, where = kept.selected.z, manual(kept)
    assert np.abs(drawn - TRUE)[[11, 13], 26:35].max() < 3  # the edit is carried to the next lines
    user.press("Q")
    assert not user.window.commands["Smooth picks"].isEnabled()
    for corner in on_map(user, (4.5, 14.5), (4.5, 45.5), (19.5, 45.5), (19.5, 14.5)):
        user.click(user.window.map.canvas, corner)
    assert user.controllers.editor.area.sum() == 15 * 31
    assert count_colour(user.pixels(user.window.section), IN_HAND) > 500
    assert panel.isVisible()
    user.press("Shift+W")
    user.settle()
    assert_allclose(kept.selected.z, TRUE, atol=1.5)
    assert_array_equal(kept.selected.z[where], drawn[where])
    rough = np.abs(np.diff(kept.selected.z - TRUE)[6:18, 16:44]).mean()
    user.window.commands["Smooth picks"].trigger()
    user.settle()
    assert np.abs(np.diff(kept.selected.z - TRUE)[6:18, 16:44]).mean() < rough / 2
    user.press("Shift+Del")
    user.press("Escape")
    user.press("Shift+W")
    user.settle()
    assert_allclose(kept.selected.z, TRUE, atol=1.5)
    assert not manual(kept).any()


def test_a_stretch_of_a_line_moves_by_events_and_the_last_pick_cannot_be_erased(user):
    user.show(
        line := Volume.from_array(np.tile(np.cos(2 * np.pi * np.arange(99) / CYCLE), (60, 1)))
    )
    kept = add(user, np.full((1, 60), 16 * CYCLE), line.geometry)
    user.press("Q")
    drag(user, (10, 70), (20, 70))
    for keys in ("Shift+Down", "Shift+Down", "Shift+Up"):
        user.press(keys)
    user.settle()
    moved = (np.arange(60) >= 10) & (np.arange(60) <= 20)
    assert_allclose(kept.selected.z[0], 4 * CYCLE * (4 + moved), atol=0.2)
    assert_array_equal(manual(kept)[0], moved)
    drag(user, (0, 70), (59, 70))
    user.press("Shift+Del")
    user.settle()
    assert "no picks; delete it instead" in user.window.banner.text


def test_clicks_are_joined_along_the_datum_of_a_flattened_arbitrary_line(user):
    user.show(CUBE.volume)
    kept, section = add(user, TRUE), user.window.section
    user.controllers.keeper.flatten_on(kept.selected.key)
    path = SectionPath.along(CUBE.volume.geometry, [(102, 2003), (140, 2030), (110, 2060)])
    user.model.view.set_direction(path)
    user.settle()
    user.press("W")
    user.click(user.find(Horizons).editing.draw_panel.snap)
    for column in (3, path.i.size - 4):
        user.click(
            section.canvas, section.position_of(path.axis.value(column), np.median(TRUE) + 80)
        )
    user.settle()
    assert set(zip(*np.nonzero(manual(kept)), strict=True)) == set(
        zip(path.i[3:-3], path.x[3:-3], strict=True)
    )
    assert_allclose((kept.selected.z - TRUE)[manual(kept)], 80, atol=2.5)


def test_picks_are_drawn_on_a_time_slice_but_not_on_their_structure_map(user, kept):
    window, ends = user.window, on_map(user, (3, 5), (3, 15))
    user.press("W")
    user.click(user.find(Horizons).editing.draw_panel.snap)
    user.drag(window.map.canvas, *ends)
    user.settle()
    assert "on a section or on a slice" in window.banner.text
    window.map.show_source(window.map.slice)
    user.settle()
    user.drag(window.map.canvas, *on_map(user, (3, 5), (3, 15)))
    user.settle()
    assert np.argwhere(manual(kept)).tolist() == [[3, x] for x in range(5, 16)]
    assert (kept.selected.z[manual(kept)] == user.model.view.position.z).all()


def test_a_new_horizon_is_shown_until_it_is_accepted_and_its_clicks_are_saved(user, tmp_path):
    write_segy(tmp_path / "cube.sgy", CUBE.volume)
    user.open(tmp_path / "cube.sgy")
    user.settle()
    kept, panel = user.controllers.kept, user.find(Horizons).keep_panel
    user.press("K")
    user.click(panel.several)
    for x, sample in (10, SAMPLES[10] + 1), (30, 90), (50, SAMPLES[50] - 1):
        click(user, x, sample)
    click(user, 30, 90, modifiers=CTRL)
    user.settle()
    (preview,) = user.model.view.snapshot.picks
    assert_allclose(preview.z, TRUE, atol=1.5)
    assert (kept.all, user.model.project.history.count()) == ((), 0)
    user.press("Shift+K")
    assert_array_equal(kept.selected.z, preview.z)
    click(user, 10, 90)
    user.settle()
    user.press("Escape")
    assert [each.name for each in user.model.view.snapshot.picks] == [kept.selected.name]

    kept.steer(kept.selected, True)
    with choosing(tmp_path / "work.stratal"):
        user.press("Ctrl+S")
    user.settle()
    user.open(tmp_path / "work.stratal")
    user.settle()
    assert np.argwhere(manual(kept)).tolist() == [[12, 10], [12, 50]]
    assert [tie.name for tie in user.model.solutions.solved_with.ties] == [kept.selected.name]
    read = user.controllers.storage.parts["horizon_edits"].read
    with pytest.raises(DamagedError, match="manual"):
        read(Fields({"edited": [{"key": "a", "manual": TRUE, "steers": True}]}), None)


def test_neighbours_follow_an_edit_that_shows_before_the_solve_ends(user, monkeypatch):
    line = layered((1, 64), noise=0.05, clutter=0.2)
    user.show(line.volume)
    user.press("K")
    click(user, 5, 30 + line.relief[0, 5])
    user.settle()
    kept, solutions, panel = (
        user.controllers.kept,
        user.model.solutions,
        user.find(Horizons).editing.draw_panel,
    )
    user.press("W")
    user.click(panel.snap)
    user.click(panel.steer)
    user.settle()
    before, gate = solutions.strata, Gate(monkeypatch)
    for x in (30, 40):  # the second must not wait for the solve that the first starts
        drag(user, *((n, 33 + line.relief[0, n]) for n in (x, x + 10)))
    user.wait_until(lambda: manual(kept).sum() == 21)
    gate.open.set()
    user.settle()
    below = before.age_at(kept.selected.extraction.through) + 16
    change = (solutions.strata.horizon(below) - before.horizon(below))[0]
    assert change[40] - change[5] > 5
    drawn = kept.selected.z[manual(kept)]
    kept.steer(kept.selected, False)
    user.controllers.keeper.take_again(kept.selected.key)
    user.settle()
    assert solutions.solved_with.ties == ()
    assert_array_equal(kept.selected.z[manual(kept)], drawn)


def test_an_edit_in_a_region_is_stored_on_the_whole_survey(user, tmp_path):
    browse(user, tmp_path)
    kept = add(user, np.full((40, 48), 500), user.model.survey.geometry)
    work_on(user, (120, 150), (310, 340))
    user.press("W")
    user.click(user.find(Horizons).editing.draw_panel.snap)
    drag(user, (5, 40), (15, 40))
    user.settle()
    (stored,) = kept.stored
    assert np.argwhere(stored.horizon.manual_picks).tolist() == [[20, x] for x in range(15, 26)]
    work_on(user, (130, 160), (320, 345))
    assert np.argwhere(manual(kept)).tolist() == [[5, x] for x in range(6)]
    assert_allclose(kept.selected.z[5, :6], 560, atol=2)
    user.press("Ctrl+Z")
    assert (kept.stored[0].z == 500).all()
    assert not manual(kept).any()
