"""Flattening by a quasi-Newton method (Guitton, Lomask and Fomel, 2005).

It minimises the exact objective

    J(t) = 1/2 sum w (grad t - p(t))^2 + 1/2 epsilon^2 sum (dt/dz)^2

whose gradient keeps the term in dp/dz that Gauss-Newton iteration drops. The weights stand still
during each round: otherwise horizons would lower J by escaping to where the data are poor.

So does the noise in the slopes, which is p less its local trend. Were it read at t, the mean of
(grad t - p) dp/dz would be the vertical gradient of the noise's variance. That is a force on every
cell, which the inverse Laplacian magnifies, and it slides whole horizons into quieter beds.
"""

import itertools

import numpy as np
from scipy import optimize

from ...slopes.destruction import CELL
from ...survey import Doubles, Floats, Progress
from ..constraints.slopes import Dips, slope_constraints
from ..constraints.throws import Throws
from ..problem import Problem
from ..solvers.cosine import CosineLaplacian, vertical_laplacian
from ..solvers.laplacian import Constraints
from ..surfaces import uncross

_ROUNDS = 4
_ITERATIONS = 12
_TREND = 4.0, 4.0, 2.0  # cells


class Objective:
    """J and its gradient, with the weights that `constraints` had at the horizons `start`."""

    def __init__(
        self, dips: Dips, start: Floats, constraints: Constraints, coupling: float
    ) -> None:
        self._dips = dips
        self._weight = constraints.weight[:, 0]
        # What is asked over and above the slopes `dips`: their noise, and throws.
        self._rest = constraints.residual[:, 0] - slope_constraints(dips, start).residual[:, 0]
        self._stiffness = coupling * constraints.mean_weight()
        self._change = np.diff(
            dips.shift, axis=3, prepend=dips.shift[..., :1], append=dips.shift[..., -1:]
        )
        self._change /= CELL

    def __call__(self, horizons: Floats) -> tuple[float, Floats]:
        residual = slope_constraints(self._dips, horizons).residual[:, 0] + self._rest
        force = self._weight * residual
        gradient = self._stiffness * vertical_laplacian(horizons)
        value = np.sum(force * residual, dtype=np.float64) + np.sum(
            gradient * horizons, dtype=np.float64
        )
        for axis, (near, far) in enumerate(
            [(np.s_[:-1, :], np.s_[1:, :]), (np.s_[:, :-1], np.s_[:, 1:])]
        ):
            middle = (horizons[:, *near] + horizons[:, *far]) / 2
            change = self._change[axis][near]
            cell = ((middle + (CELL + 1) / 2) / CELL).clip(0, change.shape[2] - 1).astype(np.intp)
            half = np.take_along_axis(change.transpose(2, 0, 1), cell, axis=0) / 2
            gradient[:, *near] += force[:, axis, *near] * (half + 1)
            gradient[:, *far] += force[:, axis, *near] * (half - 1)
        return float(value) / 2, gradient


def solve(problem: Problem, throws: Throws, progress: Progress) -> Floats:
    """Horizons on the solver's cells, starting from those that the throws were found in."""
    horizons, trend = throws.horizons, throws.dips.smoothed(_TREND)
    coupling = problem.coupling(horizons)
    for part in progress.steps(_ROUNDS):
        objective = Objective(trend, horizons, throws.constraints(horizons), coupling)
        horizons = uncross(_minimise(objective, horizons, coupling, part))
        problem.show(horizons)
    return horizons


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
