"""Ties: bend the horizons until each tie's points lie on one of them.

The correction is the smoothest one under the weights of the slopes. A block that faults cut off
so moves as a whole, while elsewhere a tie acts near its points. It fades out above and below.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from ..survey import Doubles, Floats, Indices, Progress
from .anchors import TOLERANCE, Anchors
from .dips import Dips
from .stack import SPACING, at_levels, uncross

_REACH = 5.0  # periods above and below, over which a correction fades
_GRIP = 100.0  # the weight of a point, against the cleanest slope
_JUMP = 0.6  # periods: a point further off than this is on another reflector
_PIN_ROUNDS = 20
_EXACT = 0.005  # samples: well within the thinnest bed, or the point could fall on the next horizon
_NEARBY = 30.0  # traces


class Bender:
    """Bends stacks on the grid of `dips`, in place. Each system is factorised when first needed."""

    def __init__(self, ties: list[Anchors], dips: Dips, period: float) -> None:
        self._ties, self._dips, self._period = ties, dips, period
        self._systems: dict[tuple[Anchors, float], Callable[[Doubles], Doubles]] = {}

    def jump(self, depths: Floats, progress: Progress) -> Floats:
        """Take points that lie on another reflector across to it, with all that hangs on them."""
        return self._bend(depths, _JUMP * self._period, np.inf, _REACH * self._period, progress)

    def nudge(self, depths: Floats, progress: Progress) -> Floats:
        """Remove smaller misfits, near each point. A second round lets close ties all hold."""
        for reach in (2 * self._period, self._period / 2):
            self._bend(depths, TOLERANCE / 2, _NEARBY / self._dips.stride, reach, progress)
        return depths

    def _bend(
        self, depths: Floats, least: float, radius: float, reach: float, progress: Progress
    ) -> Floats:
        """Misfits over `least` samples act over about `radius` cells and `reach` samples."""
        stride, grid = self._dips.stride, depths.shape[1:]
        for tie in self._ties:
            progress.check()
            level, misfit = tie.misfit(depths, stride)
            # Two points share their difference equally.
            if np.ptp(misfit) < least:
                continue
            misfit[np.abs(misfit) < least / 2] = 0
            horizon = at_levels(depths, np.array([level]))
            cells = np.ravel_multi_index((tie.i // stride, tie.x // stride), grid)
            if (tie, radius) not in self._systems:
                self._systems[tie, radius] = self._factorise(horizon, cells, radius)
            pull = _GRIP * np.bincount(cells, misfit, horizon.size).astype(np.float64)
            change = self._systems[tie, radius](pull)
            _shift(depths, horizon[0], change.astype(np.float32).reshape(grid), SPACING, reach)
        return depths

    def _factorise(
        self, horizon: Floats, cells: Indices, radius: float
    ) -> Callable[[Doubles], Doubles]:
        # Squaring the weights makes a doubtful zone give way before a sound one.
        weight = self._dips.links(horizon).weight[0, 0].astype(np.float64) ** 2
        weight = weight.reshape(2, -1)
        diagonal = _GRIP * np.bincount(cells, minlength=horizon.size) + weight.max(0) / radius**2
        system = sparse.diags_array(diagonal).tocsc()
        for step, own in zip((horizon.shape[2], 1), weight, strict=True):
            if step < horizon.size:
                shape = horizon.size - step, horizon.size
                difference = sparse.eye_array(*shape, k=step) - sparse.eye_array(*shape)
                system += difference.T @ sparse.diags_array(own[:-step]) @ difference
        symmetric = {"SymmetricMode": True}
        return linalg.splu(system.tocsc(), "MMD_AT_PLUS_A", 0, options=symmetric).solve


def _shift(depths: Floats, horizon: Floats, change: Floats, rigid: float, reach: float) -> None:
    """Move `horizon` by `change`, and those beyond `rigid` samples by less, keeping their order."""
    fading = np.maximum(2.5 * np.abs(change), np.float32(reach))
    for own in depths:
        distance = np.abs(own - horizon) - np.float32(rigid)
        if (distance < fading).any():
            own += change * (1 - distance / fading).clip(0, 1)


def with_tie_horizons(
    depths: Floats, stride: int, ties: list[Anchors]
) -> tuple[Floats, dict[Anchors, int]]:
    """The stack with a stored horizon for each tie, and the index of that horizon."""
    own = {tie: round(tie.misfit(depths, stride)[0], 1) for tie in ties}
    levels = np.union1d(np.arange(len(depths), dtype=np.float64), list(own.values()))
    stack = at_levels(depths, levels) if ties else depths
    return stack, {tie: int(np.searchsorted(levels, level)) for tie, level in own.items()}


def pin(
    depths: Floats, ties: dict[Anchors, int], tolerance: float, progress: Progress
) -> list[str]:
    """Remove what misfit is left, trace by trace, in place. Returns a sentence for each failure."""

    def misfit(tie: Anchors) -> Doubles:
        return np.asarray(tie.depth - depths[ties[tie], tie.i, tie.x])

    for _ in range(_PIN_ROUNDS):
        loose = [tie for tie in ties if np.abs(misfit(tie)).max() > _EXACT]
        for tie in loose:
            progress.check()
            _pull(depths, ties[tie], tie, misfit(tie), _EXACT)
    warnings = []
    for tie in (tie for tie in ties if np.abs(misfit(tie)).max() > tolerance):
        rivals = sorted((abs(ties[t] - ties[tie]), t.name) for t in ties if t is not tie)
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
    _shift(columns, columns[level].copy(), change[i, x].astype(np.float32), 0, least)
    depths[:, i, x] = uncross(columns)
