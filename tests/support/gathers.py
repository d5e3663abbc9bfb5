"""Migrated gathers with known residual move-out and peg-leg multiples, in time or in depth."""

from dataclasses import dataclass

import numpy as np
import segyio
from scipy import ndimage

from stratal.core.gathers.gather import Gathers
from stratal.core.gathers.velocity import ModelVelocity
from stratal.core.survey import Axis, Geometry
from support.cases.signals import smooth_field

WATER_VELOCITY = 1480.0
OFFSETS = np.arange(100, 3001, 100)


@dataclass(frozen=True)
class GatherCase:
    samples: np.ndarray  # (inline, crossline, offset, sample)
    offsets: np.ndarray
    geometry: Geometry
    rms: np.ndarray  # the model, at each sample
    interval: np.ndarray
    ideal: np.ndarray  # the stack of flat primaries
    events: np.ndarray  # (event, inline, crossline) fractional samples of the primaries
    velocities: np.ndarray
    multiples: np.ndarray  # fractional samples, as `events`
    water: np.ndarray  # (inline, crossline) two-way ms

    @property
    def gathers(self):
        return Gathers.from_array(self.samples, self.offsets, self.geometry)

    @property
    def model(self):
        return ModelVelocity.from_array(self.rms, self.geometry)

    def residuals(self):
        """The true (model / velocity)^2 - 1 at every sample, linear between the primaries."""
        samples, out = np.arange(self.rms.size), np.empty(self.geometry.shape, np.float32)
        true = (np.interp(self.events, samples, self.rms) / self.velocities) ** 2 - 1
        for i, x in np.ndindex(out.shape[:2]):
            out[i, x] = np.interp(samples, self.events[:, i, x], true[:, i, x])
        return out

    def correlation(self, stack):
        return np.corrcoef(stack.ravel(), self.ideal.ravel())[0, 1]

    def percent_right(self, velocity):
        """The percent of the primaries' velocities that are within 0.5%."""
        return 100 * np.mean(np.abs(_at(velocity, self.events) / self.velocities - 1) < 0.005)


def _at(cube, samples):
    i, x = np.indices(cube.shape[:2])
    return np.array([ndimage.map_coordinates(cube, [i, x, z], order=1) for z in samples])


def make_case(
    seed=0,
    *,
    shape=(2, 48),
    offsets=OFFSETS,
    step=4.0,
    unit="ms",
    first=0.0,
    frequency=30.0,
    water=200.0,
    gradient=520.0,
    error=0.014,
    scatter=0.0,
    noise=0.3,
    multiples=0.6,
    avo=(-0.6, 0.3),
    relief=0.02,
    spacing=0.085,
):
    """Eighteen or so primaries down to 2.2 s; every fourth is strong, and has a peg-leg.

    Arrivals are exact hyperbolas, corrected with the model's RMS velocity. In depth, the gathers
    are stretched by the model's interval velocity.
    """
    rng = np.random.default_rng([seed, 7])
    offsets = np.asarray(offsets, float)

    def model(time):
        return 1700 + gradient * time

    clock = np.linspace(0, 2.4, 4801)
    interval = np.sqrt(np.gradient(model(clock) ** 2 * clock, clock))
    depth = np.r_[0, np.cumsum(interval[1:] + interval[:-1]) * clock[1] / 4]
    vertical = 1000 * clock if unit == "ms" else depth
    z = Axis(first, step, int((vertical[-1] - first) / step), unit)
    times = np.interp(z.values, vertical, clock)
    recorded = np.hypot(times, offsets[:, None] / model(times)).astype(np.float32)
    live = recorded < 1.3 * times

    def to_samples(time):
        return z.index(np.interp(time, clock, vertical))

    def event(time, velocity, amplitude):
        arrival = np.hypot(time[..., None], offsets / velocity[..., None]).astype(np.float32)
        phase = np.minimum(
            (np.float32(np.pi * frequency) * (recorded - arrival[..., None])) ** 2, 60
        )
        return amplitude[:, None].astype(np.float32) * (1 - 2 * phase) * np.exp(-phase)

    structure = relief * smooth_field(rng, shape, 16)
    errors = error * smooth_field(rng, (*shape, 600), (16, 16, 45))
    water = np.broadcast_to(water, shape) / 1000
    data = np.zeros((*shape, offsets.size, z.count), np.float32)
    flat, events, velocities, peg_legs = np.zeros_like(data), [], [], []
    for number, start in enumerate(np.arange(0.7, 2.2, spacing)):
        time = start + rng.uniform(-0.01, 0.01) + structure * start
        velocity = model(time) * (1 + _at(errors, [time / 0.004])[0])
        velocity *= 1 + scatter * (-1) ** number
        strong = number % 4 == 0
        size = rng.choice([-1, 1]) * (2.5 if strong else rng.uniform(0.6, 1.2))
        amplitude = size * (1 + rng.uniform(*avo) * (offsets / np.abs(offsets).max()) ** 2)
        data += event(time, velocity, amplitude)
        flat += event(time, model(time), amplitude)
        if strong and multiples:
            later = time + water
            slower = np.sqrt((time * velocity**2 + water * WATER_VELOCITY**2) / later)
            data += event(later, slower, -multiples * amplitude)
            peg_legs.append(to_samples(later))
        events.append(to_samples(time))
        velocities.append(velocity)
    if noise:
        data += noise * smooth_field(
            rng, data.shape, (0, 0, 0, 0.12 / frequency / np.diff(times).mean())
        )
    return GatherCase(
        data * live,
        offsets,
        Geometry(Axis(100, 1, shape[0]), Axis(300, 2, shape[1]), z),
        model(times),
        np.interp(times, clock, interval),
        (flat * live).sum(axis=2) / np.maximum(live.sum(axis=0), 1),
        np.array(events),
        np.array(velocities),
        np.array(peg_legs),
        1000 * water,
    )


