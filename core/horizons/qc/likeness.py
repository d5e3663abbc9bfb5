"""How alike two waveforms are, and at what lag."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ...survey import Floats
from ..windows import vertex
from .picks import HALF_WINDOW

_TAPER = np.hanning(2 * HALF_WINDOW + 3)[1:-1].astype(np.float32)


def correlate(reference: Floats, other: Floats) -> Floats:
    """Tapered correlation coefficients (n, lag), at the lags that the margin of `other` allows.

    The lag is positive where `other` matches further down. Any margin of `reference` is unused.
    """
    margin = (reference.shape[1] - _TAPER.size) // 2
    reference = _unit(reference[:, margin : margin + _TAPER.size])
    other = _unit(other)
    product = np.einsum(
        "nk,nlk->nl", reference * _TAPER, sliding_window_view(other, _TAPER.size, 1)
    )
    energy = np.einsum("nlk,k->nl", sliding_window_view(other**2, _TAPER.size, 1), _TAPER)
    norm = np.sqrt(energy * (reference**2 @ _TAPER)[:, None])
    return np.asarray(product / np.maximum(norm, 1e-12), np.float32)


def best_lag(coefficients: Floats, reach: ArrayLike) -> tuple[Floats, Floats]:
    """The fractional lag of the best match within `reach` steps, and its coefficient."""
    count = coefficients.shape[1]
    lags = np.arange(count) - count // 2
    allowed = np.abs(lags) <= np.minimum(np.reshape(reach, (-1, 1)), count // 2 - 1)
    best = np.where(allowed, coefficients, -2).argmax(axis=1)
    before, at, after = (coefficients[np.arange(best.size), best + k] for k in (-1, 0, 1))
    turns = (at >= before) & (at >= after)
    return (lags[best] + turns * vertex(before, at, after)).astype(np.float32), at


def _unit(waveforms: Floats) -> Floats:
    """Without bias, and scaled so that no amplitude scale can overflow when squared."""
    centred = waveforms - waveforms.mean(axis=1, keepdims=True)
    return np.asarray(centred / np.maximum(np.abs(centred).max(axis=1, keepdims=True), 1e-37))
