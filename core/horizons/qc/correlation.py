"""The normalised cross-correlation of waveforms."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...survey import Floats
from . import tuning


def correlate(reference: Floats, other: Floats) -> Floats:
    """Correlation coefficients (n, lag), at the lags that the margin of `other` allows.

    With w a Hann taper, c(l) = sum w a(k) b(k + l) / sqrt(sum w a(k)^2  sum w b(k + l)^2). The lag
    is positive where `other` matches further down. Any margin of `reference` is unused.
    """
    size = 2 * round(tuning.WINDOW * tuning.STEPS) + 1
    taper = np.hanning(size + 2)[1:-1].astype(np.float32)
    margin = (reference.shape[1] - size) // 2
    reference, other = normalised(reference[:, margin : margin + size]), normalised(other)
    product = np.einsum("nk,nlk->nl", reference * taper, sliding_window_view(other, size, 1))
    energy = np.einsum("nlk,k->nl", sliding_window_view(other**2, size, 1), taper)
    norm = np.sqrt(energy * (reference**2 @ taper)[:, None])
    return np.asarray(product / np.maximum(norm, 1e-12), np.float32)


def normalised(waveforms: Floats) -> Floats:
    """Without bias, and scaled so that no amplitude scale can overflow when squared."""
    centred = waveforms - waveforms.mean(axis=1, keepdims=True)
    return np.asarray(centred / np.maximum(np.abs(centred).max(axis=1, keepdims=True), 1e-37))
