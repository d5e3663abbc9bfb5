"""The scan: how well a gather stacks along each trial move-out, at every sample."""

import math
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from ..survey import Floats, Mask
from ..survey.kernels import kernel
from ..survey.sinc import resample
from .gather import Gather
from .settings import Measure

FINE_SAMPLES_PER_PERIOD = 28  # close enough that the nearest one will do
MIN_FOLD = 3
_REACH = 4  # of the sinc, in samples


@dataclass(frozen=True, eq=False)
class Panel:
    """The scan of one gather, as (sample, trial), averaged over one period.

    `power` is the stack's, and `semblance` is its share, from 0 to 1, of the traces' own. `fold`
    is the number of live traces at each sample.
    """

    power: Floats = field(repr=False)
    semblance: Floats = field(repr=False)
    fold: Floats = field(repr=False)

    def score(self, measure: Measure) -> Floats:
        """What the picks are the peaks of."""
        return self.semblance if measure == Measure.SEMBLANCE else self.power


def scan_gather(
    gather: Gather,
    curvature: Floats,
    from_datum: Floats,
    trials: Floats,
    period: float,
    measure: Measure = Measure.POWER,
) -> Panel:
    """Stack along z(h)^2 = z^2 + trial * curvature[h, z], with z = `from_datum` in samples.

    Power is in units of the gather's largest amplitude, squared. The AVO measure fits A + B h^2
    times one wavelet across the gather. Fitting A and B freely at each sample, as AB semblance
    does, would also fit away a small move-out, and blunt the peak.
    """
    count = from_datum.size
    weights = _phase_weights(min(math.ceil(FINE_SAMPLES_PER_PERIOD / period), 8))
    scale = np.float32(1 / max(float(np.abs(gather.traces).max(initial=0)), 1e-30))
    padded = np.zeros((len(gather.traces), count + 2 * _REACH), np.float32)
    np.multiply(gather.traces, scale, out=padded[:, _REACH:-_REACH])
    fine = np.zeros((len(padded), (count + 2) * len(weights)), np.float32)
    _oversample(padded, weights, fine)

    live = gather.unmuted
    fold = live.sum(axis=0, dtype=np.float32)
    avo = measure == Measure.AVO
    trend = _trend(gather.offsets, live, fold) if avo else np.empty((0, 0), np.float32)
    sums = np.zeros((4 if avo else 2, count, trials.size), np.float32)
    _stack_trials(fine, live, curvature, np.abs(from_datum), trials, trend, fold, sums)
    smooth = np.zeros_like(sums)
    _smooth_down(
        sums.reshape(len(sums), -1), _hann(period), trials.size, smooth.reshape(len(sums), -1)
    )

    power = smooth[0]
    if avo:  # the larger eigenvalue of the covariance of intercept and gradient
        power = (power + smooth[2]) / 2 + np.hypot((power - smooth[2]) / 2, smooth[3])
    # The floor stops the faint tails of noise-free events from counting as coherent.
    return Panel(power, power / (smooth[1] + np.float32(1e-7)), fold)


@cache
def _phase_weights(phases: int) -> Floats:
    """The sinc's weights (phase, tap) for points evenly spaced from one sample to the next."""
    taps = 2 * _REACH
    impulses = np.eye(3 * taps, dtype=np.float32)[taps : 2 * taps]
    places = taps + _REACH - 1 + np.arange(phases, dtype=np.float32) / phases
    return np.ascontiguousarray(resample(impulses, np.tile(places, (taps, 1))).T)


def _hann(period: float) -> Floats:
    """A window one period long, which removes the ripple of a squared wavelet."""
    half = max(period / 2, 1.5)
    lags = np.arange(-math.ceil(half) + 1, math.ceil(half))
    window = 1 + np.cos(np.pi * lags / half)
    return np.asarray(window / window.sum(), np.float32)


