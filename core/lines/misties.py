"""Mis-ties in time, phase and gain (Bishop and Nunns, 1994).

Each line is taken to be the same earth, delayed by s, rotated by p and scaled by g: its spectrum at
positive frequencies is  g exp(i p - i w s)  times the earth's. Where lines a and b cross, the
envelope of the cross-correlation of their analytic traces then peaks at the lag s_b - s_a, and its
angle there is p_b - p_a. One s, p and g a line follow from all the crossings by least squares.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage, signal

from ..survey import Axis, Doubles, Floats, Volume
from ..survey.sinc import resample
from .crossings import Crossing
from .network import Network

LARGEST_SHIFT = 10  # dominant periods that are searched on each side
_FINER = 4  # lags for each sample
_BALANCING = 12.0  # periods over which amplitudes are levelled, so that no one event decides
_FEWEST_PERIODS = 4  # that two traces must have in common
# Over the root of the periods in common, the correlation that unrelated traces seldom reach: at
# no lag, and at any lag of two periods or more.
_CHANCE = 1.4, 2.6
_ZERO_PHASE = 0.3  # how much a match gains by needing no rotation, if the traces are unalike
_ROUNDS = 8
_APERTURE = 5  # traces on each side of a crossing, over which semblance is measured
_STACKED = 1.0  # traces: the standard deviation of the weights in a pilot
_DIPS = np.linspace(-0.25, 0.25, 13)  # periods a trace
_SEMBLANCE_POWER = 3


class Mistie(NamedTuple):
    """How a line differs from the others, or the second line of a crossing from the first.

    shift: how much later or deeper its reflections are, in the unit of the vertical axis.
    phase: the angle added to its phase spectrum at positive frequencies, in degrees.
    gain: how many times larger its amplitudes are.
    """

    shift: float = 0.0
    phase: float = 0.0
    gain: float = 1.0

    def relative_to(self, other: "Mistie") -> "Mistie":
        """What is left of this one once `other` is taken out."""
        phase = (self.phase - other.phase + 180) % 360 - 180
        return Mistie(self.shift - other.shift, phase, self.gain / other.gain)


@dataclass(frozen=True, eq=False)
class CrossCorrelation:
    """The two traces at a crossing, compared.

    lags: how much later the second line is, in the vertical unit.
    values: the normalised correlation of the analytic traces at each lag.
    mistie, peak: at the top of the envelope, and its height from 0 to 1.
    is_reliable: whether that is more than unrelated traces would give.
    """

    lags: Axis
    values: NDArray[np.complex64] = field(repr=False)
    mistie: Mistie
    peak: float
    is_reliable: bool

    def at(self, lag: float) -> complex:
        """The correlation at any lag; zero beyond those that were searched."""
        return complex(np.interp(lag, self.lags.values, self.values, 0, 0))

    def after(self, applied: Mistie) -> float:
        """The correlation coefficient of the two traces, once a mis-tie is taken out."""
        return float((self.at(applied.shift) * np.exp(-1j * np.radians(applied.phase))).real)

    def residual_shift(self, applied: Mistie, period: float) -> float:
        """The further lag, within half a `period`, at which the corrected traces match best."""
        lags = period * np.linspace(-0.5, 0.5, 101)
        values = np.interp(applied.shift + lags, self.lags.values, self.values, 0, 0)
        best = int((values * np.exp(-1j * np.radians(applied.phase))).real.argmax())
        return float(lags[best]) if self.is_reliable and 0 < best < lags.size - 1 else 0.0


def correlate_crossing(
    lines: Sequence[Volume], crossing: Crossing, period: float
) -> CrossCorrelation:
    """Compare two lines where they cross. `period` is the dominant one, in the vertical unit."""
    pair = [lines[n] for n in crossing.lines]
    axes = [line.geometry.z for line in pair]
    step, top = min(z.step for z in axes), min(z.first for z in axes)
    z = Axis(top, step, int((max(z.last for z in axes) - top) / step) + 1)
    samples, most = period / step, int(LARGEST_SHIFT * period / step)
    found = (_pilot(*each, z, period) for each in zip(pair, crossing.traces, strict=True))
    traces, pilots, weights = map(np.array, zip(*found, strict=True))
    live, both = _between_mutes(traces), weights.prod(axis=0)
    shared = both.sum() ** 2 / (np.sum(both**2) + 1e-300) / samples
    lags = Axis(-most * step, step / _FINER, 2 * most * _FINER + 1)
    if shared < _FEWEST_PERIODS or not live.all(axis=0).any():
        return CrossCorrelation(lags, np.zeros(lags.count, np.complex64), Mistie(), 0.0, False)
    size = fft.next_fast_len(z.count + 2 * most)
    power = np.abs(signal.hilbert(traces, size)[:, : z.count]) ** 2 * live
    values = _correlation(
        _levelled(pilots, power, live, samples) * weights, live, size, most, samples
    )
    index = _peak(values)
    shift, best = float(lags.value(index)), np.interp(index, np.arange(values.size), values)
    mistie = Mistie(shift, float(np.angle(best, deg=True)), _gain(power, live, shift / step))
    chance = np.interp(abs(shift), (0, 2 * period), _CHANCE) / np.sqrt(shared)
    is_reliable = bool(abs(best) > np.clip(chance, 0.2, 0.7))
    peak = min(float(abs(best)), 1.0)
    return CrossCorrelation(lags, values.astype(np.complex64), mistie, peak, is_reliable)


def _pilot(line: Volume, index: float, z: Axis, period: float) -> tuple[Doubles, Doubles, Doubles]:
    """The nearest trace, a stack along the local dip, and the weight of each sample, on `z`.

    The weight is a power of the semblance along that dip, so that noise and basement, which may
    be most of a record, do not drown the reflections.
    """
    axis, centre = line.geometry.z, round(index)
    near = np.arange(max(centre - _APERTURE, 0), centre + _APERTURE + 1)
    near = near[near < line.live.shape[1]]
    near = near[line.live[0, near]]
    data = line.data[0, near].astype(np.float64)
    live = _between_mutes(data)
    data = (data - data.sum(axis=1, keepdims=True) / live.sum(axis=1, keepdims=True)) * live
    data /= (scale := np.abs(data).max() + 1e-300)
    moveout = period * _DIPS[:, None, None] * (near - index)[:, None]
    positions = axis.index(z.values + moveout).astype(np.float32)
    slanted = resample(np.broadcast_to(data, (_DIPS.size, *data.shape)).astype("f"), positions)
    energies = [slanted.mean(axis=1) ** 2, np.mean(slanted**2, axis=1)]
    stacked, total = ndimage.gaussian_filter1d(energies, 1.5 * period / z.step, truncate=3)
    semblance = stacked / (total + 1e-12)
    shares = np.exp(-0.5 * ((near - index) / _STACKED) ** 2)
    stacks = np.einsum("t,dts->ds", shares / shares.sum(), slanted)
    choice = (semblance / (semblance.max(axis=0) + 1e-12)).astype(np.float64) ** 16
    pilot = scale * (choice * stacks).sum(axis=0) / (choice.sum(axis=0) + 1e-300)
    trace = scale * slanted[_DIPS.size // 2, np.abs(near - index).argmin()].astype(np.float64)
    return trace, pilot, semblance.max(axis=0).astype(np.float64) ** _SEMBLANCE_POWER


def _between_mutes(traces: Doubles | Floats) -> NDArray[np.bool_]:
    started = np.logical_or.accumulate(traces != 0, axis=1)
    return np.asarray(started & np.logical_or.accumulate(traces[:, ::-1] != 0, axis=1)[:, ::-1])


def _levelled(traces: Doubles, power: Doubles, live: NDArray[np.bool_], period: float) -> Doubles:
    """By the envelope, which a rotation does not change; and tapered at the mutes."""
    total, fold = ndimage.gaussian_filter1d([power, 1.0 * live], _BALANCING * period, truncate=3)
    level = total / (fold + 1e-9) + 1e-2 * power.mean(axis=1, keepdims=True)
    inside = ndimage.uniform_filter1d(1.0 * live, 2 * round(period) + 1, mode="constant")
    return np.asarray(traces / np.sqrt(level + 1e-300) * (2 * inside - 1).clip(0))


def _correlation(
    traces: Doubles, live: NDArray[np.bool_], size: int, most: int, period: float
) -> NDArray[np.complex128]:
    """At lags of up to `most` samples. Half whitening narrows the envelope's peak."""
    spectra = fft.rfft(traces, size)
    amplitude = ndimage.gaussian_filter1d(np.abs(spectra), 0.15 * size / period)
    shared = np.sqrt(amplitude.prod(axis=0))
    spectra *= shared / np.sqrt(shared + 0.1 * shared.max() + 1e-300) / (amplitude + 1e-300)
    energy = np.sum(fft.irfft(spectra, size)[:, : live.shape[1]] ** 2 * live.all(axis=0), axis=1)
    values = 2 * _FINER * fft.ifft(spectra[1] * spectra[0].conj(), _FINER * size)
    lags = np.arange(-most * _FINER, most * _FINER + 1)
    return np.asarray(values[lags] / np.sqrt(energy.prod() + 1e-300))


