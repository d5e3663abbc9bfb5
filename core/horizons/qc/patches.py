"""Sorting suspect picks into patches, and finding spikes, which need no waveform."""

import numpy as np
from scipy import ndimage

from ...survey import Floats, Indices, Mask, Point
from .findings import Kind, Patch
from .picks import Picks
from .skips import linked_sets

SPIKE_SIZE = 4
_SPIKE_HEIGHT = 0.3  # periods
_ALIKE = 0.6  # periods
_LEAST_LINE = 12  # picks


def close_pairs(picks: Picks, pairs: Indices) -> Indices:
    """The pairs that are no further apart than the picks' usual spacing allows."""
    distance = picks.distance(*pairs)
    nearest = np.full(picks.i.size, np.inf)
    for end in pairs:
        np.minimum.at(nearest, end, distance)
    return pairs[:, distance <= 2.1 * np.median(nearest)]


def find_spikes(picks: Picks, pairs: Indices) -> Floats:
    """Samples by which a few picks stand below all their neighbours; zero for other picks.

    They must stand out both in depth and against the RGT, so neither a steep dip nor a flaw in
    the RGT makes a spike.
    """
    rise, actual = (np.diff(values[pairs], axis=0)[0] for values in (picks.misfit, picks.samples))
    jumps = np.abs(rise) > _SPIKE_HEIGHT * picks.period
    piece = linked_sets(picks.i.size, *pairs[:, ~jumps])
    count = piece.max() + 1
    ends = piece[pairs[:, jumps]].ravel()
    heights = np.r_[-rise[jumps], rise[jumps]]
    real = np.tile((actual / np.where(jumps, rise, 1))[jumps] > 0.5, 2)
    sides = np.bincount(ends, minlength=count)
    one_way = np.abs(np.bincount(ends, np.sign(heights) * real, count)) == sides
    small = np.bincount(piece) <= SPIKE_SIZE
    # Between two spikes, a good pick stands out too; so most neighbours must be on firm ground.
    firm = np.bincount(ends, ~small[piece[pairs[::-1, jumps]].ravel()], count)
    spikes = one_way & small & (sides > 1) & (2 * firm > sides)
    height = np.bincount(ends, heights, count) / np.maximum(sides, 1)
    return np.asarray((height * spikes)[piece], np.float32)


def split_patches(chosen: Mask, pairs: Indices) -> list[Indices]:
    """The numbers of the chosen picks, in the sets that the pairs among them join."""
    numbers = np.flatnonzero(chosen)
    if not numbers.size:
        return []
    sets = linked_sets(chosen.size, *pairs[:, chosen[pairs].all(axis=0)])[numbers]
    order = np.argsort(sets, kind="stable")
    return np.split(numbers[order], np.flatnonzero(np.diff(sets[order])) + 1)


def moving_alike(picks: Picks, moves: Floats, pairs: Indices) -> list[Indices]:
    """The moved picks, in connected sets that move alike."""
    same = np.abs(moves[pairs[0]] - moves[pairs[1]]) < _ALIKE * picks.period
    return split_patches(moves != 0, pairs[:, same])


def sort_suspects(picks: Picks, moves: Floats, pairs: Indices) -> list[tuple[Indices, Kind]]:
    """The moved picks as patches. A mis-tied line is one, whatever else it touches."""
    rest = moves.copy()
    patches = []
    for line in (picks.i, picks.x) if min(picks.volume.live.shape) > 1 else ():
        moved = np.bincount(line, moves != 0)
        whole = (moved > 0.8 * np.bincount(line)) & (moved > _LEAST_LINE)
        band = ndimage.binary_opening(
            whole, np.ones(4, bool)
        )  # many lines side by side are an area
        for number in np.flatnonzero(whole & ~band):
            members = np.flatnonzero((line == number) & (rest != 0))
            if members.size:
                usual = np.sort(rest[members])[members.size // 2]
                members = members[np.abs(rest[members] - usual) < _ALIKE * picks.period]
                patches.append((members, Kind.MIS_TIE))
                rest[members] = 0
    return patches + [(m, _kind_of(picks, m)) for m in moving_alike(picks, rest, pairs)]


def _kind_of(picks: Picks, members: Indices) -> Kind:
    """A long strip of one line, with picks beside it, is a mis-tie too."""
    if members.size <= SPIKE_SIZE:
        return Kind.SPIKE
    for line in (picks.i, picks.x):
        is_strip = members.size > _LEAST_LINE and np.ptp(line[members]) == 0
        if is_strip and (np.abs(line - line[members[0]]) == 1).sum() > members.size:
            return Kind.MIS_TIE
    return Kind.LOOP_SKIP


def make_patch(picks: Picks, members: Indices, kind: Kind, moves: Floats, crosses: str) -> Patch:
    """The patch of some picks. `moves` are the suggested ones for every pick, in samples."""
    geometry = picks.volume.geometry
    i, x = picks.i[members], picks.x[members]
    k = np.hypot(i - np.median(i), x - np.median(x)).argmin()
    place = Point(
        float(geometry.inlines.value(i[k])),
        float(geometry.crosslines.value(x[k])),
        float(geometry.z.value(picks.samples[members[k]])),
    )
    return Patch(kind, place, float(np.median(moves[members])) * geometry.z.step, i, x, crosses)
