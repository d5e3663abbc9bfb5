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
from .stack import flat_stack
from .structure import Structure

_ITERATIONS = 8
_INNER_ITERATIONS = 10


def solve(problem: Problem, structure: Structure, progress: Progress) -> Floats:
    """Horizons on the solver's cells."""
    depths = flat_stack(structure.intact, problem.samples)
    for n, part in enumerate(progress.steps(_ITERATIONS)):
        links = structure.links(depths, n)
        depths += update(depths, links, problem.coupling(depths), _INNER_ITERATIONS, part)
        if n < _ITERATIONS - 2:
            depths = problem.respace(depths)
        problem.show(depths)
    return depths


def update(
    depths: Floats, links: Links, coupling: float, iterations: int, progress: Progress
) -> Floats:
    """One Gauss-Newton step. `coupling` is epsilon squared, relative to the mean weight."""
    weight, gap, nx = by_cell(links.weight), by_cell(links.gap), depths.shape[2]
    spans = np.array(links.spans, np.intp)
    stiffness = coupling * links.mean_weight()
    poisson = CosineLaplacian(depths.shape, coupling)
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

    residual = np.empty_like(depths)
    for k, out in enumerate(by_cell(residual)):
        divergence(weight[k], gap[k], spans, nx, out)
    if coupling:
        residual -= stiffness * vertical_laplacian(depths)
    u, direction = np.zeros_like(depths), np.zeros_like(depths)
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
