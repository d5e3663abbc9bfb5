"""Spectral decomposition along a horizon, and its blend of three frequencies."""

import math

import numpy as np
from numpy.typing import NDArray

from ..slopes.period import sample_traces
from ..survey import Floats, Volume, map_blocks
from ..survey.kernels import kernel

Frequencies = tuple[float, float, float]

_BAND_SHARES = (0.15, 0.5, 0.85)
_CYCLES = 1.5  # of the lowest frequency, on either side of the horizon
_SHIFTS = 8  # to a sample; an envelope changes slowly
_TRACES_PER_BLOCK = 32_768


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
    reach = int(_CYCLES / cycles.min())
    fractions = (np.arange(_SHIFTS) + 0.5) / _SHIFTS
    phase = (np.arange(-reach, reach + 2) - fractions[:, None, None]) * cycles[:, None]
    taper = np.exp(-0.5 * (phase / 0.6) ** 2)
    wavelets = 2 * taper / taper.sum(axis=-1, keepdims=True) * np.exp(2j * np.pi * phase)
    table = np.concatenate([wavelets.real, wavelets.imag], axis=1).astype(np.float32)
    data = volume.data.reshape(z.size, -1)
    starts = (volume.geometry.z.index(z) - reach).astype(np.float32).ravel()
    flat = np.empty((z.size, 3), np.float32)
    map_blocks(
        lambda a, b: _envelopes(data[a:b], starts[a:b], table, flat[a:b]), z.size, _TRACES_PER_BLOCK
    )
    envelope = flat.reshape(*z.shape, 3)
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
    if (picked := np.flatnonzero(known)).size:
        sampled = envelope.reshape(-1, 3)[picked[:: max(1, picked.size // 20_000)]]
        for k, full in enumerate(np.percentile(sampled, 99, axis=0)):
            shades = envelope[..., k] / max(full, np.float32(1e-30))
            image[..., k] = 255 * np.fmin(np.fmax(shades, 0), 1)  # which also clears NaN
        image[..., 3] = 255 * known
    return image


@kernel
def _envelopes(traces: Floats, starts: Floats, table: Floats, out: Floats) -> None:
    """`table` is (shift, part, tap): wavelets at fractions of a sample, real parts first.

    Shifting the wavelets saves interpolating the traces, which are zero beyond their ends.
    """
    shifts, _, taps = table.shape
    for n in range(starts.size):
        if not abs(starts[n]) < 1e9:
            continue
        first = math.floor(starts[n])
        shift = min(int((starts[n] - first) * shifts), shifts - 1)
        a = b = c = d = e = f = np.float32(0)
        for k in range(max(0, -first), min(taps, traces.shape[1] - first)):
            tap, value = np.uint64(k), traces[n, np.uint64(first + k)]
            a += value * table[shift, 0, tap]
            b += value * table[shift, 1, tap]
            c += value * table[shift, 2, tap]
            d += value * table[shift, 3, tap]
            e += value * table[shift, 4, tap]
            f += value * table[shift, 5, tap]
        out[n, 0] = math.sqrt(np.float64(a) ** 2 + np.float64(d) ** 2)
        out[n, 1] = math.sqrt(np.float64(b) ** 2 + np.float64(e) ** 2)
        out[n, 2] = math.sqrt(np.float64(c) ** 2 + np.float64(f) ** 2)
