"""From the pilots back to every cell, with each step where the seismic breaks.

The solve on the pilots says which guessed horizon each true one is, at each pilot. Following that
guessed horizon to a cell gives a candidate from each of the four pilots around it. Where they
agree they are averaged. Where they do not, a fault lies between the pilots, and the cell takes the
candidate that maximises

    log(bilinear weight) + STEP_CONTRAST r + log(least fault weight on the way from the pilot)

with r the correlation of the cell's own trace, read along the candidate, with the flattened pilots.
"""

import numpy as np

from ...large.steps import tiled
from ...slopes.destruction import CELL
from ...survey import Floats, Indices, Progress, map_blocks
from ...survey.kernels import kernel
from ...survey.sinc import resample
from ...survey.smoothing import convolve, gaussian, smooth
from .. import tuning
from ..bands import Complex
from ..surfaces import SPACING, columns, transfer, uncross
from .pilots import IMAGINARY, REAL, Pilots, pilot_cells

_REFERENCE = 1.5  # pilots over which the flattened ones are stacked
_AGREEMENT = 0.4  # periods within which two candidates are the same reflection


@tiled(inline_axes=1, stride=1, copies=2, halo=5 * tuning.PILOT_SPACING)
def place_steps(
    guess: Floats,
    solved: Floats,
    pilots: Pilots,
    signal: Complex,
    fault_weight: Floats,
    period: float,
    progress: Progress,
) -> Floats:
    """Horizons on the cells of `guess`, from those `solved` on the pilots.

    `signal` is the cells' middle band, and `period` is in coarse samples.
    """
    by_pilot = np.ascontiguousarray(solved.transpose(1, 2, 0))
    flat = (resample(pilots.traces[:, :, channel], by_pilot) for channel in (REAL, IMAGINARY))
    reference = np.stack([smooth(part, (_REFERENCE, _REFERENCE, 0)) for part in flat], axis=2)
    cells = pilot_cells(guess.shape[1]), pilot_cells(guess.shape[2])
    taps = gaussian(tuning.STEP_WINDOW * period / SPACING)
    known = by_pilot, np.ascontiguousarray(pilots.guess.transpose(1, 2, 0)), reference
    scales = _AGREEMENT * period, tuning.STEP_CONTRAST
    out = np.empty_like(guess)

    def work(start: int, stop: int) -> None:
        for i in range(start, stop):
            _place(guess, *known, signal, fault_weight, cells, taps, scales, i, out)

    map_blocks(work, guess.shape[1], 4, progress)
    return uncross(out)


@kernel
def _between(pilots: Indices, cell: int) -> tuple[int, int, float]:
    """The pilots before and after a cell, and how far it is from the first to the second."""
    first = 0
    while first < pilots.size - 2 and pilots[first + 1] <= cell:
        first += 1
    second = min(first + 1, pilots.size - 1)
    share = (cell - pilots[first]) / max(pilots[second] - pilots[first], 1)
    return first, second, min(max(share, 0.0), 1.0)


@kernel
def _place(
    guess: Floats,
    solved: Floats,
    guessed: Floats,
    reference: Floats,
    signal: Complex,
    fault_weight: Floats,
    cells: tuple[Indices, Indices],
    taps: Floats,
    scales: tuple[float, float],
    i: int,
    out: Floats,
) -> None:
    count, agreement, contrast = len(guess), np.float32(scales[0]), scales[1]
    line, (above, below, down) = columns(guess, i), _between(cells[0], i)
    candidates, shares = np.empty((4, count), np.float32), np.empty(4, np.float32)
    correlations, corners = np.empty((4, count), np.float32), np.empty((4, 2), np.intp)
    for x in range(len(line)):
        left, right, along = _between(cells[1], x)
        for n in range(4):
            a, b = below if n // 2 else above, right if n % 2 else left
            shares[n] = (abs(1 - n // 2 - down) + 0.05) * (abs(1 - n % 2 - along) + 0.05)
            corners[n, 0], corners[n, 1] = cells[0][a], cells[1][b]
            transfer(solved[a, b], guessed[a, b], line[x], candidates[n])
        correlated = False
        for k in range(count):
            c = candidates[0, k], candidates[1, k], candidates[2, k], candidates[3, k]
            best, split = 0, max(c) - min(c) > agreement
            if split:
                if not correlated:
                    nearest = reference[
                        below if down > 0.5 else above, right if along > 0.5 else left
                    ]
                    for n in range(4):
                        _correlate(signal[i, x], candidates[n], nearest, taps, correlations[n])
                    correlated = True
                most = -np.inf
                for n in range(4):
                    way = _least_weight(fault_weight, i, x, corners[n], c[n])
                    score = np.log(shares[n] * (way + 0.05)) + contrast * correlations[n, k]
                    best, most = (n, score) if score > most else (best, most)
            total = weights = np.float32(0)
            for n in range(4):
                if abs(c[n] - c[best]) <= agreement:
                    total += shares[n] * c[n]
                    weights += shares[n]
            out[k, i, x] = total / weights


@kernel
def _least_weight(fault_weight: Floats, i: int, x: int, pilot: Indices, sample: float) -> float:
    """On the straight way from a cell to a pilot's cell, leaving out the first."""
    steps, least = max(abs(pilot[0] - i), abs(pilot[1] - x)), 1.0
    cell = min(max(int(sample / CELL), 0), fault_weight.shape[2] - 1)
    for step in range(1, steps + 1):
        a = i + ((pilot[0] - i) * step + steps // 2) // steps
        b = x + ((pilot[1] - x) * step + steps // 2) // steps
        least = min(least, fault_weight[a, b, cell])
    return least


@kernel
def _correlate(trace: Complex, samples: Floats, flat: Floats, taps: Floats, out: Floats) -> None:
    """The running correlation of an analytic trace at `samples` with `flat` (part, horizon)."""
    products, sums = np.zeros((out.size, 3), np.float32), np.empty(3 * out.size, np.float32)
    for k in range(out.size):
        products[k, 2] = flat[0, k] ** 2 + flat[1, k] ** 2
        if 0 <= samples[k] < trace.size - 1:
            t = int(samples[k])
            z = trace[t] + (samples[k] - np.float32(t)) * (trace[t + 1] - trace[t])
            products[k, 0] = z.real * flat[0, k] + z.imag * flat[1, k]
            products[k, 1] = z.real * z.real + z.imag * z.imag
    convolve(products.reshape(-1), taps, 3, sums)
    for k in range(out.size):
        out[k] = sums[3 * k] / np.sqrt(sums[3 * k + 1] * sums[3 * k + 2] + np.float32(3e-3))
