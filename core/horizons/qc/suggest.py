"""Judging picks by the waveform at the good picks around them."""

import numpy as np
from scipy import spatial

from ...survey import SILENT, Floats, Indices, Mask, Progress, map_blocks
from ..spread import local_median
from .likeness import best_lag, correlate
from .picks import MAX_LAG, STEPS, Groups, Picks

_NEAREST = 8
_CYCLE = 0.7  # periods
_PICKS_PER_BLOCK = 10_000


def local_pilots(picks: Picks, groups: Groups, good: Mask) -> Floats:
    """For each group, the mean waveform of the nearest `good` ones."""
    centres = picks.places[groups.members].mean(axis=1)
    # A group of a few stray picks makes a poor pilot.
    good = good & groups.stacks.any(axis=1)
    chosen = np.flatnonzero(good & (3 * groups.sizes >= np.median(groups.sizes[groups.of])))
    chosen = chosen if chosen.size else np.arange(good.size)
    ranks = list(range(1, min(_NEAREST, chosen.size) + 1))
    nearest = chosen[spatial.KDTree(centres[chosen]).query(centres, ranks)[1]]
    return np.asarray(sum(groups.stacks[column] for column in nearest.T) / len(ranks), np.float32)


def likeness(picks: Picks, groups: Groups, pilots: Floats, progress: Progress = SILENT) -> Floats:
    """The correlation of each pick's waveform with its pilot."""

    def block(start: int, stop: int) -> Floats:
        which = np.arange(start, stop)
        return correlate(pilots[groups.of[which]], picks.waveforms(which))[:, 0]

    return np.concatenate(map_blocks(block, picks.i.size, _PICKS_PER_BLOCK, progress))


def confirm(picks: Picks, groups: Groups, skips: Floats, sets: list[Indices]) -> Floats:
    """Each pick's move against its group's skip, or zero where the waveform is against moving.

    Votes are cast at the edge of a patch, where a fault can mislead them, and then carry their
    error a long way. This asks the inside too: does it match the good picks nearby, and the horizon
    as a whole, better when it is moved? Less than a whole cycle needs both to say so.
    """
    good, moved = skips == 0, np.flatnonzero(skips)
    whole = (groups.sizes * good / picks.i.size).astype(np.float32) @ groups.stacks
    before = groups.stacks[moved]
    after = picks.waveforms(groups.members[moved], -skips[moved, None], MAX_LAG).mean(axis=1)
    gains = np.zeros((2, skips.size))
    pilots = local_pilots(picks, groups, good)[moved], np.broadcast_to(whole, before.shape)
    for gain, pilot in zip(gains, pilots, strict=True):
        now, then = (best_lag(correlate(pilot, stacks), 1)[1] for stacks in (before, after))
        gain[moved] = then - now
    # Facies change across a large patch, so a part is spared only if the RGT doubts its move too.
    misfit = groups.misfit - np.median(picks.misfit - skips[groups.of])
    doubted = np.abs(misfit - skips) > 0.5 * np.abs(misfit)
    moves = np.where(doubted & (gains.max(axis=0) < -0.1), 0, -skips)[groups.of]
    for members in sets:
        own = groups.of[members]
        better = gains[:, own].mean(axis=1) > 0
        if not (
            better.any() if np.abs(skips[own]).mean() > _CYCLE * picks.period else better.all()
        ):
            moves[members] = 0
    return moves


def refine(picks: Picks, groups: Groups, pilots: Floats, moves: Floats) -> Floats:
    """Better moves, in samples: the median of three opinions that go wrong in different ways.

    One keeps the patch's shape, one matches the pilot best, and one follows the RGT from the good
    picks.
    """
    moved = np.flatnonzero(moves)
    better = moves.copy()

    def adjust(start: int, stop: int) -> None:
        which = moved[start:stop]
        waveforms = picks.waveforms(which, moves[which], MAX_LAG)
        lag, match = best_lag(correlate(pilots[groups.of[which]], waveforms), 3)
        better[which] += np.where(match > 0.4, lag * picks.period / STEPS, 0)

    map_blocks(adjust, moved.size, _PICKS_PER_BLOCK)
    better = np.median([moves, better, -picks.stray(picks.misfit, moves != 0)], axis=0)
    # The median takes out the noise of single traces and leaves faults sharp.
    smooth = local_median(picks.on_map(picks.misfit + better), (3, 3))[picks.i, picks.x]
    smooth -= picks.misfit
    near = np.abs(smooth - better) < picks.period / 2
    return np.where((moves != 0) & near, smooth, better)
