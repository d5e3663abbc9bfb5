"""Upkeep of the solver's horizons.

They are an array (horizon, inline cell, crossline cell) of coarse samples, which rise from
each horizon to the next. A level is a fractional index of its first axis.
"""

from collections.abc import Callable

import numpy as np

from ..large.executor import Executor
from ..large.steps import tiled
from ..large.tiles import MapShape
from ..slopes.destruction import CELL
from ..survey import Doubles, Floats, Indices, Mask, map_blocks
from ..survey.kernels import kernel
from ..survey.lazy import MaybeLazy

SPACING = CELL  # samples between horizons: about half a period
THINNEST = 0.05  # samples
_SAMPLED_CELLS = 2000
_RUN = 256  # cells that a kernel takes at a time


@tiled(inline_axes=1, stride=1, copies=1.5)
def level_horizons(cells: Floats, top: int, base: int) -> Floats:
    """Level horizons from just above one sample to just below another, on the map of `cells`."""
    levels = np.arange(top - SPACING, base + 2 * SPACING, SPACING, dtype=np.float32)
    return np.broadcast_to(levels[:, None, None], (levels.size, *cells.shape[:2])).copy()


@tiled(inline_axes=1, stride=1, copies=0)
def uncross(horizons: Floats) -> Floats:
    """Put horizons that cross back in order, in place, moving both alike."""
    cells = horizons.reshape(len(horizons), -1)
    map_blocks(lambda a, b: _uncross(cells, a, b), cells.shape[1], 32 * _RUN)
    return horizons


@kernel
def _uncross(horizons: Floats, first: int, last: int) -> None:
    """The mean of the horizons pushed down from the top, and pushed up from the bottom."""
    count = len(horizons)
    thinnest = np.float32(THINNEST)
    pushed = np.empty((count, _RUN), np.float32)
    edge = np.empty(_RUN, np.float32)
    for start in range(first, last, _RUN):
        edge[:] = -np.inf
        for k in range(count):
            row, down = horizons[k, start : start + _RUN], pushed[k]
            for n in range(row.size):
                down[n] = edge[n] = max(row[n], edge[n] + thinnest)
        edge[:] = np.inf
        for k in range(count - 1, -1, -1):
            row, down = horizons[k, start : start + _RUN], pushed[k]
            for n in range(row.size):
                edge[n] = min(row[n], edge[n] - thinnest)
                row[n] = np.float32(0.5) * (edge[n] + down[n])


@tiled(inline_axes=1, stride=1, copies=2)
def at_levels(horizons: Floats, levels: Doubles) -> Floats:
    """The horizons at fractional `levels`. Beyond the outermost they run parallel to it."""
    out = np.empty((len(levels), *horizons.shape[1:]), np.float32)
    for horizon, level in zip(out, levels, strict=True):
        inside = min(max(float(level), 0), len(horizons) - 1)
        upper = min(int(inside), len(horizons) - 2)
        np.subtract(horizons[upper + 1], horizons[upper], out=horizon)
        horizon *= inside - upper
        horizon += horizons[upper]
        horizon += SPACING * float(level - inside)
    return out


def sampled_cells(live: Mask) -> tuple[Indices, Indices]:
    """The array indices of some thousands of the live cells, evenly spread; of any if none is."""
    cells = np.flatnonzero(live) if live.any() else np.arange(live.size)
    cells = cells[np.linspace(0, cells.size - 1, min(cells.size, _SAMPLED_CELLS)).astype(int)]
    return np.divmod(cells, live.shape[1])


def respace(
    executor: Executor,
    horizons: MaybeLazy,
    limits: Callable[[Indices, Indices], Floats],
    live: Mask,
    seeds: Mask,
) -> MaybeLazy:
    """Choose horizons anew, so that they fill the record and resolve every bed.

    `limits` gives the top and base (2, cell) of the record, or of a package, on some cells. The
    horizons are `SPACING` apart where a bed is thick, or on any of the `seeds` cells. A bed that is
    eroded over most of the survey so keeps its horizons.
    """
    cells = sampled_cells(live)
    some, ends = horizons[:, *cells], limits(*cells)
    samples = float(np.ptp(ends))
    spacing = np.quantile(np.diff(some.clip(*ends), axis=0), 0.85, axis=1)
    if seeds.any():
        i, x = np.nonzero(seeds)
        at_seeds = horizons[:, i, x].clip(*limits(i, x))
        spacing = np.maximum(spacing, np.diff(at_seeds, axis=0).max(axis=1))
    typical = np.median(np.diff(some, axis=0), axis=1)
    total = np.concatenate([[0], np.cumsum(np.maximum(spacing, typical))])
    # How far the horizons must reach to leave the record nearly everywhere.
    first, last = (
        _reach(np.quantile(some - (end - end.mean()), [share], axis=1)[0], total, float(end.mean()))
        for end, share in zip(ends, (0.98, 0.02), strict=True)
    )
    first, last = max(first, total[0] - samples), min(last, total[-1] + samples)
    count = int(np.clip((last - first) / SPACING + 2, 3, 4 * samples / SPACING + 4))
    wanted = np.linspace(first, max(last, first + SPACING), count)
    beyond = wanted - wanted.clip(0, total[-1])
    levels = np.interp(wanted, total, np.arange(total.size)) + beyond / SPACING
    return executor.run(at_levels, horizons, levels)


