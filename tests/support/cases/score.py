"""Scores of an RGT volume against true horizons. They share no code with the product.

A true horizon is compared with the RGT surface through the median RGT on it, so a score depends
neither on the units of RGT nor on the reference trace. Volumes are (inline, crossline, sample), and
horizons are (inline, crossline) fractional samples.
"""

from typing import NamedTuple

import numpy as np

EDGE = 12  # samples at the top and the bottom of the record that are not scored
WORST = 20  # samples: the most that an error counts for, and the error of a missing pick


class Accuracy(NamedTuple):
    within_one: float  # percent of picks within one sample of the truth
    mean_error: float  # samples


def surface(volume, value):
    """The horizon on which each trace first passes `value`; NaN where it does not."""
    below = np.argmax(volume > value, axis=2)
    lower = np.take_along_axis(volume, below[..., None], 2)[..., 0]
    upper = np.take_along_axis(volume, np.maximum(below - 1, 0)[..., None], 2)[..., 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(below > 0, below - (lower - value) / (lower - upper), np.nan)


def sample(volume, horizon):
    """The volume on a horizon, by linear interpolation down each trace."""
    horizon = np.clip(np.nan_to_num(horizon), 0, volume.shape[2] - 1.001)
    top = horizon.astype(int)[..., None]
    upper, lower = (np.take_along_axis(volume, k, 2)[..., 0] for k in (top, top + 1))
    return upper + (horizon - top[..., 0]) * (lower - upper)


def errors_on(rgt, horizon, scored):
    """The absolute errors in samples, at the `scored` traces of one true horizon."""
    value = np.nanmedian(sample(rgt, horizon)[scored])
    errors = np.abs(surface(rgt, value) - horizon)[scored]
    return np.nan_to_num(errors, nan=WORST).clip(max=WORST)


def horizon_errors(rgt, age, scored):
    """The errors on every eighth horizon of the true `age`, if a quarter of it is `scored`."""
    errors, mask = [], scored.astype(np.float32)
    for level in np.arange(age.min(), age.max(), 8):
        horizon = surface(age, level)
        inside = (horizon > EDGE) & (horizon < age.shape[2] - EDGE) & (sample(mask, horizon) == 1)
        if inside.mean() > 0.25:
            errors.append(errors_on(rgt, horizon, inside))
    return np.concatenate(errors)


def score(rgt, age, scored):
    """The accuracy on a sharp cube."""
    errors = horizon_errors(rgt, age, scored)
    return Accuracy(100 * float(np.mean(errors <= 1)), float(errors.mean()))