def make_unflat(seed=0, *, offsets=None, noise=0.1, hyperbolic=True, amount=1.0, period=9):
    """One gather (offset, sample), its offsets, and each event's samples (event, offset).

    Move-out is that of an uncorrected gather, or else a residual that no hyperbola fits.
    """
    rng = np.random.default_rng([seed, 8])
    offsets = np.arange(50, 2001, 25.0) if offsets is None else np.asarray(offsets, float)
    starts = np.arange(180, 520, 2.5 * period)
    starts = (starts + rng.uniform(-4, 4, starts.size))[:, None]
    if hyperbolic:
        events = np.hypot(starts, amount * offsets / (0.004 * (1700 + 2 * starts)))
    else:
        h = np.abs(offsets) / np.abs(offsets).max()
        events = starts + amount * (5 * np.sin(5 * h + starts / 90) * h + 8 * h**3)
    phase = np.minimum((np.pi / period * (np.arange(640) - events[..., None])) ** 2, 60)
    sizes = rng.choice([-1, 1], starts.size) * rng.uniform(0.7, 1.5, starts.size)
    traces = np.tensordot(sizes, (1 - 2 * phase) * np.exp(-phase), 1)
    traces += noise * smooth_field(rng, traces.shape, (0, period / 9))
    return traces.astype(np.float32), offsets, events


def write_traces(path, samples, geometry, offsets=None, order=None):
    """Write (inline, crossline, offset, sample) as SEG-Y, with the traces numbered by `order`."""
    places = list(np.ndindex(samples.shape[:3]))
    places = places if order is None else [places[n] for n in order]
    spec, key = segyio.spec(), segyio.TraceField
    spec.format, spec.samples, spec.tracecount = 5, geometry.z.values, len(places)
    with segyio.create(str(path), spec) as file:
        for n, (i, x, h) in enumerate(places):
            file.header[n] = {
                key.INLINE_3D: int(geometry.inlines.value(i)),
                key.CROSSLINE_3D: int(geometry.crosslines.value(x)),
                key.offset: 0 if offsets is None else int(offsets[h]),
                key.FieldRecord: 7000 + n,
                key.DelayRecordingTime: int(geometry.z.first),
                key.TRACE_SAMPLE_COUNT: geometry.z.count,
                key.TRACE_SAMPLE_INTERVAL: int(1000 * geometry.z.step),
            }
            file.trace[n] = np.asarray(samples[i, x, h], np.float32)
    return path
