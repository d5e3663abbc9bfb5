"""The velocity skeleton: the picks that persist from gather to gather."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..survey import Floats, Geometry, Indices, Mask, Volume, map_blocks
from ..survey.kernels import kernel

MAX_GAP = 2  # gathers in a row that an event may miss
MIN_FILL = 0.6  # the share of the gate in which it must be picked
STIFF, SUPPLE = 0.25, 0.004  # of the spline through the picks
_PICKS_PER_BLOCK = 10_000


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Picks, as parallel arrays in order of bin and sample.

    A weight is the trust in a pick. `stiffness` is that of the field through the picks. It is
    chosen once, so that deleting picks in one place changes nothing in another.
    """

    bins: Indices = field(repr=False)
    samples: Indices = field(repr=False)
    residuals: Floats = field(repr=False)
    weights: Floats = field(repr=False)
    geometry: Geometry
    stiffness: float = STIFF

    def __len__(self) -> int:
        return self.bins.size

    def only(self, kept: Mask) -> "Skeleton":
        """The picks for which `kept` is true."""
        columns = self.bins[kept], self.samples[kept], self.residuals[kept], self.weights[kept]
        return Skeleton(*columns, self.geometry, self.stiffness)

    @property
    def places(self) -> tuple[Indices, Indices, Indices]:
        """The picks' (inline, crossline, sample) array indices."""
        i, x = np.divmod(self.bins, self.geometry.crosslines.count)
        return i, x, self.samples

    def rasterise(self, values: Floats, fill: float = 0.0) -> Volume:
        """A volume with one value at each pick."""
        data = np.full(self.geometry.shape, fill, np.float32)
        data[self.places] = values
        live = np.zeros(self.geometry.shape[:2], bool)
        live[self.places[:2]] = True
        return Volume(data, self.geometry, live)


def continuous(
    picks: Skeleton, line: Indices, gate: int, max_dip: float, max_change: Floats
) -> Indices:
    """The numbers of the picks on a line of bins that lie on an event at least `gate` bins long.

    Picks in neighbouring bins are on one event if they differ by at most `max_dip` samples and by
    `max_change[sample]` in residual. Following these links, and not straight dips, keeps folded
    events whole. A line that is shorter than the gate must be crossed for most of its length.
    """
    first, stop = (np.searchsorted(picks.bins, line, side) for side in ("left", "right"))
    numbers = np.concatenate([np.arange(a, b) for a, b in zip(first, stop, strict=True)])
    gathers = np.repeat(np.arange(line.size), stop - first)
    samples, residuals = picks.samples[numbers], picks.residuals[numbers]
    columns = gathers, samples, residuals, max_change[samples]
    before = _follow(*columns, max_dip)
    mirrored = -gathers[::-1], -samples[::-1], residuals[::-1].copy(), columns[3][::-1].copy()
    after = _follow(*mirrored, max_dip)[::-1]
    count, span = (before + after - 1).T
    gate = min(gate, int(0.75 * line.size + 0.5))
    return np.asarray(numbers[(span >= gate) & (count >= MIN_FILL * gate)])


@kernel
def _follow(
    gathers: Indices, samples: Indices, residuals: Floats, max_change: Floats, max_dip: float
) -> Indices:
    """The number of picks in the longest chain that ends at each pick, and the bins it spans."""
    chains = np.ones((gathers.size, 2), np.intp)
    for n in range(gathers.size):
        m = n - 1
        while m >= 0 and gathers[n] - gathers[m] <= MAX_GAP + 1:
            step = gathers[n] - gathers[m]
            # Picks are on whole samples. The dip bound grows slowly over a gap, lest it reach
            # the next event.
            if (
                step > 0
                and abs(samples[n] - samples[m]) <= max_dip * (1 + step) / 2 + 0.5
                and abs(residuals[n] - residuals[m]) <= max_change[n]
                and chains[m, 0] >= chains[n, 0]
            ):
                chains[n, 0], chains[n, 1] = chains[m, 0] + 1, chains[m, 1] + step
            m -= 1
    return chains


def in_trend(picks: Skeleton, max_jump: Floats) -> Mask:
    """Which picks are within `max_jump[sample]` of the trend of the picks above and below them.

    This catches the multiples that no water time predicts. The trend is the median of a pick and
    three on either side. The model stands in beyond the ends, but for one place only, so that a
    gather's lone pick is believed.
    """
    blocks = map_blocks(partial(_in_trend, picks, max_jump), len(picks), _PICKS_PER_BLOCK)
    return np.concatenate([np.zeros(0, bool), *blocks])


def _in_trend(picks: Skeleton, max_jump: Floats, start: int, stop: int) -> Mask:
    block = slice(start, stop)
    numbers = np.arange(start, stop)[:, None] + np.arange(-3, 4)
    inside = np.clip(numbers, 0, len(picks) - 1)
    same = (numbers == inside) & (picks.bins[inside] == picks.bins[block, None])
    near = np.sort(np.where(same, picks.residuals[inside], np.inf), axis=1)
    count = same.sum(axis=1)
    rows, residuals = np.arange(stop - start), picks.residuals[block]
    low, high = near[rows, (count - 1) // 2], near[rows, count // 2]
    trend = np.clip(0, low, high)  # of two middle values, the nearer to the model
    # A pick between the model and the trend, or a little beyond either, is ordinary.
    jump = np.maximum(residuals - np.maximum(trend, 0), np.minimum(trend, 0) - residuals)
    return np.asarray(jump <= max_jump[picks.samples[block]])
