"""Automatic fault detection, from what the plane-wave filter could not destroy.

As in Hale's fault likelihood, the misfit is averaged over small planes of several strikes and
leans, and the best counts. Only thin sheets remain: not chaotic bodies, nor unconformities.
"""

import numpy as np

from ..large.executor import Executor
from ..large.steps import tiled
from ..slopes.destruction import CELL
from ..slopes.estimate import Slopes
from ..survey import SILENT, Floats, Indices, Progress, map_blocks
from ..survey.kernels import kernel
from ..survey.lazy import MaybeLazy
from ..survey.smoothing import add_scaled, copy

_LEANS = np.linspace(-0.5, 0.5, 9)  # traces a sample
_STRIKES = ((1, 0), (0, 1), (1, 1), (1, -1))
_HALF_LENGTH = 3  # supertraces along the strike
_HALF_HEIGHT = 4  # slope cells; a line has no strike to average along, and takes twice as many
_HALF_WIDTH = 8  # traces: a zone that is wider than twice this is not a fault
_FLANK = 5.2  # traces to either side of a plane, where the misfit must be lower
# A fault starts to count once it stands this far above its surroundings, and is sure at twice it.
_LEAST_EXCESS = 0.018
_EXCESS_IN_NOISE = 1.2  # times the surroundings, added to that
_CELLS_PER_BLOCK = 1_000_000


def detect_faults(
    executor: Executor, slopes: Slopes[MaybeLazy], progress: Progress = SILENT
) -> MaybeLazy:
    """How surely each (inline, crossline, slope cell) is on a fault, from 0 to 1."""
    return executor.run(_detect, slopes.discontinuity, slopes.coarsening.stride, progress)


