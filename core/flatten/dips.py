"""Slopes with their weights on the solver's grid, and the links that they give."""

from dataclasses import dataclass, replace

import numpy as np

from ..large.streaming import tiled
from ..slopes.destruction import CELL
from ..slopes.estimate import Slopes
from ..survey import SILENT, Floats, Progress, map_blocks
from ..survey.kernels import kernel
from ..survey.smoothing import lines_per_block, smooth
from .links import Links

FLOOR = 1e-4  # no link is ever quite cut, so every cell has a depth
_NO_DATA = 0.003
_OFF_RECORD = 0.03
_CALMING = 0.0, 0.0, 1.3  # cells


@dataclass(frozen=True, eq=False)
class Dips:
    """Shift from each cell to the next, and its weight: (axis, inline, crossline, slope cell).

    A cell is `stride` by `stride` traces. Weights run from `FLOOR` to 1.
    """

    shift: Floats
    weight: Floats
    stride: int

    @classmethod
    def of(cls, slopes: Slopes, intact: Floats | None, progress: Progress = SILENT) -> "Dips":
        """Weight slopes by their fit, and by `intact` (inline, crossline, cell): 0 on a fault."""
        weight = np.empty_like(slopes.misfit)
        whole = np.ones(weight.shape[1:], np.float32) if intact is None else intact
        map_blocks(
            lambda a, b: _weigh(slopes.misfit, whole, a, b, weight),
            len(whole),
            lines_per_block(whole),
            progress,
        )
        return cls(slopes.shift, weight, slopes.bins.binning.stride)

    def calmed(self) -> "Dips":
        """Averaged down over about a period, for methods that do not even out thickness later."""
        shift = np.empty_like(self.shift)
        for axis, weight in enumerate(self.weight):
            total = smooth(weight * self.shift[axis], _CALMING)
            np.divide(total, smooth(weight, _CALMING) + np.float32(1e-12), out=shift[axis])
        return replace(self, shift=shift)

    def halved(self, progress: Progress = SILENT) -> "Dips":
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

    @tiled(gives=3, copies=4, halo=(0, 1))
    def links(self, depths: Floats, progress: Progress = SILENT) -> Links:
        """What the slopes at the horizons' present depths ask of neighbouring cells."""
        links = Links.empty(depths)
        map_blocks(
            lambda a, b: _link(self.shift, self.weight, depths, a, b, links.weight, links.gap),
            depths.shape[1],
            lines_per_block(self.shift[0]),
            progress,
        )
        return links


@kernel
def _weigh(misfit: Floats, intact: Floats, start: int, stop: int, out: Floats) -> None:
    """About the inverse of a slope's variance, levelled off for the cleanest data."""
    ni, nx, nz = intact.shape
    for axis in range(2):
        for i in range(start, stop):
            for x in range(nx):
                near, far = intact[i, x], intact[min(i + 1 - axis, ni - 1), min(x + axis, nx - 1)]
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
    shift: Floats, weight: Floats, depths: Floats, start: int, stop: int, out: Floats, gap: Floats
) -> None:
    """Beyond the record, horizons follow the slopes at its edge, weakly."""
    count, ni, nx = depths.shape
    last = np.float32(shift.shape[3] - 1)
    for i in range(start, stop):
        for axis in range(2):
            if i + 1 - axis == ni:
                continue
            slopes, weights = shift[axis, i], weight[axis, i]
            for k in range(count):
                near, far = depths[k, i], depths[k, i + 1 - axis, axis:]
                out_row, gap_row = out[k, 0, axis, i], gap[k, 0, axis, i]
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
                    gap_row[x] = slope - (far[x] - near[x])
