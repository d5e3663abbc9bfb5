"""Pilot traces: local stacks on a coarse grid, in the form in which they are correlated.

A pilot is five channels: the analytic trace in a middle band and in a low band, and the envelope.
They are balanced over many periods, so that bright and dim packages keep their character. The
score of matching sample s of pilot a with sample t of pilot b is

    a(s) . b(t) + bias_a(s) live_b(t) + live_a(s) bias_b(t),    bias = (0.3 - MISMATCH |a|^2) / 2

which has the form of the log-likelihood ratio that the two are correlated rather than unrelated.
It is zero in a mute or off the record, so a path gains nothing by staying on the record.
"""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np
from scipy import fft, ndimage

from ...large.steps import tiled
from ...survey import Floats, Indices, Mask, Progress, map_blocks
from ...survey.kernels import kernel
from ...survey.lazy import ArrayT, MaybeLazy
from ...survey.sinc import resample_trace
from .. import tuning
from ..bands import Complex, padded_length, passband
from ..surfaces import columns, sample_numbers, transfer

REAL, IMAGINARY, LOW_REAL, LOW_IMAGINARY, ENVELOPE, BIAS, LIVE = range(7)

_MATCH = 0.3  # what any two live samples gain
_ENVELOPE_BAND = 0.25, 6.0  # periods


@dataclass(frozen=True, eq=False)
class Pilots(Generic[ArrayT]):
    """`traces` are (inline pilot, crossline pilot, channel, coarse sample).

    `guess` is the horizons that they were stacked along: (horizon, inline pilot, crossline pilot).
    `faulted` is (inline pilot, crossline pilot, slope cell).
    """

    traces: ArrayT = field(repr=False)
    guess: ArrayT = field(repr=False)
    faulted: ArrayT = field(repr=False)


def pilot_cells(cells: int) -> Indices:
    """The cell of each pilot, along an axis of so many cells."""
    step = tuning.PILOT_SPACING
    return np.minimum(np.arange(0, cells, step) + step // 2, cells - 1)


@tiled(inline_axes=1, stride=tuning.PILOT_SPACING, copies=0.5)
def at_pilots(horizons: Floats) -> Floats:
    """Horizons (horizon, inline cell, crossline cell) on the pilots' cells alone."""
    rows, cells = map(pilot_cells, horizons.shape[1:])
    return np.ascontiguousarray(horizons[:, rows[:, None], cells])


@tiled(
    inline_axes=(0, 1, 0), stride=tuning.PILOT_SPACING, copies=3, halo=1, returns=Pilots[MaybeLazy]
)
def stack_pilots(
    stacked: Floats,
    guess: Floats,
    fault_weight: Floats,
    radius: int,
    period: float,
    progress: Progress,
) -> Pilots:
    """Stack the cells within `radius` of each pilot's own, along the horizons `guess`.

    `stacked` is (inline cell, crossline cell, coarse sample), and `period` is in coarse samples.
    """
    rows, cells = map(pilot_cells, stacked.shape[:2])
    traces = np.empty((rows.size, cells.size, LIVE + 1, stacked.shape[2]), np.float32)

    def work(row: int, _: int) -> None:
        traces[row] = _channels(_stack(stacked, guess, rows[row], cells, radius), period)

    map_blocks(work, rows.size, 1, progress)
    return Pilots(traces, at_pilots(guess), faults_at_pilots(fault_weight))


@tiled(inline_axes=0, stride=tuning.PILOT_SPACING, copies=0.5)
def faults_at_pilots(fault_weight: Floats) -> Mask:
    """Which (inline pilot, crossline pilot, slope cell) are on a fault, from the cells' weights."""
    rows, cells = map(pilot_cells, fault_weight.shape[:2])
    return np.ascontiguousarray(fault_weight[rows[:, None], cells] < tuning.ON_FAULT)


def _channels(stacks: Floats, period: float) -> Floats:
    """From (pilot, sample) to (pilot, channel, sample)."""
    live, count = (stacks != 0).astype(np.float32), stacks.shape[1]
    size = padded_length(count, period)
    spectrum = fft.rfft(stacks, size)

    def mean(values: Floats, periods: float) -> Floats:
        total, fold = ndimage.gaussian_filter1d([values * live, live], periods * period, truncate=3)
        return np.asarray(total / (fold + np.float32(1e-6)))

    def band(tilt: float, low_cut: float) -> Complex:
        signal = fft.ifft(spectrum * passband(size, period, tilt, low_cut), size)[:, :count] * live
        power = np.abs(signal) ** 2
        level = mean(power, tuning.BALANCING) + 1e-3 * power.mean(axis=1, keepdims=True)
        return np.asarray(signal / np.sqrt(np.maximum(level, power / tuning.CLIP**2) + 1e-20))

    middle, low = band(0, 0.25), tuning.LOW_BAND * band(-1.5, tuning.LOW_CUT)
    envelope = mean(np.abs(middle), _ENVELOPE_BAND[0])
    envelope = tuning.ENVELOPE * (envelope - mean(envelope, _ENVELOPE_BAND[1])) * live
    bands = np.array([middle.real, middle.imag, low.real, low.imag]) / np.hypot(1, tuning.LOW_BAND)
    bias = (_MATCH * live - tuning.MISMATCH * ((bands**2).sum(axis=0) + envelope**2)) / 2
    return np.stack([*bands, envelope, bias, live], axis=1, dtype=np.float32)


@kernel
def _stack(stacked: Floats, guess: Floats, row: int, cells: Indices, radius: int) -> Floats:
    ni, nx, nz = stacked.shape
    out, samples = np.zeros((cells.size, nz), np.float32), sample_numbers(nz, 1)
    places, moved = np.empty(nz, np.float32), np.empty(nz, np.float32)
    centres = columns(guess, row)
    for i in range(max(row - radius, 0), min(row + radius + 1, ni)):
        line = columns(guess, i)
        for n in range(cells.size):
            total, centre = out[n], stacked[row, cells[n]]
            for x in range(max(cells[n] - radius, 0), min(cells[n] + radius + 1, nx)):
                transfer(samples, centres[cells[n]], line[x], places)
                resample_trace(stacked[i, x], places, moved)
                for t in range(nz):
                    total[t] += moved[t] * np.float32(centre[t] != 0)
    return out
