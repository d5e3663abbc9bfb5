"""Reading RGT and cell attributes at samples that differ from trace to trace."""

import numpy as np
from numpy.typing import ArrayLike

from ..flatten.strata import Strata
from ..survey import Doubles, Floats
from ..survey.cells import CellField
from ..survey.kernels import kernel


def values_at(field: CellField, i: ArrayLike, x: ArrayLike, samples: ArrayLike) -> Floats:
    """Values at fractional samples (..., n) of the traces with array indices (i, x); NaN at NaN."""
    rows, columns, places = _by_trace(i, x, samples)
    out = np.empty(places.shape, np.float32)
    _values(field.values, field.stride, field.height, rows, columns, places, out)
    return out.reshape(np.shape(samples))


def ages_at(strata: Strata, i: ArrayLike, x: ArrayLike, samples: ArrayLike) -> Floats:
    """RGT at fractional samples (..., n) of the traces with array indices (i, x); NaN at NaN."""
    rows, columns, places = _by_trace(i, x, samples)
    out = np.empty(places.shape, np.float32)
    interval = float(strata.geometry.z.step)
    _ages(strata.positions, strata.stride, strata.levels, interval, rows, columns, places, out)
    return out.reshape(np.shape(samples))


def _by_trace(i: ArrayLike, x: ArrayLike, samples: ArrayLike) -> tuple[Floats, Floats, Floats]:
    places = np.array(samples, np.float32, order="C")
    rows, columns = (np.broadcast_to(k, places.shape[:-1]).astype("f4").ravel() for k in (i, x))
    return rows, columns, places.reshape(rows.size, places.shape[-1])


@kernel
def _between(index: float, stride: int, count: int) -> tuple[int, int, float]:
    """The cells on either side of an index, and the share of the second."""
    place = min(max((index + 0.5) / stride - 0.5, 0.0), count - 1.0)
    first = int(place)
    return first, first + (place > first), place - first


@kernel
def _blend(
    values: Floats, rows: tuple[int, int, float], columns: tuple[int, int, float], k: int
) -> float:
    (a, b, u), (c, d, v) = rows, columns
    near = values[a, c, k] + v * (values[a, d, k] - values[a, c, k])
    far = values[b, c, k] + v * (values[b, d, k] - values[b, c, k])
    return near + u * (far - near)  # type: ignore[no-any-return]


@kernel
def _values(
    values: Floats, stride: int, height: int, i: Floats, x: Floats, samples: Floats, out: Floats
) -> None:
    ni, nx, nz = values.shape
    for n in range(i.size):
        rows, columns = _between(i[n], stride, ni), _between(x[n], stride, nx)
        for j in range(samples.shape[1]):
            out[n, j] = np.nan
            if not np.isnan(samples[n, j]):
                upper, lower, share = _between(samples[n, j], height, nz)
                top = _blend(values, rows, columns, upper)
                out[n, j] = top + share * (_blend(values, rows, columns, lower) - top)


@kernel
def _ages(
    positions: Floats,
    stride: int,
    levels: Doubles,
    interval: float,
    i: Floats,
    x: Floats,
    samples: Floats,
    out: Floats,
) -> None:
    ni, nx, count = positions.shape
    for n in range(i.size):
        rows, columns = _between(i[n], stride, ni), _between(x[n], stride, nx)
        k, top, base = 0, np.inf, -np.inf
        for j in range(samples.shape[1]):
            t = samples[n, j]
            if not top <= t <= base:
                k, end = 0, count - 1
                while end - k > 1:
                    middle = (k + end) // 2
                    if _blend(positions, rows, columns, middle) < t:
                        k = middle
                    else:
                        end = middle
                top, base = (
                    _blend(positions, rows, columns, k),
                    _blend(positions, rows, columns, end),
                )
            inside = min(max(t, top), base)
            share = (inside - top) / max(base - top, 1e-6)
            out[n, j] = levels[k] + share * (levels[k + 1] - levels[k]) + (t - inside) * interval
