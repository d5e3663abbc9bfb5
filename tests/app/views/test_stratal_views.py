import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QToolButton
from support.window import choosing, count_colour, dipping_cube, near_colour, relief

from stratal.app.model.sections import Plane
from stratal.app.panels.display import DisplayPanel
from stratal.app.panels.horizons.commands import Horizons
from stratal.app.views.scene.view import SLICE_LAYERS
from stratal.app.views.stratal.marks import SLIDER_COLOUR
from stratal.core.horizons.colours import horizon_colour
from stratal.core.survey import Volume

RELIEF = 4 * relief(*np.indices((24, 32)))  # ms below the first trace
AT_SEED = RELIEF[12, 16]


def with_channel():
    """The dipping cube, with a strip twice as bright in the beds at 560 ms on the first trace."""
    cube = dipping_cube()
    age = cube.geometry.z.values - RELIEF[..., None]
    gain = np.ones(age.shape, np.float32)
    gain[4:9] += np.exp(-(((age[4:9] - 560) / 30) ** 2))
    return Volume.from_array(cube.data * gain, cube.geometry)


def colourful(pixels):
    return int((np.ptp(pixels.astype(int), axis=-1) > 60).sum())


def test_the_slider_moves_one_horizon_through_every_view_and_map(user):
    window, model = user.window, user.model
    horizons, view = window.findChild(Horizons), window.map
    bar = horizons.maps.bar
    user.show(with_channel())
    user.press("H")  # flattens first
    user.settle()
    assert view.menu.currentText() == "Stratal slice"
    user.enter(bar.slider.number, 580)
    user.settle()
    np.testing.assert_allclose(view.content.drape.z, 580 + RELIEF - AT_SEED, atol=2.5)
    user.hover(view.canvas)
    user.press("X")
    assert bar.slider.number.value() == 584

    section = window.section
    model.view.change_display(colour_map="crameri:berlin")  # which has no white
    at = section.position_of(304, 584 + RELIEF[12, 4] - AT_SEED)
    column = user.pixels(section)[:, int(at.x())]
    assert np.flatnonzero(near_colour(column, SLIDER_COLOUR)).mean() == pytest.approx(at.y(), abs=3)
    model.view.change_display(colour_map="gray")
    model.view.layers.set_visible([row.key for row in model.view.layers.groups["Horizons"]], False)
    grey = colourful(user.pixels(window.scene))
    assert Plane.LEVEL not in window.scene.drawing.slices

    user.choose(view.menu, "RMS amplitude")
    assert colourful(user.pixels(window.scene)) > grey + 1000
    brightness = view.content.pixels[..., :3].sum(axis=-1, dtype=int)
    assert brightness[4:9].min() > brightness[12:].max()
    user.enter(view.source.controls.length, 60)
    user.settle()
    assert view.caption == "RMS amplitude in 60 ms around RGT 584 ms"

    user.choose(view.menu, "RGB blend")
    user.settle()
    for box, frequency in zip(view.source.controls.boxes, (17, 28, 100), strict=True):
        user.enter(box, frequency)
    user.settle()
    assert "red 17, green 28, blue 100 Hz" in view.caption
    assert view.content.pixels[4:9, :, 1].min() > view.content.pixels[12:, :, 1].max()

    user.choose(view.menu, "Structure")
    user.enter(view.source.controls.interval, 10)
    user.settle()
    lines = view.content.contours
    known = np.isfinite(lines.inline)
    i, x = (lines.inline[known] - 100) / 2, lines.crossline[known] - 300
    assert known.sum() > 50
    assert np.abs((584 + 4 * relief(i, x) - AT_SEED + 5) % 10 - 5).mean() < 1

    for name in ("Thinning rate", "Confidence"):
        horizons.maps.show(name)
        user.settle()
        assert view.content.scale.label == name
        typical = np.median(view.content.pixels.reshape(-1, 4), axis=0)
        shade = np.abs(view.content.scale.table - typical).sum(axis=1).argmin() / 254
        assert shade == pytest.approx(0.5, abs=0.05) if name == "Thinning rate" else shade > 0.7

    user.press("F")
    assert model.view.position.z == 584
    model.view.step(Plane.LEVEL, 2)
    assert bar.slider.number.value() == 592
    user.show(dipping_cube((8, 8, 60)))
    assert view.source is view.slice
    assert not bar.isVisible()


