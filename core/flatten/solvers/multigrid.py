"""Solve constraints by conjugate gradients, preconditioned with an aggregation multigrid.

The cosine transform knows nothing of the weights, and needs hundreds of iterations once faults and
holes make them differ ten-thousandfold. The coarse grids here inherit the weights. Each horizon is
solved alone, so its arrays stay in the processor's cache.
"""

import numpy as np
from scipy import linalg

from ...large.steps import layered
from ...survey import SILENT, Doubles, Floats, Indices, Progress, map_blocks
from ...survey.kernels import kernel
from ...survey.smoothing import add_scaled, copy
from .laplacian import Constraints, by_cell, divergence, laplacian

_DAMPING = 0.8  # of the Jacobi sweeps
_SOFTENING = 0.4
_CELLS_PER_BLOCK = 180_000  # counted once for each span
_WORK_ARRAYS = 16  # maps for each horizon that is being solved


@layered(copies=_WORK_ARRAYS)
def advance(
    horizons: Floats, constraints: Constraints, tolerance: float = 0.02, progress: Progress = SILENT
) -> Floats:
    """The horizons, moved as `solve_constraints` says."""
    update = solve_constraints(constraints, tolerance, progress=progress)
    update += horizons
    return update


def solve_constraints(
    constraints: Constraints,
    tolerance: float = 0.02,
    iterations: int = 40,
    progress: Progress = SILENT,
) -> Floats:
    """The update (horizon, inline cell, crossline cell), with zero mean on each horizon.

    Iteration stops once it moves a horizon by less than `tolerance` samples, root mean square.
    """
    count, _, _, ni, nx = constraints.weight.shape
    weight, residual = by_cell(constraints.weight), by_cell(constraints.residual)
    grids = _grids(ni, nx, constraints.spans)
    update = np.zeros((count, ni, nx), np.float32)

    def work(start: int, stop: int) -> None:
        if min(ni, nx) == 1:
            along = np.s_[start:stop, :, int(ni == 1)]
            solved = _solve_lines(weight[along], residual[along], constraints.spans)
            update[start:stop] = solved.reshape(-1, ni, nx)
            return
        for k in range(start, stop):
            _solve(weight[k], residual[k], grids, tolerance, iterations, update[k].ravel())

    map_blocks(work, count, max(1, _CELLS_PER_BLOCK // weight[0, :, 0].size), progress)
    return update


def _solve_lines(weight: Floats, residual: Floats, spans: tuple[int, ...]) -> Doubles:
    """On a line multigrid is slow, and A is a narrow band that can be solved exactly.

    The arrays are (horizon, span, cell). No link joins two horizons, so they share one band.
    """
    count, _, size = weight.shape
    band, b = np.zeros((min(spans[-1] + 1, size), count * size), order="F"), np.zeros(count * size)
    for n, span in enumerate(spans):
        if span < size:
            w = weight[:, n].astype(np.float64).ravel()
            force = w * residual[:, n].ravel()
            band[span] = -w
            band[0] += w + np.roll(w, span)
            b += np.roll(force, span) - force
    band[0, ::size] += 1  # fixes each mean, and nothing else
    factor = linalg.cholesky_banded(band, overwrite_ab=True, lower=True)
    u = linalg.cho_solve_banded((factor, True), b).reshape(count, size)
    return np.asarray(u - u.mean(axis=1, keepdims=True))


def _grids(ni: int, nx: int, spans: tuple[int, ...]) -> Indices:
    """A row a grid: its shape, how many spans, where its cells and weights start, the spans."""
    rows, cells, weights, most = [], 0, 0, len(spans)
    while True:
        rows.append((ni, nx, len(spans), cells, weights, *spans, *[0] * (most - len(spans))))
        if ni * nx == 1:
            return np.array(rows, np.intp)
        cells, weights = cells + ni * nx, weights + 2 * len(spans) * ni * nx
        ni, nx = -(-ni // 2), -(-nx // 2)
        spans = tuple(sorted({max(span // 2, 1) for span in spans}))


@kernel
def _cells(store: Floats, grid: Indices) -> Floats:
    return store[grid[3] : grid[3] + grid[0] * grid[1]]


@kernel
def _weights(store: Floats, grid: Indices) -> Floats:
    size = grid[0] * grid[1]
    return store[grid[4] : grid[4] + 2 * grid[2] * size].reshape(grid[2], 2, size)


@kernel
def _restrict(fine: Floats, nx: int, rows: int, columns: int, scale: float, coarse: Floats) -> None:
    """Add blocks of 2 by 2 to `coarse`. `rows` or `columns` of 1 takes only the odd ones."""
    width = (nx + 1) // 2
    odd, even = np.float32(scale), np.float32(scale * (1 - columns))
    for i in range(rows, fine.size // nx, 1 + rows):
        source, target = fine[i * nx : i * nx + nx], coarse[i // 2 * width :]
        for x in range(nx // 2):
            target[x] += even * source[2 * x] + odd * source[2 * x + 1]
        if nx % 2:
            target[width - 1] += even * source[nx - 1]


@kernel
def _prolong(coarse: Floats, nx: int, fine: Floats) -> None:
    width = (nx + 1) // 2
    for i in range(fine.size // nx):
        source, target = coarse[i // 2 * width :], fine[i * nx : i * nx + nx]
        for x in range(nx // 2):
            target[2 * x] += source[x]
            target[2 * x + 1] += source[x]
        if nx % 2:
            target[nx - 1] += source[width - 1]


@kernel
def _softened(weight: Floats, step: int) -> Floats:
    """A smooth field stretches over two links where blocks stretch one, unless that one is weak."""
    out = weight.copy()
    before, middle, after, target = weight, weight[step:], weight[2 * step :], out[step:]
    for n in range(after.size):
        ratio = middle[n] / (min(before[n], after[n]) + middle[n] + np.float32(1e-20))
        target[n] *= np.float32(1) - min(ratio, np.float32(_SOFTENING))
    return out


@kernel
def _coarsen(grids: Indices, weights: Floats, inverse: Floats) -> None:
    """Fill in the weights of the coarse grids, and the damped inverse of every diagonal."""
    for level in range(len(grids) - 1):
        fine, coarse = _weights(weights, grids[level]), _weights(weights, grids[level + 1])
        nx, diagonal = grids[level, 1], _cells(inverse, grids[level])
        for span in range(len(fine)):
            for axis in range(2):
                step = (1 if axis else nx) * grids[level, 5 + span]
                if step >= diagonal.size:
                    continue
                add_scaled(diagonal, fine[span, axis], 1.0)
                add_scaled(diagonal[step:], fine[span, axis], 1.0)
                # Of the shortest links, only those that leave their block remain.
                short = int(span == 0)
                weight = _softened(fine[0, axis], step) if short else fine[span, axis]
                halved = 0
                while grids[level + 1, 5 + halved] < grids[level, 5 + span] // 2:
                    halved += 1
                target = coarse[halved, axis]
                _restrict(weight, nx, short * (1 - axis), short * axis, 1.0, target)
        for n in range(diagonal.size):
            diagonal[n] = np.float32(_DAMPING) / max(diagonal[n], np.float32(1e-12))


@kernel
def _cycle(
    grids: Indices, weights: Floats, inverse: Floats, b: Floats, u: Floats, scratch: Floats
) -> None:
    """One symmetric V-cycle: u is about the inverse of A applied to b, on the finest grid."""
    for level in range(len(grids) - 1):
        grid = grids[level]
        rhs, guess, scale = _cells(b, grid), _cells(u, grid), _cells(inverse, grid)
        left = scratch[: rhs.size]
        for n in range(rhs.size):
            guess[n] = scale[n] * rhs[n]
        laplacian(_weights(weights, grid), grid[5:], grid[1], guess, left)
        add_scaled(left, rhs, -1.0)
        below = _cells(b, grids[level + 1])
        below[:] = 0
        _restrict(left, grid[1], 0, 0, -1.0, below)
    for level in range(len(grids) - 2, -1, -1):
        grid = grids[level]
        rhs, guess, scale = _cells(b, grid), _cells(u, grid), _cells(inverse, grid)
        left = scratch[: rhs.size]
        _prolong(_cells(u, grids[level + 1]), grid[1], guess)
        laplacian(_weights(weights, grid), grid[5:], grid[1], guess, left)
        for n in range(rhs.size):
            guess[n] += scale[n] * (rhs[n] - left[n])


@kernel
def _dot(a: Floats, b: Floats) -> float:
    total = np.float32(0)
    for n in range(a.size):
        total += a[n] * b[n]
    return float(total)


@kernel
def _centre(u: Floats) -> None:
    """Constraints say nothing of the mean, and rounding errors would make it grow without bound."""
    total = np.float32(0)
    for n in range(u.size):
        total += u[n]
    for n in range(u.size):
        u[n] -= total / np.float32(u.size)


@kernel
def _solve(
    weight: Floats, residual: Floats, grids: Indices, tolerance: float, iterations: int, u: Floats
) -> None:
    size, nx, total = u.size, grids[0, 1], grids[-1, 3] + 1
    weights = np.zeros(grids[-1, 4] + 2 * grids[-1, 2], np.float32)
    inverse, b = np.zeros(total, np.float32), np.zeros(total, np.float32)
    smoothed, direction = np.zeros(total, np.float32), np.zeros(size, np.float32)
    image, left = np.zeros(size, np.float32), b[:size]
    copy(weight.reshape(-1), weights[: weight.size])
    _coarsen(grids, weights, inverse)
    divergence(weight, residual, grids[0, 5:], nx, left)
    previous, moving = 1.0, 0.0
    for _ in range(iterations):
        _cycle(grids, weights, inverse, b, smoothed, image)
        _centre(smoothed[:size])
        energy = _dot(left, smoothed)
        keep = np.float32(energy / previous)
        for n in range(size):
            direction[n] = smoothed[n] + keep * direction[n]
        laplacian(weight, grids[0, 5:], nx, direction, image)
        curvature = _dot(direction, image)
        if not (energy > 1e-12 and curvature > 1e-12):
            break
        step, previous = energy / curvature, energy
        add_scaled(u, direction, step)
        add_scaled(left, image, -step)
        moving = 0.4 * moving + step * step * _dot(direction, direction)
        if moving < tolerance * tolerance * size:
            break
