"""Generated 2-D lines through one folded earth, whose horizons are known everywhere."""

from dataclasses import dataclass, replace

import numpy as np

from stratal.core import Axis, Geometry, Volume, write_segy
from stratal.core.lines.grid import LineGrid
from stratal.core.lines.misties import Mistie
from support.cases.signals import delayed_and_rotated

EAST, NORTH = 500_000.0, 6_000_000.0  # of the origin of the positions below, which are in metres
FREQUENCY = 30.0  # Hz
RECORD = Axis(0, 4, 160, "ms")
_AGES = np.arange(-400, 4400, 0.5)


def relief(x, y):
    """How far below its age each horizon lies, in ms."""
    x, y = np.asarray(x) - EAST, np.asarray(y) - NORTH
    return 25 * np.sin(x / 700) + 20 * np.cos(y / 900 + x / 1500)


def _waveform():
    rng = np.random.default_rng(5)
    reflectivity = rng.standard_normal(_AGES.size) ** 3 * (rng.random(_AGES.size) < 0.08)
    phase = (np.pi * FREQUENCY * np.arange(-60, 60.1, 0.5) / 1000) ** 2
    return np.convolve(np.cbrt(reflectivity), (1 - 2 * phase) * np.exp(-phase), "same")


_WAVEFORM = _waveform()


@dataclass(frozen=True)
class Plan:
    """A line from `start` to `end`, which swings so many metres to each side on the way.

    `broken` is a range of traces that hold noise alone.
    """

    name: str
    start: tuple[float, float]
    end: tuple[float, float]
    traces: int = 120
    z: Axis = RECORD
    mistie: Mistie = Mistie()  # noqa: RUF009 - it is immutable
    swing: float = 0.0
    first_trace: int = 1
    broken: tuple[int, int] = (0, 0)
    noise: float = 0.1

    def but(self, **changes):
        return replace(self, **changes)

    @property
    def track(self):
        share, (start, end) = np.linspace(0, 1, self.traces), map(np.array, (self.start, self.end))
        across = (end - start)[::-1] * (1, -1) / np.hypot(*(end - start))
        aside = self.swing * np.sin(2 * np.pi * share)[:, None] * across
        return start + share[:, None] * (end - start) + aside + (EAST, NORTH)

    def horizon(self, age):
        """Its time on each trace of this line's own file."""
        return age + relief(*self.track.T) + self.mistie.shift

    def volume(self):
        rng, (shift, phase, gain) = np.random.default_rng(list(self.name.encode())), self.mistie
        data = np.interp(self.z.values - relief(*self.track.T)[:, None] - shift, _AGES, _WAVEFORM)
        level = data.std()
        data[slice(*self.broken)] = level * rng.standard_normal(data[slice(*self.broken)].shape)
        data += self.noise * level * rng.standard_normal(data.shape)
        traces = Axis(self.first_trace, 1, self.traces)
        geometry = Geometry(Axis(1, 1, 1), traces, self.z, None, self.track, xy_unit="m")
        return Volume.from_array(gain * delayed_and_rotated(data, 0, phase), geometry)

    def write(self, folder):
        write_segy(path := folder / f"{self.name}.sgy", self.volume())
        return path


# Four lines round one loop, which differ in every way that lines do.
LOOP = (
    Plan("south", (0, 500), (3000, 500), mistie=Mistie(-8, 30, 1)),
    Plan("north", (3000, 2500), (0, 2500), 150, Axis(40, 2, 280, "ms"), Mistie(11, -40, 50)),
    Plan("west", (500, 0), (500, 3000), mistie=Mistie(3, 0, 0.1), swing=150, first_trace=1001),
    Plan("east", (2500, 3000), (2500, 0), 100, Axis(-20, 4, 180, "ms"), Mistie(-6, 10, 1)),
)
APART = Plan("apart", (5000, 0), (5000, 2000), 80)


def grid_of(plans):
    return LineGrid.of([plan.name for plan in plans], [plan.volume() for plan in plans])


def square_grid(count, traces, samples, seed=0):
    """So many lines 12.5 m a trace, of which half run east and half north, with mis-ties."""
    rng, side, plans = np.random.default_rng(seed), 12.5 * (traces - 1), []
    for n in range(count):
        at = side * (n // 2 + 0.5) / -(-count // 2)
        ends = ((0, at), (side, at)) if n % 2 else ((at, 0), (at, side))
        mistie = Mistie(rng.uniform(-20, 20), rng.uniform(-60, 60), 10 ** rng.uniform(-1, 1))
        z = Axis(0, 4, samples, "ms")
        plans.append(Plan(f"L{n + 1:03}", *ends, traces, z, mistie, noise=0.4))
    return plans
