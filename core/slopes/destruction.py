"""The plane-wave destruction filter (Fomel, 2002), and one Gauss-Newton pass of it.

Between two traces u1 and u2 whose events are p samples later on u2, the residual is

    r(t) = sum_k b_k(p) [u2(t + k) - u1(t - k)]

with b the five-tap maximally flat all-pass filter. Its two halves are the traces moved by p / 2
towards each other, so dr/dp is the time derivative g of their mean. Unlike the derivative of the
taps, that g is uncorrelated with the noise in r, and does not pull slopes towards zero.
"""

import numpy as np

from ..survey import Floats
from ..survey.kernels import kernel
from ..survey.smoothing import copy
from .supertraces import unmuted

CELL = 4  # samples in each cell of the slope grid; cell c is centred on sample 4 c + 1.5
STEEPEST = 14.0  # samples between the two traces
_PAD = 16


@kernel
def taps(p: np.float32) -> tuple[np.float32, np.float32, np.float32, np.float32, np.float32]:
    """b_k(p) for k from -2 to 2; good for |p| up to about 3."""
    one, two, three, four = np.float32(1), np.float32(2), np.float32(3), np.float32(4)
    early, late = (three - p) * (four - p), (three + p) * (four + p)
    return (
        (one - p) * (two - p) * early * np.float32(1 / 1680),
        (two - p) * (four + p) * early * np.float32(1 / 420),
        early * late * np.float32(1 / 280),
        (two + p) * (four - p) * late * np.float32(1 / 420),
        (one + p) * (two + p) * late * np.float32(1 / 1680),
    )


@kernel
def _destroy_run(u1: Floats, u2: Floats, p: Floats, whole: float, r: Floats, s: Floats) -> None:
    """The difference r and the sum s of the filtered traces, which start two samples early."""
    for t in range(p.size):
        b = taps(p[t] - np.float32(whole))
        later = b[0] * u2[t] + b[1] * u2[t + 1] + b[2] * u2[t + 2] + b[3] * u2[t + 3]
        earlier = b[4] * u1[t] + b[3] * u1[t + 1] + b[2] * u1[t + 2] + b[1] * u1[t + 3]
        later += b[4] * u2[t + 4]
        earlier += b[0] * u1[t + 4]
        r[t] = later - earlier
        s[t] = later + earlier


@kernel
def _destroy(u1: Floats, u2: Floats, cells: Floats, p: Floats, r: Floats, s: Floats) -> None:
    """Filter padded traces. Whole samples of a steep slope are taken out by indexing."""
    count = cells.size
    p[0] = p[1] = cells[0]
    p[CELL * count - 2] = p[CELL * count - 1] = cells[count - 1]
    for c in range(count - 1):
        for k in range(CELL):
            p[CELL * c + 2 + k] = cells[c] + np.float32((k + 0.5) / CELL) * (
                cells[c + 1] - cells[c]
            )
    start = 0
    for c in range(1, count + 1):
        n = int(cells[start] * np.float32(0.5))
        if c == count or int(cells[c] * np.float32(0.5)) != n:
            a, b = CELL * start, CELL * c
            first, second = u1[_PAD + a - 2 - n :], u2[_PAD + a - 2 + n :]
            _destroy_run(first, second, p[a:b], 2.0 * n, r[a:b], s[a + 2 : b + 2])
            start = c


@kernel
def _sum_cells(r: Floats, s: Floats, g: Floats, top: int, bottom: int, sums: Floats) -> None:
    """Sum g r, g g, r r and s s over each cell, for the samples from `top` to `bottom`."""
    for t in range(r.size):
        g[t] = np.float32(1 / 3) * (s[t + 3] - s[t + 1]) - np.float32(1 / 24) * (s[t + 4] - s[t])
    for row in (r, g, s[2:]):
        row[:top] = 0
        row[bottom:] = 0
    gr, gg, rr, ss = sums[0, 1:], sums[1, 1:], sums[2, 1:], sums[3, 1:]
    for c in range(r.size // CELL):
        a = b = d = e = np.float32(0)
        for k in range(CELL):
            t = CELL * c + k
            a += g[t] * r[t]
            b += g[t] * g[t]
            d += r[t] * r[t]
            e += s[t + 2] * s[t + 2]
        gr[c], gg[c], rr[c], ss[c] = a, b, d, e


@kernel
def destruction_pass(
    left: Floats,
    right: Floats,
    slope: Floats,
    top: Floats,
    bottom: Floats,
    misfit: Floats,
    discontinuity: Floats,
) -> None:
    """One linearisation for trace pairs (pair, sample) and their slopes (pair, cell).

    The new slope is S[top] / S[bottom] for a smoother S, with top = w g (g p - r) and
    bottom = w g g. The weight w is the inverse of the local residual energy, so that a pair that
    straddles a fault counts for little. `misfit` is the share of energy left in r: 0 for a plane
    wave, 0.5 for unrelated traces, and NaN where there is no data. `discontinuity` is the same
    for each cell alone, against the energy of seven cells: sharper, and blind to quiet intervals.
    """
    count = slope.shape[1]
    size = CELL * count
    u1, u2 = np.zeros(size + 2 * _PAD, np.float32), np.zeros(size + 2 * _PAD, np.float32)
    p, r, g = np.empty(size, np.float32), np.empty(size, np.float32), np.empty(size, np.float32)
    s = np.zeros(size + 4, np.float32)
    sums = np.zeros((4, count + 2), np.float32)
    gr, gg, rr, ss = sums[0], sums[1], sums[2], sums[3]
    near, box = np.zeros(count + 4, np.float32), np.float32(1 / 15)
    for n in range(left.shape[0]):
        copy(left[n], u1[_PAD : _PAD + left.shape[1]])
        copy(right[n], u2[_PAD : _PAD + left.shape[1]])
        _destroy(u1, u2, slope[n], p, r, s)
        (top1, bottom1), (top2, bottom2) = unmuted(left[n]), unmuted(right[n])
        first, last = max(top1, top2), min(bottom1, bottom2)
        first += 3 + int(abs(slope[n, min(first // CELL, count - 1)]) / 2)
        last -= 3 + int(abs(slope[n, min(last // CELL, count - 1)]) / 2)
        _sum_cells(r, s, g, first, max(last, 0), sums)
        for c in range(count):
            residual = rr[c] + rr[c + 1] + rr[c + 2]
            energy = ss[c] + ss[c + 1] + ss[c + 2] + residual
            w = np.float32(1) / (residual + np.float32(0.05) * energy + np.float32(1e-12))
            top[n, c] = w * (gg[c + 1] * slope[n, c] - gr[c + 1])
            bottom[n, c] = w * gg[c + 1]
            misfit[n, c] = residual / energy
            near[c + 2] = energy
        for c in range(count):
            around = near[c] + near[c + 1] + near[c + 2] + near[c + 3] + near[c + 4]
            discontinuity[n, c] = min(
                rr[c + 1] / (box * around + np.float32(1e-12)), np.float32(0.5)
            )
