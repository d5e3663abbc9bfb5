"""Drawing a named fault as sticks on a few lines."""

import numpy as np

from ...core.faults.sticks import Fault, Stick
from ...core.faults.strokes import Stroke, to_indices
from ...core.survey import Point
from ..model.gestures import Gesture
from ..model.sketch import PendingEdit, Sketch, fault_layer, new_name
from .brush import plane_of
from .nodes import NodeTool, pixels_from, replaced


class StickTool(NodeTool[tuple[int, int, int]]):
    """Clicks add nodes to the stick in hand while they are on its slice; a drag draws a stick."""

    def __init__(self, sketch: Sketch) -> None:
        super().__init__(sketch)
        self._swept: list[Point] = []

    def nodes(self) -> dict[tuple[int, int, int], Point]:
        return {
            (f, s, n): point
            for f, fault in enumerate(self.model.project.faults.value.faults)
            if self.model.view.layers.is_visible(fault_layer(fault))
            for s, stick in enumerate(fault.sticks)
            for n, point in enumerate(stick.points)
        }

    def placed(self, key: tuple[int, int, int], point: Point | None) -> PendingEdit:
        f, s, n = key
        fault = self.model.project.faults.value.faults[f]
        if len(points := replaced(fault.sticks[s].points, n, point)) == 0:
            self.finish()
        return self._with_stick(f, fault, s, points)

    def take(self, key: tuple[int, int, int]) -> None:
        self.sketch.take_fault(self.model.project.faults.value.faults[key[0]].name, key[1])

    def press(self, gesture: Gesture) -> None:
        self._swept = [point] if (point := self.place(gesture)) else []
        super().press(gesture)

    def sweep(self, gesture: Gesture) -> None:
        if point := self.place(gesture):
            self._swept.append(point)
            f, fault = self._in_hand()
            self.sketch.show_draft(
                self._with_stick(f, fault, len(fault.sticks), tuple(self._swept))
            )

    def add(self, gesture: Gesture) -> None:
        if not self._swept:
            return
        (f, fault), s = self._in_hand(), self.sketch.stick
        self.sketch.reveal(fault_layer(fault))
        if len(self._swept) > 1:
            stroke = Stroke(points=tuple(self._swept), plane=plane_of(gesture))
            points = Stick.from_stroke(stroke, self.geometry).points
            self.sketch.take_fault(fault.name)
            self.commit("Draw a stick", self._with_stick(f, fault, len(fault.sticks), points))
            return
        points = fault.sticks[s].points if s is not None and s < len(fault.sticks) else ()
        if s is None or not points or not self._on_slice(points, gesture):
            s, points = len(fault.sticks), ()
        self.sketch.take_fault(fault.name, s)
        self.commit("Add a node", self._with_stick(f, fault, s, self._inserted(points, gesture)))

    def double_click(self, gesture: Gesture) -> None:
        self.finish()

    def finish(self) -> None:
        """End the stick; the next one belongs to the same fault."""
        self.sketch.take_fault(self.sketch.fault)

    def delete_stick(self) -> None:
        (f, fault), s = self._in_hand(), self.sketch.stick
        if s is not None and s < len(fault.sticks):
            self.finish()
            self.commit("Delete a stick", self._with_stick(f, fault, s, ()))

    def leave(self) -> None:
        super().leave()
        self.finish()

    def _in_hand(self) -> tuple[int, Fault]:
        faults = self.model.project.faults.value.faults
        found = ((f, fault) for f, fault in enumerate(faults) if fault.name == self.sketch.fault)
        return next(found, (len(faults), Fault(new_name("Fault", faults))))

    def _with_stick(self, f: int, fault: Fault, s: int, points: tuple[Point, ...]) -> PendingEdit:
        sticks = replaced(fault.sticks, s, Stick(points) if points else None)
        edited = Fault(fault.name, sticks) if sticks else None
        return PendingEdit(faults=replaced(self.model.project.faults.value.faults, f, edited))

    def _on_slice(self, points: tuple[Point, ...], gesture: Gesture) -> bool:
        if gesture.path:
            return all(gesture.path.nearest(self.geometry, point)[1] < 1 for point in points)
        snapshot = self.model.view.snapshot
        assert snapshot
        level = Gesture(snapshot.to_shown(gesture.point), gesture.plane, None, gesture.pixel)
        return bool(
            np.isfinite(pixels_from(level, map(snapshot.to_shown, points), self.geometry)).all()
        )

    def _inserted(self, points: tuple[Point, ...], gesture: Gesture) -> tuple[Point, ...]:
        """With the new node wherever it lengthens the stick least."""
        orders = [(*points[:n], gesture.point, *points[n:]) for n in range(len(points), -1, -1)]

        def length(order: tuple[Point, ...]) -> float:
            steps = np.diff(to_indices(order, self.geometry), axis=0)
            return float(np.linalg.norm(steps, axis=1).sum())

        return min(orders, key=length)
