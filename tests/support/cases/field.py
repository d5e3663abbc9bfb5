"""Field lines with horizons that interpreters picked, and a score against those picks."""

from typing import NamedTuple

import numpy as np

from support.cases.public import public_data
from support.cases.score import errors_on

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
