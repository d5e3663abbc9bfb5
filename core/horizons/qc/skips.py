"""Finding the groups of picks that have left their reflector, and grading the evidence.

The moves m of the groups lower the energy

    E(m) = sum over links (a, b) of cost_ab(m_b - m_a)  +  sum over groups g of price_g(m_g),

where `Links.costs` gives the first term, and the price keeps the majority of the picks in place.
Given a proposed move for every group, the best set of groups to take theirs is a minimum cut. Each
connected part of that set is weighed as evidence. Moves are made best first, until none is left,
in three passes: the certain ones whose borders are jumps in the picks, the other certain ones, and
the possible ones. Without the first, a skip's two jumps could each be closed from outside.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...survey import SILENT, Doubles, Floats, Indices, Progress
from ..windows import vertex
from . import tuning
from .evidence import Trial, weigh
from .findings import Grade
from .links import CostTerms, Links
from .min_cut import cheapest_set
from .picks import Groups, Picks, connected_sets

_ROUNDS = 8
_MOST_SIZES = 12
_LEAST_GAIN = 0.05  # of a size of move that is worth a cut
_REFIT = np.arange(-4, 5)  # lags around the size that was tried


@dataclass(frozen=True, eq=False)
class _Candidate:
    """Groups that lower the energy if moved down by `lags`. The `border` links leave them."""

    groups: Indices
    border: Indices
    lags: Floats
    evidence: float


def find_skips(
    picks: Picks, groups: Groups, links: Links, progress: Progress = SILENT
) -> dict[Grade, Floats]:
    """Each group's move in samples, for each grade. The possible moves follow the certain ones."""
    search = _Search(picks, groups, replace(links, jumps_only=True), progress)
    abrupt = search.settle(1.0)
    progress.update(0.4)
    search.use(links)
    certain = abrupt + search.settle(1.0)
    progress.update(0.8)
    moves = {Grade.CERTAIN: certain, Grade.POSSIBLE: search.settle(tuning.POSSIBLE)}
    # Two moves may all but cancel.
    return {
        grade: np.float32(picks.lag) * lags * (np.abs(lags) > _least_lags() - 1)
        for grade, lags in moves.items()
    }


def _least_lags() -> int:
    return int(np.ceil(tuning.LEAST_MOVE * tuning.STEPS))


