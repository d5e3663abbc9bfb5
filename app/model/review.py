"""The places to check in the present horizons, the one being looked at, and accepting a choice."""

from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from ...core.flatten.review import Place
from ...core.flatten.tracking import Tracking
from ...core.slopes.period import dominant_period
from ...core.survey import Geometry
from .flattening import FLATTEN, Flattener
from .jobs import Job
from .model import Model
from .qt import Owned, Signal, one_shot
from .sections import Plane
from .sketch import new_name, tie_layer

REVIEW = "review"
PAUSE_MS = 800  # in which to see the horizons follow an accepted choice


class Status(Enum):
    """Whether there is a list, or why not."""

    NONE = auto()
    WAITING = auto()
    OUT_OF_DATE = auto()
    FAILED = auto()
    LISTED = auto()


def plane_of(place: Place) -> Plane:
    """The direction of the section that holds a place's start and its choices."""
    return Plane.INLINE if place.start.inline == place.choices[0].point.inline else Plane.CROSSLINE


class Review(Owned):
    """`places` is empty unless the horizons on show are finished and take in every edit.

    They are looked for only while they are `wanted`, so a closed list costs an edit nothing.
    """

    changed = Signal()
    visited = Signal()  # bring `place` into view

    def __init__(self, model: Model, flattener: Flattener) -> None:
        super().__init__(model)
        self.model = model
        self.wanted = False
        self.status = Status.NONE
        self.places: tuple[Place, ...] = ()
        self.row: int | None = None
        self.period = 1.0  # the survey's dominant one, in samples
        self._flattener = flattener
        self._source: Tracking | Status = Status.NONE
        self._last: Place | None = None  # the selection, to be found again in the next list
        self._passed: tuple[Place, ...] = ()
        self._asked_to_go = False
        self._accepted: object = None  # the edits, as they were just after an acceptance
        self._pause = one_shot(self, self._go_on, PAUSE_MS)
        model.survey_changed.connect(self._forget)
        for signal in (
            model.solutions.tracking_changed,
            model.view.extent_changed,
            model.project.settings.changed,
            model.project.faults.changed,
            model.jobs.changed,
        ):
            signal.connect(self._follow)

    @property
    def place(self) -> Place | None:
        return None if self.row is None else self.places[self.row]

    def set_wanted(self, wanted: bool) -> None:
        self.wanted = wanted
        if not wanted:
            self._asked_to_go, self._accepted = False, None
        self._follow()

    def visit(self, row: int) -> None:
        """Select a place, and go there."""
        self._passed = self.places[:row]
        self._visit(row)

    def step(self, steps: int) -> None:
        """Go down or up the list. If it is on its way, go to a place once it comes."""
        if self.row is not None:
            self.visit(min(max(self.row + steps, 0), len(self.places) - 1))
        elif self.status is Status.WAITING:
            self._asked_to_go = True
        elif self.places:
            self._visit(self._first_unseen() or 0)

    def accept(self, choice: int) -> None:
        """Add a tie for one of the selected place's choices, as one step that can be undone."""
        model = self.model
        if (place := self.place) is None:
            return
        ties = model.project.settings.value.ties
        tie = place.tie(choice, new_name("Tie", ties))
        self._passed += (place,)
        model.view.set_tool(None)  # or going on to the next place could cut into a gesture
        model.view.layers.set_visible([tie_layer(tie)], True)
        model.project.settings.change(f"Add {tie.name}", ties=(*ties, tie))
        self._accepted = self._edits()

    def _edits(self) -> object:
        return self.model.project.settings.value, self.model.project.faults.value

    def _visit(self, row: int) -> None:
        self._pause.stop()
        self.row, self._last = row, self.places[row]
        self.changed.emit()
        self.visited.emit()

    def _go_on(self) -> None:
        """The view is not taken away from somebody who has begun to draw."""
        if self.model.view.tool is None and (row := self._first_unseen()) is not None:
            self._visit(row)

    def _first_unseen(self) -> int | None:
        """Rows are no guide, since one tie may settle many places and reorder the others."""
        rows = (n for n, place in enumerate(self.places) if self._find(place, self._passed) is None)
        return next(rows, None)

    def _find(self, place: Place, among: Sequence[Place]) -> int | None:
        """The index of the same place in another solution's list, where it has moved a little."""
        assert self.model.survey
        geometry = self.model.survey.geometry
        distances = [_distance(place, other, geometry, self.period) for other in among]
        return int(np.argmin(distances)) if min(distances, default=np.inf) <= 1 else None

    def _present_source(self) -> Tracking | Status:
        model = self.model
        if not self.wanted or model.solutions.tracking is None or model.view.preview:
            return Status.NONE
        if model.jobs.is_running(FLATTEN):
            return Status.WAITING
        return model.solutions.tracking if self._flattener.up_to_date else Status.OUT_OF_DATE

    def _follow(self) -> None:
        model, source = self.model, self._present_source()
        if source is self._source:
            return
        self._source, self.places, self.row = source, (), None
        self._pause.stop()
        model.jobs.cancel(REVIEW)
        if isinstance(source, Tracking) and model.survey:
            volume = model.survey.volume

            def find(_: Job) -> tuple[tuple[Place, ...], float]:
                return source.places_to_check, dominant_period(volume)

            model.jobs.start(REVIEW, "", find, self._list, abandoned=self._give_up)
        self.status = source if isinstance(source, Status) else Status.WAITING
        self._asked_to_go &= self.status is Status.WAITING
        self.changed.emit()

    def _list(self, found: tuple[tuple[Place, ...], float]) -> None:
        self.status, (self.places, self.period) = Status.LISTED, found
        if self._accepted == self._edits():
            self._pause.start()
        elif self._last:
            self.row = self._find(self._last, self.places)
        go, self._asked_to_go, self._accepted = self._asked_to_go, False, None
        self.changed.emit()
        if go:
            self.step(0)

    def _give_up(self) -> None:
        self.status = Status.FAILED
        self.changed.emit()

    def _forget(self) -> None:
        self._last, self._passed, self._accepted = None, (), None


def _distance(place: Place, other: Place, geometry: Geometry, period: float) -> float:
    """1 at half a place's length along its section, at twice that across, or two periods down."""
    plane = plane_of(place)
    if plane is not plane_of(other):
        return np.inf
    steps = geometry.inlines.step, geometry.crosslines.step, geometry.z.step
    apart = np.abs(np.subtract(place.centre, other.centre)) / steps
    length = abs(place.choices[0].point[1 - plane] - place.start[1 - plane]) / steps[1 - plane]
    length = max(length, 1)
    return float(
        max(2 * apart[1 - plane] / length, apart[plane] / length / 2, apart[2] / period / 2)
    )
