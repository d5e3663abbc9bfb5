"""Spikes: a few picks that stand apart from all their neighbours."""

import numpy as np

from ...survey import Floats, Indices, Mask, map_blocks
from . import tuning
from .correlation import correlate
from .picks import TRACES_PER_BLOCK, Picks, components


def find_spikes(picks: Picks, neighbours: Indices) -> tuple[Floats, Mask]:
    """The move in samples that levels each spike, zero for other picks; and which are certain.

    A spike must stand out both in depth and against the RGT, so neither a steep dip nor a flaw in
    the RGT makes one. It is certain if its waveform matches its neighbours' better once moved.
    """
    rise = picks.misfit[neighbours[1]] - picks.misfit[neighbours[0]]
    abrupt = np.abs(rise) > tuning.SPIKE_HEIGHT * picks.period
    piece = components(picks.count, neighbours[:, ~abrupt])
    small = np.bincount(piece) <= tuning.SPIKE_SIZE
    inner, outer = np.c_[neighbours[:, abrupt], neighbours[::-1, abrupt]]
    inner, outer = inner[small[piece[inner]]], outer[small[piece[inner]]]
    height = picks.misfit[inner] - picks.misfit[outer]
    real = (picks.samples[inner] - picks.samples[outer]) / height > 0.5

    def total(values: Floats | Mask | None) -> Floats:
        return np.bincount(piece[inner], values, small.size).astype(np.float32)

    sides = total(None)
    one_way = np.abs(total(np.sign(height) * real)) == sides
    # Between two spikes, a good pick stands out too; so most neighbours must be on firm ground.
    spikes = one_way & (sides > 1) & (2 * total(~small[piece[outer]]) > sides)
    moves = (-total(height) / np.maximum(sides, 1) * spikes)[piece]
    gain = _gains(picks, picks.moved(moves), inner, outer)
    return moves, (spikes & (total(gain) > tuning.SPIKE_GAIN * sides))[piece]


def _gains(before: Picks, after: Picks, inner: Indices, outer: Indices) -> Floats:
    """The rise in the correlation of each pair, when its `inner` pick is moved."""
    gain = np.empty(inner.size, np.float32)

    def fill(start: int, stop: int) -> None:
        beside = before.waveforms(outer[start:stop])
        now, then = (correlate(beside, p.waveforms(inner[start:stop])) for p in (before, after))
        gain[start:stop] = (then - now)[:, 0]

    map_blocks(fill, inner.size, TRACES_PER_BLOCK)
    return gain
