import os
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtCore import QPointF
from PyQt6.QtWidgets import QDialog, QTreeWidget
from support.window import MIDDLE, RIGHT, dipping_cube

from stratal.app.model.sections import Plane
from stratal.app.panels.display import DisplayPanel
from stratal.app.panels.flatten import FlattenPanel
from stratal.app.panels.status import StatusBar
from stratal.core.survey import MapTransform, Point, Volume

SPOT = Point(124, 306, 480)  # on the first inline shown, where nothing hides it in 3-D


@pytest.fixture
def spotted(user):
    """A faint cube with one bright block, so that pixels tell where things are drawn."""
    cube = dipping_cube()
    data = np.full(cube.data.shape, -0.5, np.float32)
    data[11:14, 4:9, 16:25] = 0.5
    user.show(Volume.from_array(data, cube.geometry))
    return user


def test_keys_step_the_slice_under_the_mouse(spotted):
    user, window, start = spotted, spotted.window, spotted.model.view.position
    user.hover(window.section.canvas)
    assert user.colour_at(window.section, window.section.position_of(306, 480)).min() == 255
    for keys in ("X", "X", "X", "Z"):
        user.press(keys)
    assert user.model.view.position == start._replace(inline=128)
    assert user.colour_at(window.section, window.section.position_of(306, 480)).max() == 0
    user.press("C")
    user.press("Shift+Z")
    user.hover(window.map.canvas)
    user.press("Z")
    assert user.model.view.position == Point(128, 306, start.z - 4)
    user.settle()
    assert user.colour_at(window.section, window.section.position_of(124, 480)).min() == 255
    assert window.section.plot.getAxis("bottom").labelText == "Inline"


def test_keys_still_step_after_typing_a_line_number(spotted):
    spotted.enter(spotted.window.section.slider.number, 110)
    spotted.hover(spotted.window.section.canvas)
    spotted.press("X")
    assert spotted.model.view.position.inline == 112


def test_home_and_undo_are_the_windows_after_typing_a_number(user):
    user.show(dipping_cube((1, 32, 80)))
    user.window.section.zoom_to((305, 310), (500, 520))
    user.enter(user.window.findChild(FlattenPanel).epsilon, 2)
    assert user.model.project.settings.value.epsilon == 2
    user.press("Home")
    user.press("Ctrl+Z")
    assert user.window.section.zoom is None
    assert not user.model.project.history.canUndo()


def test_ticks_fall_on_whole_line_numbers(user):
    user.show(dipping_cube((1, 32, 80)))
    levels = user.window.section.plot.getAxis("bottom").tickValues(304.6, 306.4, 800)
    assert {tick for _, ticks in levels for tick in ticks if 304.6 < tick < 306.4} == {305, 306}


def test_clicks_and_guides_link_the_views_and_the_cursor_is_read_out(spotted):
    user, section, map_view = spotted, spotted.window.section, spotted.window.map
    user.click(section.canvas, section.position_of(306, 480))
    assert user.model.view.position == SPOT
    readout = user.window.findChild(StatusBar).readout.text()
    for fact in ("IL 124", "XL 306", "X 607650.0", "Y 6001550.0", "Amplitude 0.5"):
        assert fact in readout
    assert user.colour_at(map_view, map_view.position_of(307.4, 125.6)).min() == 255
    user.click(map_view.canvas, map_view.position_of(325, 110))
    assert user.model.view.position == Point(110, 325, 480)
    user.settle()
    user.drag(section.canvas, section.position_of(325, 600), section.position_of(315, 600))
    assert user.model.view.position == Point(110, 315, 480)


def test_the_wheel_zooms_and_stepping_keeps_the_zoom(spotted):
    user, section = spotted, spotted.window.section
    whole = np.array(section.box.viewRange())
    user.wheel(section.canvas, section.position_of(310, 500), 3)
    zoomed = np.array(section.box.viewRange())
    assert (np.ptp(zoomed, axis=1) < 0.7 * np.ptp(whole, axis=1)).all()
    user.hover(section.canvas)
    user.press("X")
    user.settle()
    np.testing.assert_allclose(section.box.viewRange(), zoomed)
    user.press("Home")
    np.testing.assert_allclose(section.box.viewRange(), whole)
    user.press("M")
    assert [view for view in user.window.views.all if view.isVisible()] == [section]


def test_a_slice_dragged_in_3d_follows_the_mouse(spotted):
    user, scene = spotted, spotted.window.scene
    assert (
        scene.devicePixelRatioF() == float(os.environ.get("QT_SCALE_FACTOR", 1))
        or sys.platform != "linux"
    )
    assert user.colour_at(scene, scene.position_of(SPOT)).min() > 240
    assert user.colour_at(scene, scene.position_of(SPOT._replace(z=550))).max() < 15
    user.hover(scene.canvas, scene.position_of(SPOT))
    assert user.model.view.cursor == pytest.approx(SPOT, abs=2)
    start = user.model.view.position
    user.drag(scene.canvas, scene.position_of(SPOT), scene.position_of(SPOT._replace(inline=134)))
    assert user.model.view.position == start._replace(inline=134)
    assert user.colour_at(scene, scene.position_of(SPOT._replace(inline=134))).max() < 15
    floor = Point(104, 303, start.z)
    user.drag(scene.canvas, scene.position_of(floor), scene.position_of(floor._replace(z=560)))
    assert user.model.view.position.z == pytest.approx(560, abs=8)


