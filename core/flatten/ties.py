"""Ties: bend the horizons until each tie's points lie on one of them.

The correction is the smoothest one under the weights of the slopes. A block that faults cut off
so moves as a whole, while elsewhere a tie acts near its points. It fades out above and below.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, sparse, spatial
from scipy.sparse import linalg

from ..survey import Doubles, Floats, Indices, Progress, StratalError, Volume
from .dips import Dips
from .settings import Tie
from .stack import SPACING, at_levels, uncross

TOLERANCE = 0.5  # samples
_REACH = 5.0  # periods above and below, over which a correction fades
_GRIP = 100.0  # the weight of a point, against the cleanest slope
_JUMP = 0.6  # periods: a point further off than this is on another reflector
_NEARBY = 30.0  # traces


@dataclass(frozen=True, eq=False)
class Anchors:
    """A tie's points: the array indices of their traces, and their depths in bin samples."""

    name: str
    i: Indices
    x: Indices
    depth: Doubles

    def misfit(self, depths: Floats, stride: int) -> tuple[float, Doubles]:
        """The fractional index of the best horizon, and how far below it each point is."""
        place = [(k + 0.5) / stride - 0.5 for k in (self.i, self.x)]
        columns = np.array(
            [ndimage.map_coordinates(h, place, float, order=1, mode="nearest") for h in depths]
        )
        below = (columns < self.depth).sum(axis=0).clip(1, len(depths) - 1)
        upper, lower = (columns[k, np.arange(below.size)] for k in (below - 1, below))
        inside = self.depth.clip(upper, lower)
        levels = below - (lower - inside) / np.maximum(lower - upper, 1e-6)
        level = float(np.median(levels + (self.depth - inside) / SPACING))
        horizon = at_levels(columns.astype(np.float32), np.array([level]))[0]
        return level, self.depth - horizon


def place_ties(
    volume: Volume, ties: Sequence[Tie], decimation: int
) -> tuple[list[Anchors], list[str]]:
    """The ties that can be used, and a sentence for each that cannot."""
    geometry = volume.geometry
    placed: list[Anchors] = []
    warnings = []
    for name, points in ties:
        if len(points) < 2:
            continue
        i, x = np.transpose([geometry.trace_at(*p[:2], f'A point of tie "{name}"') for p in points])
        z = np.array([point[2] for point in points])
        if not geometry.z.covers(z).all():
            raise StratalError(
                f'Tie "{name}" has a point at {z[~geometry.z.covers(z)][0]:g}, outside the record; '
                f"keep it within {geometry.z}."
            )
        own = Anchors(name, i, x, geometry.z.index(z) / decimation)
        if conflict := _conflict(own, placed, TOLERANCE / decimation):
            warnings.append(conflict)
        else:
            placed.append(own)
    return placed, warnings


def _conflict(own: Anchors, others: list[Anchors], tolerance: float) -> str:
    """Why a tie cannot hold together with earlier ones, judged where their points meet."""
    if np.abs(_differences(own, own, 0)).max() > 2 * tolerance:
        return f'Tie "{own.name}" has two depths on one trace, so it is left out; remove one.'
    for other in others:
        apart = _differences(own, other, 2)
        if apart.size and apart.min() < -2 * tolerance and apart.max() > 2 * tolerance:
            return (
                f'Ties "{other.name}" and "{own.name}" cross each other, so "{own.name}" is left '
                "out; move or remove a point."
            )
    return ""


def _differences(first: Anchors, second: Anchors, radius: float) -> Doubles:
    """One tie's depth less the other's, wherever their points are within `radius` traces."""
    trees = [spatial.KDTree(np.column_stack([tie.i, tie.x])) for tie in (first, second)]
    pairs = trees[0].sparse_distance_matrix(trees[1], radius + 0.01, output_type="ndarray")
    return np.asarray(first.depth[pairs["i"]] - second.depth[pairs["j"]])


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
        stride = self._dips.stride
        for tie in self._ties:
            progress.check()
            level, misfit = tie.misfit(depths, stride)
            # Two points share their difference equally.
            if np.ptp(misfit) < least:
                continue
            misfit[np.abs(misfit) < least / 2] = 0
            horizon = at_levels(depths, np.array([level]))
            cells = np.ravel_multi_index((tie.i // stride, tie.x // stride), depths.shape[1:])
            if (tie, radius) not in self._systems:
                self._systems[tie, radius] = self._factorise(horizon, cells, radius)
            pull = _GRIP * np.bincount(cells, misfit, horizon.size).astype(np.float64)
            change = self._systems[tie, radius](pull)
            _shift(depths, horizon, change.reshape(horizon.shape), reach)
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


def _shift(depths: Floats, horizon: Floats, change: Doubles, reach: float) -> None:
    """Move `horizon` by `change`, and those around it by less, so that they keep their order."""
    change = change.astype(np.float32)
    reach = max(reach, 2.5 * float(np.abs(change).max()))
    for own in depths:
        distance = np.abs(own - horizon[0])
        if distance.min() < reach + SPACING:
            own += change[0] * (1 - (distance - SPACING).clip(0, reach) / np.float32(reach))


def pin(depths: Floats, ties: list[Anchors], tolerance: float) -> list[str]:
    """Remove what misfit is left, trace by trace, in place. Returns a sentence for each failure."""
    for _ in range(12):
        misfits = [_pin_once(depths, tie, tolerance / 4) for tie in ties]
        if not any(misfits):
            return []
    fits = {tie: tie.misfit(depths, 1) for tie in ties}
    failed = [tie for tie in ties if np.abs(fits[tie][1]).max() > tolerance]
    blamed = {
        tie: min(
            (t for t in ties if t is not tie),
            default=None,
            key=lambda t: abs(fits[t][0] - fits[tie][0]),
        )
        for tie in failed
    }
    return [_failure(tie, rival) for tie, rival in blamed.items()]


def _failure(tie: Anchors, rival: Anchors | None) -> str:
    cause = f'it contradicts tie "{rival.name}"' if rival else "its points contradict each other"
    return f'No horizon can pass through tie "{tie.name}": {cause}; move or remove a point.'


def _pin_once(depths: Floats, tie: Anchors, tolerance: float) -> bool:
    """Whether anything had to move. Each point carries the traces beside it a little."""
    level, misfit = tie.misfit(depths, 1)
    if np.abs(misfit).max() < tolerance:
        return False
    grid = depths.shape[1:]
    around = np.mgrid[-2:3, -2:3].reshape(2, -1, 1)
    cells = np.ravel_multi_index((tie.i + around[0], tie.x + around[1]), grid, mode="clip")
    share = np.exp(-(around**2).sum(axis=0) / 3)
    grip = np.broadcast_to(np.where(share == 1, 1e3, share), cells.shape).ravel()
    touched, which = np.unique(cells.ravel(), return_inverse=True)
    change = np.bincount(which, grip * (share * misfit).ravel()) / np.bincount(which, grip)
    i, x = np.unravel_index(touched, grid)
    columns = np.ascontiguousarray(depths[:, i, x])
    _shift(columns, at_levels(columns, np.array([level])), change[None], SPACING)
    depths[:, i, x] = uncross(columns)
    return True
