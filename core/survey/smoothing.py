"""Gaussian smoothing of cubes, several times quicker than scipy's and on all cores."""

import math

import numpy as np

from .arrays import Floats
from .blocks import map_blocks
from .kernels import kernel
from .progress import SILENT, Progress

_SAMPLES_PER_BLOCK = 400_000


def lines_per_block(cube: Floats) -> int:
    """How many indices of the first axis make a block of a convenient size."""
    return max(1, _SAMPLES_PER_BLOCK * len(cube) // max(cube.size, 1))


def gaussian(sigma: float) -> Floats:
    """Taps that sum to one, out to two standard deviations."""
    reach = math.ceil(2 * sigma - 0.01)
    taps = np.exp(-0.5 * (np.arange(-reach, reach + 1) / max(sigma, 1e-6)) ** 2)
    return np.asarray(taps / taps.sum(), np.float32)


def smooth(cube: Floats, sigma: tuple[float, float, float], progress: Progress = SILENT) -> Floats:
    """Smooth by a standard deviation for each axis, in samples. Zeros lie beyond the edges."""
    cube = np.ascontiguousarray(cube, np.float32)
    out = np.empty_like(cube)
    first, second, third = (gaussian(s * (n > 1)) for s, n in zip(sigma, cube.shape, strict=True))
    map_blocks(
        lambda a, b: _smooth_lines(cube, first, second, third, a, b, out),
        len(cube),
        lines_per_block(cube),
        progress,
    )
    return out


@kernel
def add_scaled(target: Floats, source: Floats, scale: float) -> None:
    """Add `scale` times `source` to `target`."""
    for n in range(target.size):
        target[n] += np.float32(scale) * source[n]


@kernel
def convolve(source: Floats, taps: Floats, step: int, out: Floats) -> None:
    """Filter a flat array with centred taps that are `step` apart."""
    out[:] = 0
    size = source.size
    for k in range(taps.size):
        shift = (k - taps.size // 2) * step
        if abs(shift) < size:
            low, high = max(0, -shift), min(size, size - shift)
            add_scaled(out[low:high], source[low + shift : high + shift], taps[k])


@kernel
def _smooth_lines(
    cube: Floats, first: Floats, second: Floats, third: Floats, start: int, stop: int, out: Floats
) -> None:
    ni, nx, nz = cube.shape
    # Zeros between the traces let a whole line be filtered as one long array.
    padded = nz + third.size // 2
    line = np.empty(nx * nz, np.float32)
    across = np.empty(nx * nz, np.float32)
    spaced = np.zeros(nx * padded, np.float32)
    done = np.empty(nx * padded, np.float32)
    for i in range(start, stop):
        line[:] = 0
        for k in range(first.size):
            if 0 <= i + k - first.size // 2 < ni:
                add_scaled(line, cube[i + k - first.size // 2].reshape(-1), first[k])
        convolve(line, second, nz, across)
        for x in range(nx):
            copy(across[x * nz :], spaced[x * padded : x * padded + nz])
        convolve(spaced, third, 1, done)
        for x in range(nx):
            copy(done[x * padded :], out[i, x])


@kernel
def copy(source: Floats, target: Floats) -> None:
    """Fill `target` from the start of `source`; numba's slice assignment is far slower."""
    for n in range(target.size):
        target[n] = source[n]
