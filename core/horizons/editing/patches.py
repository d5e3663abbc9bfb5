"""Edits of the picks in an area: a mask (inline, crossline), from a polygon or along a section."""

from dataclasses import replace

import numpy as np

from ...slopes.period import dominant_period
from ...survey import Mask, StratalError, Volume
from ..horizon import Horizon
from ..snap import LAGS, Event, event_strength, snap_picks
from ..windows import windows
from .areas import bounding_window, traces_in

_FURTHEST = 4  # periods to the next event
_PROBES = 3000
_SETTLING = 0.4  # periods that a moved pick may go on to meet its event
_SWEEPS = 8  # each adds half a trace squared to the variance of the smoothing


def erase_picks(horizon: Horizon, area: Mask) -> Horizon:
    """The horizon with a gap in the area."""
    z = np.where(area, np.float32(np.nan), horizon.z)
    return replace(horizon, z=z, manual=horizon.manual_picks & ~area)


def move_to_next_event(
    volume: Volume, horizon: Horizon, area: Mask, event: Event, *, down: bool
) -> Horizon:
    """The picks in the area on the next such event below or above. They become manual picks.

    The next event is found in the stack of the patch's waveforms, so the patch moves as one piece,
    and is then snapped. Picks that this takes off the record are dropped.
    """
    area = _picked(horizon, area)
    axis, lag = volume.geometry.z, dominant_period(volume) / LAGS
    probes = np.flatnonzero(area)[:: 1 + int(area.sum()) // _PROBES]
    steps = np.arange(-_FURTHEST * LAGS, _FURTHEST * LAGS + 1)
    waves = windows(volume, probes, axis.index(horizon.z.ravel()[probes]), steps * lag)
    stack = event_strength(waves.mean(axis=0), event)
    peaks = steps[2:-2][(stack[1:-1] > stack[:-2]) & (stack[1:-1] >= stack[2:])]
    # A patch within a quarter period of an event is on it.
    beyond = peaks[peaks > LAGS / 4] if down else peaks[peaks < -LAGS / 4][::-1]
    if not beyond.size:
        side = "below" if down else "above"
        raise StratalError(f"There is no {event} just {side} these picks; draw them instead.")
    window = bounding_window(area, 0)
    moved = np.where(area, horizon.z + np.float32(beyond[0] * lag * axis.step), np.nan)[window]
    moved[~axis.covers(moved)] = np.nan
    z = horizon.z.copy()
    snapped = snap_picks(volume, traces_in(window, z.shape), moved, event, reach=_SETTLING)
    z[area] = snapped[area[window]]
    return replace(horizon, z=z, manual=horizon.manual_picks | area)


def smooth_picks(horizon: Horizon, area: Mask) -> Horizon:
    """The picks in the area, manual ones too, smoothed over about two traces each way.

    A pick is repeatedly averaged with its two neighbours on each axis, where it has both. So a
    plane is not changed, nothing crosses a gap, and the patch meets the picks round it.
    """
    area = _picked(horizon, area)
    window, z = bounding_window(area, 1), horizon.z.copy()
    for _ in range(_SWEEPS):
        for part, free in (z[window], area[window]), (z[window].T, area[window].T):
            bend = part[:-2] - 2 * part[1:-1] + part[2:]
            part[1:-1] += np.where(free[1:-1] & np.isfinite(bend), bend / 4, 0)
    return replace(horizon, z=z)


def _picked(horizon: Horizon, area: Mask) -> Mask:
    picked: Mask = area & np.isfinite(horizon.z)
    if not picked.any():
        raise StratalError(f"{horizon.name} has no picks there; select a part that has some.")
    return picked
