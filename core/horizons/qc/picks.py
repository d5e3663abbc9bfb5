"""A horizon's picks as a network: which are neighbours, and which can be judged as one."""

from dataclasses import dataclass, field

import numpy as np
from scipy import spatial

from ...survey import Doubles, Floats, Indices, Mask, Volume
from ..spread import spread
from ..windows import windows

STEPS = 8  # values to a period in a waveform
HALF_WINDOW = 3 * STEPS
MAX_LAG = 6

_TILE = 8  # traces
_MEMBERS = 12
_LEAPS = (2, 6, 14)  # picks: the longer links reach over a skip that is spread like a ramp
_LONGEST_LEAP = 24  # traces


@dataclass(frozen=True, eq=False)
class Picks:
    """Picks at array indices (i, x). `misfit` is samples below the RGT surface."""

    volume: Volume = field(repr=False)
    period: float
    i: Indices = field(repr=False)
    x: Indices = field(repr=False)
    samples: Floats = field(repr=False)
    misfit: Floats = field(repr=False)

    @property
    def places(self) -> Indices:
        return np.column_stack([self.i, self.x])

    def distance(self, first: Indices, second: Indices) -> Doubles:
        """Traces between picks."""
        return np.asarray(np.hypot(self.i[first] - self.i[second], self.x[first] - self.x[second]))

    def waveforms(self, which: Indices, shift: Floats | float = 0.0, margin: int = 0) -> Floats:
        """The traces (..., step) around picks moved down by `shift` samples."""
        steps = np.arange(-HALF_WINDOW - margin, HALF_WINDOW + margin + 1)
        traces = self.i[which] * self.volume.live.shape[1] + self.x[which]
        return windows(
            self.volume, traces, self.samples[which] + shift, steps * self.period / STEPS
        )

    def on_map(self, values: Floats) -> Floats:
        """A value for each pick as (inline, crossline), with NaN elsewhere."""
        out = np.full(self.volume.live.shape, np.nan, np.float32)
        out[self.i, self.x] = values
        return out

    def stray(self, misfit: Floats, doubtful: Mask) -> Floats:
        """Misfit beyond that of the surrounding picks which are not in doubt."""
        around = spread(self.on_map(np.where(doubtful, np.float32(np.nan), misfit)))
        return np.asarray(misfit - around[self.i, self.x])


@dataclass(frozen=True, eq=False)
class Groups:
    """Picks that are close on the map and in misfit, and so on one loop of the waveform.

    `of` gives each pick's group. `members` is (group, n): some of its picks, with repeats in a
    small one. `stacks` are their mean waveforms, with a margin of `MAX_LAG`.
    """

    of: Indices
    sizes: Indices
    members: Indices
    misfit: Floats
    stacks: Floats

    @classmethod
    def from_picks(cls, picks: Picks) -> "Groups":
        level = np.rint(3 * picks.misfit / picks.period).astype(np.intp)
        keys = picks.i // _TILE, picks.x // _TILE, level - level.min()
        key = np.ravel_multi_index(keys, [k.max() + 1 for k in keys])
        _, of, sizes = np.unique(key, return_inverse=True, return_counts=True)
        within = (np.arange(_MEMBERS) + 0.5) / _MEMBERS * sizes[:, None]
        starts = np.cumsum(sizes) - sizes
        members = np.argsort(of, kind="stable")[starts[:, None] + within.astype(np.intp)]
        stacks = picks.waveforms(members, margin=MAX_LAG).mean(axis=1)
        return cls(of, sizes, members, picks.misfit[members].mean(axis=1), stacks)


def neighbours(picks: Picks) -> Indices:
    """Pairs (2, n) of picks that follow each other along a line, however far apart.

    Picks that are scattered, or on an oblique line, are also paired with their nearest.
    """
    pairs = _along_lines(picks, 1)
    close = pairs[:, picks.distance(*pairs) <= 2]
    lonely = np.flatnonzero(np.bincount(close.ravel(), minlength=picks.i.size) < 2)
    count = min(5, picks.i.size)
    if not lonely.size or count < 2:
        return pairs
    nearest = np.asarray(spatial.KDTree(picks.places).query(picks.places[lonely], count)[1])[:, 1:]
    return np.hstack([pairs, [lonely.repeat(count - 1), nearest.ravel()]])


def leaps(picks: Picks) -> Indices:
    """Pairs (2, n) of picks a few apart along a line."""
    pairs = np.hstack([_along_lines(picks, leap) for leap in _LEAPS])
    return pairs[:, picks.distance(*pairs) <= _LONGEST_LEAP]


def _along_lines(picks: Picks, leap: int) -> Indices:
    pairs = []
    for line in (picks.i, picks.x):
        order = np.argsort(line, kind="stable")
        pair = np.array([order[:-leap], order[leap:]])
        pairs.append(pair[:, line[pair[0]] == line[pair[1]]])
    return np.hstack(pairs)
