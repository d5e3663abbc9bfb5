"""Band-limited interpolation down traces.

An eight-point sinc, fitted by least squares to frequencies up to 60% of Nyquist. Its error there
is under 0.5% of the amplitude; linear interpolation loses up to 41%.
"""

import numpy as np

from .arrays import Floats
from .kernels import kernel

_TAPS = 8
_SHIFTS = 1024
_BAND = 0.62


def _table() -> Floats:
    """Row s weights samples -3 to 4 for the position s / _SHIFTS."""
    taps = np.arange(_TAPS) - (_TAPS // 2 - 1)
    positions = np.linspace(0, 1, _SHIFTS + 1)
    normal = np.sinc(_BAND * (taps[:, None] - taps))
    table = np.linalg.solve(normal, np.sinc(_BAND * (taps[:, None] - positions))).T
    return np.ascontiguousarray(table / table.sum(axis=1, keepdims=True), np.float32)


_TABLE = _table()


@kernel
def resample_trace(trace: Floats, positions: Floats, out: Floats) -> None:
    """Set `out` to the trace at fractional sample `positions`: zero outside it and at NaN."""
    last = trace.size - 1
    for j in range(positions.size):
        position = positions[j]
        total = np.float32(0)
        if -0.5 <= position <= last + 0.5:
            whole = int(position + np.float32(1)) - 1
            row = np.uint64((position - np.float32(whole)) * np.float32(_SHIFTS) + np.float32(0.5))
            if 3 <= whole <= last - 4:
                for k in range(_TAPS):
                    total += _TABLE[row, k] * trace[np.uint64(whole - 3 + k)]
            else:
                for k in range(_TAPS):
                    total += _TABLE[row, k] * trace[min(max(whole - 3 + k, 0), last)]
        out[j] = total


@kernel
def _resample_rows(traces: Floats, positions: Floats, out: Floats) -> None:
    for n in range(traces.shape[0]):
        resample_trace(traces[n], positions[n], out[n])


def resample(traces: Floats, positions: Floats) -> Floats:
    """Traces (..., sample) at their own fractional sample positions (..., n)."""
    if traces.shape[:-1] != positions.shape[:-1]:
        raise ValueError(f"positions {positions.shape} do not match traces {traces.shape}")
    out = np.empty(positions.shape, np.float32)
    if out.size:
        rows = (np.ascontiguousarray(a, np.float32) for a in (traces, positions, out))
        _resample_rows(*(a.reshape(-1, a.shape[-1]) for a in rows))
    return out
