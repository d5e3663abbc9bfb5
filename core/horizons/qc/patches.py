"""Sorting suspect picks into patches, and finding the two kinds that need no waveform."""

import numpy as np

from ...survey import Floats, Indices, Mask, Point
from .findings import Kind, Patch
from .picks import Picks
from .skips import linked_sets

SPIKE_SIZE = 4
_SPIKE_HEIGHT = 0.3  # periods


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


def kind_of(picks: Picks, members: Indices) -> Kind:
    """A mis-tie is made of whole lines, or is a long strip of one line among picked lines."""
    if members.size <= SPIKE_SIZE:
        return Kind.SPIKE
    if min(picks.volume.live.shape) == 1:
        return Kind.LOOP_SKIP
    on_bad_line = np.zeros(members.size, bool)
    for line in (picks.i, picks.x):
        own = np.bincount(line[members])
        if np.count_nonzero(own) == 1 and np.isin(own.argmax() + np.array([-1, 1]), line).any():
            beside = np.abs(line - own.argmax()) == 1
            if beside.sum() > members.size > 3 * SPIKE_SIZE:
                return Kind.MIS_TIE
        whole = (own > 0.8 * np.bincount(line)[: own.size]) & (own > 3 * SPIKE_SIZE)
        # A band of many lines side by side is an area.
        if np.convolve(whole, np.ones(4)).max() < 4:
            on_bad_line |= whole[line[members]]
    return Kind.MIS_TIE if on_bad_line.mean() > 0.7 else Kind.LOOP_SKIP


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
