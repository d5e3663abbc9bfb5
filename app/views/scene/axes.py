"""The box round the survey in 3-D, with numbers on the edges that face the camera."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkTextActor

from ....core.survey import Axis, Doubles, Geometry
from ....resources import theme
from ...model.grid import axes_of
from ...model.sections import Plane
from .actors import Lines
from .space import Space

PIXELS_PER_NUMBER = 40


def round_values(axis: Axis, most: int) -> Doubles:
    """At most about `most` round numbers within an axis."""
    rough = max((axis.last - axis.first) / most, axis.step)
    steps = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10])
    step = steps[steps >= rough * 0.999][0]
    return np.arange(math.ceil(axis.first / step), math.floor(axis.last / step) + 1) * float(step)


class BoxAxes:
    """Call `show` before each frame: which edges are labelled depends on the camera."""

    def __init__(self, plotter: Any, space: Space) -> None:
        self._plotter = plotter
        self._space = space
        self._edges = Lines(plotter.renderer, space)
        self._texts: list[vtkTextActor] = []
        self._places: list[Doubles] = []

    def show(self, box: Geometry | None, names: Sequence[str] = ()) -> None:
        self._places = []
        if box:
            corners = self._space.corners
            # The edges at the corner nearest the camera would cut across the slices.
            front = int(np.dot(self._space.eye > self._space.bounds.mean(axis=1), (4, 2, 1)))
            pairs = [(a, a | bit) for a in range(8) for bit in (1, 2, 4) if not a & bit]
            pairs = [pair for pair in pairs if front not in pair]
            self._edges.show([(theme.BORDER, corners[list(pair)]) for pair in pairs])
            for plane, axis, name in zip(Plane, axes_of(box), names, strict=True):
                self._label(plane, axis, name)
        else:
            self._edges.hide()
        for text in self._texts[len(self._places) :]:
            text.VisibilityOff()

    def _label(self, plane: Plane, axis: Axis, name: str) -> None:
        edge = self._edge(plane)
        start, stop = self._space.to_screen(edge)
        length = float(np.linalg.norm(stop - start))
        if length < PIXELS_PER_NUMBER:
            return
        outward = (stop - start)[::-1] * (1, -1) / length
        centre = self._space.to_screen(self._space.bounds.mean(axis=1))
        outward *= np.sign(outward @ (start - centre))
        wide = max(len(f"{axis.last:.0f}") / 4, 1)  # map coordinates are long
        for value in round_values(axis, max(1, int(length / PIXELS_PER_NUMBER / wide))):
            point = edge[0].copy()
            point[plane] = value
            place = self._space.to_screen(point) + outward * (20 * wide, 12)
            if not any((np.abs(place - other) < (32 * wide, 14)).all() for other in self._places):
                self._write(f"{value:.10g}", place, theme.MUTED)
        angle = np.degrees(np.arctan2(*(stop - start)[::-1] * (-1, 1)))
        upright = 90 if plane is Plane.LEVEL else (angle + 90) % 180 - 90
        self._write(
            name, (start + stop) / 2 + outward * (46 * wide, 34), theme.PLANES[plane], upright
        )

    def _edge(self, plane: Plane) -> Doubles:
        """The ends of the leftmost upright edge, or of the lowest edge along a line direction."""
        corners = self._space.corners.reshape(2, 2, 2, 3)
        edges = np.moveaxis(corners, plane, 2).reshape(4, 2, 3)
        middles = self._space.to_screen(edges.mean(axis=1))
        chosen = middles[:, 0].argmin() if plane is Plane.LEVEL else middles[:, 1].argmax()
        return np.asarray(edges[chosen])

    def _write(self, words: str, place: Doubles, colour: str, angle: float = 0) -> None:
        if len(self._places) == len(self._texts):
            self._texts.append(self._new_text())
        text = self._texts[len(self._places)]
        self._places.append(place)
        text.SetInput(words)
        text.GetTextProperty().SetColor(*pv.Color(colour).float_rgb)
        text.GetTextProperty().SetOrientation(angle)
        ratio = self._plotter.devicePixelRatioF()  # VTK counts device pixels from the bottom
        text.SetPosition(
            round(ratio * place[0]), round(ratio * (self._plotter.height() - place[1]))
        )
        text.VisibilityOn()

    def _new_text(self) -> vtkTextActor:
        text = vtkTextActor()
        style = text.GetTextProperty()
        style.SetFontSize(12)
        style.SetJustificationToCentered()
        style.SetVerticalJustificationToCentered()
        self._plotter.renderer.AddViewProp(text)
        return text