def _reach(position: Doubles, total: Doubles, target: float) -> float:
    """The `total` at which `position` is `target`; they rise together beyond the ends."""
    return float(
        np.interp(target, position, total) + target - np.clip(target, position[0], position[-1])
    )


def on_horizons(cells: Floats, horizons: Floats) -> Floats:
    """The value of the (inline cell, crossline cell, slope cell) that each horizon passes."""
    out = np.empty_like(horizons)
    map_blocks(lambda a, b: _on_horizons(cells, horizons, a, b, out), len(cells), 32)
    return out


@kernel
def _on_horizons(cells: Floats, horizons: Floats, start: int, stop: int, out: Floats) -> None:
    last = np.float32(cells.shape[2] - 1)
    for i in range(start, stop):
        for k in range(len(horizons)):
            line, here, row = cells[i], horizons[k, i], out[k, i]
            for x in range(row.size):
                row[x] = line[
                    x, np.uint32(min(max(here[x] / np.float32(CELL), np.float32(0)), last))
                ]


@kernel
def transfer(samples: Floats, source: Floats, target: Floats, out: Floats) -> None:
    """Follow the horizons from rising `samples` of one trace to another trace.

    `source` and `target` are the same horizons on the two. Beyond them the shift is constant.
    """
    k, last = 0, source.size - 2
    for n in range(samples.size):
        while k < last and source[k + 1] < samples[n]:
            k += 1
        inside = min(max(samples[n], source[k]), source[k + 1])
        share = (inside - source[k]) / max(source[k + 1] - source[k], np.float32(1e-6))
        out[n] = target[k] + share * (target[k + 1] - target[k]) + (samples[n] - inside)


@kernel
def sample_numbers(count: int, step: int) -> Floats:
    """0, step, 2 step, ... below `count`. Numba is slow to compile `arange` and `astype`."""
    out = np.empty((count + step - 1) // step, np.float32)
    for n in range(out.size):
        out[n] = n * step
    return out


@kernel
def columns(horizons: Floats, i: int) -> Floats:
    """The horizons on one inline, as a contiguous (crossline, horizon)."""
    out = np.empty((horizons.shape[2], len(horizons)), np.float32)
    for k in range(len(horizons)):
        for x in range(len(out)):
            out[x, k] = horizons[k, i, x]
    return out


def coarsen_mask(mask: Mask, factor: int) -> Mask:
    """True for each cell of `factor` by `factor` that holds any true element."""
    for axis in (0, 1):
        mask = np.logical_or.reduceat(mask, np.arange(0, mask.shape[axis], factor), axis=axis)
    return mask


def cell_sums(values: Floats, factor: int) -> Floats:
    """The sum of a map over each cell of `factor` by `factor`."""
    for axis in (0, 1):
        values = np.add.reduceat(values, np.arange(0, values.shape[axis], factor), axis=axis)
    return values


def widen_to(horizons: Floats, grid: MapShape, stride: int) -> Floats:
    """Horizons at every place of `grid`, from those on its cells of `stride`, a power of two."""
    while stride > 1:
        stride //= 2
        horizons = widen(horizons, grid.cells(stride))
    return horizons


def widen(horizons: Floats, grid: tuple[int, ...]) -> Floats:
    """Horizons on a grid of cells half as wide, by linear interpolation between cell centres."""
    out = np.empty((len(horizons), *grid), np.float32)
    map_blocks(lambda a, b: _widen(horizons[a:b], out[a:b]), len(horizons), 16)
    return out


@kernel
def _widen(horizons: Floats, out: Floats) -> None:
    count, ni, nx = horizons.shape
    row = np.empty(nx + 2, np.float32)
    fine = np.empty(2 * nx, np.float32)
    for k in range(count):
        for i in range(out.shape[1]):
            other, share = i // 2 + 2 * (i % 2) - 1, np.float32(0.25)
            if not 0 <= other < ni:  # beyond the last centre, extrapolate
                other, share = min(max(2 * (i // 2) - other, 0), ni - 1), -share
            near, far = horizons[k, i // 2], horizons[k, other]
            for x in range(nx):
                row[x + 1] = near[x] + share * (far[x] - near[x])
            row[0] = 2 * row[1] - row[min(2, nx)]
            row[nx + 1] = 2 * row[nx] - row[max(nx - 1, 1)]
            for x in range(nx):
                fine[2 * x] = np.float32(0.75) * row[x + 1] + np.float32(0.25) * row[x]
                fine[2 * x + 1] = np.float32(0.75) * row[x + 1] + np.float32(0.25) * row[x + 2]
            target = out[k, i]
            for x in range(target.size):
                target[x] = fine[x]
