"""Flattening by a quasi-Newton method (Guitton, Lomask and Fomel, 2005).

It minimises the exact objective

    J(t) = 1/2 sum w (grad t - p(t))^2 + 1/2 epsilon^2 sum (dt/dz)^2

whose gradient keeps the term in dp/dz that Gauss-Newton iteration drops. The weights stand still
during each round: otherwise horizons would lower J by escaping to where the data are poor.
"""

import itertools

import numpy as np
from scipy import optimize

from ..slopes.destruction import CELL
from ..survey import Doubles, Floats, Progress
from .cosine import CosineLaplacian, vertical_laplacian
from .dips import Dips
from .links import Links
from .problem import Problem
from .stack import flat_stack
from .structure import Structure

_ROUNDS = 4
_ITERATIONS = 12


class Objective:
    """J and its gradient, with the weights that `links` had at the horizons `start`."""

    def __init__(self, dips: Dips, start: Floats, links: Links, coupling: float) -> None:
        self._dips = dips
        self._weight = links.weight[:, 0]
        # What measured throws ask for, over and above the slopes.
        self._throws = links.gap[:, 0] - dips.links(start).gap[:, 0]
        self._stiffness = coupling * links.mean_weight()
        self._change = np.diff(
            dips.shift, axis=3, prepend=dips.shift[..., :1], append=dips.shift[..., -1:]
        )
        self._change /= CELL

    def __call__(self, depths: Floats) -> tuple[float, Floats]:
        gap = self._dips.links(depths).gap[:, 0] + self._throws
        force = self._weight * gap
        gradient = self._stiffness * vertical_laplacian(depths)
        value = np.sum(force * gap, dtype=np.float64) + np.sum(gradient * depths, dtype=np.float64)
        for axis, (near, far) in enumerate(
            [(np.s_[:-1, :], np.s_[1:, :]), (np.s_[:, :-1], np.s_[:, 1:])]
        ):
            middle = (depths[:, *near] + depths[:, *far]) / 2
            change = self._change[axis][near]
            cell = ((middle + (CELL + 1) / 2) / CELL).clip(0, change.shape[2] - 1).astype(np.intp)
            half = np.take_along_axis(change.transpose(2, 0, 1), cell, axis=0) / 2
            gradient[:, *near] += force[:, axis, *near] * (half + 1)
            gradient[:, *far] += force[:, axis, *near] * (half - 1)
        return float(value) / 2, gradient


def solve(problem: Problem, structure: Structure, progress: Progress) -> Floats:
    """Horizons on the solver's cells."""
    depths = flat_stack(structure.intact, problem.samples)
    for n, part in enumerate(progress.steps(_ROUNDS)):
        if n:
            depths = problem.respace(depths)
        coupling = problem.coupling(depths)
        objective = Objective(structure.dips, depths, structure.links(depths, n), coupling)
        depths = _minimise(objective, depths, coupling, part)
        problem.show(depths)
    return depths


def _minimise(objective: Objective, start: Floats, coupling: float, progress: Progress) -> Floats:
    """Search in the variable v of  t = start + L^(-1/2) v,  in which J is nearly round."""
    laplacian = CosineLaplacian(start.shape, coupling)
    root = laplacian.power(-0.5)
    calls = itertools.count()

    def horizons(v: Doubles) -> Floats:
        return start + laplacian.filter(v.astype(np.float32).reshape(start.shape), root)

    def evaluate(v: Doubles) -> tuple[float, Doubles]:
        progress.update(min(next(calls) / (_ITERATIONS + 3), 1))
        value, gradient = objective(horizons(v))
        return value, laplacian.filter(gradient, root).astype(np.float64).ravel()

    found = optimize.minimize(
        evaluate,
        np.zeros(start.size),
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": _ITERATIONS, "maxcor": 4},
    )
    return horizons(found.x)
