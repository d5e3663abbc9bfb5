"""Sharp synthetic cubes whose age is known at every sample.

`i`, `x` and `t` are the inline, crossline and sample indices, shaped to broadcast together.
"""

import numpy as np
from scipy import ndimage

from support.cases.signals import ricker, smooth_field, undulation
from support.geology import Case

CASES = ("folds", "noisy", "tipped-fault", "cut-faults", "unconformity", "salt", "ragged")
PEAK_FREQUENCY = 0.11  # cycles per sample: 27.5 Hz at 4 ms
AGE_MARGIN = 160  # reflectivity exists this many samples beyond both ends of the record


def make(name, seed=0, shape=(128, 160, 256)):
    """One of CASES. Salt, dead traces and the sides of faults and of erosion are not scored."""
    rng = np.random.default_rng([seed, CASES.index(name)])
    ni, nx, nt = shape
    i, x, t = (axis.astype(np.float32) for axis in np.ogrid[:ni, :nx, :nt])
    age = t - _folds(rng, i, x, t)
    scored, weights = np.ones(shape, bool), np.ones(shape, np.float32)
    live, chaotic = np.ones((ni, nx), bool), False

    if name == "tipped-fault":  # vertical, and dies out inside the cube
        across, along = _fault(rng, i, x, t, (ni / 2, nx * 0.62), lean=0.0)
        throw = 14 * np.cos(np.clip(along / (0.36 * ni), -1, 1) * np.pi / 2) ** 2
        age = age - 0.5 * np.sign(across) * throw * np.exp(-np.abs(across) / 45)
        near = (np.abs(across) < 2.5) & (throw > 0.3)
        weights[near], scored[near] = 0, False
    elif name == "cut-faults":  # leaning, and with no way around them
        for place, lean in ((0.27, 0.12), (0.73, -0.12)):
            across, along = _fault(rng, i, x, t, (ni / 2, nx * place), lean)
            throw = rng.uniform(7, 13) * (0.75 + 0.5 * t / nt + 0.2 * np.sin(along / 40))
            age = age - (across * lean > 0) * throw
            weights[np.abs(across) < 2.5] = 0
            scored[np.abs(across) < 4.5] = False
    elif name == "unconformity":  # tilted beds, eroded and then buried
        erosion = 0.42 * nt + 3 * np.sin(i / 37) + 3 * np.cos(x / 45)
        older = age + (0.36 * (x - nx / 2) + 0.12 * (i - ni / 2))
        older = older + (0.42 * nt - older[t > erosion].min())
        age = np.where(t > erosion, older, t - erosion + 0.42 * nt)
        scored = np.abs(t - erosion) > 6
    elif name == "salt":  # flanks of up to about 2.5 samples a trace around a chaotic core
        radius = np.hypot(i - 0.3 * ni, x - 0.72 * nx)
        age = age + 46 * (0.4 + 0.6 * t / nt) * np.exp(-np.maximum(radius - 14, 0) / 18)
        chaotic, scored = radius < 14, scored & (radius > 17)
    elif name == "ragged":  # a survey outline, an undershoot hole and scattered dead traces
        live = (i + x > 0.3 * nx) & (np.hypot(i - 0.7 * ni, x - 0.3 * nx) > 11)
        live = live[..., 0] & (rng.random((ni, nx)) > 0.02)
        live[ni // 2, nx // 2] = True
        scored &= live[..., None]

    age = np.maximum.accumulate(np.broadcast_to(age, shape), axis=2).astype(np.float32)
    image, noise = _image(rng, age), _noise(rng, shape)
    image = np.where(chaotic, 0.6 * _noise(rng, shape), image)
    image = (image + (1.0 if name == "noisy" else 0.3) * noise) * live[..., None]
    return Case(image.astype(np.float32), age, scored, weights)


def _folds(rng, i, x, t):
    """Relief in samples, whose shape changes from the top of the record to the bottom."""
    first, second = (undulation(rng, i, x, 5, (70, 220), 300).astype(np.float32) for _ in range(2))
    depth = t / t.size
    return 9.0 * (first * (0.3 + 0.7 * depth) + 0.6 * second * depth)


def _fault(rng, i, x, t, centre, lean):
    """The signed distance in traces from a gently curved fault, and the place along its strike."""
    angle = rng.uniform(-0.3, 0.3)
    across = (x - centre[1]) * np.cos(angle) + (i - centre[0]) * np.sin(angle)
    along = (i - centre[0]) * np.cos(angle) - (x - centre[1]) * np.sin(angle)
    return across + 2 * np.sin(along / 30) - lean * (t - t.size / 2), along


def _image(rng, age):
    """Amplitudes of variance 1. The reflectivity changes sideways, as facies do."""
    ni, nx, nt = age.shape
    ages = np.arange(-AGE_MARGIN, nt + AGE_MARGIN, 0.25)
    image = np.zeros(age.shape, np.float32)
    for share in (None, 0.35, 0.35, 0.35):
        spikes = rng.laplace(size=ages.size) * (rng.random(ages.size) < 0.12)
        series = ndimage.gaussian_filter1d(spikes, 2.4)
        facies = 1.0 if share is None else share * smooth_field(rng, (ni, nx, 1), (14, 14, 0))
        image += facies * np.interp(age, ages, series).astype(np.float32)
    image = ndimage.convolve1d(image, ricker(PEAK_FREQUENCY), axis=2, mode="constant")
    return image / image.std()


def _noise(rng, shape):
    noise = smooth_field(rng, shape, (0.6, 0.6, 0))
    noise = ndimage.convolve1d(noise, ricker(1.2 * PEAK_FREQUENCY), axis=2)
    return noise / noise.std()
