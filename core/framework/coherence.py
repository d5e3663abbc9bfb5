"""Dip-steered coherence: the semblance of neighbouring traces along the local slopes.

With u_k the trace at offset k from the middle one, moved by k . p for the slopes p,

    c(t) = sum_s w(s) (sum_k u_k(t + s))^2  /  sum_s w(s) N sum_k u_k(t + s)^2

for the N live traces among nine, and a triangular window w of about one period. It is 1 where the
traces are alike, and about 1/9 in noise. The slopes are smoothed first, or they would
follow the reflections through a fault's smear and hide it.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..flatten.tracking import Tracking
from ..horizons.probe import values_at
from ..slopes.supertraces import Coarsening
from ..survey import SILENT, Floats, Indices, Mask, Progress, Volume, map_blocks
from ..survey.cells import CellField
from ..survey.computed import by_trace, computed
from ..survey.kernels import kernel
from ..survey.smoothing import smooth

_SMOOTHING = 2.0, 2.0, 1.0  # cells of the slopes
_SAMPLES_PER_BLOCK = 50_000


@dataclass(frozen=True, eq=False)
class Coherence:
    """A survey's coherence, computed wherever it is asked for.

    `slopes` are in samples a trace, along the two axes of the map. The window has taps `step`
    samples apart, `half` of them to each side. The neighbours are `radius` traces away.
    """

    seismic: Volume
    slopes: tuple[CellField, CellField] = field(repr=False)
    step: int
    half: int
    radius: int

    @classmethod
    def of(cls, volume: Volume, tracking: Tracking) -> "Coherence":
        """For a volume in memory, and its own result of `track_horizons`."""
        coarsening = Coarsening.of(volume)
        slopes = _smoothed(tracking.slope_field(0)), _smoothed(tracking.slope_field(1))
        half = max(round(0.6 * coarsening.period), 2)
        return cls(volume, slopes, coarsening.decimation, half, coarsening.stride)

    def at(self, i: ArrayLike, x: ArrayLike, samples: ArrayLike) -> Floats:
        """From 0 to 1, at fractional samples (..., n) of the traces with array indices (i, x).

        It is NaN at NaN, off the record, and where the seismic is dead or muted.
        """
        places = np.array(samples, np.float32, order="C")
        rows, columns = (
            np.broadcast_to(k, places.shape[:-1]).astype(np.intp).ravel() for k in (i, x)
        )
        places = places.reshape(rows.size, places.shape[-1])
        out, window = np.empty_like(places), (self.step, self.half, self.radius)

        def work(start: int, stop: int) -> None:
            part = rows[start:stop], columns[start:stop], places[start:stop]
            first, second = (values_at(slope, *part) for slope in self.slopes)
            _semblance(
                self.seismic.data, self.seismic.live, *part, first, second, window, out[start:stop]
            )

        map_blocks(work, rows.size, max(_SAMPLES_PER_BLOCK // max(places.shape[1], 1), 1))
        return out.reshape(np.shape(samples))

    def volume(self, progress: Progress = SILENT) -> Volume:
        """At every sample of the survey, with zero in place of NaN."""

        def traces(i: Indices, x: Indices, samples: Indices) -> Floats:
            return np.nan_to_num(self.at(i, x, np.broadcast_to(samples, (i.size, samples.size))))

        return computed(by_trace(traces, self.seismic.geometry, self.seismic.live), progress)


def _smoothed(slope: CellField) -> CellField:
    values = smooth(slope.values, _SMOOTHING) / smooth(np.ones_like(slope.values), _SMOOTHING)
    values /= slope.geometry.z.step
    return CellField(values, slope.stride, slope.height, slope.geometry, slope.live)


@kernel
def _semblance(
    data: Floats,
    live: Mask,
    i: Indices,
    x: Indices,
    samples: Floats,
    first_slope: Floats,
    second_slope: Floats,
    window: tuple[int, int, int],
    out: Floats,
) -> None:
    (ni, nx, nz), (step, half, radius) = data.shape, window
    stack = np.empty(2 * half + 1, np.float32)
    for n in range(i.size):
        for j in range(samples.shape[1]):
            out[n, j] = np.nan
            if not (live[i[n], x[n]] and -0.5 <= samples[n, j] <= nz - 0.5):
                continue
            stack[:] = 0
            power, count = np.float32(0), 0
            for k in range(9):
                a, b = radius * (k // 3 - 1), radius * (k % 3 - 1)
                if 0 <= i[n] + a < ni and 0 <= x[n] + b < nx and live[i[n] + a, x[n] + b]:
                    trace, count = data[i[n] + a, x[n] + b], count + 1
                    middle = samples[n, j] + a * first_slope[n, j] + b * second_slope[n, j]
                    whole = int(np.floor(middle))
                    share = np.float32(middle - whole)
                    for s in range(-half, half + 1):
                        t = min(max(whole + s * step, 0), nz - 2)
                        u = trace[t] + share * (trace[t + 1] - trace[t])
                        stack[s + half] += u
                        power += np.float32(half + 1 - abs(s)) * u * u
            stacked = np.float32(0)
            for s in range(-half, half + 1):
                stacked += np.float32(half + 1 - abs(s)) * stack[s + half] ** 2
            if power > 0:
                out[n, j] = min(float(stacked / (count * power)), 1.0)
