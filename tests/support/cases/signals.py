"""Random fields and the wavelet that the generated surveys are made from."""

import numpy as np
from scipy import ndimage


def smooth_field(rng, shape, sigma):
    """White noise under a Gaussian filter of `sigma` samples, with mean 0 and variance 1."""
    field = ndimage.gaussian_filter(rng.standard_normal(shape, dtype=np.float32), sigma)
    return (field - field.mean()) / max(field.std(), 1e-9)


def undulation(rng, i, x, count, wavelengths, slenderness):
    """Sine waves in random directions on the map, each as high as its length over `slenderness`."""
    total = 0.0
    for _ in range(count):
        angle, phase = rng.uniform(0, 2 * np.pi, 2)
        wavelength = rng.uniform(*wavelengths)
        along = i * np.cos(angle) + x * np.sin(angle)
        total = total + wavelength / slenderness * np.sin(2 * np.pi * along / wavelength + phase)
    return total


def ricker(frequency):
    """A Ricker wavelet of 41 samples, whose peak `frequency` is in cycles per sample."""
    phase = (np.pi * frequency * np.arange(-20, 21)) ** 2
    return ((1 - 2 * phase) * np.exp(-phase)).astype(np.float32)


def delayed_and_rotated(traces, shift, phase):
    """Traces (..., sample), later by `shift` samples and with `phase` degrees added."""
    count = traces.shape[-1]
    turn = np.exp(1j * (np.radians(phase) - 2 * np.pi * np.fft.rfftfreq(2 * count) * shift))
    return np.fft.irfft(np.fft.rfft(traces, 2 * count) * turn)[..., :count].astype(np.float32)
