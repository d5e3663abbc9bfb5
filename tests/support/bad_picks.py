"""Horizons with mistakes put in, and the scores of a check that should find them.

Picks are maps (inline, crossline) in samples, with NaN where there is none.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from stratal.core import Horizon, check_horizon
from support.cases.score import surface

LAYOUTS = ("dense", "large", "grid", "inlines", "few lines", "every 3rd")
SKIP_LENGTHS = (20, 40, 80, 130, 200)  # traces


class Score(NamedTuple):
    """Percentages: of bad picks flagged, of good picks flagged, of bad picks that Mend all mends,
    and of good picks that it moves.
    """

    found: float
    false: float
    mended: float
    moved: float


def checked(volume, strata, picks, **options):
    z = volume.geometry.z.value(picks).astype(np.float32)
    return check_horizon(volume, strata, Horizon("H", z, volume.geometry), **options)


def score(findings, true, bad, tolerance=1):
    """A bad pick is mended if it ends within `tolerance` samples of the `true` one."""
    horizon, mended = findings.horizon, findings.mend().z
    good = np.isfinite(horizon.z) & ~bad
    right = np.abs(horizon.geometry.z.index(mended) - true) <= tolerance
    shares = findings.suspect[bad], findings.suspect[good], right[bad], (mended != horizon.z)[good]
    return Score(*(100 * float(share.mean()) if share.size else np.nan for share in shares))


def spoil(true, cycle, layout, rng):
    """Picks on a layout with patches and lines moved by `cycle` samples, and which are bad."""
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


def local_cycle(volume, picks):
    """The period in samples of the mean frequency within 16 samples of the picks."""
    i, x = np.nonzero(np.isfinite(picks))
    around = np.rint(picks[i, x]).astype(int)[:, None] + np.arange(-16, 17)
    windows = volume.data[i[:, None], x[:, None], around.clip(0, volume.data.shape[2] - 1)]
    power = (np.abs(np.fft.rfft(windows * np.hanning(33), 256)) ** 2).mean(axis=0)
    return power.sum() / (power @ np.fft.rfftfreq(256))


def skip_on_line(true, line, length, cycle, rng, ramp=1):
    """So many picks of a `line` (an index of the map) moved up or down by `cycle` samples.

    The skip takes under half of the line, and is reached over `ramp` picks at each end.
    """
    picked = np.flatnonzero(np.isfinite(true[line]))
    length = min(length, picked.size // 2 - 10)
    along = np.arange(picked.size) - rng.integers(picked.size - length)
    share = np.zeros(true.shape)
    share[line][picked] = (np.minimum(along + 1, length - along) / ramp).clip(0, 1)
    return true + share * cycle * rng.choice([-1, 1]), share > 0.5


def across_faults(age, level):
    """For each fault of a generated basin: a horizon carried straight across it.

    Beyond the fault, on its smaller side, the picks follow the reflection that lies opposite.
    """
    true = surface(age, level)
    (ni, nx), middle = true.shape, true.shape[0] // 2
    steep = ndimage.gaussian_filter1d(np.abs(np.nan_to_num(np.gradient(true, axis=1))), 2)
    zones, count = ndimage.label(steep[middle] > 0.8)
    x = np.arange(nx)
    for (place,) in ndimage.maximum_position(steep[middle], zones, range(1, count + 1)):
        way = 1 if place > nx / 2 else -1
        near, far = place - 7 * way, place + 7 * way
        if not 30 < place < nx - 30 or abs(true[middle, far] - true[middle, near]) < 6:
            continue
        wrong = np.interp(true[middle, near], np.arange(age.shape[2]), age[middle, far])
        fault = (steep * (np.abs(x - place) < 20)).argmax(axis=1)[:, None]
        ends = [
            z[np.arange(ni)[:, None], fault + k * way]
            for z, k in ((true, -7), (surface(age, wrong), 7))
        ]
        beyond = (way * (x - fault) + 7) / 14
        picks = np.where(beyond <= 0, true, surface(age, wrong))
        picks = np.where((beyond > 0) & (beyond < 1), ends[0] + beyond * (ends[1] - ends[0]), picks)
        if np.isfinite(picks).all():
            yield picks


def across_penobscot_fault(line):
    """Three ways to miss the fault on Penobscot crossline 1155, whose throw is 17 samples."""
    true, fault = line.horizons[:1].astype(float), 386
    beyond, tracked = np.arange(true.size) >= fault, true.copy()
    for x in range(fault, true.size):
        at = round(tracked[0, x - 1])
        peak = at - 1 + line.amplitude[x - 2 : x + 3, at - 1 : at + 2].mean(axis=0).argmax()
        tracked[0, x] = (tracked[0, x - 1] + peak) / 2
    return {
        "tracked along the peak opposite": tracked,
        "parallel to the true horizon": np.where(beyond, np.maximum(true + 17.5, 240), true),
        "ruled flat": np.where(beyond, 240, true),
    }
