"""Field lines with horizons that interpreters picked, and a score against those picks."""

from typing import NamedTuple

import numpy as np

from stratal.core import Axis, Geometry, Volume
from support.cases.public import public_data
from support.cases.score import errors_on, sample, surface
from support.cases.signals import delayed_and_rotated

TOLERANCE = 3  # samples


class Line(NamedTuple):
    name: str
    amplitude: np.ndarray  # (trace, sample)
    horizons: np.ndarray  # (horizon, trace), in samples; NaN where there is no pick
    names: list[str]  # of the horizons
    interval: float  # ms

    def positions(self):
        """Each trace's X and Y in metres: true for F3 (ED50 / UTM 31N), made up for the rest."""
        steps = np.arange(len(self.amplitude))
        if not self.name.startswith("f3-"):
            return 500_000 + 20.0 * steps, 6_000_000 + 15.0 * steps
        _, direction, number = self.name.split("-")
        i, x = (int(number) - 100, steps) if direction == "inline" else (steps, int(number) - 300)
        return 605835.5 + 24.99026 * x - 0.69808 * i, 6073556.5 + 0.69842 * x + 24.98954 * i

    def volume(self):
        """With traces numbered from 1, at its `positions`."""
        traces, samples = self.amplitude.shape
        axes = Axis(1, 1, 1), Axis(1, 1, traces), Axis(0, self.interval, samples, "ms")
        track = np.column_stack(self.positions())
        return Volume.from_array(self.amplitude, Geometry(*axes, track=track))


def lines():
    """Every line, in the order of their names."""
    for path in sorted(public_data("field").glob("*.npz")):
        with np.load(path) as data:
            amplitude, names = data["amplitude"].astype(np.float32), data["names"].tolist()
            line = Line(path.stem, amplitude, data["horizons"], names, float(data["interval"]))
        yield line


def score(line, rgt):
    """For each horizon, the percent of its picks that one surface of `rgt` meets."""
    errors = (errors_on(rgt, picks[None], np.isfinite(picks)[None]) for picks in line.horizons)
    return [100 * float(np.mean(error <= TOLERANCE)) for error in errors]


def mistied_grid(seed=0):
    """The F3 lines, which cross, as lines of different vintages would be; and their mis-ties.

    Each is delayed by up to 20 ms, rotated by up to 60 degrees and scaled by up to 100. The
    mis-ties are rows of shift in ms, phase in degrees, and gain.
    """
    rng, moved, misties = np.random.default_rng(seed), [], []
    for line in (line for line in lines() if line.name.startswith("f3-")):
        shift, phase, gain = rng.uniform(-5, 5), rng.uniform(-60, 60), 10 ** rng.uniform(-2, 2)
        amplitude = gain * delayed_and_rotated(line.amplitude, shift, phase)
        moved.append(line._replace(amplitude=amplitude, horizons=line.horizons + shift))
        misties.append((shift * line.interval, phase, gain))
    return moved, np.array(misties)


def score_grid(some_lines, rgts):
    """For each horizon, the percent of its picks on all lines that one value of the RGTs meets."""
    found = {}
    for line, rgt in zip(some_lines, rgts, strict=True):
        for name, picks in zip(line.names, line.horizons, strict=True):
            picked = np.isfinite(picks)
            found.setdefault(name, []).append((rgt[:, picked], picks[None, picked]))
    scores = {}
    for name, parts in found.items():
        value = np.median(np.hstack([sample(rgt, picks) for rgt, picks in parts]))
        errors = np.hstack([np.abs(surface(rgt, value) - picks) for rgt, picks in parts])
        scores[name] = 100 * float(np.mean(errors <= TOLERANCE))
    return scores
