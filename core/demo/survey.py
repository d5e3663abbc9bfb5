"""The demo survey: folds, two faults, an unconformity, and a channel that a time slice hides."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..survey import (
    SILENT,
    Axis,
    Doubles,
    Floats,
    Geometry,
    MapTransform,
    Progress,
    Volume,
    map_blocks,
)
from .geology import CHANNEL_AGE, SHAPE, UNCONFORMITY_AGE, channel_map, layers

GEOMETRY = Geometry(
    inlines=Axis(1001, 1, SHAPE[0]),
    crosslines=Axis(2001, 1, SHAPE[1]),
    z=Axis(800, 4, SHAPE[2], "ms"),
    # Bins of 25 m, turned by about 16 degrees.
    transform=MapTransform((420_000.0, 6_110_000.0), (-7.0, 24.0), (24.0, 7.0)),
)

_FREQUENCY = 0.125  # cycles a sample: 31 Hz
_FINE = 32  # entries of a well's trace for each sample
_AGES = np.arange(-40 * _FINE, 340 * _FINE) / _FINE
_SEED = 11
_SAND, _UNCONFORMITY = 2.3, 1.8  # the strengths of their reflections
_NOISE = 0.16
_AMPLITUDE = 2000


def demo_survey(*, progress: Progress = SILENT) -> Volume:
    """A small cube in time, which is the same on every call."""
    progress = progress.part(0, 1, "Making the demo survey")
    rng = np.random.default_rng(_SEED)
    series, facies = _beds(rng)
    common, east, west = (each.trace for each in series)
    channel = channel_map()
    data = _noise(rng)

    def beds(i: int, age: Floats) -> Floats:
        entry = np.rint((age - _AGES[0]) * _FINE).astype(np.intp)
        broad, fine = (side[i, :, None] for side in facies)
        return np.asarray(common[entry] + broad * east[entry] + fine * west[entry])

    def fill(start: int, stop: int) -> None:
        for i in range(start, stop):
            cover, basement = layers(i)
            sand = _SAND * channel[i, :, None] * _ricker(basement - CHANNEL_AGE)
            below = 0.5 + 0.5 * np.tanh(cover - UNCONFORMITY_AGE - 2)
            data[i] += (1 - below) * beds(i, cover) + below * (beds(i, basement) - sand)
            data[i] += _UNCONFORMITY * _ricker(cover - UNCONFORMITY_AGE)
            data[i] *= _AMPLITUDE

    map_blocks(fill, SHAPE[0], 10, progress)
    return Volume.from_array(data, GEOMETRY)


def reflections(i: int, x: int) -> tuple[Doubles, Doubles]:
    """The fractional sample and the strength of each reflection on a trace, from the top down."""
    series, facies = _beds(np.random.default_rng(_SEED))
    shares = 1, *(side[i, x] for side in facies)
    ages = np.concatenate([each.ages for each in series])
    strengths = np.concatenate([a * each.strengths for a, each in zip(shares, series, strict=True)])
    cover, basement = (each[x] for each in layers(i))

    def samples(age: Doubles, column: Floats) -> Doubles:
        return np.asarray(np.interp(age, column, np.arange(SHAPE[2]), np.nan, np.nan))

    surface, channel = (
        samples(np.r_[UNCONFORMITY_AGE], cover),
        samples(np.r_[CHANNEL_AGE], basement),
    )
    above, below = samples(ages, cover), samples(ages, basement)
    at = np.r_[np.where(above < surface, above, np.nan), np.where(below > surface, below, np.nan)]
    at = np.r_[at, surface, channel]
    strengths = np.r_[strengths, strengths, _UNCONFORMITY, -_SAND * channel_map()[i, x]]
    order = np.argsort(at)[: np.isfinite(at).sum()]
    return at[order], strengths[order]


class _Series(NamedTuple):
    """The ages and strengths of reflections, and the amplitude that they give at `_AGES`."""

    ages: Doubles
    strengths: Doubles
    trace: Floats


def _beds(rng: np.random.Generator) -> tuple[list[_Series], list[Floats]]:
    """Three series of reflections, and maps of how much of the last two each trace has."""
    series = [_series(rng) for _ in range(3)]
    return series, [0.16 * _smooth_map(rng, 22), 0.07 * _smooth_map(rng, 9)]


def _ricker(lag: Floats) -> Floats:
    square = np.minimum((np.pi * _FREQUENCY * lag) ** 2, 30)
    return np.asarray((1 - 2 * square) * np.exp(-square), np.float32)


def _series(rng: np.random.Generator) -> _Series:
    """Bright and quiet packages of beds, quietest round the channel."""
    tops = np.cumsum(rng.uniform(1.5, 4.5, 140)) + _AGES[0]
    strength = rng.choice([-1, 1], tops.size) * (
        0.35 + rng.exponential(0.6, tops.size).clip(0, 1.6)
    )
    for age in (CHANNEL_AGE, UNCONFORMITY_AGE):
        strength *= 1 - 0.75 * np.exp(-(((tops - age) / 5) ** 2))
    trace = _ricker((_AGES[:, None] - tops).astype(np.float32)) @ strength
    return _Series(tops, strength / trace.std(), np.asarray(trace / trace.std(), np.float32))


def _smooth_map(rng: np.random.Generator, radius: float) -> Floats:
    field = ndimage.gaussian_filter(rng.standard_normal(SHAPE[:2]), radius)
    return np.asarray((field - field.mean()) / field.std(), np.float32)


def _noise(rng: np.random.Generator) -> Floats:
    """Noise in the signal's band that is slightly coherent sideways, as migrated noise is."""
    noise = rng.standard_normal(SHAPE, np.float32)
    noise[1:] += 0.6 * noise[:-1]
    noise[:, 1:] += 0.6 * noise[:, :-1]
    noise = ndimage.convolve1d(noise, _ricker(1.2 * np.arange(-5, 6, dtype=np.float32)), axis=2)
    noise *= _NOISE / noise[0].std()
    return noise
