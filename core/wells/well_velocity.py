"""A depth model from the wells' interval velocities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..survey import AnyVolume, Axis, Doubles, Floats, Indices, StratalError
from ..survey.computed import by_trace
from .painting import WellProfile, blend
from .placement import PlacedWell
from .velocity import DepthModel, integral, time_axis


def well_model(wells: Sequence[PlacedWell], rgt: AnyVolume) -> DepthModel:
    """Depths from the wells' interval velocities, painted along the RGT.

    A bed is faster where it is buried deeper, so ln v = f(RGT) + k t. The gradient k is fitted to
    the differences between the wells in each bed, and f is painted. Above the record, the relief of
    the horizons fades to nothing at time zero.
    """
    axis = time_axis(rgt.geometry)
    rgt = _continued_upwards(rgt, axis)
    edges = axis.value(np.arange(axis.count + 1) - 0.5)
    profiles, starts = [], []
    for placed in wells:
        if not (curve := placed.well.time_depth):
            continue
        velocity = np.log(curve.velocities(edges))
        measured = np.where(axis.values <= curve.twt[-1] + axis.step, velocity, np.nan)
        if profile := WellProfile.of(placed, rgt, measured):
            profiles.append(profile)
            # The depth at the first time belongs to no bed, so it is the same at every age.
            start = curve.depth(axis.first), 1, profile.x[0], profile.y[0], axis.first
            starts.append(
                WellProfile(placed.name, np.r_[-1e9, 1e9], *np.outer(np.array(start), [1, 1]))
            )
    if not profiles:
        raise StratalError("No well in the survey has checkshots or a sonic; give a velocity.")
    gradient = _compaction(profiles)
    profiles = [replace(each, values=each.values - gradient * each.z) for each in profiles]

    def columns(i: Indices, x: Indices) -> Doubles:
        ages = rgt.data[i, x]
        velocity = np.exp(blend(profiles, rgt.geometry, i, x, ages) + gradient * axis.values)
        return (
            blend(starts, rgt.geometry, i, x, ages[:, :1]) + integral(velocity, axis.values) / 2000
        )

    names = ", ".join(profile.name for profile in profiles)
    return DepthModel(axis, columns, f"the interval velocities of {names}, painted along the RGT")


def _compaction(profiles: Sequence[WellProfile]) -> float:
    """The slope of ln v against time within beds, from 0 up to its slope down the wells."""
    ages = profiles[0].ages
    weights, values, times = (
        np.array([np.interp(ages, each.ages, getattr(each, name), 0, 0) for each in profiles])
        for name in ("weights", "values", "z")
    )

    def slope(axis: int) -> float:
        total = weights.sum(axis, keepdims=True) + 1e-12
        v, t = (
            each - (weights * each).sum(axis, keepdims=True) / total for each in (values, times)
        )
        # Wells that meet the beds at nearly one time say nothing of it; 10 ms damps those.
        return float((weights * v * t).sum() / (weights * (t**2 + 10**2) + 1e-12).sum())

    return min(max(slope(0), 0), max(slope(1), 0))


def _continued_upwards(rgt: AnyVolume, axis: Axis) -> AnyVolume:
    z = rgt.geometry.z
    above = axis.values[: axis.count - z.count]

    def traces(i: Indices, x: Indices, samples: Indices) -> Floats:
        ages = rgt.data[i, x]
        relief = np.maximum(ages[:, :1] - z.first, -0.9 * z.first) * above / max(z.first, 1)
        top = np.minimum(above + relief, ages[:, :1] - 0.01 * (z.first - above))
        return np.hstack([top, ages], dtype=np.float32)[:, samples]

    return by_trace(traces, replace(rgt.geometry, z=axis), rgt.live) if above.size else rgt
