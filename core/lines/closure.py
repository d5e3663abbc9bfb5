"""One set of horizons for all lines, which closes around every loop.

The unknowns are the depth u of each horizon at each node: a crossing, or a point of a tie that
joins lines. The stretch of a line between two nodes a and b says that  u_b = T(u_a),  where T
follows the horizons of the line as it was solved alone. With r = T(u_a) - u_b, the solve minimises

    sum  rho(r) / resistance

by iteratively reweighted least squares, as the far correlation does: rho is first r^2, then convex,
and last Cauchy's. So where a loop does not close, the other ways round outvote its weakest stretch.
Each line's horizons are then made to meet the nodes. Drift is spread along a stretch, and a whole
cycle is taken up where confidence is lowest.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..survey import Doubles, Indices, Progress
from .network import Network
from .profile import FAR, LineProfile

# The power of each round's reweighting. The horizons are chosen anew after each group of rounds.
_ROUNDS = (0, 0, 0), (0, 0.5, 0.5, 0.5, 0.5, 1, 1, 1)
_LAST_ROUNDS = 3  # which mend what that choice has interpolated
_SCALE = 0.5  # periods of residual at which Cauchy's loss halves a weight
_PACKAGE = 1.0  # horizons over which squared residuals are averaged
_SHARING = 1.0, 2.0  # the powers of the resistance by which drift, and a whole cycle, are shared
_THINNEST = 2e-4  # periods: less than between horizons that have ended on an unconformity
_TIE_WEIGHT = 1e2, 1e-9  # near a tie that joins lines, and far from it: a clean trace has 1
_TIE_PACKAGE = 1.0, 5.0  # periods from the tie at which those hold
_MOST_LEVELS = 1.5  # times as many as any one line has


class Station(NamedTuple):
    """A node, on one of its lines.

    trace: the fractional array index.
    offset: a time or depth on the line's own axis, less that at the node.
    """

    line: int
    trace: float
    node: int
    offset: float


class TiePoint(NamedTuple):
    """A point of a tie: its station, and its time or depth at that station's node."""

    station: Station
    z: float


class _Edge(NamedTuple):
    """A horizon at `near` on the tail is at `far` on the head, and has that `weight`."""

    tail: int
    head: int
    near: Doubles
    far: Doubles
    weight: Doubles


@dataclass(frozen=True, eq=False)
class Closure:
    """The horizons that all lines share.

    stations: those of each line, in the order of its traces.
    network: the nodes, and the stretches and ties between them.
    levels: the RGT of each horizon, which is its z at the reference node of its group of lines.
    z: (node, horizon).
    """

    profiles: dict[int, LineProfile] = field(repr=False)
    stations: dict[int, list[Station]] = field(repr=False)
    network: Network = field(repr=False)
    levels: Doubles = field(repr=False)
    z: Doubles = field(repr=False)
    period: float

    def ages(self, station: Station) -> Doubles:
        """The line's own names for the horizons, as they are at a station."""
        profile = self.profiles[station.line]
        return profile.age_at(station.trace, self.z[station.node] + station.offset)

    def misclosure(self, first: Station, last: Station) -> Doubles:
        """How far below each horizon the line alone would arrive, from one station at the next."""
        profile = self.profiles[first.line]
        alone = np.interp(self.ages(first), profile.ages, profile.column(last.trace))
        return np.asarray(alone - last.offset - self.z[last.node])

    def shares(self, first: Station, last: Station) -> Doubles:
        """`LineProfile.shares` of the misclosure between two stations that follow one another."""
        profile, ages = self.profiles[first.line], np.array([self.ages(first), self.ages(last)])
        spread, sharp = (profile.shares(first.trace, last.trace, ages, p) for p in _SHARING)
        size = _mean_square(self.misclosure(first, last) / self.period)
        return np.asarray((spread + size * sharp) / (1 + size))

    def horizons(self, line: int) -> Doubles:
        """Their time or depth (trace, horizon) on a line's own axis."""
        profile, stations = self.profiles[line], self.stations[line]
        ages = np.empty((len(profile.z), self.levels.size))
        ages[:], ages[int(stations[-1].trace) + 1 :] = map(self.ages, (stations[0], stations[-1]))
        for first, last in pairwise(stations):
            start, change = self.ages(first), self.ages(last) - self.ages(first)
            between = slice(int(first.trace) + 1, int(last.trace) + 1)
            ages[between] = start + self.shares(first, last) * change
        return _ordered(profile.follow(ages), _THINNEST * self.period)


