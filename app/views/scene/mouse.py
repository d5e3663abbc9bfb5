"""Navigation in 3-D: dragging a slice, and turning, panning and zooming the camera."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PyQt6.QtCore import QEvent, QPointF, Qt
from PyQt6.QtGui import QMouseEvent, QWheelEvent

from ....core.survey import Doubles, Point
from ...model.gestures import Gesture
from ...model.lines.fence import sighted
from ...model.lines.turning import go_to_trace
from ...model.pictures.snapshot import Snapshot
from ...model.sections import Plane, SectionPath
from .space import Space

if TYPE_CHECKING:
    from .view import SceneView

CLICK = 5  # pixels that the mouse may move during one
SHORTEST_TRAVEL = 60  # pixels; an axis shorter on the screen points too nearly at the camera


def fence_gesture(
    snapshot: Snapshot, space: Space, position: QPointF, held: Gesture | None
) -> Gesture | None:
    """What lies at a position on a fence of lines. A drag stays on the line where it began."""
    geometry = snapshot.geometry
    only = int(geometry.line_of(held.point.crossline)) if held else None
    if (hit := sighted(snapshot, space.eye, space.sight(position), only)) is None:
        return None
    trace, level = hit
    x, y = geometry.to_map(1, [trace, trace + 1, trace - 1, trace])
    step = snapshot.domain.axis.step
    here, *others = space.to_screen(np.column_stack([y, x, level + step * np.array([0, 0, 0, 1])]))
    after, before, below = np.linalg.norm(others - here, axis=1).clip(1e-6)
    shown, size = Point(1, trace, level), Point(0, 1 / max(after, before), step / below)
    path = SectionPath.through(geometry, Plane.INLINE, shown)
    return Gesture(snapshot.to_structural(shown), Plane.INLINE, path, size)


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
        self._last = self._pressed = QPointF()

    def handle(self, event: QMouseEvent) -> None:
        position, buttons = event.position(), event.buttons()
        moved, self._last = position - self._last, position
        shift = Qt.KeyboardModifier.ShiftModifier in event.modifiers()
        if event.type() != QEvent.Type.MouseMove:
            left = event.button() == Qt.MouseButton.LeftButton == buttons
            self._click_fence(event)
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

    def _click_fence(self, event: QMouseEvent) -> None:
        """A click, and not a drag, puts a line of a fence in the section."""
        scene, position = self._scene, event.position()
        if event.type() != QEvent.Type.MouseButtonRelease:
            self._pressed = position
        elif scene.is_fence and event.button() == Qt.MouseButton.LeftButton:
            is_click = (position - self._pressed).manhattanLength() < CLICK
            if is_click and (gesture := scene.gesture_at(position)):
                go_to_trace(scene.model.view, gesture.point.crossline)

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