def _margin(ni: int, nx: int, stride: int) -> Indices:
    """How far the result depends on the misfit, along each of its three axes."""
    margin = sum(np.abs(offsets).reshape(-1, 3).max(axis=0) for offsets in _planes(ni, nx, stride))
    return np.asarray(margin + 2 * (_HALF_WIDTH // stride) * np.array([ni > 1, nx > 1, 0]))


def _copies(discontinuity: MaybeLazy, stride: int, **_: object) -> float:
    """The working arrays are padded by the margin, which on a narrow survey is most of them."""
    ni, nx, nz = discontinuity.shape[1:]
    padded = 1 + 2 * _margin(2, 2, stride)[1:] / (min(ni, nx), nz)
    return max(6, 4 * float(padded.prod()))


@tiled(
    inline_axes=0,
    stride=1,
    copies=_copies,
    halo=lambda stride, **_: int(_margin(2, 2, stride)[0]) + 1,
)
def _detect(discontinuity: Floats, stride: int, progress: Progress) -> Floats:
    _, ni, nx, nz = discontinuity.shape
    along, down, across = _planes(ni, nx, stride)
    reach, margin = _HALF_WIDTH // stride, _margin(ni, nx, stride)
    detected = np.empty((ni, nx, nz), np.float32)

    def work(start: int, stop: int) -> None:
        shape = stop - start + 2 * margin[0], nx + 2 * margin[1], nz + 2 * margin[2]
        misfit = np.zeros(shape, np.float32)
        _gather(discontinuity, start, margin, misfit)
        steps = np.array([shape[1] * shape[2], shape[2], 1])
        best = _scan(misfit.ravel(), along @ steps, down @ steps, across @ steps)
        sideways = steps[:2][np.array([ni, nx]) > 1]
        likelihood = _thin_sheets(best, sideways, reach).reshape(shape)
        i, x, z = margin
        detected[start:stop] = likelihood[i : i + stop - start, x : x + nx, z : z + nz]

    map_blocks(work, ni, max(4 * int(margin[0]), _CELLS_PER_BLOCK // (nx * nz), 1), progress)
    return detected


def _planes(ni: int, nx: int, stride: int) -> tuple[Indices, Indices, Indices]:
    """Offsets (inline, crossline, cell): along each strike, down its leans, and to its flanks."""
    line = min(ni, nx) == 1
    strikes = np.array([_STRIKES[nx < ni]] if line else _STRIKES)
    length, height = (0, 2 * _HALF_HEIGHT) if line else (_HALF_LENGTH, _HALF_HEIGHT)
    along = np.zeros((len(strikes), 2 * length + 1, 3), np.intp)
    along[..., :2] = strikes[:, None] * np.arange(-length, length + 1)[:, None]
    normals = strikes[:, ::-1] * [1, -1] / np.hypot(*strikes.T)[:, None]
    cells = np.arange(-height, height + 1)
    sideways = np.outer(_LEANS, cells) * CELL / stride
    down = np.empty((len(strikes), *sideways.shape, 3), np.intp)
    down[..., :2] = np.rint(normals[:, None, None] * sideways[..., None])
    down[..., 2] = cells
    across = np.zeros((len(strikes), 2, 3), np.intp)
    across[..., :2] = np.rint(normals[:, None] * [[-1], [1]] * _FLANK / stride)
    return along, down, across


@kernel
def _gather(misfit: Floats, start: int, margin: Indices, out: Floats) -> None:
    """A supertrace's misfit with its neighbours, on the worse axis. The map's edges repeat."""
    _, ni, nx, nz = misfit.shape
    for row in range(out.shape[0]):
        i = min(max(start + row - margin[0], 0), ni - 1)
        for column in range(out.shape[1]):
            x = min(max(column - margin[1], 0), nx - 1)
            a, b = misfit[0, max(i - 1, 0), x], misfit[0, max(min(i, ni - 2), 0), x]
            c, d = misfit[1, i, max(x - 1, 0)], misfit[1, i, max(min(x, nx - 2), 0)]
            trace = out[row, column, margin[2] :]
            for t in range(nz):
                first, second = np.float32(0.5) * (a[t] + b[t]), np.float32(0.5) * (c[t] + d[t])
                trace[t] = max(first, second)


@kernel
def _mean(source: Floats, offsets: Indices, start: int, out: Floats) -> None:
    """The mean over `offsets`, for the elements from `start` on; the array's ends are left out."""
    out[:] = 0
    for offset in offsets:
        low, high = max(-offset - start, 0), min(source.size - offset - start, out.size)
        if low < high:
            add_scaled(out[low:high], source[start + offset + low :], 1 / offsets.size)


@kernel
def _scan(misfit: Floats, along: Indices, down: Indices, across: Indices) -> Floats:
    best, smoothed = np.zeros_like(misfit), np.empty_like(misfit)
    ridges = np.empty_like(misfit)
    piece = np.empty(4096, np.float32)  # stays in the fastest cache
    for strike in range(len(along)):
        for start in range(0, misfit.size, piece.size):
            _mean(misfit, along[strike], start, smoothed[start : start + piece.size])
        for start in range(0, misfit.size, piece.size):
            target = ridges[start : start + piece.size]
            _mean(smoothed, across[strike], start, piece[: target.size])
            copy(smoothed[start:], target)
            add_scaled(target, piece, -1.0)
        for start in range(0, misfit.size, piece.size):
            target = best[start : start + piece.size]
            for lean in down[strike]:
                _mean(ridges, lean, start, piece[: target.size])
                _extreme(piece, 1, target)
    return best


@kernel
def _extreme(source: Floats, sign: int, target: Floats) -> None:
    """Keep the larger in `target`, or with a negative `sign` the smaller."""
    s = np.float32(sign)
    for n in range(target.size):
        target[n] = source[n] if s * source[n] > s * target[n] else target[n]


@kernel
def _spread(source: Floats, steps: Indices, reach: int, sign: int) -> Floats:
    """The largest or smallest value within `reach` on the map."""
    out, before = source.copy(), np.empty_like(source)
    for step in steps:
        copy(out, before)
        for start in range(0, out.size, 4096):
            for offset in range(-reach * step, reach * step + 1, step):
                low, high = max(start, -offset), min(start + 4096, out.size - offset)
                if low < high:
                    _extreme(before[low + offset :], sign, out[low:high])
    return out


@kernel
def _thin_sheets(best: Floats, steps: Indices, reach: int) -> Floats:
    """What a morphological opening removes, kept near its crest, and scaled from 0 to 1."""
    around = _spread(_spread(best, steps, reach, -1), steps, reach, 1)
    crest = _spread(best, steps, reach // 2, 1)
    for n in range(best.size):
        excess = best[n] - around[n]
        likelihood = excess / (
            np.float32(_LEAST_EXCESS) + np.float32(_EXCESS_IN_NOISE) * around[n]
        ) - np.float32(1)
        central = np.float32(4) * excess / (crest[n] - around[n] + np.float32(1e-6)) - np.float32(2)
        best[n] = min(max(min(likelihood, central), np.float32(0)), np.float32(1))
    return best
