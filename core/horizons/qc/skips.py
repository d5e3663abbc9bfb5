"""Finding the picks that have left their reflector.

Neighbouring groups of picks vote on the step between them. A vote is for a step only if the RGT
and the waveform both show it. So slow drift of the RGT does not count, and nor does a fault across
which the picks hold the same waveform. Groups then join, surest vote first, as in phase
unwrapping, and the level that most picks share is taken as right.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...survey import SILENT, Doubles, Floats, Indices, Progress, map_blocks
from .likeness import best_lag, correlate
from .picks import MAX_LAG, STEPS, Groups, Picks

LEAST_SKIP = 0.4  # periods
_MATCH = 0.6  # the correlation that a step must reach,
_GAIN = 0.3  # and by how much it must beat that of the picks as they are, in Fisher's z
_TRUST = 0.05  # the interpreter's vote where the seismic says nothing
_FADE = 25.0  # traces over which a vote loses most of its weight
_LINKS_PER_BLOCK = 4000


class Votes(NamedTuple):
    """That the `second` groups lie `step` samples lower on the waveform than the `first`."""

    first: Indices
    second: Indices
    step: Doubles
    weight: Doubles


def find_skips(picks: Picks, groups: Groups, pairs: Indices, progress: Progress = SILENT) -> Floats:
    """Samples by which each group lies below the horizon's reflector; zero for those on it."""
    votes = _votes(picks, groups, pairs, progress)
    levels, parts = _join(votes, groups.sizes.size, picks.period)
    for part in np.flatnonzero(np.bincount(parts, np.abs(levels))):
        own = parts == part
        levels[own] -= _commonest(levels[own], groups.sizes[own], picks.period)
    levels[np.abs(levels) < LEAST_SKIP * picks.period] = 0
    return levels.astype(np.float32)


def linked_sets(count: int, first: Indices, second: Indices) -> Indices:
    """For each of `count` things, the number of the set that these links join it to."""
    graph = sparse.coo_array((np.ones(first.size, bool), (first, second)), shape=(count, count))
    return np.asarray(sparse.csgraph.connected_components(graph, directed=False)[1], np.intp)


def _votes(picks: Picks, groups: Groups, pairs: Indices, progress: Progress) -> Votes:
    count = groups.sizes.size
    ends = groups.of[pairs]
    between = ends[0] != ends[1]
    keys = (ends.min(axis=0) * count + ends.max(axis=0))[between]
    keys, link, repeats = np.unique(keys, return_inverse=True, return_counts=True)
    distance = np.bincount(link, picks.distance(*pairs[:, between]), keys.size) / repeats
    first, second = np.divmod(keys, count)
    step, weight = np.zeros((2, keys.size))

    def judge(start: int, stop: int) -> None:
        k = slice(start, stop)
        step[k], weight[k] = _judge(picks, groups, first[k], second[k], distance[k])

    map_blocks(judge, keys.size, _LINKS_PER_BLOCK, progress)
    return Votes(first, second, step, weight * np.sqrt(repeats) * np.exp(-distance / _FADE))


def _judge(
    picks: Picks, groups: Groups, first: Indices, second: Indices, distance: Doubles
) -> tuple[Doubles, Doubles]:
    """The step across each link, and how sure it is."""
    reference = groups.stacks[first]
    coefficients = correlate(reference, groups.stacks[second])
    as_picked = best_lag(coefficients, 1)[1]
    rival = best_lag(coefficients, MAX_LAG)[1]
    step = np.zeros(first.size)
    expected = groups.misfit[second] - groups.misfit[first]
    doubted = np.flatnonzero(np.abs(expected) > 0.25 * picks.period)
    moved = picks.waveforms(groups.members[second[doubted]], -expected[doubted, None], MAX_LAG)
    drift = 2.5 + distance[doubted] / 12  # steps by which the RGT may itself be out
    lag, rival[doubted] = best_lag(correlate(reference[doubted], moved.mean(axis=1)), drift)
    step[doubted] = expected[doubted] - lag * picks.period / STEPS
    large = np.abs(step) >= LEAST_SKIP * picks.period
    # In ringing data the wrong loop correlates well too, and the last hundredths decide.
    gain = np.arctanh(rival.clip(0, 0.99)) - np.arctanh(as_picked.clip(0, 0.99))
    skips = large & (rival > _MATCH) & (gain > _GAIN)
    # Picks that are sliding off the reflector must not vouch for those that have left it.
    for_none = np.where(large, -gain, 2 * (as_picked - 0.4 - 2 * gain)).clip(0) + _TRUST * (
        gain < _GAIN
    )
    return step * skips, np.where(skips, gain - _GAIN / 2, for_none + 1e-3)


def _join(votes: Votes, count: int, period: float) -> tuple[Doubles, Indices]:
    """Each group's level, and the connected part that it is in.

    In each round every part joins the neighbour about whose level the votes agree best.
    """
    levels, parts = np.zeros(count), np.arange(count)
    while True:
        apart = parts[votes.first] != parts[votes.second]
        if not apart.any():
            return levels, parts
        votes = Votes(*(column[apart] for column in votes))
        step = votes.step - levels[votes.second] + levels[votes.first]
        tally = _tally(Votes(parts[votes.first], parts[votes.second], step, votes.weight), period)
        shift, roots = _merge(tally, count)
        levels, parts = levels + shift[parts], roots[parts]


def _tally(votes: Votes, period: float) -> Votes:
    """One vote for each pair: the step with most weight, and its lead over all others."""
    first, second = np.minimum(votes.first, votes.second), np.maximum(votes.first, votes.second)
    step = np.where(votes.first < votes.second, votes.step, -votes.step)
    _, pair = np.unique(first * (second.max() + 1) + second, return_inverse=True)
    halves = np.rint(2 * step / period).astype(np.intp)
    keys = pair * (np.ptp(halves) + 1) + halves - halves.min()
    _, example, option = np.unique(keys, return_index=True, return_inverse=True)
    weight = np.maximum(votes.weight, 1e-30)
    support = np.bincount(option, weight)
    mean = np.bincount(option, weight * step) / support
    order = np.argsort(-support, kind="stable")
    best = order[np.unique(pair[example][order], return_index=True)[1]]
    lead = 2 * support[best] - np.bincount(pair, weight)
    return Votes(first[example[best]], second[example[best]], mean[best], lead.astype(float))


def _merge(tally: Votes, count: int) -> tuple[Doubles, Indices]:
    """Join each part along its surest vote: the change of its level, and its new number."""
    order = np.argsort(-tally.weight, kind="stable")
    ends = np.c_[tally.first[order], tally.second[order]].ravel()
    parts, at = np.unique(ends, return_index=True)
    parent, shift = np.arange(count), np.zeros(count)
    parent[parts] = ends[at ^ 1]
    shift[parts] = tally.step[order[at // 2]] * np.where(at % 2, 1, -1)
    own = np.arange(count)
    roots = (parent[parent] == own) & (own < parent)  # two that chose each other
    parent[roots], shift[roots] = own[roots], 0
    while (parent[parent] != parent).any():
        shift, parent = shift + shift[parent], parent[parent]
    return shift, parent


def _commonest(levels: Doubles, sizes: Indices, period: float) -> float:
    bins = np.rint(8 * (levels - levels.min()) / period).astype(np.intp)
    crowd = np.convolve(np.bincount(bins, sizes), [1, 2, 3, 2, 1])[2:-2]
    near = np.abs(bins - crowd.argmax()) <= 2
    return float(np.average(levels[near], weights=sizes[near]))
