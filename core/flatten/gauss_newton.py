"""Flattening by Gauss-Newton iteration (Lomask, Guitton, Fomel and Claerbout, 2005).

Each iteration reads the slopes p at the horizons' present depths t, and solves

    W (grad u - (p - grad t)) = 0,    epsilon d(t + u)/dz = 0

by least squares for the update u. With equal weights a cosine transform does that in one step:
slice by slice when epsilon is zero, and in 3-D otherwise. Here it preconditions conjugate
gradients, which take care of the weights.
"""

import numpy as np

from ..survey import Floats, Progress, map_blocks
from .cosine import CosineLaplacian, vertical_laplacian
from .links import Links, by_cell, divergence, laplacian
from .problem import Problem
from .stack import flat_stack, widen

_ITERATIONS = (8, 2)  # on the coarse grid, then on the bins
_INNER = (10, 5)


def solve(problem: Problem, progress: Progress) -> Floats:
    """Horizons on the bins. Most iterations run on cells twice as wide, at a quarter the cost."""
    coarse = problem.dips.halved()
    depths = flat_stack(coarse.shift.shape[1:3], problem.samples)
    for level, dips in enumerate((coarse, problem.dips)):
        if level:
            depths = widen(depths, dips.shift.shape[1:3])
        count = _ITERATIONS[level]
        for n in range(count):
            part = progress.part((level + n / count) / 2, (level + (n + 1) / count) / 2)
            depths += update(
                depths, dips.links(depths), problem.coupling(depths), _INNER[level], part
            )
            if not level and n < count - 2:
                depths = problem.respace(depths)
            problem.show(depths)
    return depths


def update(
    depths: Floats, links: Links, coupling: float, iterations: int, progress: Progress
) -> Floats:
    """One Gauss-Newton step. `coupling` is epsilon squared, relative to the mean weight."""
    weight, gap, nx = by_cell(links.weight), by_cell(links.gap), depths.shape[2]
    axes = sum(n > 1 for n in depths.shape[1:])
    stiffness = coupling * float(weight.sum()) / (max(axes, 1) * depths.size)
    poisson = CosineLaplacian(depths.shape, coupling)
    inverse = poisson.power(-1)

    def normal(u: Floats) -> Floats:
        out = np.empty_like(u)
        cells, result = by_cell(u), by_cell(out)
        map_blocks(
            lambda a, b: [laplacian(weight[k], nx, cells[k], result[k]) for k in range(a, b)],
            len(u),
            8,
        )
        return out + stiffness * vertical_laplacian(u) if coupling else out

    def dot(a: Floats, b: Floats) -> Floats:
        """Horizons that are not coupled each take their own step length."""
        sums = np.einsum("kix,kix->k", a, b)
        return np.asarray(sums.sum() if coupling else sums[:, None, None])

    residual = np.empty_like(depths)
    for k, out in enumerate(by_cell(residual)):
        divergence(weight[k], gap[k], nx, out)
    if coupling:
        residual -= stiffness * vertical_laplacian(depths)
    u, direction, previous = np.zeros_like(depths), np.zeros_like(depths), np.float32(1)
    for n in range(iterations):
        smoothed = poisson.filter(residual, inverse)
        energy = dot(residual, smoothed)
        direction *= energy / previous
        direction += smoothed
        image = normal(direction)
        step = energy / np.maximum(dot(direction, image), 1e-12)
        u += step * direction
        residual -= step * image
        previous = np.maximum(energy, 1e-12)
        progress.update((n + 1) / iterations)
    return u
