"""Filling and cleaning maps that have gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..survey import Floats

_SWEEPS = 20


def spread(values: Floats) -> Floats:
    """The map with NaNs filled like a stretched membrane, coarse to fine; zero if it is empty."""
    known = np.isfinite(values)
    if known.all() or not known.any():
        return np.where(known, values, np.float32(0))
    ni, nx = values.shape
    padded = np.pad(values, ((0, ni % 2), (0, nx % 2)), constant_values=np.nan)
    blocks = padded.reshape(len(padded) // 2, 2, -1, 2)
    count = np.isfinite(blocks).sum(axis=(1, 3)).astype(np.float32)
    coarse = spread(np.nansum(blocks, axis=(1, 3)) / np.where(count, count, np.float32(np.nan)))
    filled = np.where(known, values, coarse.repeat(2, 0).repeat(2, 1)[:ni, :nx])
    for _ in range(_SWEEPS):
        edged = np.pad(filled, 1, mode="edge")
        around = edged[:-2, 1:-1] + edged[2:, 1:-1] + edged[1:-1, :-2] + edged[1:-1, 2:]
        filled = np.where(known, values, (around + filled) / 5)
    return filled


def local_median(values: Floats, size: tuple[int, int]) -> Floats:
    """The median of the known values in an odd-sized box around each place; NaN if none."""
    padded = np.pad(values, [(n // 2, n // 2) for n in size], constant_values=np.nan)
    boxes = np.sort(sliding_window_view(padded, size).reshape(*values.shape, -1))  # NaN goes last
    count = np.isfinite(boxes).sum(axis=-1, keepdims=True)
    low, high = (np.take_along_axis(boxes, k, -1)[..., 0] for k in ((count - 1) // 2, count // 2))
    return np.asarray((low + high) / 2, np.float32)
