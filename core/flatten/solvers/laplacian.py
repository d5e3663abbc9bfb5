"""The least-squares system that every global method solves, one horizon at a time.

A link joins two cells of the grid that lie some cells apart on one axis, and asks that
the update u of a horizon's depth obey  u(far) - u(near) = residual.  The sum of weight times
squared error is least where  A u = b,  with A the weighted graph Laplacian.
"""

from dataclasses import dataclass
from typing import Generic

import numpy as np

from ...survey import Floats, Indices
from ...survey.kernels import kernel
from ...survey.lazy import FloatsT


@dataclass(frozen=True, eq=False)
class Constraints(Generic[FloatsT]):
    """Weights and residuals (horizon, span, axis, inline cell, crossline cell) of the near cell.

    `spans` are their lengths in cells: 1, and then rising. A link that would leave the
    grid has zero weight.
    """

    weight: FloatsT
    residual: FloatsT
    spans: tuple[int, ...]

    @classmethod
    def empty(cls, horizons: Floats, spans: tuple[int, ...] = (1,)) -> "Constraints":
        shape = (len(horizons), len(spans), 2, *horizons.shape[1:])
        return Constraints(np.zeros(shape, np.float32), np.zeros(shape, np.float32), spans)

    def mean_weight(self: "Constraints") -> float:
        return float(self.weight.sum()) / max(int(np.count_nonzero(self.weight)), 1)


@kernel
def _pull(weight: Floats, near: Floats, far: Floats, out: Floats) -> None:
    for n in range(far.size):
        out[n] += weight[n] * (near[n] - far[n])


@kernel
def laplacian(weight: Floats, spans: Indices, nx: int, u: Floats, out: Floats) -> None:
    """Set `out` to A u, for weights (span, axis, cell) on a flattened grid `nx` cells wide."""
    out[:] = 0
    for span in range(weight.shape[0]):
        for axis in range(2):
            step = (1 if axis else nx) * spans[span]
            if step < u.size:
                _pull(weight[span, axis], u, u[step:], out)
                _pull(weight[span, axis], u[step:], u[:-step], out[step:])


@kernel
def _add_products(a: Floats, b: Floats, sign: float, out: Floats) -> None:
    for n in range(out.size):
        out[n] += np.float32(sign) * a[n] * b[n]


@kernel
def divergence(weight: Floats, residual: Floats, spans: Indices, nx: int, out: Floats) -> None:
    """Set `out` to b, for weights and residuals (span, axis, cell)."""
    out[:] = 0
    for span in range(weight.shape[0]):
        for axis in range(2):
            step = (1 if axis else nx) * spans[span]
            if step < out.size:
                _add_products(weight[span, axis], residual[span, axis], -1.0, out)
                _add_products(weight[span, axis], residual[span, axis], 1.0, out[step:])


def by_cell(array: Floats) -> Floats:
    """A view in which the last two axes, the grid's, are one."""
    return array.reshape(*array.shape[:-2], -1)
