"""Finding where one 2-D line ends and the next begins, in a file that holds several."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...survey import Doubles, Indices
from ..scan import Numbers
from .coordinates import bin_centres, is_path
from .plan import holds_gathers

_FEWEST = 5  # CDPs in a line
_FEWEST_LABELLED = 20  # where only a line number says so
_APART = 10  # trace spacings between the places of one CDP number, on different lines
_JUMP = 20  # trace spacings from the end of a line to the start of the next


class _Piece(NamedTuple):
    """Consecutive traces: their CDP numbers in order of appearance, and the place of each."""

    rows: slice
    numbers: Doubles
    points: Doubles | None

    @property
    def spacing(self) -> float:
        """The distance for each step of 1 in the CDP number."""
        assert self.points is not None
        order = np.argsort(self.numbers)
        lag = max(1, len(order) // 10)  # midpoints scatter about the line
        ends = order[lag:], order[:-lag]
        distances = np.hypot(*(self.points[ends[0]] - self.points[ends[1]]).T)
        return float(np.median(distances / (self.numbers[ends[0]] - self.numbers[ends[1]])))

    @property
    def step(self) -> float:
        """The distance between neighbouring CDPs."""
        return self.spacing * float(np.median(np.diff(np.sort(self.numbers))))


def gathers_warning(bins: Indices, points: Doubles, offsets: Doubles) -> str:
    """A sentence if the traces of one CDP lie further apart than their offsets can explain."""
    known = (np.abs(bins - np.median(bins)) < 200) & points.any(axis=1)  # enough to tell
    if not known.any():
        return ""
    bins, points = np.unique(bins[known], return_inverse=True)[1], points[known]
    centres = bin_centres(bins, points)
    scatter = np.percentile(np.hypot(*(points - centres[bins]).T), 75)
    step = np.median(np.hypot(*np.diff(centres, axis=0).T)) if len(centres) > 1 else np.inf
    if scatter < np.abs(offsets).max() / 2 + _APART * step:
        return ""
    return (
        f"Traces with one CDP number lie about {2 * scatter:,.0f} map units apart, so the file "
        f"may mix several lines; export one line, or set the inline byte."
    )


@dataclass(frozen=True, eq=False)
class LineFinder:
    """Each trace's CDP number, its (x, y) if any is known, and its offset if these are gathers.

    Each method gives the index of the trace with which each line begins, or just 0.
    """

    numbers: Doubles
    points: Doubles | None
    offsets: Doubles | None

    def by_label(self, labels: Numbers, *, is_line_number: bool = False) -> list[int]:
        """Lines across which a field keeps one value. Only `is_line_number` needs no more proof."""
        starts = np.flatnonzero(np.r_[True, labels[1:] != labels[:-1]])
        if is_line_number and self.points is None and (pieces := self._pieces(starts)):
            are_long = (
                min(len(piece.numbers) for piece in pieces) >= _FEWEST_LABELLED
            )  # and so not shots
            return [0, *(piece.rows.start for piece in pieces[1:] if are_long)]
        return self._confirmed(starts)

    def by_shots(self, shots: Numbers) -> list[int]:
        """Lines at whose start the shot numbers begin again."""
        return self._confirmed(np.flatnonzero(np.r_[True, shots[1:] < shots[:-1]]))

    def by_breaks(self) -> list[int]:
        """Lines at whose start the CDP number turns back, or the position jumps."""
        moves = np.flatnonzero(np.diff(self.numbers))
        if not len(moves):
            return [0]
        steps = np.diff(self.numbers)[moves]
        is_break = np.abs(steps) > 2 * np.median(np.abs(steps))
        starts = moves[is_break] + 1
        if self.points is not None:
            distances = np.hypot(*np.diff(self.points, axis=0).T)
            usual = np.median(distances[moves])
            starts = np.union1d(starts, np.flatnonzero(distances > _JUMP * usual) + 1)
        found = self._confirmed(np.r_[0, starts])
        if len(found) > 1 or self.offsets is None:
            return found
        # From shot to shot the CDP number goes to and fro, so only far longer moves are breaks.
        moved = np.abs(np.diff(self.numbers)) if self.points is None else distances
        is_far = moved > 1.5 * np.percentile(moved, 99.5)
        return self._confirmed(np.r_[0, np.flatnonzero(is_far) + 1])

    def among_inlines(self, inlines: Numbers) -> list[int]:
        """The supposed inlines of a cube, if they lie much too far apart to form one."""
        starts = np.flatnonzero(np.r_[True, inlines[1:] != inlines[:-1]])
        if self.points is None or len(starts) != len(np.unique(inlines)):
            return [0]
        for some in (starts[:4], starts):  # a true cube shows itself at once
            stop = starts[len(some)] if len(some) < len(starts) else len(inlines)
            pieces = self._pieces(some, stop)
            if not pieces or not all(p.points is not None and is_path(p.points) for p in pieces):
                return [0]
            for a, b in pairwise(pieces):
                apart = abs(float(inlines[b.rows.start]) - float(inlines[a.rows.start]))
                if not self._differ(a, b, scale=min(apart, _APART)):
                    return [0]
        return [0, *(piece.rows.start for piece in pieces[1:])]

    def _confirmed(self, starts: Indices) -> list[int]:
        return [0, *(b.rows.start for a, b in pairwise(self._pieces(starts)) if self._differ(a, b))]

    def _pieces(self, starts: Indices, stop: int | None = None) -> list[_Piece]:
        """Those that are long enough for lines; none, unless they hold nearly all the traces."""
        edges = np.r_[starts, len(self.numbers) if stop is None else stop]
        sizes = np.diff(edges)
        if len(sizes) < 2 or sizes[sizes >= _FEWEST].sum() < 0.8 * edges[-1]:
            return []
        pieces, lost = [], sizes[sizes < _FEWEST].sum()
        for k in np.flatnonzero(sizes >= _FEWEST):
            if piece := self._piece(slice(int(edges[k]), int(edges[k + 1]))):
                pieces.append(piece)
            elif (lost := lost + sizes[k]) > 0.2 * edges[-1]:
                return []
        return pieces

    def _piece(self, rows: slice) -> _Piece | None:
        numbers, first, bins = np.unique(self.numbers[rows], return_index=True, return_inverse=True)
        if len(numbers) < _FEWEST:
            return None
        if self.offsets is not None and not holds_gathers(bins, self.offsets[rows], least=0.4):
            return None  # one shot or one offset
        order, points = np.argsort(first), None
        if self.points is not None:
            known = self.points[rows].any(axis=1)
            fold = np.bincount(bins, known)
            sums = np.column_stack([np.bincount(bins, each) for each in self.points[rows].T])
            if len(placed := order[fold[order] > 0]) >= _FEWEST:
                order, points = placed, sums[placed] / fold[placed, None]
        return _Piece(rows, numbers[order], points)

    def _differ(self, a: _Piece, b: _Piece, scale: float = 1) -> bool:
        shared, in_a, in_b = np.intersect1d(a.numbers, b.numbers, return_indices=True)
        repeats = len(shared) > 0.5 * min(len(a.numbers), len(b.numbers))
        if a.points is None or b.points is None or not (step := max(a.step, b.step)):
            return repeats and self.points is None and self._repeats_offsets(a, b)
        if self._is_bend(a, b, step):
            return False
        if len(shared) >= _FEWEST:
            apart = np.median(np.hypot(*(a.points[in_a] - b.points[in_b]).T))
            return bool(apart > _APART * step * scale)
        gap = b.points[0] - a.points[-1]
        if (length := np.hypot(*gap)) < _JUMP * step:
            return False
        missing = abs(b.numbers[0] - a.numbers[-1]) * a.spacing
        headings = a.points[-1] - a.points[-_FEWEST], b.points[_FEWEST - 1] - b.points[0]
        goes_on = all(gap @ each > 0.9 * length * np.hypot(*each) for each in headings)
        return not (goes_on or 0.8 < missing / length < 1.5)  # or else it is a gap in one line

    def _is_bend(self, a: _Piece, b: _Piece, step: float) -> bool:
        """Whether a stack runs on from one piece to the next, as where it winds through a cube."""
        assert self.points is not None
        between = slice(a.rows.stop - 1, b.rows.start + 1)
        distances = np.hypot(*np.diff(self.points[between], axis=0).T)
        skips = np.abs(np.diff(self.numbers[between])) * max(a.spacing, b.spacing)
        return self.offsets is None and bool(max(distances.max(), skips.max()) < 3 * step)

    def _repeats_offsets(self, a: _Piece, b: _Piece) -> bool:
        """Whether gathers come again, and are not just continued with further offsets."""
        if self.offsets is None:
            return True
        first, second = (self.numbers[p.rows] + 1j * self.offsets[p.rows] for p in (a, b))
        return bool(max(np.isin(first, second).mean(), np.isin(second, first).mean()) > 0.5)
