"""The seismic on the solver's cells, as analytic traces whose phase says where a reflector is."""

from dataclasses import dataclass
from typing import Generic

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..large.executor import Executor
from ..large.steps import tiled
from ..slopes.destruction import CELL
from ..slopes.estimate import Slopes
from ..survey import SILENT, Floats, Progress, map_blocks
from ..survey.kernels import kernel
from ..survey.lazy import ArrayT, MaybeLazy
from ..survey.sinc import resample_trace
from ..survey.smoothing import convolve, gaussian, lines_per_block

Complex = NDArray[np.complex64]

_BALANCING = 3.0  # periods


@dataclass(frozen=True, eq=False)
class Band(Generic[ArrayT]):
    """One frequency band: analytic traces (inline cell, crossline cell, coarse sample).

    They have about unit energy. `frequency` is the band's centre at each sample, in radians a
    sample.
    """

    signal: ArrayT
    frequency: Floats

    def along(
        self: "Band", horizons: Floats, fault_weight: Floats, progress: Progress = SILENT
    ) -> Floats:
        """The signal on horizons, times `fault_weight` (inline cell, crossline cell, slope cell).

        The result is (inline cell, part, horizon, crossline cell). The parts are the real one,
        the imaginary one, the samples that a radian of phase stands for, and `fault_weight`.
        """
        count, ni, nx = horizons.shape
        out = np.empty((ni, 4, count, nx), np.float32)
        map_blocks(
            lambda a, b: _sample(self.signal, self.frequency, fault_weight, horizons, a, b, out),
            ni,
            lines_per_block(out),
            progress,
        )
        return out


def split_bands(
    executor: Executor,
    slopes: Slopes[MaybeLazy],
    tilts: tuple[float, ...],
    progress: Progress = SILENT,
) -> tuple[MaybeLazy, list[Band[MaybeLazy]]]:
    """Stack 2 by 2 supertraces along their slopes; tilt the spectrum by each power of frequency.

    Gives the stacked traces (inline cell, crossline cell, coarse sample), and a band for each tilt.
    """
    period = slopes.coarsening.period
    stacked, signals = executor.run(
        _filter, slopes.supertraces.traces, slopes.shift, period, tilts, progress
    )
    return stacked, [Band(signal, _frequency(signal, period)) for signal in signals]


