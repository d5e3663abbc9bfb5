"""Things drawn in the 3-D scene. All take points in survey space: (inline, crossline, level)."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
import pyvista as pv
from numpy.typing import ArrayLike
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkCommonTransforms import vtkTransform
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkImageSlice,
    vtkImageSliceMapper,
    vtkPolyDataMapper,
    vtkTexture,
)

from ....core.survey import Axis
from ...model.pictures.colours import Pixels
from ...model.pictures.sheets import Sheet
from ...model.sections import Plane
from .space import Space


def _image(pixels: Pixels) -> vtkImageData:
    image = vtkImageData()
    image.SetDimensions(pixels.shape[1], pixels.shape[0], 1)
    colours = numpy_to_vtk(pixels.reshape(-1, pixels.shape[2]), deep=True)  # type: ignore[no-untyped-call]
    image.GetPointData().SetScalars(colours)
    return image


class SliceImage:
    """A picture on one of the three planes. As a mesh it would take ten times as long to draw."""

    def __init__(self, renderer: Any, space: Space) -> None:
        self._mapper = vtkImageSliceMapper()
        self._mapper.BorderOn()
        self._placement = vtkTransform()
        self._placement.SetInput(space.transform)
        self._pixels: Pixels | None = None
        self.actor = vtkImageSlice()
        self.actor.SetMapper(self._mapper)
        self.actor.SetUserTransform(self._placement)
        self.actor.VisibilityOff()
        renderer.AddViewProp(self.actor)

    def show(
        self, pixels: Pixels, plane: Plane, value: float, axes: Sequence[Axis], *, smooth: bool
    ) -> None:
        """`pixels` is opaque, and ordered like the two of `axes` that are not the plane's own."""
        if pixels is not self._pixels:
            self._pixels = pixels
            self._mapper.SetInputData(_image(pixels))
        rows, columns = (other for other in Plane if other is not plane)
        matrix = np.zeros((4, 4))
        for n, along in enumerate((columns, rows)):  # a coarse picture is stretched over the plane
            axis = axes[along]
            step = axis.step * axis.count / pixels.shape[1 - n]
            matrix[along, [n, 3]] = step, axis.first + (step - axis.step) / 2
        matrix[plane, [2, 3]] = axes[plane].step, value
        matrix[3, 3] = 1
        self._placement.SetMatrix(matrix.ravel().tolist())
        self.actor.GetProperty().SetInterpolationType(1 if smooth else 0)
        self.actor.VisibilityOn()

    def hide(self) -> None:
        self.actor.VisibilityOff()


class MeshActor:
    """An unlit actor in survey space, hidden until it is given something to show."""

    def __init__(self, renderer: Any, space: Space) -> None:
        self._mapper = vtkPolyDataMapper()
        self.actor = vtkActor()
        self.actor.SetMapper(self._mapper)
        self.actor.SetUserTransform(space.transform)
        self.actor.GetProperty().LightingOff()
        self.actor.VisibilityOff()
        renderer.AddActor(self.actor)

    def hide(self) -> None:
        self.actor.VisibilityOff()


class Lines(MeshActor):
    """Any number of coloured lines, broken at NaN."""

    def __init__(self, renderer: Any, space: Space, width: float = 1.0) -> None:
        super().__init__(renderer, space)
        self._mapper.SetColorModeToDirectScalars()
        self.actor.GetProperty().SetLineWidth(width)

    def show(self, lines: Sequence[tuple[str, ArrayLike]]) -> None:
        """Replace the lines; each is a colour, and points (n, 3)."""
        parts = [np.vstack([points, np.full(3, np.nan)]) for _, points in lines]
        points = np.vstack([np.empty((0, 3)), *parts])
        sound = np.isfinite(points).all(axis=1)
        starts = np.flatnonzero(sound[:-1] & sound[1:])
        self.actor.SetVisibility(bool(starts.size))
        if starts.size:
            cells = np.column_stack([np.full(starts.size, 2), starts, starts + 1])
            mesh = pv.PolyData(np.where(sound[:, None], points, points[starts[0]]), lines=cells)
            colours = np.array([pv.Color(colour).int_rgb for colour, _ in lines], np.uint8)
            mesh.point_data["colour"] = np.repeat(colours, list(map(len, parts)), axis=0)
            self._mapper.SetInputData(mesh)


class Surface(MeshActor):
    """A coarse mesh with a fine picture draped over it."""

    def __init__(self, renderer: Any, space: Space) -> None:
        super().__init__(renderer, space)
        self._texture = vtkTexture()
        self._texture.InterpolateOn()
        self._texture.SetWrap(vtkTexture.ClampToEdge)
        self._sheet: Sheet | None = None
        self.actor.SetTexture(self._texture)

    def show(self, sheet: Sheet) -> None:
        self.actor.SetVisibility(bool(sheet.quads.size))
        if sheet.quads.size and sheet is not self._sheet:
            self._sheet = sheet
            mesh = pv.PolyData.from_regular_faces(sheet.points, cast(Any, sheet.quads))
            mesh.active_texture_coordinates = sheet.places
            self._mapper.SetInputData(mesh)
            self._texture.SetInputData(_image(sheet.pixels))
