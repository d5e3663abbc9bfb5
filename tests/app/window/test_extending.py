import numpy as np
import pytest
from PyQt6.QtCore import QPointF, Qt
from support.window import count_colour, dipping_cube, near_colour, relief

from stratal.app.model.gestures import Tool
from stratal.app.model.layers import Layer
from stratal.app.model.pictures.colours import ColourScale
from stratal.app.model.sections import Plane, SectionPath
from stratal.app.views.map_source import MapContent, MapSource
from stratal.app.views.plot_items import Curves
from stratal.core.survey import Axis, Point

MAGENTA = "#ff00ff"


class Recorder(Tool):
    def __init__(self):
        self.strokes = []

    def press(self, gesture):
        self.strokes.append([gesture])

    def release(self, gesture):
        self.strokes[-1].append(gesture)


def test_a_tool_gets_survey_coordinates_from_every_view(user):
    user.show(dipping_cube())
    window, tool, start = user.window, Recorder(), user.model.view.position
    section, map_view, scene = window.section, window.map, window.scene
    user.model.view.set_tool(tool)
    user.drag(section.canvas, section.position_of(305, 450), section.position_of(320, 730))
    ctrl = Qt.KeyboardModifier.ControlModifier
    user.click(map_view.canvas, map_view.position_of(310, 140), modifiers=ctrl)
    ends = Point(124, 305, 450), Point(124, 325, 500)  # the second is behind the crossline
    user.drag(scene.canvas, *map(scene.position_of, ends))
    expected = [[(124, 305, 450), (124, 320, 716)], [(140, 310, start.z)] * 2, ends]
    points = np.array([[gesture.point for gesture in stroke] for stroke in tool.strokes])
    assert (np.abs(points - expected) <= (0.3, 0.3, 3)).all()
    presses = [stroke[0] for stroke in tool.strokes]
    assert [g.plane for g in presses] == [Plane.INLINE, Plane.LEVEL, Plane.INLINE]
    assert [g.ctrl for g in presses] == [False, True, False]
    assert user.model.view.position == start

    user.flatten()
    user.press("F")
    user.settle()
    user.click(section.canvas, section.position_of(328, 500))
    assert tool.strokes[-1][0].point.z == pytest.approx(500 + 4 * relief(0, 12), abs=3)


def test_an_overlay_colours_every_view_while_its_layer_is_ticked(user):
    def overlay(i, x, samples):
        return np.uint8([255, 0, 255, 255]) * ((x < 8)[..., None] & (samples > 10))[..., None]

    user.show(dipping_cube())
    user.model.view.layers.set_group("Faults", [Layer("weights", "Weights")])
    user.model.view.set_overlay("weights", overlay)
    assert all(count_colour(user.pixels(view), MAGENTA) > 500 for view in user.window.views.all)
    user.model.view.layers.set_visible(["weights"], False)
    assert not any(count_colour(user.pixels(view), MAGENTA) for view in user.window.views.all)


def test_the_section_shows_any_path_with_its_annotations(user):
    section = user.window.section

    class Marker:
        curves = Curves(section.plot, 3)

        def draw(self):
            along = section.path.axis.values
            self.curves.show([(MAGENTA, along, np.full(along.shape, 500.0))])

        def clear(self):
            self.curves.show([])

    section.add_annotation(Marker())
    user.show(dipping_cube())
    steps = np.arange(20)
    user.model.view.set_direction(
        SectionPath(steps, steps, Axis(0, 35, 20), "Distance", "Diagonal")
    )
    user.settle()
    assert near_colour(user.colour_at(section, section.position_of(100, 500)), MAGENTA)
    user.hover(section.canvas, section.position_of(350, 600))
    assert user.model.view.cursor[:2] == pytest.approx((120, 310), abs=0.1)


def test_the_map_shows_another_source_for_as_long_as_it_is_available(user):
    class Structure(MapSource):
        def is_available(self, snapshot):
            return snapshot.strata is not None

        def prepare(self, snapshot):
            def compute():
                z, scale = (
                    snapshot.strata.horizon(550),
                    ColourScale("viridis", 520, 580, "Time (ms)"),
                )
                return MapContent(scale.paint(z), scale, lambda i, x: float(z[i, x]))

            return compute

    map_view = user.window.map
    map_view.add_source(Structure("At 550"))
    user.show(dipping_cube())
    user.flatten()
    user.choose(map_view.menu, "At 550")
    user.settle()
    assert map_view.colour_bar.item.axis.labelText == "Time (ms)"
    user.hover(map_view.canvas, QPointF(map_view.position_of(324, 124)))
    assert user.model.view.cursor.z == pytest.approx(550 + 4 * relief(0, 8), abs=2)
    user.show(dipping_cube())
    assert map_view.menu.currentText() == "Time slice"