def _trend(offsets: Floats, live: Mask, fold: Floats) -> Floats:
    """Squared offset (trace, sample), with zero mean and unit mean square over the live traces."""
    squared = ((offsets / max(float(np.abs(offsets).max(initial=0)), 1e-30)) ** 2)[:, None]
    count = np.maximum(fold, 1)
    centred = (squared - (squared * live).sum(axis=0) / count) * live
    spread = np.sqrt((centred**2).sum(axis=0) / count)
    return np.asarray(centred / np.maximum(spread, 1e-6), np.float32)


@kernel
def _oversample(padded: Floats, weights: Floats, fine: Floats) -> None:
    """`fine` starts one sample above the record, and is zero at both ends."""
    phases = weights.shape[0]
    count = padded.shape[1] - 2 * _REACH
    row = np.empty(count, np.float32)
    for n in range(padded.shape[0]):
        trace, out = padded[n], fine[n]
        for phase in range(phases):
            for j in range(count):
                total = np.float32(0)
                for tap in range(2 * _REACH):
                    total += weights[phase, tap] * trace[np.uint64(j + tap + 1)]
                row[j] = total
            for j in range(count):
                out[np.uint64((j + 1) * phases + phase)] = row[j]


@kernel
def _stack_trials(
    fine: Floats,
    live: Mask,
    curvature: Floats,
    depth: Floats,
    trials: Floats,
    trend: Floats,
    fold: Floats,
    sums: Floats,
) -> None:
    """Set `sums` to A^2 and the mean square, and with a trend also B^2 and AB.

    A is the mean of the traces along a trial, and B that of the traces times the trend. The traces
    used are those live at the zero-offset sample, so that all trials have the same fold.
    """
    phases = np.float32(fine.shape[1] // (depth.size + 2))
    last = np.float32(fine.shape[1] - 1)
    places = np.empty(trials.size, np.uint32)
    values = np.empty(trials.size, np.float32)
    for j in range(depth.size):
        if fold[j] < MIN_FOLD:
            continue
        stack, energy, gradient = sums[0, j], sums[1, j], sums[-1, j]
        squared = depth[j] * depth[j]
        origin = (np.float32(j + 1) - depth[j]) * phases + np.float32(0.5)
        for n in range(fine.shape[0]):
            if not live[n, j]:
                continue
            bend = curvature[n, j]
            for k in range(trials.size):
                place = origin + phases * np.sqrt(max(squared + trials[k] * bend, np.float32(0)))
                places[k] = np.int32(min(max(place, np.float32(0)), last))
            for k in range(trials.size):
                values[k] = fine[n, places[k]]
            for k in range(trials.size):
                stack[k] += values[k]
                energy[k] += values[k] * values[k]
            if trend.size:
                weight = trend[n, j]
                for k in range(trials.size):
                    gradient[k] += weight * values[k]
        _square(sums, j, np.float32(1) / fold[j])


@kernel
def _square(sums: Floats, j: int, share: np.float32) -> None:
    """Turn one sample's sums into the products that `_stack_trials` gives."""
    if len(sums) > 2:
        for k in range(sums.shape[2]):
            sums[2, j, k] = (sums[3, j, k] * share) ** 2
            sums[3, j, k] *= sums[0, j, k] * share * share
    for k in range(sums.shape[2]):
        sums[0, j, k] *= sums[0, j, k] * share * share
        sums[1, j, k] *= share


@kernel
def _smooth_down(panels: Floats, window: Floats, width: int, out: Floats) -> None:
    """Convolve down flattened (sample, trial) panels whose rows are `width` long."""
    size = panels.shape[1]
    for n in range(panels.shape[0]):
        for tap in range(window.size):
            lag = (tap - window.size // 2) * width
            source, target = panels[n, max(lag, 0) :], out[n, max(-lag, 0) :]
            weight = window[tap]
            for j in range(size - abs(lag)):
                target[j] += weight * source[j]