class _Search:
    """The moves made so far, in whole lags, and those that could follow."""

    def __init__(self, picks: Picks, groups: Groups, links: Links, progress: Progress) -> None:
        self._sizes, self._progress = groups.sizes, progress
        self._misfit = groups.misfit / picks.lag
        self._extent = max(int(np.ptp(picks.i)), int(np.ptp(picks.x)), tuning.LEAST_EXTENT)
        self._touching = links.ends[:, links.adjacent | (links.distance <= tuning.TILE)]
        self._every = np.arange(links.weight.size)
        self._lags = np.zeros(groups.count, np.intp)
        self.use(links)

    def use(self, links: Links) -> None:
        """Go on with other costs on the same links."""
        self._links = links
        self._look_again()

    def settle(self, least: float) -> Floats:
        """Make the moves that have this much evidence, and give their sum in lags."""
        made = np.zeros(self._lags.size, np.float32)
        for _ in range(_ROUNDS):
            taken = np.zeros(self._every.size, bool)
            moved = np.zeros(made.size, bool)
            for each in self._candidates:
                if each.evidence >= least and not (
                    taken[each.border].any() or moved[each.groups].any()
                ):
                    taken[each.border] = moved[each.groups] = True
                    made[each.groups] += each.lags
                    self._lags[each.groups] += np.rint(each.lags).astype(np.intp)
            if not moved.any():
                break
            self._look_again()
        return made

    def _look_again(self) -> None:
        self._shifts = self._lags[self._links.ends[1]] - self._lags[self._links.ends[0]]
        self._now = self._links.costs(self._every, self._shifts).total
        found = [each for lags in self._proposals() for each in self._cut(lags)]
        self._candidates = sorted(found, key=lambda each: -each.evidence)

    def _proposals(self) -> Iterator[Indices]:
        """Moves for every group: to the RGT's horizon, and by the dearest steps and jumps."""
        links = self._links
        to_rgt = -np.rint(self._misfit + self._lags).astype(np.intp)
        if not links.jumps_only:
            yield to_rgt * (np.abs(to_rgt) >= _least_lags())
        gains = np.zeros(links.reach + 5)
        for seen in (links.step, np.where(links.jump_weight > 0, links.jump, -self._shifts)):
            change = -np.rint(seen).astype(np.intp) - self._shifts
            gain = (-self._rises(change)).clip(0)
            gains += np.bincount(np.abs(change).clip(0, gains.size), gain, gains.size + 1)[:-1]
        gains = np.convolve(gains, [0.5, 1, 1, 1, 0.5], "same")
        gains[: _least_lags()] = 0
        for _ in range(_MOST_SIZES):
            size = int(gains.argmax())
            if gains[size] < _LEAST_GAIN:
                return
            gains[size - 2 : size + 3] = 0
            yield from (np.full(to_rgt.size, lags) for lags in (size, -size))

    def _support(self, which: Indices | slice, lags: Indices) -> Doubles:
        """The share of their moves that takes some groups towards the RGT's horizon: -1 to 1."""
        misfit = self._misfit[which] + self._lags[which]
        return np.asarray((np.abs(misfit) - np.abs(misfit + lags)) / np.abs(lags).clip(1))

    def _price(self, which: Indices | slice, lags: Indices) -> Doubles:
        discount = tuning.RGT_DISCOUNT * self._support(which, lags)
        return np.asarray(tuning.PRICE * self._sizes[which] / self._extent * (1 - discount))

    def _rises(self, change: Indices) -> Doubles:
        """The rise in each link's cost for a change in its shift."""
        which, rise = np.flatnonzero(change), np.zeros(change.size)
        shifts = self._shifts[which] + change[which]
        rise[which] = self._links.costs(which, shifts).total - self._now[which]
        return rise

    def _cut(self, lags: Indices) -> Iterator[_Candidate]:
        """The connected parts of the best set of groups to take their proposed moves."""
        self._progress.check()
        links, (a, b) = self._links, lags[self._links.ends]
        first, second, both = map(self._rises, (-a, b, b - a))
        price = self._price(slice(None), lags)
        # Moving the majority would mend the patches that need the opposite move, and hide the rest.
        while True:
            chosen = cheapest_set(price, links.ends, first, second, both) & (lags != 0)
            if 2 * self._sizes[chosen].sum() <= self._sizes.sum():
                break
            price = 3 * price
        parts = connected_sets(chosen, self._touching)
        part_of = np.full(chosen.size, -1)
        for number, part in enumerate(parts):
            part_of[part] = number
        owners = part_of[links.ends]
        side, border = np.nonzero((owners >= 0) & (owners[0] != owners[1]))
        order = np.argsort(owners[side, border], kind="stable")
        starts = np.searchsorted(owners[side, border][order], np.arange(1, len(parts)))
        for part, at in zip(parts, np.split(order, starts), strict=False):
            if candidate := self._judge(part, border[at], side[at], lags):
                yield candidate

    def _judge(
        self, part: Indices, border: Indices, side: Indices, proposed: Indices
    ) -> _Candidate | None:
        """A part with its move adjusted to fit best. `side` is its end of each `border` link."""
        links, shifts, sizes = self._links, self._shifts[border], self._sizes[part]
        tried = proposed[links.ends[side, border]] + _REFIT[:, None]
        before, after = (links.costs(border, shifts + (2 * side - 1) * m) for m in (0, tried))
        gains = (before.total - after.total).sum(axis=1)
        # Short links end on the picks that slide, and so ask for too small a move.
        beyond = links.distance[border] > tuning.SEAM
        slides = not links.jumps_only and beyond.any()
        fit = -after.total[:, beyond].sum(axis=1) if slides else gains
        best = int(fit.argmax())
        if best in (0, gains.size - 1):  # another proposal is nearer to the right move
            return None
        lags = proposed[part] + _REFIT[best]
        gain = float(gains[best] - self._price(part, lags).sum())
        if gain <= 0 or np.average(np.abs(lags), weights=sizes) < _least_lags():
            return None
        saved = CostTerms(*(now - then[best] for now, then in zip(before, after, strict=True)))
        support = float(np.average(self._support(part, lags), weights=sizes))
        outside, share = links.ends[1 - side, border], sizes.sum() / self._sizes.sum()
        trial = Trial(part, sizes, lags, border, outside, saved, gain, support, share)
        fraction = 0.99 * vertex(*fit[best - 1 : best + 2, None])  # rounds back to `lags`
        exact = (lags + fraction).astype(np.float32)
        return _Candidate(part, border, exact, weigh(trial, links, self._lags))
