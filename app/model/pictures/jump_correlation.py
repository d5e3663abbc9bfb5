"""Jump correlation: the seismic on the two sides of a gap, butted together at a proposed match."""

import numpy as np

from ....core.survey import Doubles, Floats, Indices, Point, Volume
from ....core.survey.sinc import resample
from ..grid import nearest_trace
from ..sections import Plane

TRACES = 20  # in each strip
PERIODS = 5  # above and below the match
ROWS = 241  # odd, so that the match has the middle one


def jump_correlation(
    volume: Volume, plane: Plane, ends: tuple[Point, Point], period: float
) -> Floats:
    """Amplitudes (trace, row) of two strips of a section, each centred on its end's z.

    The two ends' own traces meet in the middle, so that dip does not part them. What is dead or
    outside the survey is NaN. `period` is the dominant one, in samples.
    """
    first, second = sorted(ends)
    offsets = np.linspace(-1, 1, ROWS) * PERIODS * period
    before = _strip(volume, plane, first, np.arange(1 - TRACES, 1), offsets)
    return np.concatenate([before, _strip(volume, plane, second, np.arange(TRACES), offsets)])


def _strip(volume: Volume, plane: Plane, end: Point, steps: Indices, offsets: Doubles) -> Floats:
    geometry = volume.geometry
    wanted = np.tile(nearest_trace(geometry, end), (steps.size, 1))
    wanted[:, 1 - plane] += steps
    traces = wanted.clip(0, np.array(volume.live.shape) - 1)
    i, x = traces.T
    samples = np.tile(np.float32(geometry.z.index(end.z) + offsets), (steps.size, 1))
    amplitudes = resample(volume.data[i, x], samples)
    amplitudes[(traces != wanted).any(axis=1) | ~volume.live[i, x]] = np.nan
    amplitudes[~geometry.z.covers(geometry.z.value(samples))] = np.nan
    return amplitudes
