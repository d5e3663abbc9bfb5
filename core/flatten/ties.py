"""Ties: bend the horizons until each tie's points lie on one of them.

The correction is the smoothest one under the weights of the slopes. A block that faults cut off
so moves as a whole, while elsewhere a tie acts near its points. It fades out above and below.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..large.streaming import tiled
from ..survey import Doubles, Floats, Indices, Progress
from ..survey.lazy import alongside
from .anchors import TOLERANCE, Anchors
from .dips import Dips
from .stack import SPACING, at_levels, uncross

_REACH = 5.0  # periods above and below, over which a correction fades
_GRIP = 100.0  # the weight of a point, against the cleanest slope
_JUMP = 0.6  # periods: a point further off than this is on another reflector
_PIN_ROUNDS = 20
_EXACT = 0.005  # samples: well within the thinnest bed, or the point could fall on the next horizon
_NEARBY = 30.0  # traces

Pins = list[tuple[Anchors, int]]  # each tie, and the index of its horizon in a stack


@dataclass(frozen=True)
class Bender:
    """Bends stacks on the grid of `dips`, in place if it can. `period` is in bin samples."""

    ties: list[Anchors]
    dips: Dips
    period: float

    def jump(self, depths: Floats, progress: Progress) -> Floats:
        """Take points that lie on another reflector across to it, with all that hangs on them."""
        return self._bend(depths, _JUMP * self.period, np.inf, _REACH * self.period, progress)

    def nudge(self, depths: Floats, progress: Progress) -> Floats:
        """Remove smaller misfits, near each point. A second round lets close ties all hold."""
        for reach in (2 * self.period, self.period / 2):
            depths = self._bend(depths, TOLERANCE / 2, _NEARBY / self.dips.stride, reach, progress)
        return depths

    def _bend(
        self, depths: Floats, least: float, radius: float, reach: float, progress: Progress
    ) -> Floats:
        """Misfits over `least` samples act over about `radius` cells and `reach` samples."""
        stride, grid = self.dips.stride, depths.shape[1:]
        for tie in self.ties:
            progress.check()
            level, misfit = tie.misfit(depths, stride)
            # Two points share their difference equally.
            if np.ptp(misfit) < least:
                continue
            misfit[np.abs(misfit) < least / 2] = 0
            horizon = at_levels(depths, np.array([level]))
            cells = np.ravel_multi_index((tie.i // stride, tie.x // stride), grid)
            # Squaring the weights makes a doubtful zone give way before a sound one.
            weight = self.dips.links(horizon).weight[0, 0].astype(np.float64) ** 2
            change = alongside(depths, _spread(weight, cells, misfit, radius)[None])
            depths = _shift(depths, horizon, change, SPACING, reach)
        return depths


def _spread(weight: Doubles, cells: Indices, values: Doubles, radius: float) -> Floats:
    """The smoothest map through `values`, for link weights (axis, inline cell, crossline cell)."""
    grid, size = weight.shape[1:], weight[0].size
    grip = _GRIP * np.bincount(cells, minlength=size)
    system = sparse.diags_array(grip + weight.max(axis=0).ravel() / radius**2).tocsc()
    for step, own in zip((grid[1], 1), weight.reshape(2, -1), strict=True):
        if step < size:
            shape = size - step, size
            difference = sparse.eye_array(*shape, k=step) - sparse.eye_array(*shape)
            system = (system + difference.T @ sparse.diags_array(own[:-step]) @ difference).tocsc()
    factors = sparse.linalg.splu(system, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    change = factors.solve(_GRIP * np.bincount(cells, values, size))
    return np.asarray(change, np.float32).reshape(grid)


@tiled(gives=1, copies=0.2)
def _shift(depths: Floats, horizon: Floats, change: Floats, rigid: float, reach: float) -> Floats:
    """Move `horizon` by `change`, and those beyond `rigid` samples by less, keeping their order.

    All three are stacks, the last two of one horizon.
    """
    horizon, change = horizon[0], change[0]
    fading = np.maximum(2.5 * np.abs(change), np.float32(reach))
    for own in depths:
        distance = np.abs(own - horizon) - np.float32(rigid)
        if (distance < fading).any():
            own += change * (1 - distance / fading).clip(0, 1)
    return depths


def with_tie_horizons(depths: Floats, stride: int, ties: list[Anchors]) -> tuple[Floats, Pins]:
    """The stack with a stored horizon for each tie, and the index of that horizon."""
    own = {tie: round(tie.misfit(depths, stride)[0], 1) for tie in ties}
    levels = np.union1d(np.arange(len(depths), dtype=np.float64), list(own.values()))
    stack = at_levels(depths, levels) if ties else depths
    return stack, [(tie, int(np.searchsorted(levels, level))) for tie, level in own.items()]


def pin(depths: Floats, pins: Pins, progress: Progress) -> None:
    """Remove what misfit is left, in place, from a stack with a cell for every trace."""
    for tie, level in pins * _PIN_ROUNDS:
        progress.check()
        misfit = tie.depth - depths[level, tie.i, tie.x]
        if (np.abs(misfit) > _EXACT).any():
            _pull(depths, level, tie, misfit, _EXACT)


def missed(depths: Floats, pins: Pins, decimation: int) -> list[str]:
    """A sentence for each tie that `Strata.depths` do not pass through."""
    warnings = []
    for tie, level in pins:
        if np.abs(tie.depth * decimation - depths[tie.i, tie.x, level]).max() > TOLERANCE:
            rivals = sorted((abs(own - level), t.name) for t, own in pins if t is not tie)
            cause = f'it contradicts tie "{rivals[0][1]}"' if rivals else "its points disagree"
            warnings.append(f'No horizon can pass through tie "{tie.name}": {cause}; move a point.')
    return warnings


def _pull(depths: Floats, level: int, tie: Anchors, misfit: Doubles, least: float) -> None:
    """Each point that is off by more than `least` carries the traces beside it a little."""
    off = np.abs(misfit) > least
    grid = depths.shape[1:]
    around = np.mgrid[-2:3, -2:3].reshape(2, -1, 1)
    cells = np.ravel_multi_index((tie.i[off] + around[0], tie.x[off] + around[1]), grid, "clip")
    share = np.exp(-(around**2).sum(axis=0) / 3)
    total = np.bincount(cells.ravel(), (share * misfit[off]).ravel(), depths[0].size)
    shares = np.bincount(cells.ravel(), share.repeat(off.sum()), total.size)
    change = (total / np.maximum(shares, 1)).reshape(grid)
    change[tie.i, tie.x] = misfit * off
    i, x = np.nonzero(change)
    columns = np.ascontiguousarray(depths[:, i, x])
    _shift(columns, columns[[level]], change[None, i, x].astype(np.float32), 0, least)
    depths[:, i, x] = uncross(columns)
