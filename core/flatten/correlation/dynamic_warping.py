"""Dynamic warping of one pilot onto another, over their whole length.

With c(t) a smooth guess of where sample t of pilot a lies in pilot b, and b'(t) = b(c(t)), the
path of lags l(t) maximises

    sum_t  score(a(t), b'(t + l)) - LAG_COST |l| / LARGEST_LAG - STRAIN_COST |l(t) - l(t - 2)|

over every second sample, with the lag changing by at most one from each to the next: a strain of
one half. The path may also run along the unsmoothed guess, whose strain is free, so that beds
which the slopes show to thicken or pinch out cost nothing.

A leaning fault cuts some beds out of each trace that it passes. So where a pilot lies on a fault,
the path may skip any length of the other pilot, for GAP_COST and a little for each sample skipped.

Scores are accumulated from the top and from the bottom. Their sum is the score of the best path
through each sample and lag, and the margin is how far that falls short for any other cycle.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...slopes.destruction import CELL
from ...survey import Floats, Indices, Mask
from ...survey.kernels import kernel
from ...survey.smoothing import convolve, gaussian
from .. import tuning
from .pilots import BIAS, ENVELOPE, LIVE

Scores = NDArray[np.int32]  # whole numbers, whose maxima vectorise as those of floats do not

ROW = 2  # samples from one step of the path to the next
_UNIT = 256  # of the whole numbers, for a score of 1
_NEVER = -(2**29)
_SWITCH = _UNIT  # the cost of joining or leaving the guess
_SKIP = _UNIT // 10  # for each sample of a gap
_PINNED = 2000 * _UNIT


class Warping(NamedTuple):
    """The settings of `warp`: costs for each row, lags in coarse samples, and smoothers' taps."""

    largest_lag: int
    cycle: int
    strain_cost: int
    gap_cost: int
    lag_costs: Floats
    guess_bonus: int
    guess_taps: Floats
    lag_taps: Floats
    window: Floats

    @classmethod
    def of(cls, period: float) -> "Warping":
        """For a dominant period in coarse samples."""
        largest = int(tuning.LARGEST_LAG)
        return cls(
            largest,
            int(0.6 * period + 1),
            int(_UNIT * tuning.STRAIN_COST),
            int(_UNIT * tuning.GAP_COST),
            np.float32(_UNIT * tuning.LAG_COST / largest)
            * np.abs(np.r_[-largest:largest], dtype="f"),
            int(_UNIT * tuning.GUESS_BONUS),
            gaussian(tuning.GUESS_SMOOTHING * period / ROW),
            gaussian(0.5 * period / ROW),
            gaussian(tuning.WINDOW * period / ROW),
        )


@kernel
def smoothed(values: Floats, taps: Floats) -> Floats:
    """Filtered by centred `taps`, with the values at the ends repeated."""
    reach = taps.size // 2
    padded, out = np.empty(values.size + 2 * reach, np.float32), np.zeros(values.size, np.float32)
    for n in range(padded.size):
        padded[n] = values[min(max(n - reach, 0), values.size - 1)]
    for k in range(taps.size):
        part = padded[k:]
        for n in range(out.size):
            out[n] += taps[k] * part[n]
    return out


