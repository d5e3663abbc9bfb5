"""The synthetic seismogram: reflectivity from logs, and a wavelet from the seismic."""

import numpy as np
from scipy import fft, signal

from ..survey import Axis, Doubles, Mask
from .logs import bridged, cell_means

WAVELET_LENGTH = 200.0  # ms
_FINE = 4  # cells to a sample, in which impedance is averaged
_WHITENING = 0.1  # of the reflectivity's mean power, added before dividing by it


def reflectivity(twt: Doubles, impedance: Doubles, axis: Axis) -> tuple[Doubles, Mask]:
    """Normal-incidence reflectivity r = ½ Δ ln Z on a time axis, and the samples that are logged.

    twt, impedance: strictly rising times in ms, and Z in any unit, with NaN in its gaps.
    """
    edges = axis.value((np.arange(_FINE * axis.count + 2) - 1) / _FINE)
    logarithm = cell_means(twt, np.log(impedance), edges)
    logged = np.isfinite(logarithm[:-1:_FINE])
    if not logged.any():
        return np.zeros(axis.count), logged
    fine = np.diff(bridged(logarithm)) / 2
    return np.asarray(_FINE * signal.resample_poly(fine, 1, _FINE)), logged


def estimate_wavelet(trace: Doubles, series: Doubles, interval: float) -> Doubles:
    """The zero-phase wavelet that gives a reflectivity the spectrum of the seismic.

    |W|² = P(trace) / P(series), where each power spectrum P comes from an autocorrelation that is
    tapered to `WAVELET_LENGTH`. Real reflectivity is not white, hence the division.

    trace, series: the seismic and the reflectivity in one window, `interval` ms apart.

    Gives an odd number of samples, with a peak of 1 in the middle.
    """
    half = max(round(WAVELET_LENGTH / 2 / interval), 2)
    size = fft.next_fast_len(max(2 * trace.size, 8 * half), real=True)
    lags = np.arange(-half, half + 1)

    def power(values: Doubles) -> Doubles:
        tapered = (values - values.mean()) * signal.windows.tukey(values.size, 0.1)
        autocorrelation = fft.irfft(np.abs(fft.rfft(tapered, size)) ** 2, size)
        kept = np.zeros(size)
        kept[lags] = autocorrelation[lags] * signal.windows.parzen(lags.size)
        return np.asarray(np.abs(fft.rfft(kept)))

    colour = power(series)
    amplitude = np.sqrt(power(trace) / (colour + _WHITENING * colour.mean() + 1e-30))
    wavelet = fft.irfft(amplitude, size)[lags] * signal.windows.hann(lags.size)
    wavelet -= (
        signal.windows.hann(lags.size) * wavelet.sum() / half
    )  # seismic has no zero frequency
    return np.asarray(wavelet / max(wavelet[half], 1e-30))


def rotated(wavelet: Doubles, phase: float) -> Doubles:
    """W cos(phase) - H[w] sin(phase), for a phase in degrees."""
    return np.asarray((analytic(wavelet) * np.exp(1j * np.radians(phase))).real)


def analytic(values: Doubles) -> np.typing.NDArray[np.complex128]:
    """Values + i H[values], padded so that the ends do not wrap round."""
    padded = signal.hilbert(values, fft.next_fast_len(2 * values.size))
    return np.asarray(padded[: values.size], np.complex128)


def convolved(series: Doubles, wavelet: Doubles) -> Doubles:
    """The synthetic trace, on the samples of the reflectivity `series`."""
    return np.asarray(signal.convolve(series, wavelet, "same"))
