"""From all the horizons of a survey to single ones that are worth keeping."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..faults.weights import FULL, Weights
from ..flatten.strata import Strata
from ..slopes.period import dominant_period
from ..survey import Floats, Mask, Volume
from ..survey.cells import CellField
from ..survey.sinc import resample
from .horizon import Horizon
from .probe import values_at
from .snap import Event, snap_horizon
from .spread import local_median

_STEP = 0.12  # periods from trace to trace, beyond the dip around, that mark a fault
_FAULT_LIKELIHOOD = 0.7  # above which a detected fault makes a gap
_PROBES = 3000
_APART = 1.5  # periods: nearer events are lobes of one reflection
_WEAKEST = 0.25  # of the strongest


class Major(NamedTuple):
    """A strong, continuous reflector. `strength` is 1 for the strongest."""

    age: float
    event: Event
    strength: float


def keep_horizon(
    volume: Volume,
    strata: Strata,
    age: float,
    name: str,
    *,
    snap: Event | None = None,
    weights: Weights | None = None,
    detected: CellField | None = None,
    fault_gaps: bool = True,
) -> Horizon:
    """The horizon of one RGT, with gaps at dead traces and, unless told otherwise, at faults."""
    horizon = Horizon(name, strata.horizon(age), volume.geometry)
    if fault_gaps:
        gaps = on_faults(volume, horizon.z, weights, detected)
        horizon = replace(horizon, z=np.where(gaps, np.float32(np.nan), horizon.z))
    return snap_horizon(volume, horizon, snap) if snap else horizon


def on_faults(
    volume: Volume, z: Floats, weights: Weights | None = None, detected: CellField | None = None
) -> Mask:
    """Where a horizon is in a marked fault or, unless erased, in a detected one or at a step."""
    axis = volume.geometry.z
    samples = axis.index(z).astype(np.float32)
    least = _STEP * dominant_period(volume)
    gaps = _at_steps(samples, least) | _at_steps(samples.T, least).T
    if detected is not None:
        i, x = np.indices(z.shape)
        gaps |= values_at(detected, i, x, samples[..., None])[..., 0] > _FAULT_LIKELIHOOD
    if weights is not None:
        nearest = np.rint(np.nan_to_num(samples)).clip(0, axis.count - 1).astype(np.intp)
        marks = np.take_along_axis(weights.marks, nearest[..., None], -1)[..., 0]
        gaps = (gaps & (marks > -FULL // 2)) | (marks > FULL // 2)
    return np.asarray(gaps & np.isfinite(z))


def _at_steps(samples: Floats, least: float) -> Mask:
    """The traces on both sides of each step along the second axis."""
    if samples.shape[1] < 3:
        return np.zeros(samples.shape, bool)
    dip = np.diff(samples)
    steps = np.pad(np.abs(dip - local_median(dip, (1, 15))) > least, ((0, 0), (1, 1)))
    return np.asarray(steps[:, 1:] | steps[:, :-1])


def major_horizons(volume: Volume, strata: Strata, count: int = 8) -> list[Major]:
    """Up to `count` of the strongest continuous reflectors, from the top down.

    They are the largest peaks and troughs in the stack of the flattened survey, where a reflector
    adds up only as far as it extends and keeps its sign.
    """
    z, live = volume.geometry.z, np.flatnonzero(volume.live)
    if not live.size:
        return []
    probes = np.random.default_rng(0).choice(live, min(_PROBES, live.size), replace=False)
    i, x = np.divmod(probes, volume.live.shape[1])
    ends = strata.trace_ages(i, x, [0, z.count - 1])
    period = dominant_period(volume) * z.step
    ages = np.arange(ends.min(), ends.max(), period / 16)
    traces = volume.data[i, x]
    samples = strata.samples(i, x, ages)
    flat = resample(traces - traces.mean(axis=1, keepdims=True), samples)
    edge = period / z.step / 2  # an event that the record cuts off is no reflector
    flat[(samples < edge) | (samples > z.count - 1 - edge)] = 0
    bright = np.percentile(np.abs(traces), 99.5)  # so that one bright spot cannot win
    stack = flat.clip(-bright, bright).mean(axis=0)
    size = np.abs(stack)
    turns = 1 + np.flatnonzero((size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:]))
    majors: list[Major] = []
    for k in turns[np.argsort(-size[turns])]:
        strength = float(size[k] / size[turns].max())
        if len(majors) >= count or strength < _WEAKEST:
            break
        if all(abs(ages[k] - other.age) > _APART * period for other in majors):
            majors.append(
                Major(float(ages[k]), Event.PEAK if stack[k] > 0 else Event.TROUGH, strength)
            )
    return sorted(majors)
