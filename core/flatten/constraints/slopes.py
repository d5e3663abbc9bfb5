"""Slopes with their weights on the solver's grid, and the constraints that they give."""

from dataclasses import dataclass, replace
from typing import Generic

import numpy as np

from ...large.steps import tiled
from ...slopes.destruction import CELL
from ...slopes.estimate import Slopes
from ...survey import SILENT, Floats, Progress, map_blocks
from ...survey.kernels import kernel
from ...survey.lazy import FloatsT, MaybeLazy
from ...survey.smoothing import lines_per_block, smooth
from ..solvers.laplacian import Constraints

FLOOR = 1e-4  # no link is ever quite cut, so every cell has a depth
_NO_DATA = 0.003
_OFF_RECORD = 0.03
_HOLD = 0.01
_ONE_PERIOD = 0.0, 0.0, 1.3  # cells


@dataclass(frozen=True, eq=False)
class Dips(Generic[FloatsT]):
    """Shift from each cell to the next, and its weight: (axis, inline, crossline, slope cell).

    A cell is `stride` by `stride` traces. Weights run from `FLOOR` to 1.
    """

    shift: FloatsT
    weight: FloatsT
    stride: int

    @classmethod
    def of(cls, slopes: Slopes, fault_weight: Floats | None, progress: Progress = SILENT) -> "Dips":
        """Weight slopes by their fit, and by `fault_weight` (inline, crossline, cell)."""
        weight = np.empty_like(slopes.misfit)
        whole = np.ones(weight.shape[1:], np.float32) if fault_weight is None else fault_weight
        map_blocks(
            lambda a, b: _weigh(slopes.misfit, whole, a, b, weight),
            len(whole),
            lines_per_block(whole),
            progress,
        )
        return Dips(slopes.shift, weight, slopes.coarsening.stride)

    def smoothed(self: "Dips", sigma: tuple[float, float, float] = _ONE_PERIOD) -> "Dips":
        """The weighted mean of the shifts in a Gaussian window, of `sigma` cells on each axis."""
        shift = np.empty_like(self.shift)
        for axis, weight in enumerate(self.weight):
            total = smooth(weight * self.shift[axis], sigma)
            np.divide(total, smooth(weight, sigma) + np.float32(1e-12), out=shift[axis])
        return replace(self, shift=shift)

    def halved(self: "Dips", progress: Progress = SILENT) -> "Dips":
        """On cells twice as wide. Weights in series add as resistances do, so a cut survives."""
        _, ni, nx, nz = self.shift.shape
        shift = np.zeros((2, -(-ni // 2), -(-nx // 2), nz), np.float32)
        weight = np.zeros_like(shift)
        map_blocks(
            lambda a, b: _halve(self.shift, self.weight, a, b, shift, weight),
            shift.shape[1],
            lines_per_block(shift[0]),
            progress,
        )
        return Dips(shift, weight, 2 * self.stride)


@tiled(inline_axes=3, stride=1, copies=6, halo=(0, 1), returns=Constraints[MaybeLazy])
def slope_constraints(
    dips: Dips, horizons: Floats, hold: bool = False, progress: Progress = SILENT
) -> Constraints:
    """h(next cell) - h(cell) = shift, with the shift read at the horizons' present positions.

    With `hold`, links that have no slope to speak of keep the offset that they have.
    """
    constraints = Constraints.empty(horizons)
    map_blocks(
        lambda a, b: _link(
            dips.shift, dips.weight, horizons, a, b, constraints.weight, constraints.residual
        ),
        horizons.shape[1],
        lines_per_block(dips.shift[0]),
        progress,
    )
    if hold:
        constraints.residual[:] *= constraints.weight / (constraints.weight + np.float32(_HOLD))
    return constraints


@tiled(inline_axes=1, stride=1, copies=4, returns=Dips[MaybeLazy])
def confined(dips: Dips, bounds: Floats) -> Dips:
    """The slopes of one package, whose top and base are `bounds` (2, inline cell, crossline cell).

    Beyond it, as beyond the record, horizons weakly follow the last slopes that are wholly within.
    """
    count = dips.shift.shape[3]
    top, base = bounds[:, None, :, :, None] / CELL
    cells = np.arange(count)
    nearest = (
        cells.clip(np.ceil(top + 0.5), np.floor(base - 1.5)).clip(0, count - 1).astype(np.intp)
    )
    shift, weight = (np.take_along_axis(each, nearest, 3) for each in (dips.shift, dips.weight))
    outside = (cells + 0.5 < top) | (cells + 0.5 > base)
    weight = np.where(outside, np.maximum(weight * _OFF_RECORD, FLOOR), weight)
    return Dips(shift, weight, dips.stride)


@kernel
def _weigh(misfit: Floats, fault_weight: Floats, start: int, stop: int, out: Floats) -> None:
    """Set `out` to about the inverse of each slope's variance, levelled off for the cleanest data.

    With m the misfit and f the lower fault weight of the two supertraces, that is
    max(1 - 2 m, 0.1)^2  0.04 / (m + 0.04)  (f^2 + 0.003) + FLOOR.
    """
    ni, nx, nz = fault_weight.shape
    for axis in range(2):
        for i in range(start, stop):
            for x in range(nx):
                near, far = (
                    fault_weight[i, x],
                    fault_weight[min(i + 1 - axis, ni - 1), min(x + axis, nx - 1)],
                )
                left, weight = misfit[axis, i, x], out[axis, i, x]
                for c in range(nz):
                    signal = max(np.float32(1) - np.float32(2) * left[c], np.float32(0.1))
                    fit = signal * signal * np.float32(0.04) / (left[c] + np.float32(0.04))
                    fit = fit if left[c] >= 0 else np.float32(_NO_DATA)
                    kept = min(near[c], far[c])
                    weight[c] = fit * (kept * kept + np.float32(0.003)) + np.float32(FLOOR)


@kernel
def _halve(
    shift: Floats, weight: Floats, start: int, stop: int, out_shift: Floats, out_weight: Floats
) -> None:
    """From centre to centre is half a fine link, a whole one and another half, on two rows."""
    _, ni, nx, nz = shift.shape
    path, resistance = np.empty(nz, np.float32), np.empty(nz, np.float32)
    for axis in range(2):
        length, width = (nx, ni) if axis else (ni, nx)
        for i in range(start, stop):
            for x in range(out_shift.shape[2]):
                along, across = (2 * x, 2 * i) if axis else (2 * i, 2 * x)
                total, conductance = out_shift[axis, i, x], out_weight[axis, i, x]
                for row in range(across, min(across + 2, width)):
                    path[:] = 0
                    resistance[:] = 0
                    for k in range(3):
                        place = max(min(along + k, length - 2), 0)
                        a, b = (row, place) if axis else (place, row)
                        share = np.float32(1 if k == 1 else 0.5)
                        fine, fine_weight = shift[axis, a, b], weight[axis, a, b]
                        for c in range(nz):
                            path[c] += share * fine[c]
                            resistance[c] += share / fine_weight[c]
                    for c in range(nz):
                        total[c] += path[c] / resistance[c]
                        conductance[c] += np.float32(1) / resistance[c]
                for c in range(nz):
                    total[c] /= conductance[c]
                    conductance[c] *= np.float32(1 if across + 1 < width else 2)


@kernel
def _link(
    shift: Floats,
    weight: Floats,
    horizons: Floats,
    start: int,
    stop: int,
    out: Floats,
    residual: Floats,
) -> None:
    """Beyond the record, horizons follow the slopes at its edge, weakly."""
    count, ni, nx = horizons.shape
    last = np.float32(shift.shape[3] - 1)
    for i in range(start, stop):
        for axis in range(2):
            if i + 1 - axis == ni:
                continue
            slopes, weights = shift[axis, i], weight[axis, i]
            for k in range(count):
                near, far = horizons[k, i], horizons[k, i + 1 - axis, axis:]
                out_row, residual_row = out[k, 0, axis, i], residual[k, 0, axis, i]
                for x in range(nx - axis):
                    place = (near[x] + far[x] - np.float32(CELL - 1)) * np.float32(0.5 / CELL)
                    inside = min(max(place, np.float32(0)), last)
                    above = np.uint32(inside)
                    below = np.uint32(min(inside + np.float32(1), last))
                    share = inside - np.float32(above)
                    slope = slopes[x, above] + share * (slopes[x, below] - slopes[x, above])
                    trust = weights[x, above] + share * (weights[x, below] - weights[x, above])
                    if abs(place - inside) > 0.5:
                        trust = max(trust * np.float32(_OFF_RECORD), np.float32(FLOOR))
                    out_row[x] = trust
                    residual_row[x] = slope - (far[x] - near[x])
