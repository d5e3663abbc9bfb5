"""Between the survey, the 3-D world and the screen.

Actors are built in *survey space*, (inline, crossline, level), and share one transform into the
world, so a change of exaggeration rebuilds nothing. For a grid of 2-D lines that space is (map y,
map x, level).
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PyQt6.QtCore import QPointF
from vtkmodules.vtkCommonTransforms import vtkTransform

from ....core.survey import Doubles, Geometry
from ...model.grid import axes_of, line_spacing
from ...model.sections import Plane
from ..plot_items import span

VIEW_ANGLE = 24.0
HOME = (-122.0, 24.0)  # the camera's azimuth and elevation, in degrees


class Space:
    """The survey's box in the world, and a camera that circles it and never rolls.

    Positions on the screen are Qt's: logical pixels from the top left. They are worked out from
    the camera's matrix, so VTK's device pixels from the bottom never enter.
    """

    def __init__(self, plotter: Any) -> None:
        self.transform = vtkTransform()
        self.bounds = np.array([[0.0, 1.0]] * 3)  # (coordinate, low or high)
        self._plotter = plotter
        self._camera = plotter.renderer.GetActiveCamera()
        self._camera.SetViewAngle(VIEW_ANGLE)
        self._matrix = np.eye(4)
        self._angles = np.array(HOME)
        self._focus = np.zeros(3)
        self._distance = 1.0

    @property
    def corners(self) -> Doubles:
        """The eight corners of the box."""
        return np.stack(np.meshgrid(*self.bounds, indexing="ij"), -1).reshape(8, 3)

    @property
    def eye(self) -> Doubles:
        """The camera's place in survey space."""
        return _apply(np.linalg.inv(self._matrix), self._camera.GetPosition())

    @property
    def pose(self) -> tuple[float, ...]:
        """Azimuth and elevation in degrees, and the focus and distance in sides of the box."""
        return *self._angles.tolist(), *self._focus.tolist(), float(self._distance)

    def set_pose(self, pose: tuple[float, ...]) -> None:
        self._angles, self._focus, self._distance = np.array(pose[:2]), np.array(pose[2:5]), pose[5]
        self._angles[1] = np.clip(self._angles[1], -89, 89)
        self.zoom(1)

    def set_extent(self, box: Geometry, exaggeration: float) -> None:
        """Centre a box on the world's origin, and scale its longest side to 1."""
        bounds = np.array([span(axis) for axis in axes_of(box)])
        scales = np.array([*line_spacing(box), -exaggeration])
        scales /= np.abs(scales * np.ptp(bounds, axis=1)).max()
        matrix = np.eye(4)
        matrix[:3] = np.column_stack([np.diag(scales), -scales * bounds.mean(axis=1)])[[1, 0, 2]]
        self.bounds, self._matrix = bounds, matrix
        self.transform.SetMatrix(matrix.ravel().tolist())

    def to_screen(self, points: ArrayLike) -> Doubles:
        """Positions (..., 2) on the canvas of points (..., 3) in survey space."""
        clip = _apply(self._projection(), points)[..., :2]
        return np.asarray((clip * [1, -1] + 1) / 2 * self._size())

    def sight(self, position: QPointF) -> Doubles:
        """The direction from the `eye` through a position on the canvas."""
        x, y = (2 * np.array([position.x(), position.y()]) / self._size() - 1) * [1, -1]
        return _apply(np.linalg.inv(self._projection()), [x, y, 1]) - self.eye

    def on_plane(self, position: QPointF, plane: Plane, value: float) -> tuple[float, Doubles]:
        """Where the line of sight meets a plane: how far along it (NaN if never), and the point."""
        eye, sight = self.eye, self.sight(position)
        reach = (value - eye[plane]) / sight[plane] if sight[plane] else np.nan
        point = eye + reach * sight
        point[plane] = value
        return (float(reach) if reach > 0 else np.nan), point

    def fit(self, *, turn_home: bool) -> None:
        """Fill the canvas with the box, leaving room for its labels."""
        if turn_home:
            self._angles = np.array(HOME)
        self._focus, self._distance = np.zeros(3), 4.0
        room = np.maximum(self._size() / 2 - (58, 20), self._size() / 4)
        for _ in range(5):
            self._place_camera()
            outline = self.to_screen(self.corners)
            middle = (outline.min(axis=0) + outline.max(axis=0)) / 2
            self.pan(QPointF(*(self._size() / 2 - middle + (8, -10))))
            reach = np.ptp(outline, axis=0) / 2 / room
            self._distance = max(1.0, self._distance * reach.max() ** 0.8)
        self._place_camera()

    def turn(self, moved: QPointF) -> None:
        self._angles += (-0.4 * moved.x(), 0.4 * moved.y())
        self._angles[1] = np.clip(self._angles[1], -89, 89)
        self._place_camera()

    def pan(self, moved: QPointF) -> None:
        right, up, _ = _array(self._camera.GetViewTransformMatrix())[:3, :3]
        per_pixel = 2 * self._distance * np.tan(np.radians(VIEW_ANGLE / 2)) / self._size()[1]
        self._focus += per_pixel * (moved.y() * up - moved.x() * right)
        self._place_camera()

    def zoom(self, factor: float) -> None:
        self._distance = float(np.clip(self._distance / factor, 0.05, 50))
        self._place_camera()

    def _place_camera(self) -> None:
        azimuth, elevation = np.radians(self._angles)
        outward = np.array([np.cos(azimuth), np.sin(azimuth), np.tan(elevation)])
        eye = self._focus + self._distance * np.cos(elevation) * outward
        self._camera.SetFocalPoint(*self._focus)
        self._camera.SetPosition(*eye)
        self._camera.SetViewUp(0, 0, 1)
        depth = self._distance - self._focus @ -outward * np.cos(elevation)
        self._camera.SetClippingRange(max(depth - 1.2, 0.01), max(depth, 0) + 1.2)

    def _size(self) -> Doubles:
        return np.maximum([self._plotter.width(), self._plotter.height()], 1.0)

    def _projection(self) -> Doubles:
        width, height = self._size()
        world_to_clip = self._camera.GetCompositeProjectionTransformMatrix(width / height, -1, 1)
        return _array(world_to_clip) @ self._matrix


def _array(matrix: Any) -> Doubles:
    return np.array([[matrix.GetElement(row, column) for column in range(4)] for row in range(4)])


def _apply(matrix: Any, points: ArrayLike) -> Doubles:
    mapped = np.asarray(points, np.float64) @ matrix[:, :3].T + matrix[:, 3]
    return np.asarray(mapped[..., :3] / mapped[..., 3:])
