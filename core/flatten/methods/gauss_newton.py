"""Flattening by Gauss-Newton iteration (Lomask, Guitton, Fomel and Claerbout, 2005).

Each iteration reads the slopes p at the horizons' present horizons t, and solves

    W (grad u - (p - grad t)) = 0,    epsilon d(t + u)/dz = 0

by least squares for the update u. With equal weights a cosine transform does that in one step:
slice by slice when epsilon is zero, and in 3-D otherwise. Here it preconditions conjugate
gradients, which take care of the weights.
"""

import numpy as np

from ...survey import Floats, Progress, map_blocks
from ..constraints.throws import Throws
from ..problem import Problem
from ..solvers.cosine import CosineLaplacian, vertical_laplacian
from ..solvers.laplacian import Constraints, by_cell, divergence, laplacian
from ..surfaces import uncross

_ITERATIONS = 8
_INNER_ITERATIONS = 10


def solve(problem: Problem, throws: Throws, progress: Progress) -> Floats:
    """Horizons on the solver's cells, starting from those that the throws were found in."""
    horizons = throws.horizons.copy()
    for part in progress.steps(_ITERATIONS):
        constraints, coupling = throws.constraints(horizons), problem.coupling(horizons)
        horizons += update(horizons, constraints, coupling, _INNER_ITERATIONS, part)
        problem.show(uncross(horizons))
    return horizons


def update(
    horizons: Floats, constraints: Constraints, coupling: float, iterations: int, progress: Progress
) -> Floats:
    """One Gauss-Newton step. `coupling` is epsilon squared, relative to the mean weight."""
    weight, asked, nx = (
        by_cell(constraints.weight),
        by_cell(constraints.residual),
        horizons.shape[2],
    )
    spans = np.array(constraints.spans, np.intp)
    stiffness = coupling * constraints.mean_weight()
    poisson = CosineLaplacian(horizons.shape, coupling)
    inverse = poisson.power(-1)

    def normal(u: Floats) -> Floats:
        out = np.empty_like(u)
        cells, result = by_cell(u), by_cell(out)
        map_blocks(
            lambda a, b: [
                laplacian(weight[k], spans, nx, cells[k], result[k]) for k in range(a, b)
            ],
            len(u),
            8,
        )
        return out + stiffness * vertical_laplacian(u) if coupling else out

    def dot(a: Floats, b: Floats) -> Floats:
        """Horizons that are not coupled each take their own step length."""
        sums = np.einsum("kix,kix->k", a, b)
        return np.asarray(sums.sum() if coupling else sums[:, None, None])

    residual = np.empty_like(horizons)
    for k, out in enumerate(by_cell(residual)):
        divergence(weight[k], asked[k], spans, nx, out)
    if coupling:
        residual -= stiffness * vertical_laplacian(horizons)
    u, direction = np.zeros_like(horizons), np.zeros_like(horizons)
    previous = np.ones((), np.float32)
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
