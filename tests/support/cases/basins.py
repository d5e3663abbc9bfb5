"""Synthetic surveys of known age that are hard in the ways that field data is.

Unlike those of `cubes`, these images have the lateral blur of migration, so a fault is a smear
across which the wrong reflections join up. The wavelet lengthens with time, beds change sideways,
and there is an acquisition footprint and a dipping multiple.
"""

import numpy as np
from scipy import ndimage

from support.cases.score import horizon_errors
from support.cases.signals import ricker, smooth_field, undulation
from support.geology import Case

CASES = ("growth-faults", "graben", "clinoforms", "chimney")
CUBE, LINE = (72, 420, 400), (1, 900, 500)
TOLERANCE = 2  # samples


def make(name, seed=0, shape=CUBE):
    """One of CASES. The gas cloud and the ten traces on either side of a fault are not scored."""
    rng = np.random.default_rng([seed, 100 + CASES.index(name)])
    ni, nx, nt = shape
    i, x, t = (axis.astype(np.float32) for axis in np.ogrid[:ni, :nx, :nt])
    age = t - undulation(rng, i, x, 4, (250, 800), 110) * (0.2 + t / nt)
    scored, weights, dimming = np.ones(shape, bool), np.ones(shape, np.float32), 1.0

    faults = []
    if name == "growth-faults":
        for place in (0.08, 0.48):
            faults.append((nx * place, rng.uniform(0.2, 0.3), rng.uniform(22, 45), 0.4))
    elif name == "graben":
        for place in (0.08, 0.2, 0.32, 0.68, 0.8, 0.92):
            lean = np.sign(0.5 - place) * rng.uniform(0.1, 0.16)
            faults.append((nx * (place + rng.uniform(-0.02, 0.02)), lean, rng.uniform(8, 24), 0))
    elif name == "chimney":  # gas wipes out the image and sags it, beside a fault
        centre = nx * rng.uniform(0.3, 0.45) + 10 * np.sin(i / 30)
        cloud = np.exp(-(((x - centre) / 26) ** 4)) * np.clip((t / nt - 0.15) * 8, 0, 1)
        age, dimming, scored = age - 6 * cloud, 1 - 0.95 * cloud, scored & (cloud < 0.1)
        faults.append((nx * 0.62, 0.15, rng.uniform(15, 30), 0))
    elif name == "clinoforms":
        age = _prograded(rng, i, x, age)
    for fault in faults:
        drop, distance = _normal_fault(rng, i, x, t, *fault)
        age = age - drop
        weights[distance < 2.5] = 0
        scored &= distance > 10

    age = np.maximum.accumulate(np.broadcast_to(age, shape), axis=2).astype(np.float32)
    return Case(_image(rng, age, dimming).astype(np.float32), age, scored, weights)


def score(rgt, age, scored):
    """The percent of the picks of every eighth true horizon that are within TOLERANCE."""
    return 100 * float(np.mean(horizon_errors(rgt, age, scored) <= TOLERANCE))


def _prograded(rng, i, x, unfolded):
    """Ages where a shelf edge builds out between two parallel packages."""
    ni, nx, nt = unfolded.shape
    top, base = 0.3 * nt, 0.7 * nt
    span = np.linspace(0, 1, 400, dtype=np.float32)[:, None, None]
    edge = nx * (1.3 * span - 0.15) + 15 * np.sin(i[..., 0] / 35 + rng.uniform(0, 6))
    shelf = 1 / (1 + np.exp((x[..., 0] - edge) / (0.07 * nx)))
    beds = base - (base - top) * (0.1 * span + 0.9 * shelf * (0.8 + 0.2 * span))
    roof = top + (base - top) * 0.9 * (1 - shelf[-1])
    age = np.empty(unfolded.shape, np.float32)
    for a, b in np.ndindex(ni, nx):
        samples = np.r_[-nt, beds[::-1, a, b], 2 * nt]
        levels = np.r_[-nt - roof[a, b] + top, top + 0.8 * nt * span[:, 0, 0], 2 * nt + 0.4 * nt]
        age[a, b] = np.interp(unfolded[a, b], samples, levels)
    return age


def _normal_fault(rng, i, x, t, top, lean, throw, listric):
    """How many samples a fault has dropped each sample, and the distance from it in traces.

    The throw grows downwards, and the beds are dragged up along the fault.
    """
    depth = t / t.size
    place = top + lean * t * (1 + listric * depth) + rng.uniform(-0.3, 0.3) * (i - i.size / 2)
    into = (x - place - 3 * np.sin(i / 25 + rng.uniform(0, 6))) * np.sign(lean)
    size = throw * (0.15 + 0.85 * depth**0.7) * (1 + 0.2 * np.sin(i / 40 + rng.uniform(0, 6)))
    hanging = np.maximum(into, 0)
    shape = (0.7 + 0.3 * np.exp(-hanging / 70)) * (1 - 0.3 * np.exp(-hanging / 6))
    return (into > 0) * size * shape, np.abs(into)


def _reflectivity(rng, age):
    """Beds that weaken where they thin, and whose facies change sideways."""
    ni, nx, _ = age.shape
    ages = np.arange(age.min() - 1, age.max() + 1, 0.25)
    thickness = np.clip(np.gradient(age, axis=2), 0.5, 1)
    beds = np.zeros(age.shape, np.float32)
    for share, reach in ((None, 0), (0.45, 90), (0.45, 90), (0.3, 20)):
        spikes = rng.laplace(size=ages.size).clip(-3, 3) * (rng.random(ages.size) < 0.15)
        spikes *= np.exp(0.35 * smooth_field(rng, ages.shape, 50))  # bright and dim packages
        series = ndimage.gaussian_filter1d(spikes, 2.4)
        facies = 1
        if share:
            facies = share * smooth_field(rng, (ni, nx + 900, 1), (reach, reach, 0))[:, :nx]
        beds += facies * thickness * np.interp(age, ages, series).astype(np.float32)
    return beds


def _recorded(field):
    """A field of variance 1, under a wavelet that lengthens with time."""
    depth = np.linspace(0, 1, field.shape[2], dtype=np.float32)
    high, low = (ndimage.convolve1d(field, ricker(f), axis=2) for f in (0.13, 0.075))
    field = (1 - depth) * high / high.std() + depth * low / low.std()
    return field / field.std()


def _image(rng, age, dimming):
    _, nx, nt = age.shape
    image = dimming * _recorded(ndimage.gaussian_filter(_reflectivity(rng, age), (2.5, 2.5, 0)))
    x, t = np.ogrid[:nx, :nt]
    multiple = np.interp(t - 0.06 * x, np.arange(-nt, nt), rng.laplace(size=2 * nt))
    image += 0.15 * _recorded(np.broadcast_to(multiple, age.shape).astype(np.float32))
    image += 0.3 * _recorded(smooth_field(rng, age.shape, (1.5, 1.5, 0)))
    return image * (1 + 0.08 * np.sin(2 * np.pi * x / 8)) * np.exp(-t / nt)
