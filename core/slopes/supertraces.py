"""The seismic as the methods see it: supertraces, with about eight coarse samples a period."""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np

from ..survey import SILENT, AnyVolume, Floats, Progress, map_blocks
from ..survey.kernels import kernel
from ..survey.lazy import FloatsT
from ..survey.smoothing import add_scaled, convolve, lines_per_block
from .period import dominant_period, sample_traces

_SHORTEST_PERIOD = 6.5  # samples that decimation must leave to a period
_FEWEST_LINES = 16  # a survey narrower than this is not stacked, unless it is long
_LONG_LINE = 300


@dataclass(frozen=True)
class Coarsening:
    """Supertraces of `stride` by `stride` traces, with every `decimation`-th sample, times `gain`.

    `period` is the dominant one, in coarse samples.
    """

    stride: int
    decimation: int
    gain: float
    period: float

    @classmethod
    def of(cls, volume: AnyVolume) -> "Coarsening":
        period = dominant_period(volume)
        decimation = max(1, int(period / _SHORTEST_PERIOD))
        traces = np.abs(sample_traces(volume))
        size = float(np.median(traces[traces > 0])) if traces.any() else 1.0
        narrow, long = sorted(volume.live.shape)
        stride = 2 if narrow >= _FEWEST_LINES or long >= _LONG_LINE else 1
        return cls(stride, decimation, 1 / max(size, 1e-36), period / decimation)


@dataclass(frozen=True, eq=False)
class Supertraces(Generic[FloatsT]):
    """Stacked traces (inline, crossline, sample) of about unit size; zero where muted."""

    traces: FloatsT = field(repr=False)
    coarsening: Coarsening


def stack_supertraces(
    data: Floats,
    coarsening: Coarsening,
    box: tuple[int, int, int, int] | None = None,
    progress: Progress = SILENT,
) -> Floats:
    """The mean of each supertrace's live traces, less its own mean, and muted where any of them is.

    `box` stacks other traces than the supertrace's own: a range of inlines and one of crosslines,
    counted from its first trace.
    """
    ni, nx, nz = data.shape
    stride, step = coarsening.stride, coarsening.decimation
    out = np.empty((-(-ni // stride), -(-nx // stride), -(-nz // step)), np.float32)
    lags = np.arange(-3 * (step - 1), 3 * (step - 1) + 1)
    taps = np.sinc(lags / step) * np.hanning(lags.size + 2)[1:-1]
    taps = (taps / taps.sum()).astype(np.float32)
    members = box or (0, stride, 0, stride)

    def work(start: int, stop: int) -> None:
        _stack(data, stride, members, coarsening.gain, taps, step, start, stop, out)

    map_blocks(work, len(out), lines_per_block(out), progress)
    return out


@kernel
def unmuted(trace: Floats) -> tuple[int, int]:
    """The range of samples that is left without the leading and trailing zeros."""
    top, bottom = 0, trace.size
    while top < bottom and trace[top] == 0:
        top += 1
    while top < bottom and trace[bottom - 1] == 0:
        bottom -= 1
    return top, bottom


@kernel
def _stack(
    data: Floats,
    stride: int,
    box: tuple[int, int, int, int],
    gain: float,
    taps: Floats,
    step: int,
    start: int,
    stop: int,
    out: Floats,
) -> None:
    ni, nx, nz = data.shape
    total = np.empty(nz, np.float32)
    filtered = np.empty(nz, np.float32)
    for row in range(start, stop):
        for column in range(out.shape[1]):
            total[:] = 0
            top, bottom, fold = 0, nz, 0
            for i in range(row * stride + box[0], min(row * stride + box[1], ni)):
                for x in range(column * stride + box[2], min(column * stride + box[3], nx)):
                    first, last = unmuted(data[i, x])
                    if first < last:
                        add_scaled(total, data[i, x], gain)
                        top, bottom, fold = max(top, first), min(bottom, last), fold + 1
            trace = out[row, column]
            trace[:] = 0
            if fold and top < bottom:
                _centre(total[top:bottom], 1 / fold)
                total[:top] = 0
                total[bottom:] = 0
                if step == 1:
                    add_scaled(trace, total, 1.0)
                else:
                    convolve(total, taps, 1, filtered)
                    for t in range(-(-top // step), -(-bottom // step)):
                        trace[t] = filtered[t * step]


@kernel
def _centre(samples: Floats, scale: float) -> None:
    """Scale, and remove the mean, taken with a taper so that the ends of the record do not leak in.

    Clipping keeps the squares of a wild spike finite.
    """
    limit, count = np.float32(1e6), np.float32(samples.size)
    total = weights = np.float32(0)
    for t in range(samples.size):
        samples[t] = min(max(samples[t] * np.float32(scale), -limit), limit)
        place = (np.float32(t) + np.float32(0.5)) / count
        weight = place * (np.float32(1) - place)
        total += weight * weight * samples[t]
        weights += weight * weight
    for t in range(samples.size):
        samples[t] -= total / weights
