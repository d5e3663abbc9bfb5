"""Saying that points lie on one horizon."""

from ...core.flatten.settings import Tie
from ...core.survey import Point
from ..model.gestures import Gesture
from ..model.sketch import PendingEdit, new_name, tie_layer
from .nodes import NodeTool, replaced


class TieTool(NodeTool[tuple[int, int]]):
    """Clicks add to the tie in hand, on any slice, until it is finished."""

    noun = "tie point"

    def nodes(self) -> dict[tuple[int, int], Point]:
        return {
            (t, n): point
            for t, tie in enumerate(self.model.project.settings.value.ties)
            if self.model.view.layers.is_visible(tie_layer(tie))
            for n, point in enumerate(tie.points)
        }

    def place(self, gesture: Gesture) -> Point | None:
        z, point = self.geometry.z, gesture.point
        return self.on_live_trace(point) if z.first <= point.z <= z.last else None

    def placed(self, key: tuple[int, int], point: Point | None) -> PendingEdit:
        ties, (t, n) = self.model.project.settings.value.ties, key
        points = replaced(ties[t].points, n, point)
        return PendingEdit(ties=replaced(ties, t, Tie(ties[t].name, points) if points else None))

    def take(self, key: tuple[int, int]) -> None:
        self.sketch.take_tie(self.model.project.settings.value.ties[key[0]].name)

    def add(self, gesture: Gesture) -> None:
        if (point := self.place(gesture)) is None:
            self.model.warned.emit(["There is no seismic there; click a reflection."])
            return
        ties = self.model.project.settings.value.ties
        t = next((t for t, tie in enumerate(ties) if tie.name == self.sketch.tie), len(ties))
        tie = ties[t] if t < len(ties) else Tie(new_name("Tie", ties), ())
        # A horizon meets a trace once, so a second click on a trace corrects the first.
        others = (other for other in tie.points if other[:2] != point[:2])
        self.sketch.reveal(tie_layer(tie))
        self.sketch.take_tie(tie.name)
        self.commit(
            "Add a tie point", PendingEdit(ties=replaced(ties, t, Tie(tie.name, (*others, point))))
        )

    def double_click(self, gesture: Gesture) -> None:
        self.finish()

    def finish(self) -> None:
        self.sketch.take_tie(None)

    def leave(self) -> None:
        super().leave()
        self.finish()
