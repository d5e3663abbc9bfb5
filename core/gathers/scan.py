"""The scan: how well a gather stacks along each trial move-out, at every sample."""

import math
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..survey import Floats, Mask
from ..survey.kernels import kernel
from ..survey.sinc import resample
from ..survey.smoothing import convolve
from .gather import Gather
from .settings import Measure

FINE_SAMPLES_PER_PERIOD = 28  # close enough that the nearest one will do
MIN_FOLD = 3
_GROUP = 6  # traces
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
    fine = np.zeros((-(-len(padded) // _GROUP) * _GROUP, (count + 2) * len(weights)), np.float32)
    _oversample(padded, weights, fine)

    fold = gather.unmuted.sum(axis=0, dtype=np.float32)
    live = gather.unmuted & (fold >= MIN_FOLD)
    avo = measure == Measure.AVO
    trend = np.zeros((len(fine) if avo else 0, count), np.float32)
    if avo:
        trend[: len(live)] = _trend(gather.offsets, live, fold)
    sums = np.zeros((3 if avo else 2, trials.size, count), np.float32)
    _stack_trials(fine, live, curvature, np.abs(from_datum), trials, trend, sums)

    sums /= np.maximum(fold, 1)
    window = _hann(period)
    power = _averaged(sums[0] * sums[0], window)
    if avo:  # the larger eigenvalue of the covariance of intercept and gradient
        other, cross = (_averaged(sums[2] * sums[n], window) for n in (2, 0))
        power = (power + other) / 2 + np.sqrt(((power - other) / 2) ** 2 + cross**2)
    # The floor stops the faint tails of noise-free events from counting as coherent.
    semblance = power / (_averaged(sums[1], window) + np.float32(1e-7))
    return Panel(power.T, semblance.T, fold)


def _averaged(panel: Floats, window: Floats) -> Floats:
    """Smooth down a (trial, sample) panel."""
    padded = np.zeros((len(panel), panel.shape[1] + window.size), np.float32)
    padded[:, : panel.shape[1]] = panel
    smooth = np.empty_like(padded)
    convolve(padded.ravel(), window, 1, smooth.ravel())
    return np.ascontiguousarray(smooth[:, : panel.shape[1]])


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
    sums: Floats,
) -> None:
    """Add to `sums` the traces along each trial, their squares, and any products with `trend`.

    The traces used are those live at the zero-offset sample, so all trials have the same fold.
    """
    count = depth.size
    phases = np.float32(fine.shape[1] // (count + 2))
    origin = np.empty(count, np.float32)
    for j in range(count):
        origin[j] = (np.float32(j + 1) - depth[j]) * phases + np.float32(0.5)
    places = np.empty((_GROUP, count), np.uint32)
    for first in range(0, len(live), _GROUP):
        stop = min(first + _GROUP, len(live))
        top = count
        for n in range(first, stop):
            for j in range(top):
                if live[n, j]:
                    top = j
                    break
        places[:] = 0
        for k in range(trials.size):
            for n in range(first, stop):
                rows = depth[top:], origin[top:], curvature[n, top:], live[n, top:]
                _place(*rows, trials[k], phases, fine.shape[1] - 1, places[n - first, top:])
            _add_group(fine[first:], places, trend[first:], top, sums[:, k])


@kernel
def _place(
    depth: Floats,
    origin: Floats,
    curvature: Floats,
    live: Mask,
    trial: float,
    phases: np.float32,
    last: int,
    out: NDArray[np.uint32],
) -> None:
    """The fine sample on each curve; the first, which is zero, where the trace is muted."""
    zero, end = np.float32(0), np.float32(last)
    for j in range(out.size):
        place = origin[j] + phases * np.sqrt(max(depth[j] * depth[j] + trial * curvature[j], zero))
        out[j] = np.int32(min(max(place * np.float32(live[j]), zero), end))


@kernel
def _add_group(
    fine: Floats, places: NDArray[np.uint32], trend: Floats, top: int, sums: Floats
) -> None:
    """Summing several traces at once saves most of the writes to memory."""
    for j in range(np.uint64(top), np.uint64(places.shape[1])):
        stack = energy = np.float32(0)
        for n in range(_GROUP):
            value = fine[n, places[n, j]]
            stack += value
            energy += value * value
        sums[0, j] += stack
        sums[1, j] += energy
    for j in range(np.uint64(top), np.uint64(places.shape[1] if trend.size else 0)):
        gradient = np.float32(0)
        for n in range(_GROUP):
            gradient += trend[n, j] * fine[n, places[n, j]]
        sums[2, j] += gradient