@kernel
def warp(
    a: Floats,
    b: Floats,
    faults: tuple[Mask, Mask],
    guess: Floats,
    pins: Floats,
    offset: float,
    how: Warping,
) -> tuple[Floats, Floats, Floats, Floats]:
    """Match pilots (channel, sample), given a `guess` of the shift at every `ROW`-th sample of a.

    `faults` says which slope cells of each pilot are on a fault. The path goes through `pins`
    (pin, 2), each a sample of a and one of b. The search is centred `offset` samples below the
    guess.

    Gives, for each row: the shift in samples, positive where b is deeper; the correlation of the
    waveforms, from 0 to 1; the geometric mean of their energies; and the margin.
    """
    rows, largest = guess.size, how.largest_lag
    centre = smoothed(guess, how.guess_taps)
    for r in range(rows):
        centre[r] += offset
    places, moved = _shifted(b, centre, largest)
    scores = _scores(a, moved, rows, how.lag_costs)
    for n in range(len(pins)):
        r = int(pins[n, 0] / ROW + 0.5)
        if 0 <= r < rows:
            lag = _lag_to(places, r, pins[n, 1] + ROW * r - pins[n, 0], 0)
            scores[r, min(max(lag, 0), 2 * largest - 1)] += _PINNED
    guessed, along, lag = np.empty(rows, np.intp), np.empty(rows, np.int32), 0
    for r in range(rows):
        guessed[r] = lag = _lag_to(places, r, ROW * r + guess[r], lag)
        along[r] = how.guess_bonus + (scores[r, lag] if 0 <= lag < 2 * largest else 0)
    cut, count = np.empty(places.size, np.intp), 0
    for n in range(0, places.size, ROW):
        if 0 <= places[n] < b.shape[1] and faults[1][int(places[n]) // CELL]:
            cut[count], count = n, count + 1
    lags, on_guess, margin = _best_path(scores, guessed, along, (faults[0], cut[:count]), how)
    correlation, energy = _correlation(a, moved, lags, how.window)
    shift = smoothed(lags, how.lag_taps)
    for r in range(rows):
        place = min(max(ROW * r + shift[r], np.float32(0)), np.float32(places.size - 1.01))
        t = int(place)
        found = places[t] + (place - t) * (places[t + 1] - places[t]) - ROW * r
        shift[r] = guess[r] if on_guess[r] else found
    return shift, correlation, energy, margin


@kernel
def _shifted(b: Floats, centre: Floats, largest: int) -> tuple[Floats, Floats]:
    """c(t) and b(c(t)), for t from `largest` samples above the record to as many below it."""
    size, last = ROW * centre.size + 2 * largest, np.float32(centre.size - 1)
    places, moved = np.empty(size, np.float32), np.zeros((len(b), size), np.float32)
    for n in range(size):
        row = min(max(np.float32(n - largest) / np.float32(ROW), np.float32(0)), last)
        above, below = np.uint32(row), np.uint32(min(row + np.float32(1), last))
        shift = centre[above] + (row - np.float32(above)) * (centre[below] - centre[above])
        places[n] = place = np.float32(n - largest) + shift
        if 0 <= place < b.shape[1] - 1:
            t = np.uint32(place)
            share = place - np.float32(t)
            for channel in range(LIVE + 1):
                upper = b[channel, t]
                moved[channel, n] = upper + share * (b[channel, t + np.uint32(1)] - upper)
    return places, moved


@kernel
def _lag_to(places: Floats, row: int, sample: float, lag: int) -> int:
    """The index of the lag that takes a row nearest to a `sample` of b, searching from `lag`."""
    n = min(max(ROW * row + lag, 0), places.size - 1)
    while n < places.size - 1 and places[n] + places[n + 1] < 2 * sample:
        n += 1
    while n > 0 and places[n - 1] + places[n] > 2 * sample:
        n -= 1
    return n - ROW * row


@kernel
def _scores(a: Floats, b: Floats, rows: int, lag_costs: Floats) -> Scores:
    """(row, lag). The products of analytic traces are smooth, so one sample stands for a row."""
    scores, scale = np.empty((rows, lag_costs.size), np.int32), np.float32(ROW * _UNIT)
    for r in range(rows):
        t, row = ROW * r, scores[r]
        a0, a1, a2, a3, a4 = a[0, t], a[1, t], a[2, t], a[3, t], a[ENVELOPE, t]
        b0, b1, b2, b3, b4 = b[0, t:], b[1, t:], b[2, t:], b[3, t:], b[ENVELOPE, t:]
        a5, a6, b5, b6 = a[BIAS, t], a[LIVE, t], b[LIVE, t:], b[BIAS, t:]
        for n in range(row.size):
            waves = a0 * b0[n] + a1 * b1[n] + a2 * b2[n] + a3 * b3[n]
            row[n] = np.int32(scale * (waves + a4 * b4[n] + a5 * b5[n] + a6 * b6[n]) - lag_costs[n])
    return scores


@kernel
def _accumulate(
    scores: Scores,
    guessed: Indices,
    along: Scores,
    faults: tuple[Mask, Indices],
    how: Warping,
    direction: int,
) -> tuple[Scores, Scores]:
    """The best total from one end to each (row, lag + 1), and to each row of the guess.

    `faults` are the faulted slope cells of a, and the faulted samples of the shifted b.
    """
    rows, lags = scores.shape
    totals, on_guess = np.empty((rows, lags + 2), np.int32), np.empty(rows, np.int32)
    before, running, cost = np.zeros(lags + 2, np.int32), 0, np.int32(how.strain_cost)
    cut, waiting = faults[1], np.full(faults[1].size, _NEVER)
    for step in range(rows):
        r = step if direction > 0 else rows - 1 - step
        row, gain, lag = totals[r], scores[r], guessed[r]
        row[0] = row[lags + 1] = _NEVER
        for n in range(lags):
            bent = np.int32(max(before[n], before[n + 2]) - cost)
            row[n + 1] = gain[n] + max(before[n + 1], bent)
        if step and faults[0][ROW * min(r, r - direction) // CELL]:
            _skip_samples(before, gain, how.gap_cost, direction, row)
        _skip_rows(cut, ROW * r, gain, how.gap_cost, waiting, row)
        if 0 <= lag < lags:
            row[lag + 1] = max(row[lag + 1], gain[lag] + running - _SWITCH)
        for k in range(cut.size):
            if 0 <= cut[k] - ROW * r < lags:
                waiting[k] = max(waiting[k], row[cut[k] - ROW * r + 1])
        running += along[r]
        on_guess[r], before = running, row
        if 0 <= lag < lags:
            running = max(running, row[lag + 1] - _SWITCH)
    return totals, on_guess


@kernel
def _skip_samples(before: Scores, gain: Scores, cost: int, direction: int, row: Scores) -> None:
    """Let a row follow on from any earlier sample of b, since a fault has cut beds out of a."""
    best = _NEVER
    for k in range(gain.size):
        n = k if direction > 0 else gain.size - 1 - k
        row[n + 1] = max(row[n + 1], gain[n] + best - cost)
        best = max(best, before[n + 1]) - _SKIP


@kernel
def _skip_rows(
    cut: Indices, first: int, gain: Scores, cost: int, waiting: Indices, row: Scores
) -> None:
    """Let paths that were `waiting` at the samples `cut` of b go on; lag 0 is sample `first`."""
    for k in range(cut.size):
        n = cut[k] - first
        if 0 <= n < gain.size:
            waiting[k] -= ROW * _SKIP
            row[n + 1] = max(row[n + 1], gain[n] + waiting[k] - cost)


@kernel
def _largest(values: Scores) -> int:
    best = np.int32(_NEVER)
    for n in range(values.size):
        best = max(best, values[n])
    return int(best)


@kernel
def _best_path(
    scores: Scores, guessed: Indices, along: Scores, faults: tuple[Mask, Indices], how: Warping
) -> tuple[Floats, NDArray[np.bool_], Floats]:
    """The index of the lag at each row, whether it is the guess's, and the margin."""
    (rows, count), cycle = scores.shape, how.cycle
    down, guess_down = _accumulate(scores, guessed, along, faults, how, 1)
    up, guess_up = _accumulate(scores, guessed, along, faults, how, -1)
    lags, margin = np.empty(rows, np.float32), np.empty(rows, np.float32)
    on_guess, through = np.empty(rows, np.bool_), np.empty(count, np.int32)
    lag, top = count // 2, max(_largest(down[rows - 1]), guess_down[rows - 1])
    for r in range(rows):
        first, second, score = down[r, 1:], up[r, 1:], scores[r]
        for n in range(count):
            through[n] = first[n] + second[n] - score[n]
        guess = guess_down[r] + guess_up[r] - along[r]
        on_guess[r] = guess == top
        if on_guess[r]:
            lag = guessed[r]
        elif not (0 <= lag < count and through[lag] == top):
            if _largest(through) < top:  # in a gap
                lag -= ROW
                lags[r], margin[r] = lag, 0
                continue
            lag = 0
            while through[lag] != top:
                lag += 1
        rival = max(
            _largest(through[: max(lag - cycle, 0)]), _largest(through[max(lag + cycle + 1, 0) :])
        )
        if abs(guessed[r] - lag) > cycle:
            rival = max(rival, guess)
        lags[r], margin[r] = lag, (top - rival) / _UNIT
    return lags, on_guess, margin


@kernel
def _correlation(a: Floats, b: Floats, lags: Floats, window: Floats) -> tuple[Floats, Floats]:
    """The ratio sum a . b / sqrt(sum |a|^2 sum |b|^2) along the path, and that root.

    Each row is balanced first, or one bright reflection would vouch for its dim neighbours.
    """
    products, sums = np.zeros((lags.size, 3), np.float32), np.empty(3 * lags.size, np.float32)
    for r in range(lags.size):
        t = min(max(ROW * r + int(lags[r]), 0), b.shape[1] - 1)
        for channel in range(ENVELOPE):
            u, v = a[channel, ROW * r], b[channel, t]
            products[r, 0] += u * v
            products[r, 1] += u * u
            products[r, 2] += v * v
    convolve(products.reshape(-1), window, 3, sums)
    correlation, energy = np.empty(lags.size, np.float32), np.empty(lags.size, np.float32)
    for r in range(lags.size):
        square = sums[3 * r + 1] * sums[3 * r + 2]
        correlation[r] = max(sums[3 * r], np.float32(0)) / np.sqrt(square + np.float32(1e-3))
        energy[r] = np.sqrt(square)
    return correlation, energy
