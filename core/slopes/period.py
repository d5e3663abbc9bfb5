"""The seismic's own vertical scale, from which every window takes its length."""

import numpy as np

from ..survey import AnyVolume, Floats

_TRACES = 500
_SHORTEST, _SILENT = 3.0, 8.0


def sample_traces(volume: AnyVolume) -> Floats:
    """A few hundred live traces (trace, sample), spread over the survey."""
    live = np.flatnonzero(volume.live)
    chosen = np.linspace(0, live.size - 1, min(live.size, _TRACES)).astype(int)
    return np.asarray(volume.data[np.divmod(live[chosen], volume.live.shape[1])])


def dominant_period(volume: AnyVolume) -> float:
    """The dominant period, in samples.

    It is the centre of the squared power spectrum, above the floor of white noise. Each trace
    counts alike, and low frequencies count less, so that a trend or a noise burst does not decide.
    """
    traces = sample_traces(volume).astype(np.float64)
    count = volume.geometry.z.count
    if not traces.size or count < 2 * _SILENT:
        return _SILENT
    traces -= traces.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(traces * np.hanning(count))) ** 2
    power = (power / np.maximum(power.sum(axis=1, keepdims=True), 1e-300)).mean(axis=0)
    power = (power - 1.5 * np.median(power)).clip(0)
    frequency = np.fft.rfftfreq(count)
    weight = (frequency * power**2) * (frequency > 2.5 / count)
    if weight.sum() < 1e-30:
        return _SILENT
    return max(float(weight.sum() / (weight @ frequency)), _SHORTEST)
