"""Placing the traces from which the horizons start."""

import math

from ...core.flatten.settings import Seed
from ...core.survey import Point
from ..model.gestures import Gesture
from ..model.sketch import SEEDS_LAYER, PendingEdit
from .nodes import NodeTool, replaced


class SeedTool(NodeTool[int]):
    """A seed is a whole trace, so it can be taken at any time or depth."""

    noun = "seed"

    def nodes(self) -> dict[int, Point]:
        return {n: Point(*seed, math.nan) for n, (_, seed) in enumerate(self.sketch.shown_seeds())}

    def place(self, gesture: Gesture) -> Point | None:
        point = self.on_live_trace(gesture.point)
        return (
            None if point is None or point[:2] in self.model.project.settings.value.seeds else point
        )

    def placed(self, key: int, point: Point | None) -> PendingEdit:
        seed = Seed(*point[:2]) if point else None
        return PendingEdit(seeds=replaced(self.model.project.settings.value.seeds, key, seed))

    def add(self, gesture: Gesture) -> None:
        if point := self.place(gesture):
            self.sketch.reveal(SEEDS_LAYER)
            self.commit(
                "Add a seed", self.placed(len(self.model.project.settings.value.seeds), point)
            )
        elif not self.on_live_trace(gesture.point):
            self.model.warned.emit(["That trace is dead; put the seed on the seismic."])
