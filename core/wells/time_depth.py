"""Two-way time against depth: checkshots, and the sonic log calibrated to them."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..survey import Doubles, Indices
from .logs import Log, bridged, cell_means
from .path import WellPath, descending

_SAME_LEVEL = 0.5  # metres within which checkshots are repeats of one level
_END_INTERVAL = 100.0  # metres whose velocity is carried beyond an end
_KNOT_SPACING = 40.0  # metres; between closer checkshots, picking errors would rule the drift
_CELL = 0.5  # metres


@dataclass(frozen=True, eq=False)
class TimeDepth:
    """Two or more levels, with a constant velocity between them and the nearest one beyond.

    tvdss: depth below sea level in metres, strictly rising.
    twt: two-way time in ms, strictly rising.
    """

    tvdss: Doubles
    twt: Doubles

    def time(self, tvdss: ArrayLike) -> Doubles:
        """Two-way ms at depths `tvdss`, in metres."""
        depths, times = self._extended()
        return np.asarray(np.interp(np.asarray(tvdss, np.float64), depths, times))

    def depth(self, twt: ArrayLike) -> Doubles:
        """TVDSS in metres at two-way times `twt`, in ms."""
        depths, times = self._extended()
        return np.asarray(np.interp(np.asarray(twt, np.float64), times, depths))

    def velocities(self, twt: Doubles) -> Doubles:
        """The interval velocity in m/s between each two of the rising times `twt`, in ms."""
        return 2000 * np.diff(self.depth(twt)) / np.diff(twt)

    def _extended(self) -> tuple[Doubles, Doubles]:
        z, t, far = self.tvdss, self.twt, 1e5
        reach = min(_END_INTERVAL, z[-1] - z[0])
        first = (np.interp(z[0] + reach, z, t) - t[0]) / reach
        last = (t[-1] - np.interp(z[-1] - reach, z, t)) / reach
        return np.r_[z[0] - far, z, z[-1] + far], np.r_[t[0] - far * first, t, t[-1] + far * last]


def consistent_levels(tvdss: Doubles, twt: Doubles) -> tuple[Doubles, Doubles, Doubles]:
    """Checkshots in any order as strictly rising depths and times, and the depths left out.

    Repeats of a level are averaged. Then the fewest levels are dropped that let time rise.
    """
    known = np.isfinite(tvdss) & np.isfinite(twt)
    order = np.flatnonzero(known)[np.argsort(tvdss[known], kind="stable")]
    labels, level, start = np.empty(order.size, np.intp), -1, -np.inf
    for n, depth in enumerate(tvdss[order].tolist()):
        if depth - start > _SAME_LEVEL:
            level, start = level + 1, depth
        labels[n] = level
    z, t = (np.bincount(labels, column[order]) / np.bincount(labels) for column in (tvdss, twt))
    kept = _longest_rising(t)
    return z[kept], t[kept], np.delete(z, kept)


def calibrate_sonic(
    velocity: Log, path: WellPath, checkshots: TimeDepth | None
) -> TimeDepth | None:
    """The integrated sonic, corrected for its drift from the checkshots.

    The sonic's time is T(z) = 2 ∫ dz / v, and the checkshots give v where it has no value. Between
    two checkshots T is scaled to meet both; beyond them it is only shifted. With no checkshots,
    time starts at sea level and the first velocity holds up to there.

    velocity: the log, in m/s.
    """
    depth = path.at(velocity.md)[2]
    down = descending(depth)
    if (logged := depth[down & np.isfinite(velocity.values)]).size < 2:
        return checkshots
    levels = checkshots.tvdss if checkshots else np.zeros(1)
    ends = min(levels[0], logged[0]), max(levels[-1], logged[-1])
    z = np.linspace(*ends, 2 + int((ends[1] - ends[0]) / _CELL))
    slowness = cell_means(depth[down], 2000 / velocity.values[down], z)
    if np.isnan(slowness).all():
        return checkshots
    if not checkshots:
        sonic = np.r_[0, np.cumsum(bridged(slowness) * np.diff(z))]
        return TimeDepth(z, sonic - np.interp(0, z, sonic))
    steps = np.where(np.isnan(slowness), np.diff(checkshots.time(z)), slowness * np.diff(z))
    sonic, knots = np.r_[0, np.cumsum(steps)], _spaced(levels)
    at_knots = np.interp(levels[knots], z, sonic)
    return TimeDepth(z, sonic + np.interp(sonic, at_knots, checkshots.twt[knots] - at_knots))


def _spaced(levels: Doubles) -> list[int]:
    """The first and last of the levels, and as many between as keep `_KNOT_SPACING` apart."""
    kept = [0]
    for n in range(1, levels.size - 1):
        if min(levels[n] - levels[kept[-1]], levels[-1] - levels[n]) >= _KNOT_SPACING:
            kept.append(n)
    return [*kept, levels.size - 1]


def _longest_rising(values: Doubles) -> Indices:
    """The indices of a longest strictly rising subsequence."""
    tails: list[float] = []
    ranks = []
    for value in values.tolist():
        ranks.append(rank := bisect_left(tails, value))
        tails[rank : rank + 1] = [value]
    kept: list[int] = []
    for n in reversed(range(values.size)):
        if ranks[n] == len(tails) - 1 - len(kept):
            kept.append(n)
    return np.array(kept[::-1], np.intp)
