"""Moving about a grid of lines. The section shows the line that the view's position is on."""

from typing import NamedTuple

import numpy as np

from ....core.lines.crossings import Crossing
from ....core.lines.grid import LineGrid
from ....core.survey import Point
from ..view_state import ViewState


class Turn(NamedTuple):
    """A crossing as one of its lines meets it. Traces are those of the grid's geometry."""

    crossing: Crossing
    trace: float
    onto: int  # the other line
    onto_trace: float


def turns_from(grid: LineGrid, line: int) -> list[Turn]:
    """The crossings of a line."""
    spans, turns = grid.geometry.spans, []
    for crossing in grid.crossings:
        if line in crossing.lines:
            ends = [(n, spans[n].start + trace) for n, trace in zip(*crossing, strict=True)]
            (_, here), there = ends if crossing.lines[0] == line else ends[::-1]
            turns.append(Turn(crossing, here, *there))
    return turns


def shown_line(view: ViewState) -> int | None:
    """The index of the line in the section; None unless the survey is a grid of lines."""
    geometry = view.snapshot.geometry if view.snapshot else None
    return int(geometry.line_of(view.position.crossline)) if geometry and geometry.spans else None


def go_to_trace(view: ViewState, trace: float) -> None:
    """Show the line that has a trace of the grid's geometry."""
    view.move_to(Point(np.nan, trace, np.nan))


def go_to_line(view: ViewState, line: int) -> None:
    """Show a line, or the first or the last if there is no such."""
    if view.snapshot and (spans := view.snapshot.geometry.spans):
        traces = spans[min(max(line, 0), len(spans) - 1)].traces
        go_to_trace(view, (traces.start + traces.stop - 1) // 2)


def next_turn(view: ViewState, grid: LineGrid) -> Turn | None:
    """The crossing nearest the mouse, if that is on the line, or else nearest the position."""
    if (line := shown_line(view)) is None:
        return None
    on_line = view.cursor and grid.geometry.line_of(view.cursor.crossline) == line
    here = view.cursor if view.cursor and on_line else view.position
    turns = turns_from(grid, line)
    return min(turns, key=lambda turn: abs(turn.trace - here.crossline), default=None)