def _peak(values: NDArray[np.complex128]) -> float:
    """The fractional index of the envelope's top. Of two nearly as high, the nearer lag wins.

    Where traces match poorly that top is broad, and a lag cannot be told from a rotation. The
    smaller rotation is then preferred.
    """
    doubt = (1 - min(np.abs(values).max(), 1) ** 2) ** 2
    envelope = np.abs(values) + _ZERO_PHASE * doubt * values.real
    n = int(np.argmax(envelope * (1 - 0.2 * np.linspace(-1, 1, envelope.size) ** 2)))
    n = min(max(n, _FINER + 1), envelope.size - _FINER - 2)
    n += int(envelope[n - _FINER : n + _FINER + 1].argmax()) - _FINER
    before, top, after = envelope[n - 1 : n + 2]
    return n + float(np.clip((before - after) / min(2 * (before + after - 2 * top), -1e-30), -1, 1))


def _gain(power: Doubles, live: NDArray[np.bool_], lag: float) -> float:
    second, shared = np.roll(power[1], -round(lag)), live[0] & np.roll(live[1], -round(lag))
    energies = power[0, shared].sum(), second[shared].sum()
    return float(np.sqrt(energies[1] / energies[0])) if min(energies) > 0 else 1.0


def solve_misties(
    levels: Doubles, crossings: Sequence[tuple[Crossing, CrossCorrelation]], period: float
) -> tuple[Mistie, ...]:
    """One mis-tie a line, from the crossings that are reliable.

    levels: the RMS amplitude of each line, which sets the gains of lines that do not meet.
    period: the dominant one, in the vertical unit.

    Among lines that are connected, the shifts and the phases have a mean of zero. A crossing that
    the others contradict is all but dropped, by Cauchy's weights.
    """
    used = [pair for pair in crossings if pair[1].is_reliable]
    ends = np.array([crossing.lines for crossing, _ in used], np.intp).reshape(-1, 2)
    network = Network(levels.size, *ends.T)
    shift, _, gain = np.reshape([each.mistie for _, each in used], (-1, 3)).T
    peaks = np.array([each.peak for _, each in used])
    shifts, weights = _robust_fit(network, shift, peaks**2 / (1.05 - peaks**2), period / 4)
    # An error in a lag is nearly undone by one in the phase, so the phase is read at the final lag.
    lags = shifts[network.heads] - shifts[network.tails]
    turns = np.array([each.at(lag) for (_, each), lag in zip(used, lags, strict=True)], complex)
    phases = _fit_phases(network, turns, weights)
    gains = _robust_fit(network, np.log(gain), weights, 0.5)[0]
    level = np.log(np.where(levels > 0, levels, np.nan)) - gains
    for group in np.unique(network.groups[levels > 0]):
        members = network.groups == group
        gains[members] += np.nanmean(level[members]) - np.nanmean(level)
    rows = zip(shifts.round(2) + 0.0, phases.round(1) + 0.0, np.exp(gains), strict=True)
    return tuple(Mistie(float(s), float(p), float(f"{g:.4g}")) for s, p, g in rows)


