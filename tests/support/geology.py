"""Synthetic surveys whose age is known at every sample, and a score against it."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from stratal.core import Volume, Weights


class Case(NamedTuple):
    amplitude: np.ndarray
    age: np.ndarray  # in about samples
    scored: np.ndarray  # false beside a fault or an unconformity
    weights: np.ndarray  # 0 on a fault

    @property
    def volume(self):
        return Volume.from_array(self.amplitude)

    @property
    def marks(self):
        volume = self.volume
        return Weights.from_volume(volume.with_data(self.weights), volume.geometry)

    def depth(self, age, i, x):
        """The true fractional sample of an age on one trace."""
        return float(np.interp(age, self.age[i, x], np.arange(self.age.shape[2])))


def make(shape=(40, 64, 160), seed=0, *, noise=0.3, throw=0.0, lean=0.0, tilt=0.0):
    """Folds; a normal fault through the middle crossline; beds tilted below an unconformity."""
    rng = np.random.default_rng(seed)
    ni, nx, nt = shape
    i, x, t = (axis.astype(np.float32) for axis in np.ogrid[:ni, :nx, :nt])
    age = t + np.zeros(shape, np.float32)
    for _ in range(5):
        angle, phase = rng.uniform(0, 2 * np.pi, 2)
        length = rng.uniform(70, 220)
        fold = np.sin(2 * np.pi * (i * np.cos(angle) + x * np.sin(angle)) / length + phase)
        age -= length / 33 * fold * (0.3 + rng.uniform(0.4, 1) * t / nt)
    across = x - nx / 2 + 2 * np.sin(i / 30) + 0.2 * (i - ni / 2) - lean * (t - nt / 2)
    age -= (across * (lean or 1) > 0) * throw * (0.7 + 0.3 * t / nt)
    beside = np.broadcast_to(np.abs(across) if throw else np.inf, shape)
    scored = beside >= 4.5
    if tilt:
        older = age + tilt * x
        older += 0.4 * nt - older[..., int(0.4 * nt) :].min()
        age = np.where(t >= 0.4 * nt, older, t)
        scored = scored & (np.abs(t - 0.4 * nt) > 6)
    age = np.maximum.accumulate(age, axis=2).astype(np.float32)
    return Case(_image(rng, age, noise), age, scored, (beside >= 2.5).astype(np.float32))


def _image(rng, age, noise):
    """A 9-sample Ricker wavelet on reflectors whose strength changes sideways, as facies do."""
    ages = np.arange(age.min() - 5, age.max() + 5, 0.25)
    image = np.zeros(age.shape, np.float32)
    for layer in range(3):
        spikes = rng.laplace(size=ages.size) * (rng.random(ages.size) < 0.12)
        facies = ndimage.gaussian_filter(rng.standard_normal(age.shape[:2]), 14, mode="wrap")
        facies = 0.35 * (facies - facies.mean()) / (facies.std() or 1) if layer else facies * 0 + 1
        image += facies[..., None] * np.interp(age, ages, ndimage.gaussian_filter1d(spikes, 2.4))
    phase = (np.pi * 0.11 * np.arange(-20, 21)) ** 2
    hiss = ndimage.gaussian_filter(rng.standard_normal(age.shape), (0.6, 0.6, 0))
    image, hiss = (ndimage.convolve1d(a, (1 - 2 * phase) * np.exp(-phase)) for a in (image, hiss))
    return np.float32(image / image.std() + noise * hiss / hiss.std())


def within_one(strata, case, every=1):
    """Percent of picks on every eighth true horizon that the best RGT surface meets to a sample.

    `every` is how many samples of the strata make one of the case.
    """
    nt = case.age.shape[2]
    i, x = (k[::2, ::2].ravel() for k in np.indices(case.age.shape[:2]))
    samples = np.arange(nt)
    levels = np.arange(case.age.min(), case.age.max(), 8)
    true = np.array([np.interp(levels, age, samples) for age in case.age[i, x]])
    rgt = strata.trace_ages(i, x, every * samples)
    ages = np.array(
        [np.interp(depth, samples, trace) for depth, trace in zip(true, rgt, strict=True)]
    )
    scored = case.scored[i[:, None], x[:, None], true.round().astype(int)]
    scored &= (true > 12) & (true < nt - 12) & strata.live[i, x, None]
    errors = [
        strata.samples(i[kept], x[kept], np.median(age[kept]))[:, 0] / every - depth[kept]
        for depth, age, kept in zip(true.T, ages.T, scored.T, strict=True)
        if kept.mean() > 0.25
    ]
    return 100 * np.mean(np.abs(np.concatenate(errors)) <= 1)
