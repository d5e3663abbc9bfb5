"""Navigation in 3-D: dragging a slice, and turning, panning and zooming the camera."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PyQt6.QtCore import QEvent, QPointF, Qt
from PyQt6.QtGui import QMouseEvent, QWheelEvent

from ....core.survey import Doubles
from ...model.sections import Plane

if TYPE_CHECKING:
    from .view import SceneView

SHORTEST_TRAVEL = 60  # pixels; an axis shorter on the screen points too nearly at the camera


class _Grip(NamedTuple):
    plane: Plane
    value: float
    position: QPointF
    per_unit: Doubles  # how far the grabbed point moves on the screen as the value rises by 1


class SceneMouse:
    """The left button drags a slice or, elsewhere, turns; the right turns; the middle pans."""

    def __init__(self, scene: "SceneView") -> None:
        self.grip: _Grip | None = None
        self.last_plane: Plane | None = None
        self._scene = scene
        self._last = QPointF()

    def handle(self, event: QMouseEvent) -> None:
        position, buttons = event.position(), event.buttons()
        moved, self._last = position - self._last, position
        shift = Qt.KeyboardModifier.ShiftModifier in event.modifiers()
        if event.type() != QEvent.Type.MouseMove:
            left = event.button() == Qt.MouseButton.LeftButton == buttons
            self.grip = self._take_hold(position) if left and not shift else None
        elif self.grip:
            self._slide(self.grip, position)
        elif buttons != Qt.MouseButton.NoButton:
            space = self._scene.space
            (space.pan if shift or Qt.MouseButton.MiddleButton in buttons else space.turn)(moved)
            self._scene.camera_moved()

    def wheel(self, event: QWheelEvent) -> None:
        self._scene.space.zoom(1.15 ** (event.angleDelta().y() / 120))
        self._scene.camera_moved()

    def _take_hold(self, position: QPointF) -> _Grip | None:
        hit = self._scene.slice_at(position)
        if hit is None:
            return None
        plane, point = hit
        self.last_plane = plane
        if plane is not Plane.LEVEL:
            self._scene.model.view.set_direction(plane)
        space = self._scene.space
        length = np.ptp(space.bounds[plane])
        near, far = space.to_screen([point, point + np.eye(3)[plane] * length / 100])
        travel = 100 * (far - near)
        if np.linalg.norm(travel) < SHORTEST_TRAVEL:
            towards = np.sign(space.eye[plane] - point[plane])
            travel = np.array([0, 4.0 * SHORTEST_TRAVEL * (towards or 1)])
        return _Grip(plane, point[plane], position, travel / length)

    def _slide(self, grip: _Grip, position: QPointF) -> None:
        moved = position - grip.position
        change = grip.per_unit @ (moved.x(), moved.y()) / (grip.per_unit @ grip.per_unit)
        self._scene.model.view.move_slice(grip.plane, grip.value + float(change))