def test_overlays_colour_the_seismic_and_relabel_the_colour_bar(user):
    window, display = user.window, user.find(DisplayPanel)
    user.show(dipping_cube())
    user.flatten()
    plain = colourful(user.pixels(window.section))
    user.choose(display.overlay, "RGT")
    assert colourful(user.pixels(window.section)) > plain + 20_000
    assert window.section.colour_bar.scale.label == "RGT (ms)"
    middle = np.array([12]), np.array([16]), np.float32([[40]])
    for name, slope in (("Slope on inlines", 1.0), ("Slope on crosslines", 0.6)):
        user.choose(display.overlay, name)
        user.settle()
        (overlay,) = (t for t in user.model.view.snapshot.overlays if hasattr(t, "read"))
        assert overlay.read(*middle)[0, 0] == pytest.approx(slope, abs=0.05)
    user.choose(display.overlay, "None")
    assert colourful(user.pixels(window.section)) == pytest.approx(plain, rel=0.05)


def test_an_arbitrary_line_is_drawn_edited_and_saved_as_a_picture(user, tmp_path):
    window, model = user.window, user.model
    view, section = window.map, window.section
    user.show(dipping_cube())
    user.press("A")
    for crossline, inline in ((302, 104), (322, 104), (322, 140)):
        user.click(view.canvas, view.position_of(crossline, inline))
    user.settle()
    path = section.path
    assert (path.i[0], path.x[0], path.i[-1], path.x[-1]) == (2, 2, 20, 22)
    assert (*path.bends, path.axis.last) == pytest.approx((500, 950), abs=8)
    assert section.direction.currentText() == "Arbitrary line"
    assert list(window.scene.drawing.extras) == [path]
    assert count_colour(user.pixels(view), "#5cb8ff") > 400

    user.flatten()
    model.view.layers.set_visible([*SLICE_LAYERS, "surface/5"], False)
    for _ in range(2):  # the horizons are on both faces of the line, and nowhere else
        assert count_colour(user.pixels(window.scene), horizon_colour(2)) > 50
        window.scene.space.set_pose(
            (window.scene.space.pose[0] + 180, *window.scene.space.pose[1:])
        )
        window.scene.camera_moved()

    user.drag(view.canvas, view.position_of(322, 140), view.position_of(329, 130))
    control = Qt.KeyboardModifier.ControlModifier
    user.click(view.canvas, view.position_of(322, 104), modifiers=control)
    user.settle()
    assert (section.path.bends, section.path.i[-1], section.path.x[-1]) == ((), 15, 29)

    for each in (section, view, window.scene):
        buttons = each.findChildren(QToolButton)
        user.hover(window.statusBar())
        seen = user.pixels(each).copy()
        with choosing(tmp_path / each.name):
            user.click(next(b for b in buttons if "picture" in b.toolTip()))
        user.settle()
        saved = QImage(str(tmp_path / f"{each.name}.png"))
        assert saved.width() == seen.shape[1]
        top, (down, across) = saved.height() - len(seen), np.array(seen.shape[:2]) * 2 // 5
        assert top > 10
        assert saved.pixelColor(across, top + down).getRgb()[:3] == tuple(seen[down, across])
    with choosing(tmp_path / "Map.png" / "under a file.png"):
        user.press("Ctrl+P")
    user.settle()
    assert window.banner.text.startswith("Cannot write")

    user.press("I")
    user.settle()
    assert model.view.direction is Plane.INLINE
    assert section.direction.count() == 2
