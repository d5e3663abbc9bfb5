"""Loops that will not close, as places to check.

Where the other ways round a loop disagree with a stretch of a line by about a cycle, the closure
has moved that stretch's horizons onto another reflection. The place is where it did so, and the two
choices are the reflection that closes the loop and the one that the line alone would follow.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import signal

from ..flatten.review import Choice, Place
from ..flatten.strata import Strata
from ..survey import Floats, Point, Volume
from ..survey.sinc import resample
from .closure import Closure, Station

LEAST_MISCLOSURE = 0.5  # periods
_SIDE = 64  # traces from the place to those that are compared
_APART = 4.0  # periods between two places on one stretch
_WINDOW = 2.0  # periods above and below a reflection, over which waveforms are compared
_EDGE = 1.5  # periods from the ends of the record, within which a tie mends nothing


@dataclass(frozen=True)
class LoopPlace(Place):
    """`misclosure` is how far below the horizon the line alone would arrive, in ms or m."""

    misclosure: float


def loop_places(closure: Closure, line: int, volume: Volume, strata: Strata) -> list[Place]:
    """Those on one line, whose closed horizons are `strata`, in the line's own terms."""
    stretches = pairwise(closure.stations[line])
    found = (
        _place(closure, volume, strata, ends, level)
        for ends in stretches
        for level in _worst_levels(closure, *ends)
    )
    return [place for place in found if place]


def _worst_levels(closure: Closure, first: Station, last: Station) -> Iterator[int]:
    """In each package that does not close, the horizon that is clearest on this stretch."""
    profile, size = closure.profiles[first.line], np.abs(closure.misclosure(first, last))
    if int(first.trace) < int(last.trace):
        clarity = profile.clarity(first.trace, last.trace, closure.ages(first))
        score = clarity * (size > LEAST_MISCLOSURE * closure.period)
        if not (score.any() and closure.network.is_on_loop(first.node, last.node)):
            return
        depths, taken = closure.z[first.node], list[float]()
        for level in sorted(signal.find_peaks(score)[0], key=lambda level: -score[level]):
            if all(abs(depths[level] - z) > _APART * closure.period for z in taken):
                taken.append(depths[level])
                yield int(level)


def _place(
    closure: Closure, volume: Volume, strata: Strata, ends: tuple[Station, Station], level: int
) -> LoopPlace | None:
    """None if either side is dead, or too near the ends of the record."""
    geometry, z, profile = volume.geometry, volume.geometry.z, closure.profiles[ends[0].line]
    first, last = (int(station.trace) for station in ends)
    middle = first + 1 + int(np.searchsorted(closure.shares(*ends)[:, level], 0.5))
    traces = np.array([max(middle - _SIDE, first), middle, min(middle + _SIDE, last)])
    period = closure.period / z.step
    near = strata.positions[0, traces[0], level] + period * np.linspace(-0.5, 0.5, 21, dtype="f")
    top = near[np.abs(resample(volume.data[0, traces[0]], near)).argmax()]
    samples = strata.samples(0, traces, strata.trace_ages(0, traces[0], top))[:, 0]
    alone = z.index(np.interp(z.value(top), profile.z[traces[0]], profile.z[traces[2]]))
    samples = np.r_[samples, alone]
    traces = traces[[0, 1, 2, 2]]
    inside = (_EDGE * period <= samples) & (samples <= z.count - 1 - _EDGE * period)
    waves = _waveforms(volume.data[0, traces], samples.astype(np.float32), period)
    if not (inside.all() and waves[[0, 2, 3]].any(axis=1).all()):
        return None
    if abs(samples[3] - samples[2]) < LEAST_MISCLOSURE * period / 2:  # it is drift, and no skip
        return None
    start, centre, *choices = (
        Point(geometry.inlines.first, float(geometry.crosslines.value(x)), float(z.value(sample)))
        for x, sample in zip(traces, samples, strict=True)
    )
    closing, alone_correlation = (float(waves[0] @ waves[n]) for n in (2, 3))
    clarity = float(profile.clarity(first, last, closure.ages(ends[0]))[level])
    return LoopPlace(
        centre,
        start,
        (Choice(choices[0], closing), Choice(choices[1], alone_correlation)),
        0.0,
        clarity * float(np.exp(alone_correlation - closing)),
        float(closure.misclosure(*ends)[level]),
    )


def _waveforms(traces: Floats, samples: Floats, period: float) -> Floats:
    """Tapered windows (trace, n) of unit length, about one sample of each trace."""
    lags = np.linspace(-_WINDOW * period, _WINDOW * period, 41, dtype=np.float32)
    waves = resample(traces, samples[:, None] + lags) * np.hanning(lags.size)
    return np.asarray(waves / (np.linalg.norm(waves, axis=1, keepdims=True) + 1e-300), np.float32)
