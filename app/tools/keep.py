"""Click a reflection to keep its horizon."""

from collections.abc import Callable

import numpy as np

from ..model.gestures import Gesture, Tool
from ..model.grid import holds
from ..model.kept.candidate import Candidate
from ..model.kept.horizons import KeptHorizons
from ..model.kept.keeping import Keeper
from ..model.kept.trail import pixels_between
from ..model.model import Model

REACH = 10  # pixels


class KeepTool(Tool):
    """`age` is the RGT of the horizon that a click would keep; `hovered` is told of changes.

    With `several`, clicks guide the `candidate` instead, and Ctrl+click removes the nearest.
    """

    def __init__(self, model: Model, kept: KeptHorizons, keeper: Keeper) -> None:
        self.candidate = Candidate(model, kept, keeper)
        self.several = False
        self.age: float | None = None
        self.hovered: Callable[[], None] = lambda: None
        self._model = model
        self._kept = kept
        self._keeper = keeper

    def hover(self, gesture: Gesture | None) -> None:
        strata, self.age = self._model.solutions.strata, None
        if (
            strata
            and gesture
            and not (gesture.ctrl or self.candidate.points)
            and np.isfinite(gesture.point.z)
        ):
            self.age = strata.age_at(gesture.point)
        self.hovered()

    def press(self, gesture: Gesture) -> None:
        if not np.isfinite(gesture.point.z):
            return
        if self.several:
            self._guide(gesture)
            self.hover(gesture)
        elif gesture.ctrl:
            self._remove_nearest(gesture)
        else:
            self._keeper.keep_through(gesture.point)

    def leave(self) -> None:
        self.hover(None)
        self.candidate.set_points(())

    def _guide(self, gesture: Gesture) -> None:
        points = self.candidate.points
        if not gesture.ctrl:
            self.candidate.add(gesture.point)
        elif near := [point for point in points if pixels_between(point, gesture) <= REACH]:
            self.candidate.set_points(tuple(point for point in points if point is not near[-1]))

    def _remove_nearest(self, gesture: Gesture) -> None:
        point, near = gesture.point, []
        for kept in self._kept.all:
            geometry = kept.horizon.geometry
            if not holds(geometry, point):
                continue
            distance = abs(kept.z[geometry.trace_at(point.inline, point.crossline)] - point.z)
            reach = max(REACH * gesture.pixel.z, geometry.z.step)
            if distance <= reach and self._model.view.layers.is_visible(kept.layers[0]):
                near.append((distance, kept))
        if near:
            self._kept.remove(min(near, key=lambda each: each[0])[1])
