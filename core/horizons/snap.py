"""Moving a horizon on to an event of the waveform."""

from dataclasses import replace
from enum import StrEnum

import numpy as np
from scipy import ndimage

from ..slopes.period import dominant_period
from ..survey import Floats, Volume
from .horizon import Horizon
from .spread import local_median
from .windows import vertex, windows_along

_STEPS = 16  # to a period
_BOXES = (0, 41, 11)  # traces, from the whole map down; each leaves the next little to do
_FURTHEST = 0.75  # periods that a pick follows its neighbours


class Event(StrEnum):
    """A place on the waveform. A peak is a positive value, however the display is flipped."""

    PEAK = "peak"
    TROUGH = "trough"
    FALLING_ZERO = "zero crossing, + to -"
    RISING_ZERO = "zero crossing, - to +"


def snap_horizon(volume: Volume, horizon: Horizon, event: Event) -> Horizon:
    """Move each pick to such an event: the nearest, unless its neighbours go to the next one.

    Picks move as their neighbours do, so that a horizon midway between two events does not flip
    from one to the other. Where the event fades, a pick keeps its neighbours' shift.
    """
    axis = volume.geometry.z
    period = dominant_period(volume)
    z = horizon.z
    for box in _BOXES:
        offsets = _offsets(volume, z, event, period, reach=0.75)
        z = z + _common_shift(offsets, period, box) * np.float32(axis.step)
    most = _FURTHEST * period * axis.step
    z = z.clip(horizon.z - most, horizon.z + most)
    nearest = _offsets(volume, z, event, period, reach=0.4)
    z = z + np.nan_to_num(local_median(nearest, (5, 5))) * np.float32(axis.step)
    z += np.nan_to_num(_offsets(volume, z, event, period, reach=0.25)) * np.float32(axis.step)
    return replace(horizon, z=z.clip(axis.first, axis.last))


def _common_shift(offsets: Floats, period: float, box: int) -> Floats:
    """The mean of offsets in a box of traces, as phases: half a cycle up is half a cycle down."""
    phase = np.float32(2 * np.pi / period) * offsets
    parts = [np.nan_to_num(part(phase)) for part in (np.sin, np.cos)]
    if box:
        parts = [ndimage.uniform_filter(ndimage.uniform_filter(part, box), box) for part in parts]
    sine, cosine = (part if box else part.mean() for part in parts)
    return np.asarray(np.arctan2(sine, cosine) * period / (2 * np.pi), np.float32)


def _offsets(volume: Volume, z: Floats, event: Event, period: float, reach: float) -> Floats:
    """Samples down to the nearest event within `reach` periods; NaN if there is none."""
    steps = np.arange(-round(reach * _STEPS) - 1, round(reach * _STEPS) + 2)
    wave = windows_along(volume, z, steps * period / _STEPS)
    if event in (Event.TROUGH, Event.RISING_ZERO):
        wave *= -1
    before, at, after = wave[..., :-2], wave[..., 1:-1], wave[..., 2:]
    extreme = event in (Event.PEAK, Event.TROUGH)
    found = (at > 0) & ((at >= before) & (at > after) if extreme else after <= 0)
    by_distance = np.argsort(np.abs(steps[1:-1] + (0 if extreme else 0.5)), kind="stable")
    best = by_distance[found[..., by_distance].argmax(axis=-1)][..., None]
    before, at, after = (np.take_along_axis(a, best, -1)[..., 0] for a in (before, at, after))
    fraction = vertex(before, at, after) if extreme else at / np.where(at > after, at - after, 1)
    offsets = (steps[1:-1][best[..., 0]] + fraction) * period / _STEPS
    return np.where(found.any(axis=-1), offsets, np.nan).astype(np.float32)
