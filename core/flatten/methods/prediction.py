"""Predict a trace from its painted neighbours with the plane-wave filter (Fomel, 2010).

With B(p) the filter of `slopes.destruction`, a neighbour v whose events are p samples earlier
asks that  B(p) u = B(-p) v.  The equations of up to two neighbours, one on each axis, are solved
together by least squares, with a light penalty on the curvature of u: one banded system a trace.
"""

import numpy as np

from ...slopes.destruction import taps
from ...survey import Doubles, Floats, Indices
from ...survey.kernels import kernel

_ROUGHNESS = 0.1  # the weight of the second difference of u
_STEEPEST = 2.0  # samples that one prediction may move an event
_EDGE = 2  # samples added at each end, for the filter to reach into


@kernel
def predict_traces(
    shift: Floats,
    weight: Floats,
    height: int,
    cost: Doubles,
    traces: Indices,
    ages: bool,
    painted: Floats,
) -> None:
    """Paint `traces` in turn, each from the neighbours that are nearer to the seed."""
    nx = cost.shape[1]
    count = painted.shape[1]
    p, w = np.empty((2, count), np.float32), np.empty((2, count), np.float32)
    known = np.empty((2, count + 2 * _EDGE), np.float32)
    system = np.empty((6, count + 4 * _EDGE))
    filters = np.empty((6, count), np.float32)
    for trace in traces:
        i, x = divmod(trace, nx)
        parents = 0
        for axis in range(2):
            side = _upwind(cost, i, x, axis)
            if side:
                a, b = i + side * (1 - axis), x + side * axis
                link = axis, min(a, i), min(b, x)
                _expand(shift[link], height, -side, p[parents])
                _expand(weight[link], height, 1, w[parents])
                _pad(painted[a * nx + b], known[parents])
                _approach(known[parents], p[parents], ages, filters, system)
                parents += 1
        _predict(known[:parents], p, w, ages, filters, system)
        for t in range(count):
            painted[trace, t] = system[5, t + _EDGE]


@kernel
def _upwind(cost: Doubles, i: int, x: int, axis: int) -> int:
    """The side, -1 or 1, of the neighbour on an axis that is nearest the seed; 0 if none is."""
    best, least = 0, cost[i, x]
    for side in (-1, 1):
        a, b = i + side * (1 - axis), x + side * axis
        if 0 <= a < cost.shape[0] and 0 <= b < cost.shape[1] and cost[a, b] < least:
            best, least = side, cost[a, b]
    return best


@kernel
def _expand(cells: Floats, height: int, scale: int, out: Floats) -> None:
    last = np.float32(cells.size - 1)
    for t in range(out.size):
        place = min(max(np.float32((t + 0.5) / height - 0.5), np.float32(0)), last)
        above, below = np.uint32(place), np.uint32(min(place + np.float32(1), last))
        value = cells[above] + (place - np.float32(above)) * (cells[below] - cells[above])
        out[t] = np.float32(scale) * value


@kernel
def _pad(trace: Floats | Doubles, out: Floats) -> None:
    for t in range(trace.size):
        out[t + _EDGE] = trace[t]
    out[:_EDGE] = trace[0]
    out[-_EDGE:] = trace[-1]


@kernel
def _approach(known: Floats, p: Floats, ages: bool, filters: Floats, system: Doubles) -> None:
    """Where the slope is too steep for the filter, take all but the last of several equal steps."""
    steepest = np.float32(0)
    for t in range(p.size):
        steepest = max(steepest, abs(p[t]))
    steps = int(steepest / _STEEPEST) + 1
    if steps == 1:
        return
    p /= np.float32(steps)
    even = np.ones((1, p.size), np.float32)
    for _ in range(steps - 1):
        _predict(known.reshape(1, -1), p.reshape(1, -1), even, ages, filters, system)
        _pad(system[5, _EDGE : _EDGE + p.size], known)


@kernel
def _predict(
    known: Floats, p: Floats, w: Floats, ages: bool, filters: Floats, system: Doubles
) -> None:
    """Rows 0 to 4 of `system` take the normal equations' diagonals, and row 5 their answer."""
    count = p.shape[1]
    system[:] = 0
    for n in range(len(known)):
        v, slope, weight, other = known[n], p[n], w[n], w[len(known) - 1 - n]
        for t in range(count):
            b = taps(slope[t])
            moved = b[4] * v[t] + b[3] * v[t + 1] + b[2] * v[t + 2] + b[1] * v[t + 3]
            moved += b[0] * v[t + 4] - np.float32(ages) * slope[t]
            share = np.sqrt(
                np.float32(2) * weight[t] / (weight[t] + other[t]) / np.float32(len(known))
            )
            filters[0, t], filters[1, t], filters[2, t] = share * b[0], share * b[1], share * b[2]
            filters[3, t], filters[4, t], filters[5, t] = share * b[3], share * b[4], share * moved
        for j in range(5):
            for k in range(j, 6):
                _accumulate(filters[j], filters[k], system[k - j if k < 5 else 5, j:])
    _regularise(system, count + 2 * _EDGE)
    _solve(system, count + 2 * _EDGE)


@kernel
def _accumulate(a: Floats, b: Floats, out: Doubles) -> None:
    for t in range(a.size):
        out[t] += np.float64(a[t]) * np.float64(b[t])


@kernel
def _regularise(system: Doubles, size: int) -> None:
    """Penalise curvature, and hold the added samples level with the trace's ends."""
    weight = _ROUGHNESS * _ROUGHNESS
    main, first, second = system[0], system[1], system[2]
    for t in range(size - 2):
        second[t] += weight
    for offset, factor in enumerate((1, 4, 1)):
        main[offset : size - 2 + offset] += factor * weight
    for offset in range(2):
        first[offset : size - 2 + offset] -= 2 * weight
    for t in (0, 1, size - 3, size - 2):
        main[t] += 1
        main[t + 1] += 1
        first[t] -= 1


@kernel
def _solve(system: Doubles, size: int) -> None:
    """Gaussian elimination of a symmetric band, in place."""
    d0, d1, d2, d3, d4, u = system[0], system[1], system[2], system[3], system[4], system[5]
    last = size - 1
    for t in range(last):
        inverse = 1 / d0[t]
        a, b, c, d = d1[t], d2[t], d3[t], d4[t]
        e, f, g, h = a * inverse, b * inverse, c * inverse, d * inverse
        d1[t], d2[t], d3[t], d4[t] = e, f, g, h
        d0[t + 1] -= e * a
        d1[t + 1] -= e * b
        d2[t + 1] -= e * c
        d3[t + 1] -= e * d
        d0[t + 2] -= f * b
        d1[t + 2] -= f * c
        d2[t + 2] -= f * d
        d0[t + 3] -= g * c
        d1[t + 3] -= g * d
        d0[t + 4] -= h * d
        value = u[t]
        u[t + 1] -= e * value
        u[t + 2] -= f * value
        u[t + 3] -= g * value
        u[t + 4] -= h * value
        u[t] = value * inverse
    a, b, c, d = u[last] / d0[last], 0.0, 0.0, 0.0
    u[last] = a
    for t in range(last - 1, -1, -1):
        a, b, c, d = u[t] - d4[t] * d - d3[t] * c - d2[t] * b - d1[t] * a, a, b, c
        u[t] = a
