"""A generated survey whose velocities, impedance and depths are known, and wells through it."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from stratal.core import Axis, Geometry, Horizon, MapTransform, Volume
from stratal.core.wells.depth import convert_to_depth
from stratal.core.wells.logs import Log
from stratal.core.wells.painting import paint_placed
from stratal.core.wells.path import WellPath
from stratal.core.wells.placement import place_well, place_wells
from stratal.core.wells.tie import open_tie
from stratal.core.wells.time_depth import TimeDepth
from stratal.core.wells.well import Top, Well
from support.cases import field
from support.cases.public import public_data

DATUM = 25.0
FINE = 4  # levels to a sample
MARKERS = {"Upper": 0.3, "Middle": 0.55, "Lower": 0.78}  # their ages, as shares of the record
SITES = ((0.15, 0.1), (0.8, 0.3), (0.5, 0.62), (0.2, 0.85), (0.85, 0.92))


class Basin(NamedTuple):
    """The arrays are (inline, crossline, fine level), in m/s, kg/m3 and m; ages are in ms."""

    volume: Volume
    twt: np.ndarray
    age: np.ndarray
    velocity: np.ndarray
    density: np.ndarray
    depth: np.ndarray

    @property
    def rgt(self):
        return self.volume.with_data(np.float32(self.age[..., ::FINE]))

    @property
    def impedance(self):
        """Averaged over each sample."""
        box = np.r_[0.5, np.ones(FINE - 1), 0.5] / FINE
        return ndimage.convolve1d(self.velocity * self.density, box)[..., ::FINE]

    def traces(self, sites=SITES):
        ni, nx, _ = self.age.shape
        return [(int(a * ni), int(b * nx)) for a, b in sites]

    def wells(self, sites=SITES):
        return [self.well(i, x, f"W-{n}") for n, (i, x) in enumerate(self.traces(sites), 1)]

    def well(self, i, x, name="W-1", *, shift=0.0, swell=0.0, sonic_drift=1.04):
        """Its checkshots are `shift` ms early, and by `swell` ms more half way down."""
        geometry, depth = self.volume.geometry, self.depth[i, x]
        place = geometry.to_map(geometry.inlines.value(i), geometry.crosslines.value(x))
        md = np.arange(200, depth[-1] + DATUM, 0.5)
        velocity, density = (np.interp(md - DATUM, depth, a[i, x]) for a in self[3:5])
        logs = (
            Log("DT", "us/m", md, sonic_drift * 1e6 / velocity),
            Log("RHOB", "kg/m3", md, density),
        )
        logs += (Log("AI", "(m/s)*(kg/m3)", md, velocity * density),)
        error = shift + swell * np.sin(np.pi * self.twt / self.twt[-1]) ** 4
        levels = np.linspace(150, depth[-1], 12)
        shots = TimeDepth(np.r_[0, levels], np.r_[0, np.interp(levels, depth, self.twt - error)])
        tops = [
            Top(marker, DATUM + np.interp(share * self.twt[-1], self.age[i, x], depth))
            for marker, share in MARKERS.items()
        ]
        return Well(name, WellPath.vertical(*map(float, place), DATUM), shots, logs, tuple(tops))

    def horizon(self, marker):
        """The horizon in time, and its true depths."""
        age, shape = MARKERS[marker] * self.twt[-1], self.age.shape[:2]
        twt, depth = np.transpose(
            [
                [np.interp(age, self.age[at], values) for values in (self.twt, self.depth[at])]
                for at in np.ndindex(shape)
            ]
        ).reshape(2, *shape)
        return Horizon(marker, np.float32(twt), self.volume.geometry), depth


@cache
def basin(shape=(12, 90, 250), seed=0, *, phase=0.0, noise=0.25, throw=28.0):
    """Folded and faulted beds, which compact with burial and change sideways by a few percent."""
    rng = np.random.default_rng([seed, 19])
    ni, nx, nz = shape
    i, x, twt = np.ogrid[:ni, :nx, : nz * FINE]
    twt = twt * 4 / FINE
    relief = (x - nx / 2 + 0.2 * i > 0) * throw
    for _ in range(3):
        angle, start, length = *rng.uniform(0, 2 * np.pi, 2), rng.uniform(90, 220)
        along = i * np.cos(angle) + x * np.sin(angle)
        relief = relief + length / 7 * np.sin(2 * np.pi * along / length + start)
    age = twt - relief * (0.1 + 0.9 * twt / twt.max())
    ages = np.arange(age.min() - 2, age.max() + 2, 0.5)

    def beds(thickness):
        tops = np.cumsum(rng.exponential(thickness, ages.size)) + ages[0]
        values = rng.standard_normal(ages.size)[np.searchsorted(tops, ages)]
        return np.interp(age, ages, ndimage.gaussian_filter1d(values, 1.5))

    def sideways():
        field = ndimage.gaussian_filter(rng.standard_normal((ni + 200, nx + 200)), 35, mode="wrap")
        return field[:ni, :nx, None] / field.std()

    rock = 0.07 * beds(9) + 0.09 * beds(120) + 0.015 * sideways() * beds(12)
    velocity = (1800 + 0.55 * age + 0.35 * twt) * np.exp(rock + 0.01 * sideways())
    density = 310 * velocity**0.25 * np.exp(0.02 * beds(9))
    depth = np.cumsum(velocity, axis=2) * 4 / FINE / 2000
    depth -= (velocity + velocity[..., :1]) * 4 / FINE / 4000
    square = (np.pi * 0.028 * np.arange(-100, 101) * 4 / FINE) ** 2
    wavelet = (
        signal.hilbert((1 - 2 * square) * np.exp(-square)) * np.exp(1j * np.radians(phase))
    ).real
    series = np.gradient(np.log(velocity * density), axis=2), rng.standard_normal(age.shape)
    image, hiss = (signal.fftconvolve(a, wavelet[None, None], "same")[..., ::FINE] for a in series)
    transform = MapTransform((500_000.0, 6_000_000.0), (-7.0, 24.0), (24.0, 7.0))
    geometry = Geometry(Axis(100, 1, ni), Axis(300, 1, nx), Axis(0, 4, nz, "ms"), transform)
    volume = Volume.from_array(image / image.std() + noise * hiss / hiss.std(), geometry)
    return Basin(volume, twt.ravel(), age, velocity, density, depth)


def wells_through(geometry):
    """Two wells at 2,000 m/s with one top, which match no seismic, in any survey in time."""
    md = np.arange(50, geometry.z.last)
    logs = (Log("DT", "us/m", md, 500 + 30 * np.sin(md / 7)),)
    shots, tops = TimeDepth(md[[0, -1]], md[[0, -1]]), (Top("Sand", float(np.median(md))),)
    ni, nx, _ = geometry.shape
    places = (
        geometry.to_map(geometry.inlines.value(k * ni // 5), geometry.crosslines.value(k * nx // 5))
        for k in (2, 3)
    )
    return [
        Well(f"W-{n}", WellPath.vertical(*at, 0), shots, logs, tops) for n, at in enumerate(places)
    ]


def f3_line(name):
    """One of the public F3 lines, such as "inline-362", on its true coordinates."""
    line = next(each for each in field.lines() if each.name == f"f3-{name}")
    count, samples = line.amplitude.shape
    axes = Axis(1, 1, 1), Axis(1, 1, count), Axis(0, line.interval, samples, "ms")
    return Volume.from_array(line.amplitude, Geometry(*axes, track=np.transpose(line.positions())))


def boreas_trace():
    return public_data("wells/boreas/Boreas1_seismic_alongwell_0_0.sgy")


def tie_errors(seed, *, noise=0.25, throw=0.0):
    """The errors in shift (ms) and phase (degrees) of a well whose shift and phase are random."""
    rng = np.random.default_rng(seed)
    shift, phase = rng.uniform(-40, 40), rng.uniform(-180, 180)
    case = basin((1, 3, 300), seed, phase=phase, noise=noise, throw=throw)
    placed = place_well(case.well(0, 1, shift=shift), case.volume.geometry)
    found = open_tie(placed, case.volume).fitted()[0].adjustment
    return found.shift - shift, (found.phase - phase + 180) % 360 - 180


def painting_errors(case, rgt):
    """RMS errors of impedance at each well when it is left out: along `rgt`, and along time."""
    wells, times = case.wells(), np.broadcast_to(case.twt[::FINE], rgt.data.shape)
    level = rgt.with_data(np.float32(times))
    truth, logged, errors = case.impedance, slice(65, -12), []
    for n, (i, x) in enumerate(case.traces()):
        others = place_wells(wells[:n] + wells[n + 1 :], rgt.geometry)[0]
        painted = (paint_placed(others, ages, "AI").volume.data[i, x] for ages in (rgt, level))
        errors.append([(values / truth[i, x] - 1)[logged] for values in painted])
    return 100 * np.sqrt(np.mean(np.square(errors), axis=(0, 2)))


def depth_errors(case, velocity, wells=()):
    """The percent error of every pick of the three markers."""
    horizons, truth = zip(*map(case.horizon, MARKERS), strict=True)
    depths = [each.z for each in convert_to_depth(horizons, velocity, wells=wells).horizons]
    return 100 * np.abs(np.divide(depths, truth) - 1).ravel()
