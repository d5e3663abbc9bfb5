"""Beds change thickness gradually down a trace, except at faults and unconformities."""

import numpy as np

from ...survey import SILENT, Doubles, Floats, Progress, map_blocks
from ...survey.kernels import kernel

_PASSES = 4


def smooth_thickness(
    horizons: Floats, trust: Floats, stiffness: Floats, kink: float, progress: Progress = SILENT
) -> Floats:
    """Fit a smoothing spline to the horizons down each trace, in which sharp kinks may stay.

    It minimises  sum trust (d - horizons)^2 + stiffness kink^2 log(1 + (d'' / kink)^2)  by
    reweighting, with d'' the change of thickness from one bed to the next, in samples. `trust` and
    `stiffness` have the shape of `horizons`.
    """
    out = np.empty_like(horizons)
    map_blocks(
        lambda a, b: _fit(horizons, trust, stiffness, kink, a, b, out),
        horizons.shape[1],
        8,
        progress,
    )
    return out


@kernel
def _fit(
    horizons: Floats,
    trust: Floats,
    stiffness: Floats,
    kink: float,
    start: int,
    stop: int,
    out: Floats,
) -> None:
    """Solve (T + D' S D) e = -D' S D horizons for the change e, by an L D L' factorisation.

    The arrays have two spare rows at each end, and the inner loops run across traces.
    """
    count, _, nx = horizons.shape
    bend, stiff = np.zeros((count + 4, nx)), np.zeros((count + 4, nx))
    first, second = np.zeros((count + 4, nx)), np.zeros((count + 4, nx))
    pivot, e = np.ones((count + 4, nx)), np.zeros((count + 4, nx))
    for i in range(start, stop):
        e[:] = 0
        for k in range(1, count - 1):
            above, here, below, row = (
                horizons[k - 1, i],
                horizons[k, i],
                horizons[k + 1, i],
                bend[k + 2],
            )
            for x in range(nx):
                row[x] = (below[x] - here[x]) - (here[x] - above[x])
        for _ in range(_PASSES):
            for k in range(3, count + 1):
                for x in range(nx):
                    sharpness = (bend[k, x] + e[k - 1, x] - 2 * e[k, x] + e[k + 1, x]) / kink
                    stiff[k, x] = stiffness[k - 2, i, x] / (1 + sharpness * sharpness)
            for k in range(2, count + 2):
                _eliminate(k, trust[k - 2, i], stiff, bend, first, second, pivot, e)
            for k in range(count + 1, 1, -1):
                row, below, further = e[k], e[k + 1], e[k + 2]
                for x in range(nx):
                    row[x] = (
                        row[x] / pivot[k, x] - first[k, x] * below[x] - second[k, x] * further[x]
                    )
        for k in range(count):
            for x in range(nx):
                out[k, i, x] = horizons[k, i, x] + e[k + 2, x]


@kernel
def _eliminate(
    k: int,
    trust: Floats,
    stiff: Doubles,
    bend: Doubles,
    first: Doubles,
    second: Doubles,
    pivot: Doubles,
    e: Doubles,
) -> None:
    for x in range(trust.size):
        a, b, c = stiff[k - 1, x], stiff[k, x], stiff[k + 1, x]
        one, two = first[k - 1, x], second[k - 2, x]
        d = trust[x] + a + 4 * b + c - one * one * pivot[k - 1, x] - two * two * pivot[k - 2, x]
        force = 2 * b * bend[k, x] - a * bend[k - 1, x] - c * bend[k + 1, x]
        e[k, x] = force - one * e[k - 1, x] - two * e[k - 2, x]
        first[k, x] = (-2 * (b + c) - one * second[k - 1, x] * pivot[k - 1, x]) / d
        second[k, x] = c / d
        pivot[k, x] = d