def close_loops(
    profiles: dict[int, LineProfile],
    stations: Sequence[Station],
    ties: Sequence[Sequence[TiePoint]],
    period: float,
    progress: Progress,
) -> Closure:
    """Solve for the horizons at the nodes.

    profiles: by the index of their line. Each has at least one of the `stations`.
    stations: in each group of connected lines, the node with the lowest number is the reference.
    ties: for each, one point on every line that it touches. Only those of a tie that joins lines
        need be among the `stations`.
    period: the dominant one, in the vertical unit.
    """
    by_line: dict[int, list[Station]] = {line: [] for line in profiles}
    for station in sorted(stations):
        by_line[station.line].append(station)
    edges = [*_stretches(profiles, by_line), *_joins(ties, period)]
    ends = np.array([edge[:2] for edge in edges], np.intp).reshape(-1, 2)
    network = Network(1 + max(station.node for station in stations), *ends.T)
    references = np.unique(network.groups, return_index=True)[1][network.groups]
    top = min(profile.z[:, 1].min() for profile in profiles.values())
    base = max(profile.z[:, -2].max() for profile in profiles.values())
    z = np.tile(np.arange(top, base + period, period / 2), (network.count, 1))
    for n, powers in enumerate(_ROUNDS):
        progress.update(n / len(_ROUNDS))
        for power in powers:
            z = _advanced(z, edges, network, power, period)
        levels = _levels(profiles, by_line, z, z[references])
        tied = [_tie_level(tie[0], profiles, by_line, z, z[references]) for tie in ties]
        levels = _ordered(np.union1d(levels, tied), _THINNEST * period)
        z = np.array([_carried(levels, z[r], z[node]) for node, r in enumerate(references)])
    for _ in range(_LAST_ROUNDS):
        z = _advanced(z, edges, network, 1, period, references)
    return Closure(profiles, by_line, network, levels, z, period)


def _stretches(
    profiles: dict[int, LineProfile], stations: dict[int, list[Station]]
) -> Iterator[_Edge]:
    for line, profile in profiles.items():
        for a, b in pairwise(stations[line]):
            near, far = (profile.column(each.trace) - each.offset for each in (a, b))
            yield _Edge(a.node, b.node, near, far, 1 / profile.between(a.trace, b.trace))


def _joins(ties: Sequence[Sequence[TiePoint]], period: float) -> Iterator[_Edge]:
    """The weight falls evenly in its logarithm, above and below the tie."""
    apart = np.linspace(*_TIE_PACKAGE, 9) * period
    around = np.r_[-FAR, -apart[::-1], apart, FAR]
    falling = np.r_[np.geomspace(*_TIE_WEIGHT, apart.size), _TIE_WEIGHT[1]]
    for a, b in (pair for tie in ties for pair in pairwise(tie)):
        weight = np.r_[falling[::-1], falling]
        yield _Edge(a.station.node, b.station.node, a.z + around, b.z + around, weight)


def _advanced(
    z: Doubles,
    edges: Sequence[_Edge],
    network: Network,
    power: float,
    period: float,
    held: Indices | None = None,
) -> Doubles:
    """One round, with the weights divided by (1 + q)^power; q is the scaled, squared residual.

    `held` names, for each node, one of its group that does not move.
    """
    residual, weight = np.empty((2, len(edges), z.shape[1]))
    for n, edge in enumerate(edges):
        residual[n] = np.interp(z[edge.tail], edge.near, edge.far) - z[edge.head]
        weight[n] = np.interp(z[edge.tail], edge.near, edge.weight)
    weight /= (1 + _mean_square(residual / period)) ** power
    change = network.solve(residual, weight)
    return _ordered(z + change - (0 if held is None else change[held]), _THINNEST * period)


def _mean_square(periods: Doubles) -> Doubles:
    """Over a few horizons, since a package is mismatched as a whole."""
    return np.asarray(ndimage.gaussian_filter1d((periods / _SCALE) ** 2, _PACKAGE))


def _ordered(z: Doubles, thinnest: float) -> Doubles:
    """Rising along the last axis: the mean of the values pushed down, and pushed up."""
    ramp = thinnest * np.arange(z.shape[-1])
    down = np.maximum.accumulate(z - ramp, axis=-1)
    up = np.minimum.accumulate((z - ramp)[..., ::-1], axis=-1)[..., ::-1]
    return np.asarray((down + up) / 2 + ramp)


def _carried(z: Doubles, source: Doubles, target: Doubles) -> Doubles:
    """From one node to another, along horizons that lie at `source` and `target` on the two."""
    return np.asarray(z + np.interp(z, source, target - source))


def _levels(
    profiles: dict[int, LineProfile], stations: dict[int, list[Station]], z: Doubles, rgt: Doubles
) -> Doubles:
    """RGT values that are everywhere as close as the stored horizons of any line."""
    stored = []
    for line, profile in profiles.items():
        _, trace, node, offset = stations[line][len(stations[line]) // 2]
        stored.append(_carried(profile.column(trace)[1:-1] - offset, z[node], rgt[node]))
    every = np.unique(np.concatenate(stored))
    steps = np.max([np.diff(np.interp(every, each, np.arange(each.size))) for each in stored], 0)
    total = np.r_[0, np.cumsum(steps + 1e-9)]
    count = round(min(total[-1] + 1, _MOST_LEVELS * max(map(len, stored))))
    return np.asarray(np.interp(np.linspace(0, total[-1], count), total, every))


def _tie_level(
    point: TiePoint,
    profiles: dict[int, LineProfile],
    stations: dict[int, list[Station]],
    z: Doubles,
    rgt: Doubles,
) -> float:
    """The RGT of a tie, so that a stored horizon passes through it."""
    line, trace, _, offset = point.station
    nearest = min(stations[line], key=lambda station: abs(station.trace - trace))
    near, far = map(profiles[line].column, (trace, nearest.trace))
    there = _carried(np.array([point.z + offset]), near, far) - nearest.offset
    return float(_carried(there, z[nearest.node], rgt[nearest.node])[0])
