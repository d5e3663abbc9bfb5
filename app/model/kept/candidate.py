"""A new horizon that is tracked from several clicks, and shown until it is accepted."""

from dataclasses import replace
from functools import partial

from ....core.horizons.editing.tracking import track_from_points
from ....core.survey import Point
from ..grid import holds
from ..jobs import Job
from ..model import Model
from ..qt import Owned, Signal
from .horizon import Extraction, KeptHorizon
from .horizons import KeptHorizons
from .keeping import Keeper, KeepOptions, Solved, Step, named_for_depth


class Candidate(Owned):
    """`tracked` is the horizon through the `points`, and None until that has been found."""

    changed = Signal()

    def __init__(self, model: Model, kept: KeptHorizons, keeper: Keeper) -> None:
        super().__init__(model)
        self.points: tuple[Point, ...] = ()
        self.tracked: KeptHorizon | None = None
        self._model = model
        self._kept = kept
        self._keeper = keeper
        self._request = 0  # counted, so that only the newest is answered

    def add(self, point: Point) -> None:
        """A point that is off the record or on a dead trace is ignored."""
        survey = self._model.survey
        if not (self._model.require_samples() and survey and holds(survey.geometry, point)):
            return
        if survey.volume.live[survey.geometry.trace_at(point.inline, point.crossline)]:
            self.set_points((*self.points, point))

    def set_points(self, points: tuple[Point, ...]) -> None:
        """Track through these, with the Keep tool's present options. None discards the horizon."""
        self.points, self.tracked = points, None
        self._request += 1
        if points:
            self._keeper.when_solved(partial(self._step, self._request))
        else:
            self._kept.set_preview(None)
        self.changed.emit()

    def accept(self) -> None:
        if self.tracked:
            self._kept.add("Keep a horizon", [self.tracked])
            self.set_points(())

    def _step(self, request: int, solved: Solved) -> Step | None:
        if request != self._request:
            return None
        work = partial(_track, self.points, replace(self._keeper.options), solved)
        return "Tracking", work, partial(self._show, request)

    def _show(self, request: int, tracked: KeptHorizon) -> None:
        if request == self._request:
            self.tracked = tracked
            self._kept.set_preview(tracked.z)
            self.changed.emit()


def _track(
    points: tuple[Point, ...], options: KeepOptions, solved: Solved, job: Job
) -> KeptHorizon:
    event = options.event_at(solved.volume, points[0])
    horizon = track_from_points(solved.volume, solved.strata, points, event, "")
    return KeptHorizon(named_for_depth(horizon), extraction=Extraction(points[0], event, False))
