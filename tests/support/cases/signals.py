"""Random fields and the wavelet that the generated surveys are made from."""

import numpy as np
from scipy import ndimage


def smooth_field(rng, shape, sigma):
    """White noise under a Gaussian filter of `sigma` samples, with mean 0 and variance 1."""
    field = ndimage.gaussian_filter(rng.standard_normal(shape, dtype=np.float32), sigma)
    return (field - field.mean()) / max(field.std(), 1e-9)


def ricker(frequency):
    """A Ricker wavelet of 41 samples, whose peak `frequency` is in cycles per sample."""
    phase = (np.pi * frequency * np.arange(-20, 21)) ** 2
    return ((1 - 2 * phase) * np.exp(-phase)).astype(np.float32)
