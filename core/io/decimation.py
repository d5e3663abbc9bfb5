"""Keeping every Nth sample of a trace without aliasing."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..survey import Floats

_REACH = 12  # kept samples to either side
_CUTOFF = 0.88  # of the new Nyquist frequency, at which the filter has all but closed


def decimate(traces: Floats, kept: slice) -> Floats:
    """`traces[:, kept]`, with what the new interval cannot hold removed by a zero-phase filter.

    Mutes stay zero. A trace that does not swing about zero (velocity, RGT or weights, and not
    seismic) is only picked, as a filter would ring at its steps.
    """
    reach = _REACH * kept.step
    lags = np.arange(-reach, reach + 1)
    taps = np.sinc(_CUTOFF * lags / kept.step) * np.kaiser(lags.size, 4.5)
    padded = np.pad(traces, ((0, 0), (reach, reach)), "reflect")
    windows = sliding_window_view(padded, lags.size, axis=1)[:, kept]
    filtered = np.einsum("ijk,k->ij", windows, (taps / taps.sum()).astype(np.float32))
    is_muted = ~windows[..., reach - 1 : reach + 2].any(axis=2)
    swings = np.abs(traces.sum(axis=1)) < 0.5 * np.abs(traces).sum(axis=1)
    return np.where(swings[:, None] & ~is_muted, filtered, traces[:, kept])