@tiled(inline_axes=0, stride=2, copies=2, returns=tuple[MaybeLazy, list[MaybeLazy]])
def _filter(
    traces: Floats, shift: Floats, period: float, tilts: tuple[float, ...], progress: Progress
) -> tuple[Floats, list[Complex]]:
    ni, nx, nz = traces.shape
    signals = [np.empty((-(-ni // 2), -(-nx // 2), nz), np.complex64) for _ in tilts]
    cells = np.zeros(signals[0].shape, np.float32)
    size = padded_length(nz, period)
    filters = [passband(size, period, tilt) for tilt in tilts]
    window = gaussian(_BALANCING * period / CELL)

    def work(start: int, stop: int) -> None:
        stacked = cells[start:stop]
        _stack(traces, shift, start, stacked)
        spectrum = fft.rfft(stacked, size)
        for signal, shape in zip(signals, filters, strict=True):
            _balance(fft.ifft(spectrum * shape, size), stacked, window, signal[start:stop])

    map_blocks(work, len(signals[0]), lines_per_block(traces), progress)
    return cells, signals


def padded_length(samples: int, period: float) -> int:
    """A length of transform that keeps the end of a trace from wrapping onto its start."""
    return fft.next_fast_len(samples + int(3 * period), real=True)


def passband(size: int, period: float, tilt: float, low_cut: float = 0.3) -> Floats:
    """f^tilt exp(-(f / 2.5)^4) (1 - exp(-(f / low_cut)^2)), at the frequencies of a real transform.

    f is in cycles a dominant `period`, and the transform has `size` samples.
    """
    f = np.maximum(fft.rfftfreq(size) * period, 1e-3)
    shape = np.exp(-((f / 2.5) ** 4)) * -np.expm1(-((f / low_cut) ** 2)) * (f > 1e-3)
    return np.asarray(f**tilt * shape, np.float32)


def _frequency(signal: MaybeLazy, period: float) -> Floats:
    """The mean advance of phase at each sample: seismic loses its high frequencies with depth."""
    ni, nx, _ = signal.shape
    traces = signal[np.divmod(np.arange(0, ni * nx, ni * nx // 1000 + 1), nx)]
    advance = np.append((traces[:, 1:] * traces[:, :-1].conj()).sum(axis=0), 0)
    taps = gaussian(3 * period)
    advance = np.convolve(advance, taps)[taps.size // 2 :][: advance.size]
    return np.asarray(np.abs(np.angle(advance)).clip(1 / period, 3), np.float32)


@kernel
def _stack(traces: Floats, shift: Floats, start: int, out: Floats) -> None:
    ni, nx, nz = traces.shape
    positions, moved = np.empty(nz, np.float32), np.empty(nz, np.float32)
    for row in range(len(out)):
        top = 2 * (start + row)
        for i in range(top, min(top + 2, ni)):
            for x in range(nx):
                left = x - x % 2
                down, along = shift[0, top, x], shift[1, i, left]
                a, b = np.float32(i - top - 0.5), np.float32(x - left - 0.5)
                for t in range(nz):
                    positions[t] = np.float32(t) + a * down[t // CELL] + b * along[t // CELL]
                resample_trace(traces[i, x], positions, moved)
                total, trace = out[row, x // 2], traces[i, x]
                for t in range(nz):
                    total[t] += moved[t] * np.float32(trace[t] != 0)


@kernel
def _balance(signal: Complex, stacked: Floats, window: Floats, out: Complex) -> None:
    """Divide by the local root mean square, and put mutes back."""
    nz = out.shape[2]
    sums, means = (
        np.empty((2, -(-nz // CELL)), np.float32),
        np.empty((2, -(-nz // CELL)), np.float32),
    )
    for i in range(out.shape[0]):
        for x in range(out.shape[1]):
            trace, real, target = signal[i, x], stacked[i, x], out[i, x]
            for c in range(sums.shape[1]):
                z = trace[CELL * c]
                sums[0, c] = real[CELL * c] != 0
                sums[1, c] = sums[0, c] * (z.real * z.real + z.imag * z.imag)
            convolve(sums[0], window, 1, means[0])
            convolve(sums[1], window, 1, means[1])
            gain = means[0]
            for c in range(gain.size):
                gain[c] = np.sqrt(gain[c] / (means[1, c] + np.float32(1e-12)))
            for t in range(nz):
                target[t] = trace[t] * (gain[t // CELL] * np.float32(real[t] != 0))


@kernel
def _sample(
    signal: Complex,
    frequency: Floats,
    fault_weight: Floats,
    horizons: Floats,
    start: int,
    stop: int,
    out: Floats,
) -> None:
    """Interpolate linearly after turning both samples by the band's own advance of phase."""
    count, _, nx = horizons.shape
    last = np.float32(signal.shape[2] - 1)
    for i in range(start, stop):
        line, kept = signal[i], fault_weight[i]
        for k in range(count):
            here, real, imaginary, radian = horizons[k, i], out[i, 0, k], out[i, 1, k], out[i, 2, k]
            whole = out[i, 3, k]
            for x in range(nx):
                whole[x] = kept[
                    x, np.uint32(min(max(here[x], np.float32(0)), last)) // np.uint32(CELL)
                ]
                if not 0 <= here[x] < last:
                    real[x] = imaginary[x] = radian[x] = 0
                    continue
                t = np.uint32(here[x])
                share, omega = here[x] - np.float32(t), frequency[t]
                rest = np.float32(1) - share
                z = line[x, t] * _turn(share * omega, rest)
                z += line[x, t + np.uint32(1)] * _turn(-rest * omega, share)
                z *= whole[x]
                real[x], imaginary[x], radian[x] = z.real, z.imag, np.float32(1) / omega


@kernel
def _turn(angle: np.float32, size: np.float32) -> np.complex64:
    """About size exp(i angle), for angles up to 2."""
    square = angle * angle
    cosine = np.float32(1) - square * (np.float32(0.494) - np.float32(0.035) * square)
    sine = angle * (np.float32(1) - square * (np.float32(0.1655) - np.float32(0.0073) * square))
    return np.complex64(complex(size * cosine, size * sine))
