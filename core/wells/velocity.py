"""Depth as a function of two-way time on every trace, from a velocity."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from ..survey import (
    SILENT,
    AnyVolume,
    Axis,
    Doubles,
    Geometry,
    Indices,
    Progress,
    StratalError,
    Volume,
    map_blocks,
)
from ..survey.regrid import regridded
from .logs import bridged, unit_factor
from .placement import metres_in

VELOCITY_UNITS = ("m/s", "km/s", "ft/s")
_POSSIBLE = 200.0, 9000.0  # m/s, from a weathered layer to the mantle
_SAMPLES_PER_BLOCK = 500_000


class VelocityKind(StrEnum):
    """What a velocity v(t) means.

    With u the interval velocity and t the time from the datum, an average velocity is ∫ u dt / t,
    and the square of an RMS velocity is ∫ u² dt / t.
    """

    INTERVAL = "interval"
    AVERAGE = "average"
    RMS = "rms"

    @property
    def label(self) -> str:
        """The name in a sentence."""
        return "RMS" if self is VelocityKind.RMS else self.value


@dataclass(frozen=True, eq=False)
class DepthModel:
    """Depth below sea level against two-way time, on each trace of a survey.

    axis: the times at which depths are given, in ms.
    columns: gives depths (trace, time) in metres, for the array indices (i, x) of traces.
    description: the velocity and its kind, for the user.
    """

    axis: Axis
    columns: Callable[[Indices, Indices], Doubles]
    description: str

    def depths(self, i: Indices, x: Indices, twt: Doubles, progress: Progress = SILENT) -> Doubles:
        """Metres at the times `twt` (trace, n), in ms. Beyond `axis` the end velocities hold."""
        out = np.empty(twt.shape)

        def fill(start: int, stop: int) -> None:
            columns = self.columns(i[start:stop], x[start:stop])
            samples = self.axis.index(twt[start:stop])
            above = np.nan_to_num(samples).clip(0, self.axis.count - 2).astype(np.intp)
            upper, lower = (np.take_along_axis(columns, above + k, axis=1) for k in (0, 1))
            out[start:stop] = upper + (samples - above) * (lower - upper)

        map_blocks(fill, len(twt), max(1, _SAMPLES_PER_BLOCK // self.axis.count), progress)
        return out


def time_axis(geometry: Geometry) -> Axis:
    """A survey's times, continued up to time zero."""
    if geometry.is_depth:
        raise StratalError("The survey is in depth already; give one in time, or set --z-unit ms.")
    z = geometry.z
    above = max(int(z.first / z.step), 0)
    return Axis(z.first - above * z.step, z.step, max(z.count + above, 2), z.unit)


def velocity_model(
    velocity: AnyVolume | float,
    geometry: Geometry,
    kind: VelocityKind | str = VelocityKind.INTERVAL,
    *,
    unit: str = "m/s",
    datum: float = 0.0,
) -> DepthModel:
    """Depths from a velocity.

    velocity: a number, or a volume of any sampling against time, or against depth below the
        seismic datum. Above and below it, its end values hold; beside it there is no depth.
    geometry: the survey, in time.
    kind: "interval", "average" or "rms". RMS velocity is turned into interval velocity by Dix's
        equation, u² = d(v² t) / dt.
    unit: "m/s", "km/s" or "ft/s".
    datum: the height of time zero above sea level, in metres.
    """
    axis = time_axis(geometry)
    if kind not in list(VelocityKind) or unit not in VELOCITY_UNITS:
        raise StratalError(
            f"A velocity is interval, average or rms, in {', '.join(VELOCITY_UNITS)}; it cannot "
            f"be {kind} in {unit}."
        )
    kind, scale = VelocityKind(kind), unit_factor(unit)
    if not isinstance(velocity, Volume):
        column = _possible(np.array([[scale * velocity]]))[0] * axis.values / 2000 - datum
        constant = f"a constant velocity of {velocity:g} {unit}"
        return DepthModel(axis, lambda i, x: np.tile(column, (i.size, 1)), constant)
    z = velocity.geometry.z
    if velocity.geometry != (grid := replace(geometry, z=z)) or velocity.geometry.is_line:
        velocity = regridded(velocity, grid, band_limited=False)
    samples = velocity.data

    def columns(i: Indices, x: Indices) -> Doubles:
        functions = scale * np.asarray(samples[i, x], np.float64)
        functions[functions == 0] = np.nan  # muted like the seismic
        known, out = np.isfinite(functions), np.full((i.size, axis.count), np.nan)
        for n in np.flatnonzero(known.any(axis=1) & ~known.all(axis=1)):
            functions[n] = bridged(functions[n])
        if (rows := np.flatnonzero(known.any(axis=1))).size:
            twt, depth = _time_and_depth(_possible(functions[rows]), z, kind)
            out[rows] = [np.interp(axis.values, *pair) for pair in zip(twt, depth, strict=True)]
        return np.asarray(out - datum)

    return DepthModel(axis, columns, f"{kind.label} velocity in {unit}")


def _possible(velocity: Doubles) -> Doubles:
    slowest, fastest = _POSSIBLE
    if (odd := ~((slowest <= velocity) & (velocity <= fastest))).any():
        raise StratalError(
            f"The velocity has the value {velocity[odd][0]:g} m/s, and rocks have {slowest:g} to "
            f"{fastest:g} m/s; check it, or say what its unit is."
        )
    return velocity


def _time_and_depth(velocity: Doubles, z: Axis, kind: VelocityKind) -> tuple[Doubles, Doubles]:
    """Two-way ms and metres (trace, level) from the datum to far below velocities on `z`."""
    below = z.values > 0
    levels = np.r_[0, z.values[below]] * metres_in(z.unit)
    v = np.hstack([velocity[:, [z.nearest(0)]], velocity[:, below]])
    given = np.broadcast_to(levels, v.shape)
    if z.unit == "ms":
        twt, depth = given, _depths(v, levels, kind)
    elif kind == VelocityKind.RMS:
        raise StratalError("RMS velocity is read against time; give this one in time.")
    else:
        twt = 2000 * (levels / v if kind == VelocityKind.AVERAGE else integral(1 / v, levels))
        depth = given
    far = 1e5  # ms
    last = np.diff(depth[:, -2:]) / np.diff(twt[:, -2:]) if levels.size > 1 else v / 2000
    return np.hstack([twt, twt[:, -1:] + far]), np.hstack([depth, depth[:, -1:] + far * last])


def _depths(v: Doubles, twt: Doubles, kind: VelocityKind) -> Doubles:
    if kind == VelocityKind.INTERVAL:
        return np.asarray(integral(v, twt) / 2000)
    if kind == VelocityKind.AVERAGE:
        steps = np.diff(v * twt) / 2000
    else:
        squares = np.diff(v**2 * twt) / np.diff(twt)
        steps = np.sign(squares) * np.sqrt(np.abs(squares)) * np.diff(twt) / 2000
    if (steps <= 0).any():
        at = twt[1:][(steps <= 0).any(axis=0)][0]
        raise StratalError(
            f"The velocity falls too fast at {at:g} ms to be {kind.label} velocity; smooth it, or "
            f"say that it is interval velocity."
        )
    return np.hstack([np.zeros((len(v), 1)), steps.cumsum(axis=1)])


def integral(values: Doubles, levels: Doubles) -> Doubles:
    """By trapezoids along the last axis, from zero at the first level."""
    steps = (values[:, 1:] + values[:, :-1]) / 2 * np.diff(levels)
    return np.hstack([np.zeros((len(values), 1)), steps.cumsum(axis=1)])