def test_dragging_in_3d_is_right_on_a_scaled_screen():
    test = f"{__file__}::test_a_slice_dragged_in_3d_follows_the_mouse"
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test],
        env={**os.environ, "QT_SCALE_FACTOR": "1.5"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr


def test_the_camera_turns_pans_and_zooms_and_ignores_vtks_keys(spotted):
    user, scene, start = spotted, spotted.window.scene, spotted.model.view.position
    home, here = scene.position_of(SPOT), QPointF(200, 150)
    user.drag(scene.canvas, here, here + QPointF(30, 0), button=RIGHT)
    turned = scene.position_of(SPOT)
    user.drag(scene.canvas, here, here + QPointF(0, 40), button=MIDDLE)
    assert (turned - home).manhattanLength() > 3
    assert (scene.position_of(SPOT) - turned).y() == pytest.approx(40, abs=6)
    user.wheel(scene.canvas, here, 1)
    scene.canvas.setFocus()
    for key in "QEWVB":
        user.press(key)
    assert user.colour_at(scene, scene.position_of(SPOT)).min() > 240
    assert user.model.view.position == start
    user.press("Home")
    assert (scene.position_of(SPOT) - home).manhattanLength() < 1


def test_a_slow_3d_view_waits_until_stepping_pauses(spotted, monkeypatch):
    user, scene, section = spotted, spotted.window.scene, spotted.window.section
    monkeypatch.setattr("stratal.app.views.scene.pacing.PAUSE", 60)
    monkeypatch.setattr(scene.pacer, "time_frame", lambda: None)
    scene.pacer.frame_seconds = 60
    user.hover(section.canvas)
    for inline in (126, 128, 130):
        user.press("X")
        user.wait_until(lambda inline=inline: section.path.title == f"Inline {inline}")
    assert scene.drawing.slices[Plane.INLINE].value == 124
    monkeypatch.setattr("stratal.app.views.scene.pacing.PAUSE", 0.01)
    user.press("X")
    user.wait_until(lambda: scene.drawing.slices[Plane.INLINE].value == 132)


def test_display_settings_change_the_picture(spotted):
    user, section, scene = spotted, spotted.window.section, spotted.window.scene
    panel = user.window.findChild(DisplayPanel)
    user.choose(panel.colour_map, "Blue-red")
    red, _, blue = user.colour_at(section, section.position_of(306, 480))
    assert red > blue + 50
    user.click(panel.flip, QPointF(8, panel.flip.height() / 2))
    red, _, blue = user.colour_at(scene, scene.position_of(SPOT))
    assert blue > red + 50

    def tallness():
        user.pixels(scene)
        top, base, far = scene.space.to_screen([SPOT, (124, 306, 700), (124, 330, 480)])
        return np.linalg.norm(base - top) / np.linalg.norm(far - top)

    before = tallness()
    user.enter(panel.exaggeration, f"{panel.exaggeration.value() / 3:.1f}")
    assert tallness() == pytest.approx(before / 3, rel=0.15)
    user.show(dipping_cube())
    user.enter(panel.clip, 50)
    assert user.model.view.snapshot.scale.high == pytest.approx(
        np.median(abs(dipping_cube().data)), rel=0.05
    )


@pytest.mark.parametrize("north", [12.5, -12.5])
def test_the_map_is_to_scale_and_no_view_is_a_mirror_image(user, north):
    cube = dipping_cube()
    geometry = replace(cube.geometry, transform=MapTransform((0, 0), (0, north), (50, 0)))
    user.show(replace(cube, geometry=geometry))
    map_view, scene = user.window.map, user.window.scene
    origin = map_view.position_of(310, 120)
    east, along = map_view.position_of(311, 120) - origin, map_view.position_of(310, 124) - origin
    assert -along.y() / east.x() == pytest.approx(np.sign(north), rel=0.01)
    origin, east, along = scene.space.to_screen([(120, 310, 700), (120, 311, 700), (124, 310, 700)])
    assert np.linalg.det([east - origin, along - origin]) * north < 0


def test_the_list_of_keys_names_every_shortcut(user):
    user.press("F1")
    (dialog,) = filter(QDialog.isVisible, user.window.findChildren(QDialog))
    tables = dialog.findChildren(QTreeWidget)
    groups = [each.topLevelItem(n) for each in tables for n in range(each.topLevelItemCount())]
    rows = [group.child(n) for group in groups for n in range(group.childCount())]
    listed = {row.text(1): row.text(0) for row in rows}
    assert (listed["Next slice"], listed["Zoom"]) == ("X", "Wheel")
    keys = [
        key.toString() for action in user.window.commands.values() for key in action.shortcuts()
    ]
    assert len(keys) == len(set(keys))


def test_the_3d_view_draws_with_the_smoothing_of_a_graphics_card(user, monkeypatch):
    monkeypatch.setattr(
        "stratal.app.views.scene.view._SOFTWARE_OPENGL", re.compile("no such renderer")
    )
    user.show(Volume.from_array(np.ones((24, 32, 80)), dipping_cube().geometry))
    scene = user.window.scene
    assert user.colour_at(scene, scene.position_of(SPOT)).min() > 240
    assert scene.plotter.render_window.GetMultiSamples() == 4
