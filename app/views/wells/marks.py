"""Wells on the map, and with their tops and a log in the 3-D view."""

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkBillboardTextActor3D

from ....core.survey import Doubles
from ...model.wells.session import LOG_COLOUR, LOG_LAYER, TOPS_LAYER, WELL_COLOUR, Wells
from ..map import MapView
from ..plot_items import Curves, Dots, Labels
from ..scene.actors import Lines
from ..scene.view import SceneView
from ..sketch.levels import shown_points
from ..view import Annotation, View


def observe(view: View, marks: Annotation, wells: Wells) -> None:
    """Have a view draw some marks, and again whenever the wells or their layers change."""
    view.add_annotation(marks)
    wells.placed_changed.connect(view.draw_annotations)
    view.model.view.layers.toggled.connect(view.draw_annotations)


class MapWells:
    """The path of each well, with a dot and its name where it ends."""

    def __init__(self, view: MapView, wells: Wells) -> None:
        self._wells = wells
        self.lines = Curves(view.plot, 2)
        self._dots = Dots(view.plot, 9)
        self._names = Labels(view.plot, (0.5, 1.3))
        observe(view, self, wells)

    def draw(self) -> None:
        placed = [each for each in self._wells.placed if not each.geometry.is_line]
        self.lines.show([(WELL_COLOUR, each.crossline, each.inline) for each in placed])
        ends = [(e.name, e.crossline[e.inside][-1], e.inline[e.inside][-1]) for e in placed]
        self._dots.show([(WELL_COLOUR, [x for _, x, _ in ends], [y for *_, y in ends])])
        self._names.show([(WELL_COLOUR, *end) for end in ends])

    def clear(self) -> None:
        for items in (self.lines, self._dots, self._names):
            items.show([])


class SceneWells:
    """Each well stands a little above the box, so that one behind a slice is still seen."""

    def __init__(self, view: SceneView, wells: Wells) -> None:
        self._view, self._wells = view, wells
        self._holes = Lines(view.renderer, view.space, 3 * view.devicePixelRatioF())
        self._logs = Lines(view.renderer, view.space, view.devicePixelRatioF())
        self._names: list[vtkBillboardTextActor3D] = []
        observe(view, self, wells)

    def draw(self) -> None:
        view, wells = self._view, self._wells.visible
        if not (wells and view.snapshot):
            self.clear()
            return
        is_visible, size = view.model.view.layers.is_visible, np.ptp(view.space.bounds, axis=1)
        holes, logs = [], []
        for n, well in enumerate(wells):
            points = shown_points(view.snapshot, well.points)
            head = np.r_[points[0, :2], min(points[0, 2], view.space.bounds[2, 0]) - 0.04 * size[2]]
            holes.append((WELL_COLOUR, np.vstack([head, points])))
            self._name(n, well.placed.name, head)
            if is_visible(LOG_LAYER):
                logs.append((LOG_COLOUR, points + well.log[:, None] * (0, 0.06 * size[1], 0)))
            for top, colour, _ in well.tops if is_visible(TOPS_LAYER) else ():
                at = shown_points(view.snapshot, [top.point])
                holes += [
                    (colour, at + 0.015 * np.outer([-1, 1], arm)) for arm in np.diag(size)[:2]
                ]
        self._holes.show(holes)
        self._logs.show(logs)
        for text in self._names[len(wells) :]:
            text.VisibilityOff()

    def clear(self) -> None:
        self._holes.hide()
        self._logs.hide()
        for text in self._names:
            text.VisibilityOff()

    def _name(self, n: int, name: str, head: Doubles) -> None:
        if n == len(self._names):
            self._names.append(text := vtkBillboardTextActor3D())
            text.GetTextProperty().SetFontSize(12)
            text.GetTextProperty().SetColor(*pv.Color(WELL_COLOUR).float_rgb)
            text.GetTextProperty().SetJustificationToCentered()
            self._view.renderer.AddActor(text)
        text = self._names[n]
        text.SetInput(name.replace("$", " ").replace("|", " "))  # VTK would read those as markup
        x, y, z = self._view.space.transform.TransformDoublePoint(*head)
        text.SetPosition(x, y, z)
        text.VisibilityOn()