def _robust_fit(
    network: Network, differences: Doubles, weights: Doubles, scale: float
) -> tuple[Doubles, Doubles]:
    """The nodes' values, and the edges' last weights: convex rounds first, and then Cauchy's."""
    trusted = weights
    for turn in range(_ROUNDS):
        values = network.solve(differences[:, None], trusted[:, None])[:, 0]
        misfit = (values[network.heads] - values[network.tails] - differences) / scale
        trusted = weights / (1 + misfit**2) ** (0.5 if 2 * turn < _ROUNDS else 1)
    return values, trusted


def _fit_phases(network: Network, turns: NDArray[np.complex128], weights: Doubles) -> Doubles:
    """Degrees. Angles wrap, so they are those of the leading eigenvector of the turns' matrix."""
    matrix = np.zeros((network.count, network.count), complex)
    np.add.at(matrix, (network.heads, network.tails), weights * turns)
    matrix += matrix.conj().T
    phases = np.zeros(network.count)
    for group in np.flatnonzero(np.bincount(network.groups) > 1):
        members = np.flatnonzero(network.groups == group)
        block = matrix[np.ix_(members, members)]
        scale = 1 / np.sqrt(np.abs(block).sum(axis=1) + 1e-30)
        leading = np.linalg.eigh(scale[:, None] * block * scale)[1][:, -1]
        unit = np.exp(1j * np.angle(leading))
        # A line of reversed polarity must not turn the others, so the mean is of doubled angles.
        unit *= np.exp(-0.5j * np.angle(np.sum(unit**2)))
        phases[members] = np.angle(unit * np.copysign(1, unit.real.sum()), deg=True)
    return phases


def corrected(traces: Floats, axis: Axis, mistie: Mistie, z: Axis) -> Floats:
    """Traces (trace, sample) on an `axis`, with a mis-tie taken out and resampled to `z`."""
    count = axis.count
    if mistie.phase:
        size = fft.next_fast_len(count + 64, real=True)
        turn = np.complex64(np.exp(-1j * np.radians(mistie.phase)))
        turned = fft.irfft(fft.rfft(traces, size) * turn, size)[:, :count]
        traces = np.where(_between_mutes(traces), turned, 0).astype(np.float32)
    positions = axis.index(z.values + mistie.shift).astype(np.float32)
    moved = resample(traces, np.broadcast_to(positions, (len(traces), z.count)))
    return moved / np.float32(mistie.gain)
