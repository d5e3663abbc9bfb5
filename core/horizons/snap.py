"""Moving picks on to an event of the waveform."""

from dataclasses import replace
from enum import StrEnum

import numpy as np

from ..slopes.period import dominant_period
from ..survey import Floats, Indices, Mask, Volume
from .best_path import best_lags
from .horizon import Horizon
from .windows import vertex, windows

LAGS = 12  # to a period
REACH = 0.75  # periods above and below a pick
_STIFFNESS = 0.5  # the cost of a step of one lag; a trace on a strong event gains about 1
_PULL = 0.6  # the cost, on each trace, of lying at the end of the reach
_DETAIL = 3  # lags from the path, within which a pick goes to the event on its trace
_FORBIDDEN = 1000.0
_PROBES = 2000


class Event(StrEnum):
    """A place on the waveform. A peak is a positive value, however the display is flipped."""

    PEAK = "peak"
    TROUGH = "trough"
    FALLING_ZERO = "zero crossing, + to -"
    RISING_ZERO = "zero crossing, - to +"

    @property
    def sign(self) -> int:
        """The factor that turns it into a peak or a falling zero crossing."""
        return 1 if self in (Event.PEAK, Event.FALLING_ZERO) else -1

    @property
    def is_extremum(self) -> bool:
        return self in (Event.PEAK, Event.TROUGH)


def snap_horizon(volume: Volume, horizon: Horizon, event: Event) -> Horizon:
    """The horizon on the best continuous such event near it. Gaps and manual picks stay."""
    traces = np.arange(horizon.z.size).reshape(horizon.z.shape)
    return replace(horizon, z=snap_picks(volume, traces, horizon.z, event, horizon.manual_picks))


def snap_picks(
    volume: Volume,
    traces: Indices,
    z: Floats,
    event: Event,
    fixed: Mask | None = None,
    reach: float = REACH,
) -> Floats:
    """Picks `z`, in time or depth, moved on to the best continuous event within `reach` periods.

    `traces` are flat indices into (inline, crossline). All three arrays have two axes, along which
    neighbours lie side by side: a part of the map, or one row for a path. NaN stays NaN, and the
    event must pass through the `fixed` picks, which do not move.

    A window is flattened on the picks, and the path through it is that of least

        sum  -tanh(strength / rms) + pull (lag / reach)^2 + stiffness (change of lag)^2.

    Each pick then goes to the exact event on its trace, if there is one within a quarter period of
    the path. So the path chooses the reflection, and the traces give the detail.
    """
    axis, lag = volume.geometry.z, dominant_period(volume) / LAGS
    most = round(reach * LAGS)
    steps = np.arange(-most - 1, most + 2)
    samples = axis.index(z)
    strength = event_strength(windows(volume, traces, samples, steps * lag), event)
    rms = np.sqrt(np.einsum("...k,...k", strength, strength) / strength.shape[-1])[..., None]
    cost = -np.tanh(strength / np.maximum(rms, np.float32(1e-30)))
    # Of two events that are equally good, the upper one wins on every trace.
    cost += np.float32(_PULL * ((steps[1:-1] + 0.01) / most) ** 2)
    cost[np.isnan(z)] = 0
    if fixed is not None:
        cost[fixed] = _FORBIDDEN * (steps[1:-1] != 0)
    samples += (best_lags(cost, _STIFFNESS) - most) * lag
    near = windows(volume, traces, samples, np.arange(-_DETAIL - 1, _DETAIL + 2) * lag)
    samples += _nearest_offset(near, event) * lag
    snapped = axis.value(samples.clip(0, axis.count - 1)).astype(np.float32)
    return snapped if fixed is None else np.where(fixed, z, snapped)


def event_strength(wave: Floats, event: Event) -> Floats:
    """A waveform (..., lag), without its two ends, changed so that such events are its peaks."""
    if event.is_extremum:
        return wave[..., 1:-1] * np.float32(event.sign)
    return (wave[..., :-2] - wave[..., 2:]) * np.float32(event.sign * LAGS / (4 * np.pi))


def event_along(volume: Volume, traces: Indices, z: Floats) -> Event:
    """The kind of event that picks follow most closely, from the stack of their waveforms."""
    picked = np.flatnonzero(np.isfinite(z))
    picked = picked[:: 1 + picked.size // _PROBES]
    offsets = np.arange(-1, 2) * dominant_period(volume) / LAGS
    samples = volume.geometry.z.index(z.ravel()[picked])
    stack = windows(volume, traces.ravel()[picked], samples, offsets).sum(axis=0)
    # Few horizons are picked on a zero crossing, so one has to be twice as clear.
    return max(Event, key=lambda e: float(event_strength(stack, e)[0]) * (1 + e.is_extremum))


def _nearest_offset(wave: Floats, event: Event) -> Floats:
    """Lags from the middle of a waveform (..., lag) down to the nearest event; 0 with none."""
    wave = wave * np.float32(event.sign)
    before, at, after = wave[..., :-2], wave[..., 1:-1], wave[..., 2:]
    steps, extremum = np.arange(at.shape[-1]) - at.shape[-1] // 2, event.is_extremum
    found = (at > 0) & ((at >= before) & (at > after) if extremum else after <= 0)
    by_distance = np.argsort(np.abs(steps + (0 if extremum else 0.5)), kind="stable")
    best = by_distance[found[..., by_distance].argmax(axis=-1)][..., None]
    before, at, after = (np.take_along_axis(a, best, -1)[..., 0] for a in (before, at, after))
    fraction = vertex(before, at, after) if extremum else at / np.where(at > after, at - after, 1)
    return np.where(found.any(axis=-1), steps[best[..., 0]] + fraction, 0).astype(np.float32)
