"""Where other lines cross the one in the section."""

import numpy as np

from ....resources import theme
from ...model.lines.balancing import Balancer
from ...model.lines.turning import Turn, next_turn, turns_from
from ..plot_items import Curves, Labels, span
from ..section import SectionView

CROSSINGS = "crossings"  # the key of their layer
_LETTER = 7  # pixels
_ROWS = 3  # of names


class CrossingMarks:
    """A line down the section at each crossing, and its name. The next turn's is brighter."""

    def __init__(self, view: SectionView, balancer: Balancer) -> None:
        self._view, self._balancer = view, balancer
        self.lines = Curves(view.plot, 1)
        self._names = [Labels(view.plot, (-0.05, 1.1 + row)) for row in range(_ROWS)]
        self._turns: list[Turn] = []
        self._next: Turn | None = None
        view.add_annotation(self)
        view.box.sigRangeChanged.connect(self._show)
        balancer.changed.connect(view.draw_annotations)
        view.model.view.cursor_changed.connect(self._follow_cursor)
        view.model.view.position_changed.connect(self._follow_cursor)

    def draw(self) -> None:
        grid, path = self._balancer.grid, self._view.path
        self._turns = []
        if grid and path and self._view.model.view.layers.is_visible(CROSSINGS):
            self._turns = turns_from(grid, int(grid.geometry.line_of(path.x[0])))
            self._next = next_turn(self._view.model.view, grid)
        self._show()

    def clear(self) -> None:
        self._turns = []
        self._show()

    def _follow_cursor(self) -> None:
        grid = self._balancer.grid
        if grid and self._turns and (turn := next_turn(self._view.model.view, grid)) != self._next:
            self._next = turn
            self._show()

    def _show(self) -> None:
        view, grid = self._view, self._balancer.grid
        marks = []
        if grid and view.path and view.axes:
            for turn in sorted(self._turns, key=lambda turn: (turn != self._next, turn.trace)):
                colour = theme.ACCENT if turn == self._next else theme.NOTE
                colour = theme.FAINT if turn.crossing.key in grid.balance.ignored else colour
                across = float(view.path.axis.value(turn.trace - view.path.x[0]))
                marks.append((colour, grid.names[turn.onto][:24], across))
        if marks or self.lines.lines:
            ends = span(view.axes[1]) if view.axes else (0, 0)
            self.lines.show([(colour, (x, x), ends) for colour, _, x in marks])
            self._name(marks)

    def _name(self, marks: list[tuple[str, str, float]]) -> None:
        """Along the foot of the view, as many as have room."""
        (left, right), (_, foot) = self._view.box.viewRange()
        letter = _LETTER * (right - left) / max(self._view.box.width(), 1)
        rows: list[list[tuple[str, str, float, float]]] = [[] for _ in self._names]
        for colour, name, x in (mark for mark in marks if left <= mark[2] <= right):
            for row in rows:
                gaps = [
                    max(x - at - letter * len(n), at - x - letter * len(name))
                    for _, n, at, _ in row
                ]
                if np.min(gaps, initial=np.inf) > letter:
                    row.append((colour, name, x, foot))
                    break
        for labels, row in zip(self._names, rows, strict=True):
            labels.show(row)
