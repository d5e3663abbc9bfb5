"""The slopes of a package's beds against its top and base, from long slant stacks.

Foresets are dim, and noise drags their local slopes towards zero. But one clinoform is much like
the next, so the slope at a given height in the package changes slowly sideways, and can be measured
over some three hundred traces. With z the analytic signal at equal shares u of the package,

    S(u, p) = mean over x and the lags l of  Re z(x, u - p l / 2) conj z(x + l, u + p l / 2)

The slopes p(u) maximise the sum of S down the package, less a penalty on their changes. That is
found by dynamic programming, so that a multiple which crosses dim foresets does not capture them.
"""

import math
from itertools import pairwise

import numpy as np
from scipy import ndimage

from ...large.steps import tiled
from ...slopes.destruction import CELL
from ...survey import Doubles, Floats
from ...survey.lazy import Array
from ...survey.sinc import resample
from ...survey.smoothing import smooth
from .. import tuning
from ..bands import Complex
from ..correlation.pilots import pilot_cells

_LAGS = 2, 3, 4, 6  # cells. Noise is still alike in neighbouring ones.
_ROW = CELL // 2  # samples from one measurement to the next below it
_FINE = 4  # points to a sample
_STEEPEST = 0.675  # periods a cell
_SLOPES = 61
_WINDOW = 1.5  # rows
_LARGEST_CHANGE = 3  # steps of slope from row to row
_CHANGE_COST = 0.024  # for the square of that change
_SOFTNESS = 0.1  # the lead in score at which one path counts e times another


def _reach(**_: object) -> int:
    return tuning.PILOT_SPACING * (math.ceil(2 * tuning.SLANT_APERTURE) + 2) + max(_LAGS)


@tiled(inline_axes=1, stride=tuning.PILOT_SPACING, copies=4, halo=_reach)
def scan_slopes(signal: Complex, bounds: Floats, thickness: float, period: float) -> Floats:
    """Slopes (axis, inline pilot, crossline pilot, slope cell), positive towards the base.

    `signal` is on the solver's cells, like the package's top and base in `bounds`. The result is in
    samples a cell, in a frame where the package is `thickness` coarse samples thick everywhere.
    """
    rows = CELL // _ROW * math.ceil(thickness / CELL)
    slopes = np.linspace(-_STEEPEST, _STEEPEST, _SLOPES) * period
    i, x = np.meshgrid(*map(pilot_cells, signal.shape[:2]), indexing="ij")
    found = np.zeros((2, *i.shape, rows), np.float32)
    for axis in (0, 1):
        if signal.shape[axis] > max(_LAGS):
            scores = _scores(signal, bounds, (i, x), axis, thickness, slopes, rows)
            found[axis] = _best_slopes(scores, slopes)
    return np.asarray(found.reshape(2, *i.shape, -1, CELL // _ROW).mean(axis=4))


def _scores(
    signal: Complex,
    bounds: Floats,
    pilots: tuple[np.ndarray, np.ndarray],
    axis: int,
    thickness: float,
    slopes: Doubles,
    rows: int,
) -> Floats:
    """S, as (slope, inline pilot, crossline pilot, row)."""
    margin = math.ceil(slopes[-1] * max(_LAGS) / 2) + 1
    heights = np.arange(-margin * _FINE, (_ROW * rows + margin) * _FINE) / _FINE
    centres = _ROW * np.arange(rows) + (_ROW - 1) / 2 + margin

    def traces(cells: np.ndarray) -> Complex:
        place = (cells, pilots[1]) if axis == 0 else (pilots[0], cells)
        top, base = bounds[:, *place, None]
        samples = (top + heights / thickness * (base - top)).astype(np.float32)
        z = resample(signal[place].real, samples) + 1j * resample(signal[place].imag, samples)
        return np.asarray(z / np.sqrt(np.abs(z) ** 2 + 1))

    scores = np.zeros((slopes.size, *pilots[0].shape, rows), np.float32)
    for lag in _LAGS:
        for offset in (-1, 1):
            first = (pilots[axis] - lag // 2 + offset).clip(0, signal.shape[axis] - 1 - lag)
            near, far = traces(first), traces(first + lag).conj()
            for score, slope in zip(scores, slopes, strict=True):
                a, b = np.rint(_FINE * (centres + np.c_[[-0.5, 0.5]] * slope * lag)).astype(int)
                score += (near[..., a] * far[..., b]).real
    window = tuning.SLANT_APERTURE, tuning.SLANT_APERTURE, _WINDOW
    fold = smooth(np.full_like(scores[0], 2 * len(_LAGS)), window)
    return np.array([smooth(score, window) / fold for score in scores])


def _best_slopes(scores: Floats, slopes: Doubles) -> Floats:
    """The mean slope (inline pilot, crossline pilot, row) of the paths that score best."""
    by_row = np.moveaxis(scores, 3, 0)
    through = _accumulate(by_row) + _accumulate(by_row[::-1])[::-1] - by_row
    weight = np.exp((through - through.max(axis=1, keepdims=True)) / _SOFTNESS)
    mean = np.einsum("rsix,s->ixr", weight, slopes) / np.moveaxis(weight.sum(axis=1), 0, 2)
    return np.asarray(mean, np.float32)


def _accumulate(scores: Floats) -> Floats:
    """The best total to each (row, slope, ...), of paths that start parallel to the bound."""
    changes = np.arange(-_LARGEST_CHANGE, _LARGEST_CHANGE + 1)
    gains: Array = (-_CHANGE_COST * changes**2)[:, None, None]
    totals = scores.copy()
    totals[0] -= _CHANGE_COST * (np.arange(_SLOPES) - _SLOPES // 2)[:, None, None] ** 2
    for above, row in pairwise(totals):
        row += ndimage.grey_dilation(above, structure=gains, mode="nearest")
    return totals
