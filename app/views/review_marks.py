"""The selected place to check, on the section."""

from operator import itemgetter

import numpy as np

from ...core.flatten.review import Place
from ...resources import theme
from ..model.review import Review, plane_of
from .plot_items import Curves, Dots, Labels
from .section import SectionView
from .stratal.marks import AgeLine

CHOICE_COLOURS = (theme.CURSOR, "#3fe0ff")
LENGTHS = 1.25  # of a place, shown on each side of it
PERIOD_PIXELS = 32  # the height of a cycle, unless the section is too low
LEAST_PERIODS = 3  # shown above and below a place


class ReviewMarks:
    """Marks the start, its horizon and the two choices, and closes in on a visited place."""

    def __init__(self, view: SectionView, review: Review) -> None:
        self._view, self._review = view, review
        self.lines = Curves(view.plot, 1)
        self._dots = Dots(view.plot, 11, on_top=True)
        # The upper choice's number is above it and the lower's below, so they never overlap.
        self._numbers = Labels(view.plot, (-0.4, 1)), Labels(view.plot, (-0.4, 0))
        self._start = Labels(view.plot, (1.25, 0.5))
        self._going: Place | None = None
        AgeLine(view, self._age)
        view.add_annotation(self)
        review.changed.connect(view.draw_annotations)
        review.visited.connect(self._go)

    def draw(self) -> None:
        place = self._review.place
        if place is None or not (marks := self._marks(place)):
            self.clear()
            return
        start, *ends = marks
        choices = list(zip(CHOICE_COLOURS, ends, strict=True))
        self.lines.show([(colour, (start[0], x), (start[1], y)) for colour, (x, y) in choices])
        self._dots.show([(colour, [x], [y]) for colour, (x, y) in [(theme.SEED, start), *choices]])
        numbers = [(colour, f" {n} ", *end) for n, (colour, end) in enumerate(choices, 1)]
        for labels, number in zip(self._numbers, sorted(numbers, key=itemgetter(3)), strict=True):
            labels.show([number])
        self._start.show([(theme.SEED, "Start", *start)])
        if place is self._going:
            self._going = None
            self._zoom(marks)

    def clear(self) -> None:
        for item in (self.lines, self._dots, *self._numbers, self._start):
            item.show([])

    def _age(self) -> float | None:
        place, strata = self._review.place, self._view.model.solutions.strata
        return strata.age_at(place.start) if place and strata else None

    def _marks(self, place: Place) -> list[tuple[float, float]]:
        """Where the start and the choices are drawn; nowhere if the section is another."""
        view, plane = self._view, plane_of(place)
        if not (view.snapshot and view.path and view.path.plane is plane):
            return []
        if view.path.nearest(view.snapshot.geometry, place.start)[1] > 0.5:
            return []
        points = place.start, *(choice.point for choice in place.choices)
        marks = [mark for point in points if (mark := view.place_of(point))]
        return marks if np.isfinite(marks).all() else []

    def _go(self) -> None:
        """The zoom waits until the section through the place is drawn."""
        model, place = self._view.model, self._review.place
        if place and model.view.snapshot:
            self._going = place
            model.view.move_to(model.view.snapshot.to_shown(place.centre))
            model.view.set_direction(plane_of(place))
            self._view.draw_annotations()

    def _zoom(self, marks: list[tuple[float, float]]) -> None:
        assert self._view.axes
        (left, top), (right, bottom) = np.min(marks, axis=0), np.max(marks, axis=0)
        beside = LENGTHS * max(right - left, self._view.axes[0].step)
        periods = max(self._view.box.height() / PERIOD_PIXELS / 2, LEAST_PERIODS)
        beyond = periods * self._review.period * self._view.axes[1].step
        self._view.zoom_to((left - beside, right + beside), (top - beyond, bottom + beyond))
