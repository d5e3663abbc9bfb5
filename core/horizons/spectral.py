"""Spectral decomposition along a horizon, and its blend of three frequencies."""

import numpy as np
from numpy.typing import NDArray

from ..slopes.period import sample_traces
from ..survey import Floats, Volume
from .windows import windows_along

Frequencies = tuple[float, float, float]

_BAND_SHARES = (0.15, 0.5, 0.85)
_CYCLES = 1.5  # of the lowest frequency, on either side of the horizon


def frequency_unit(volume: Volume) -> str:
    """Hz for time, and cycles per 1000 m or ft for depth."""
    unit = volume.geometry.z.unit
    return {"ms": "Hz", "m": "cycles/km"}.get(unit, f"cycles/1000 {unit}")


def blend_frequencies(volume: Volume) -> Frequencies:
    """A low, a middle and a high frequency of the seismic's own band, in `frequency_unit`."""
    z = volume.geometry.z
    traces = sample_traces(volume).astype(np.float64)
    traces -= traces.mean(axis=1, keepdims=True)
    size = max(z.count, 256)
    power = (np.abs(np.fft.rfft(traces * np.hanning(z.count), size)) ** 2).sum(axis=0)
    total = np.cumsum(power[2:] + 1e-30)
    cycles = np.interp(_BAND_SHARES, total / total[-1], np.fft.rfftfreq(size)[2:] + 0.5 / size)
    low, middle, high = (float(f"{1000 * f / z.step:.3g}") for f in cycles)
    return low, middle, high


def spectral_amplitudes(volume: Volume, z: Floats, frequencies: Frequencies) -> Floats:
    """The envelope (inline, crossline, frequency) of Morlet wavelets centred on a horizon.

    A sinusoid of amplitude 1 gives 1 at its own frequency.
    """
    cycles = np.array(frequencies) * volume.geometry.z.step / 1000
    cycles = cycles.clip(1 / volume.geometry.z.count, 0.5)
    step = max(1.0, 0.2 / cycles.max())  # finely sampled data need not be read at every sample
    reach = int(_CYCLES / cycles.min() / step)
    offsets = step * np.arange(-reach, reach + 1)
    phase = offsets[:, None] * cycles
    taper = np.exp(-0.5 * (phase / 0.6) ** 2)
    wavelets = 2 * taper / taper.sum(axis=0) * np.exp(2j * np.pi * phase)
    parts = windows_along(volume, z, offsets) @ np.hstack([wavelets.real, wavelets.imag]).astype(
        "f4"
    )
    envelope: Floats = np.hypot(parts[..., :3], parts[..., 3:])
    envelope[~(volume.geometry.z.covers(z) & volume.live)] = np.nan
    return envelope


def rgb_blend(volume: Volume, z: Floats, frequencies: Frequencies) -> NDArray[np.uint8]:
    """RGBA (inline, crossline, 4) with the three frequencies as red, green and blue.

    Each is scaled by its own 99th percentile, so that the wavelet does not tint the whole map.
    It is transparent where there is no horizon.
    """
    envelope = spectral_amplitudes(volume, z, frequencies)
    known = np.isfinite(envelope[..., 0])
    image = np.zeros((*z.shape, 4), np.uint8)
    if known.any():
        values = envelope[known]
        full = np.percentile(values[:: max(1, len(values) // 20_000)], 99, axis=0)
        image[known, :3] = np.minimum(values / np.maximum(full, 1e-30), 1) * 255
        image[known, 3] = 255
    return image
