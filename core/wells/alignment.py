"""Aligning a synthetic with a trace: a bulk shift and phase, and then a bounded stretch.

Everything here is in samples. `window` holds the rising indices at which the two are compared.
"""

import numpy as np
from scipy import signal

from ..survey import Doubles, Indices
from .synthetic import analytic

_FINE = 8  # lags to a sample
_RIVALS, _RIVAL = 3, 0.7  # how many peaks are tried, and their least share of the highest
_STRETCH_LAGS = 2  # for each sample, at a knot
_STRAIN_COST = 0.02  # the correlation that the largest strain must gain, if it held everywhere


def correlation(synthetic: Doubles, trace: Doubles) -> float:
    """Pearson's coefficient; 0 if either is constant."""
    if not synthetic.size:
        return 0.0
    a, b = synthetic - synthetic.mean(), trace - trace.mean()
    return float(a @ b / max(np.sqrt((a @ a) * (b @ b)), 1e-300))


def shifts_and_phases(
    synthetic: Doubles, trace: Doubles, window: Indices, largest: float
) -> list[tuple[float, float]]:
    """Delays of at most `largest` samples, with rotations in degrees: the best fit and its rivals.

    With A the analytic trace, c(l) = Σ s(t) A(t + l). The delays are the highest peaks of
    |c|² / Σ |A(t + l)|², and each rotation is the angle of c there.
    """
    reach = int(largest * _FINE)
    lags = np.arange(-reach, reach + 1)
    fine = np.pad(analytic(_upsampled(trace)), reach)
    moved = fine[reach + _FINE * window + lags[:, None]]
    products = moved @ synthetic[window]
    fit = np.abs(products) / np.sqrt((np.abs(moved) ** 2).sum(axis=1) + 1e-300)
    peaks = signal.find_peaks(np.r_[-1, fit, -1], height=_RIVAL * fit.max())[0] - 1
    best = peaks[np.argsort(-fit[peaks])[:_RIVALS]]
    return [(float(lags[k] / _FINE), float(np.degrees(np.angle(products[k])))) for k in best]


def bounded_stretch(
    synthetic: Doubles,
    trace: Doubles,
    window: Indices,
    knots: Doubles,
    largest: float,
    strain: float,
) -> Doubles:
    """The delay u at each of the rising `knots`, by dynamic programming.

    With the synthetic s and the trace d at unit energy, and c their correlation, u maximises
    Σ s(t) d(t + u) - (c / 2) d(t + u)², which is the gain in correlation to first order, less a
    small cost for its slope. It is linear between knots, |u| ≤ `largest`, and |du/dt| ≤ `strain`.
    """
    reach = int(largest * _STRETCH_LAGS)
    lags = np.arange(-reach, reach + 1) / _STRETCH_LAGS
    margin = int(largest * _FINE) + 1
    fine = np.pad(_upsampled(trace), margin)
    s = synthetic / max(float(np.linalg.norm(synthetic[window])), 1e-300)
    fine /= max(float(np.linalg.norm(trace[window])), 1e-300)
    fit = max(float(s[window] @ fine[margin + _FINE * window]), 0)
    legs = np.searchsorted(knots, window, "right").clip(1, knots.size - 1) - 1
    total, choices = np.zeros(lags.size), []
    for leg, length in enumerate(np.diff(knots)):
        t = window[legs == leg]
        change = lags[None, :] - lags[:, None]  # (from, to)
        u = lags[:, None, None] + change[..., None] * ((t - knots[leg]) / length).clip(0, 1)
        d = fine[margin + np.rint(_FINE * (t + u)).astype(np.intp)]
        slope = np.abs(change) / length
        score = d @ s[t] - fit / 2 * (d**2).sum(axis=2)
        score -= _STRAIN_COST * slope / max(strain, 1e-9) / (knots.size - 1)
        paths = np.where(slope <= strain, total[:, None] + score, -np.inf)
        choices.append(paths.argmax(axis=0))
        total = paths.max(axis=0)
    path = [int(total.argmax())]
    for choice in reversed(choices):
        path.append(int(choice[path[-1]]))
    return np.asarray(lags[path[::-1]])


def _upsampled(trace: Doubles) -> Doubles:
    return np.asarray(signal.resample_poly(trace, _FINE, 1))
