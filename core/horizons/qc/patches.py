"""Sorting moved picks into patches, and naming what is wrong with each."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...survey import Floats, Indices
from . import tuning
from .findings import Grade, Kind
from .picks import Picks, connected_sets

_ALIKE = 0.6  # periods by which the moves along a mis-tied line may differ
_LEAST_LINE = 12  # picks
_ACROSS_FAULT = 12  # picks: a leap that spans most of a fault's smear


@dataclass(frozen=True, eq=False)
class Suspects:
    """The numbers of some picks that are wrong in one way, and the horizon that they cross."""

    members: Indices
    kind: Kind
    grade: Grade
    crosses: str = ""


def sort_suspects(picks: Picks, moves: Floats, neighbours: Indices, grade: Grade) -> list[Suspects]:
    """The picks that move, in connected sets that move the same way.

    A mis-tied line is one set, whatever else it touches.
    """
    rest = moves.copy()
    found = [Suspects(line, Kind.MIS_TIE, grade) for line in _take_lines(picks, rest)]

    def alike(pairs: Indices) -> Indices:
        return pairs[:, rest[pairs[0]] * rest[pairs[1]] > 0]

    joined = [alike(neighbours)]
    if found:  # a line that is taken out does not split a patch
        across = map(alike, picks.along_lines(2))
        joined += [pairs[:, picks.distance(*pairs) <= 2] for pairs in across]
    if not (sets := connected_sets(rest != 0, np.hstack(joined))):
        return found
    opening = _openings(picks, moves)
    return found + [Suspects(each, _kind_of(picks, each, opening), grade) for each in sets]


def _take_lines(picks: Picks, moves: Floats) -> list[Indices]:
    """The picks of each line that moves as a whole. Their `moves` are set to zero."""
    lines, moved = [], moves != 0
    for line in (picks.i, picks.x) if min(picks.volume.live.shape) > 1 else ():
        count = np.bincount(line, moved)
        whole = (count > 0.8 * np.bincount(line)) & (count > _LEAST_LINE)
        area = ndimage.binary_opening(whole, np.ones(4, bool))  # many lines side by side
        for number in np.flatnonzero(whole & ~area):
            members = np.flatnonzero((line == number) & (moves != 0))
            if members.size:
                usual = np.sort(moves[members])[members.size // 2]
                lines.append(members[np.abs(moves[members] - usual) < _ALIKE * picks.period])
                moves[lines[-1]] = 0
    return lines


def _openings(picks: Picks, moves: Floats) -> Floats:
    """By how much each pick's move widens the steps to the picks around that stay, in samples."""
    opening = np.zeros(picks.count, np.float32)
    for pairs in picks.along_lines(_ACROSS_FAULT):
        pairs = pairs[:, (moves[pairs[0]] == 0) != (moves[pairs[1]] == 0)]
        pairs = pairs[:, picks.distance(*pairs) <= 4 * _ACROSS_FAULT]
        rise, change = (np.diff(values[pairs], axis=0)[0] for values in (picks.samples, moves))
        np.add.at(opening, pairs.ravel(), np.tile(np.abs(rise + change) - np.abs(rise), 2))
    return opening


def _kind_of(picks: Picks, members: Indices, opening: Floats) -> Kind:
    """A long strip of one line, with picks beside it, is a mis-tie too."""
    if members.size <= tuning.SPIKE_SIZE:
        return Kind.SPIKE
    for line in (picks.i, picks.x):
        is_strip = members.size > _LEAST_LINE and np.ptp(line[members]) == 0
        if is_strip and (np.abs(line - line[members[0]]) == 1).sum() > members.size:
            return Kind.MIS_TIE
    return Kind.MISSED_FAULT if opening[members].sum() > 0 else Kind.LOOP_SKIP
