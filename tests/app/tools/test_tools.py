from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtCore import QPointF
from PyQt6.QtWidgets import QInputDialog
from support.editing import CTRL, at, click, drag, go_to_inline, indices, run
from support.window import RIGHT, count_colour, dipping_cube, relief

from stratal.app.model.sections import Plane, SectionPath
from stratal.app.model.sketch import fault_colour, tie_colour
from stratal.app.panels.editing.exchange import STICK_FILTERS
from stratal.app.views.scene.view import SLICE_LAYERS
from stratal.core.faults.weights import FULL
from stratal.core.io.segy.write import write_segy
from stratal.core.survey import Axis, Point, Volume
from stratal.resources import theme


def marks(user):
    return user.model.solutions.raster.weights().marks


def reddish(pixels):
    return int((pixels[..., 0].astype(int) > pixels[..., 2].astype(int) + 80).sum())


def row_command(user, key, text):
    rows = (row for group in user.model.view.layers.groups.values() for row in group)
    dict(next(row for row in rows if row.key == key).commands)[text]()


def test_the_brush_paints_in_every_view_and_each_stroke_is_one_step(user):
    user.show(dipping_cube())
    window, model = user.window, user.model
    clean = [reddish(user.pixels(view)) for view in window.views.all]
    user.press("B")
    drag(user, (5, 10), (6, 40), (9, 70))
    assert (marks(user)[2:23, 6, 40] == FULL).all()
    assert not marks(user)[[1, 23]].any()
    for view, before in zip(window.views.all, clean, strict=True):
        assert reddish(user.pixels(view)) > before + 100

    user.drag(window.map.canvas, *(window.map.position_of(325, line) for line in (104, 140)))
    assert (marks(user)[2:21, 25, 50:71] == FULL).all()
    assert not marks(user)[:, 25, :49].any()
    ends = Point(124, 312, 420), Point(124, 312, 470)
    user.drag(window.scene.canvas, *map(window.scene.position_of, ends))
    assert (marks(user)[12, 12, 5:18] == FULL).all()

    user.press("E")
    for _ in range(3):
        user.press("[")
    assert model.view.tool.size < 8
    click(user, 6, 40)
    assert marks(user)[12, 6, [40, 30]].tolist() == [-FULL, FULL]
    assert model.project.history.count() == 4

    # On a diagonal line, and in the flattened domain, paint lands under the mouse.
    steps = np.arange(20)
    model.view.set_direction(
        SectionPath(steps, steps + 10, Axis(0, 35, 20), "Distance", "Diagonal")
    )
    user.flatten()
    user.press("F")
    user.press("B")
    user.settle()
    user.click(window.section.canvas, window.section.position_of(35 * 19, 500))
    assert marks(user)[19, 29, round(25 + relief(7, 13))] == FULL
    for _ in range(5):
        user.press("Ctrl+Z")
    assert model.solutions.raster.weights() is None


def test_sticks_on_two_lines_make_a_fault_whose_nodes_move_and_go(user, monkeypatch):
    user.show(dipping_cube())
    window, model = user.window, user.model
    user.press("S")
    go_to_inline(user, 2)
    for place in ((6, 10), (12, 70), (8, 40)):
        click(user, *place)
    go_to_inline(user, 22)
    drag(user, (16, 10), (22, 70))
    (fault,) = model.project.faults.value.faults
    assert indices(user, fault.sticks[0].points) == pytest.approx(
        np.array([(2, 6, 10), (2, 8, 40), (2, 12, 70)]), abs=0.4
    )
    assert len(fault.sticks[1].points) == 2
    assert marks(user)[12, [8, 13, 19], 40].tolist() == [0, FULL, 0]
    assert count_colour(user.pixels(window.section), fault_colour(0), 20) > 100
    model.view.layers.set_visible(SLICE_LAYERS, False)
    user.drag(window.scene.canvas, QPointF(20, 20), QPointF(120, 20), button=RIGHT)
    shown = reddish(user.pixels(window.scene))
    model.view.layers.set_visible(["fault/Fault 1"], False)
    assert shown > reddish(user.pixels(window.scene)) + 2000
    model.view.layers.set_visible(["fault/Fault 1"], True)

    steps = model.project.history.count()
    click(user, 22, 70)
    assert model.project.history.count() == steps, "a click on a node only takes its stick in hand"
    drag(user, (22, 70), (26, 60), (28, 65))
    moved = indices(user, model.project.faults.value.faults[0].sticks[1].points)
    assert moved[1] == pytest.approx((22, 28, 65), abs=0.4)
    click(user, 16, 10, modifiers=CTRL)
    assert len(model.project.faults.value.faults[0].sticks[1].points) == 1
    user.press("Delete")
    assert model.project.faults.value.faults[0].sticks == fault.sticks[:1]
    assert model.project.history.count() == steps + 3
    for _ in range(3):
        user.press("Ctrl+Z")
    assert model.project.faults.value.faults == (fault,)

    user.press("N")
    for line in (104, 140):
        user.click(window.map.canvas, window.map.position_of(328, line))
    assert [len(stick.points) for stick in model.project.faults.value.faults[1].sticks] == [2]
    raster = model.solutions.raster
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("Fault 1", True))
    row_command(user, "fault/Fault 2", "Rename…")
    assert [each.name for each in model.project.faults.value.faults] == ["Fault 1", "Fault 1 2"]
    assert model.solutions.raster is raster
    row_command(user, "fault/Fault 1", "Delete")
    assert marks(user)[12, 13, 40] == 0


