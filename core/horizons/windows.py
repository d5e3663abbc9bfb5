"""Short pieces of trace that hang from a horizon."""

import numpy as np
from numpy.typing import ArrayLike

from ..survey import SILENT, Floats, Indices, Progress, Volume, map_blocks
from ..survey.kernels import kernel
from ..survey.sinc import resample_trace

_SAMPLES_PER_BLOCK = 500_000


def windows(
    volume: Volume,
    traces: Indices,
    centres: ArrayLike,
    offsets: ArrayLike,
    progress: Progress = SILENT,
) -> Floats:
    """Amplitudes (..., offset) at `centres + offsets`, in samples; zero off the record and at NaN.

    `traces` are flat indices into (inline, crossline), in the shape of `centres`.
    """
    data = volume.data.reshape(-1, volume.geometry.z.count)
    rows = np.ascontiguousarray(traces, np.intp).ravel()
    middles, around = (np.array(a, np.float32).ravel() for a in (centres, offsets))
    out = np.empty((rows.size, around.size), np.float32)
    map_blocks(
        lambda a, b: _read(data, rows[a:b], middles[a:b], around, out[a:b]),
        rows.size,
        max(1, _SAMPLES_PER_BLOCK // (around.size + 4)),
        progress,
    )
    return out.reshape(*traces.shape, around.size)


def windows_along(volume: Volume, z: Floats, offsets: ArrayLike) -> Floats:
    """Amplitudes (inline, crossline, offset) at `offsets` samples below a map of time or depth."""
    traces = np.arange(z.size).reshape(z.shape)
    return windows(volume, traces, volume.geometry.z.index(z), offsets)


def vertex(before: Floats, at: Floats, after: Floats) -> Floats:
    """Where a parabola through three values turns, from -0.5 to 0.5 of a step off the middle."""
    bend = before - 2 * at + after
    shift = np.divide(before - after, 2 * bend, out=np.zeros_like(bend), where=bend != 0)
    return np.asarray(shift.clip(-0.5, 0.5))


@kernel
def _read(data: Floats, rows: Indices, centres: Floats, offsets: Floats, out: Floats) -> None:
    positions = np.empty(offsets.size, np.float32)
    for n in range(rows.size):
        for k in range(offsets.size):
            positions[k] = centres[n] + offsets[k]
        resample_trace(data[rows[n]], positions, out[n])
