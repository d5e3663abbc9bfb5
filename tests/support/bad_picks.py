"""True horizons with mistakes put in, and the score of a check that should find them."""

from typing import NamedTuple

import numpy as np

LAYOUTS = ("dense", "large", "grid", "inlines", "few lines", "every 3rd")


class Score(NamedTuple):
    """Percentages: of bad picks flagged, of good picks flagged, of suggestions within a sample."""

    found: float
    false: float
    mended: float


def surface(age, value):
    """The fractional sample (inline, crossline) at which an age volume reaches a value."""
    below = (age < value).sum(axis=2, keepdims=True).clip(1, age.shape[2] - 1)
    top, base = (np.take_along_axis(age, k, 2)[..., 0] for k in (below - 1, below))
    return below[..., 0] - 1 + (value - top) / np.maximum(base - top, 1e-6)


def spoil(true, cycle, layout, rng):
    """Picks in samples, NaN off the layout, with patches and lines moved by `cycle` samples."""
    ni, nx = true.shape
    i, x = np.indices(true.shape)
    shift = np.zeros(true.shape)
    side = np.sqrt(ni * nx)
    for share in (0.27, 0.12) if layout == "large" else (0.12, 0.08, 0.05, 0.03, 0.015):
        inside = np.hypot(i - rng.integers(ni), x - rng.integers(nx)) <= share * side
        shift[inside] = rng.choice([-1, 1])
    step = {"grid": 16, "inlines": 10, "few lines": min(ni, nx) // 3, "every 3rd": 3}.get(layout, 1)
    rows, columns = i % step == 0, x % step == 0
    picked = {"inlines": rows, "every 3rd": rows & columns}.get(layout, rows | columns)
    shift[step * rng.integers(ni // step)] = rng.choice([-1, 1])
    if layout not in ("inlines", "few lines"):
        shift[:, step * rng.integers(nx // step)] = rng.choice([-1, 1])
    return np.where(picked, true + cycle * shift, np.nan), picked & (shift != 0)


def score(findings, true, bad):
    suggested = findings.horizon.geometry.z.index(findings.suggested)
    good = np.isfinite(suggested) & ~bad
    shares = findings.suspect[bad], findings.suspect[good], np.abs(suggested - true)[bad] <= 1
    return Score(*(100 * float(share.mean()) for share in shares))