def test_seeds_and_ties_are_added_moved_and_removed(user):
    cube = dipping_cube()
    cube.data[12, 30] = 0
    user.show(Volume.from_array(cube.data, cube.geometry))
    window, model = user.window, user.model
    user.flatten()
    user.press("D")
    click(user, 30, 20)
    assert "dead" in window.banner.text
    window.banner.hide()
    user.settle()
    click(user, 5.2, 20)
    user.click(window.map.canvas, window.map.position_of(320, 110))
    assert model.project.settings.value.seeds == ((124, 305), (110, 320))
    drag(user, (5, 60), (9, 50))
    user.click(window.map.canvas, window.map.position_of(320, 110), modifiers=CTRL)
    user.settle()
    assert model.solutions.solved_with.seeds == ((124, 309),)
    assert model.solutions.strata.age_at(Point(124, 309, 560)) == pytest.approx(560, abs=0.5)
    assert count_colour(user.pixels(window.section), theme.CURSOR, 20) > 200

    user.press("T")
    click(user, 4, 30)
    user.enter(window.section.slider.number, 140)
    user.settle()
    click(user, 20, 35)
    user.press("Return")
    click(user, 14, 60)
    assert [len(tie.points) for tie in model.project.settings.value.ties] == [2, 1]
    drag(user, (20, 35), (24, 36))
    click(user, 14, 60, modifiers=CTRL)
    (tie,) = model.project.settings.value.ties
    assert indices(user, tie.points) == pytest.approx(
        np.array([(12, 4, 30), (20, 24, 36)]), abs=0.4
    )
    marker = user.colour_at(window.section, at(user, 24, 36))
    assert count_colour(marker[None], tie_colour(0), 20) == 1


def test_contradictory_ties_are_named_and_kept(user, tmp_path):
    user.show(dipping_cube())
    user.flatten()
    rows = "Upper,124,302,500\nUpper,124,328,620\nLower,124,302,560\nLower,124,328,540\n"
    (tmp_path / "ties.csv").write_text("horizon,inline,crossline,z\n" + rows)
    run(user, "Import ties, well tops or a horizon as ties…", tmp_path / "ties.csv")
    assert [tie.name for tie in user.model.project.settings.value.ties] == ["Upper", "Lower"]
    assert "Upper" in user.window.banner.text
    assert "Lower" in user.window.banner.text
    user.press("Ctrl+Z")
    assert not user.window.banner.text


def test_a_line_is_edited_like_a_cube(user):
    user.show(Volume.from_array(dipping_cube().data[0]))
    user.flatten()
    for key, places in (("B", [(5, 10), (6, 60)]), ("S", [(20, 10), (24, 60)])):
        user.press(key)
        drag(user, *places)
    user.press("D")
    click(user, 12, 40)
    user.settle()
    assert marks(user)[0, [5, 12, 22], 35].tolist() == [FULL, 0, FULL]
    assert user.model.solutions.solved_with.seeds == ((1, 13),)
    assert user.controllers.flattener.up_to_date


def test_sticks_and_weights_go_out_and_come_back(user, tmp_path):
    write_segy(seismic := tmp_path / "cube.sgy", dipping_cube())
    untouched, model = seismic.read_bytes(), user.model
    user.open(seismic)
    user.settle()
    user.press("S")
    for plane in (Plane.INLINE, Plane.INLINE):
        model.view.step(plane, 4)
        user.settle()
        drag(user, (6, 10), (12, 70))
    (fault,), drawn = model.project.faults.value.faults, marks(user)
    run(user, "Export weights…", seismic)
    assert "would replace an input" in user.window.banner.text
    assert seismic.read_bytes() == untouched
    run(user, "Export weights…", tmp_path / "weights.sgy")
    for chosen, layout in STICK_FILTERS.items():
        run(user, "Export sticks…", tmp_path / layout, chosen)
    assert (tmp_path / "charisma.txt").read_text().startswith("INLINE-")
    assert "INLINE-" not in (tmp_path / "opendtect.dat").read_text()

    model.project.faults.restore(replace(model.project.faults.value, faults=()))
    for name in ("charisma.txt", "opendtect.dat"):
        run(user, "Import sticks…", tmp_path / name)
        for read, stick in zip(
            model.project.faults.value.faults[0].sticks, fault.sticks, strict=True
        ):
            assert np.array(read.points) == pytest.approx(np.array(stick.points), abs=0.5)
        user.press("Ctrl+Z")
    run(user, "Import weights…", seismic)
    assert "0 on faults and 1 elsewhere" in user.window.banner.text
    assert not model.project.faults.value
    run(user, "Import weights…", tmp_path / "weights.sgy")
    np.testing.assert_array_equal(marks(user), drawn)
