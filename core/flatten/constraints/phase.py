"""Constraints from the seismic: how far a horizon's waveform is out of step between two cells.

With z the analytic signal on the horizons, the phase of  sum z(near) conj z(far)  over a window of
horizons is the error, and its real part says how alike the waveforms are. Nothing is added up
along the way, so a long link does not drift.
"""

import numpy as np

from ...survey import SILENT, Floats, Progress, map_blocks
from ...survey.kernels import kernel
from ...survey.smoothing import convolve, copy, gaussian, lines_per_block
from ..solvers.laplacian import Constraints
from ..surfaces import SPACING

_SATURATION = 0.3  # the weight stops rising once about this share of the energy is unlike


def add_phase_constraints(
    constraints: Constraints,
    flat: Floats,
    horizons: Floats,
    window: float,
    gain: float,
    progress: Progress = SILENT,
) -> None:
    """Average into `constraints` what `flat`, from `Band.along`, asks at each of their spans.

    `window` is a standard deviation in coarse samples. A perfect match has the weight `gain`.
    """
    taps = gaussian(window / SPACING)
    ni, _, count, nx = flat.shape
    scaled = np.empty((ni, 5, count * nx), np.float32)
    size = lines_per_block(flat)
    map_blocks(lambda a, b: _scale(flat, horizons, taps, a, b, scaled), ni, size, progress.muted)

    def work(start: int, stop: int) -> None:
        for n, span in enumerate(constraints.spans):
            for axis, reach in enumerate([(span, 0), (0, span)]):
                if reach[1] < nx:
                    place = n, axis, *reach
                    _match(
                        scaled,
                        taps,
                        gain,
                        place,
                        start,
                        stop,
                        constraints.weight,
                        constraints.residual,
                    )

    map_blocks(work, ni, size, progress)


@kernel
def _scale(
    flat: Floats, horizons: Floats, taps: Floats, start: int, stop: int, out: Floats
) -> None:
    """Let energy go with thickness, so that a pinched-out bed does not count many times.

    The parts of `out` are the four of `flat`, and then the root of the window's energy.
    """
    count, _, nx = horizons.shape
    power = np.empty(count * nx, np.float32)
    for i in range(start, stop):
        for k in range(count):
            above, below = horizons[max(k - 1, 0), i], horizons[min(k + 1, count - 1), i]
            real, imaginary, energy = out[i, 0, k * nx :], out[i, 1, k * nx :], power[k * nx :]
            a, b = flat[i, 0, k], flat[i, 1, k]
            for x in range(nx):
                thickness = (below[x] - above[x]) * np.float32(0.5 / SPACING)
                size = np.sqrt(min(max(thickness, np.float32(0)), np.float32(2)))
                real[x], imaginary[x] = size * a[x], size * b[x]
                energy[x] = size * size * (a[x] * a[x] + b[x] * b[x])
        copy(flat[i, 2:].reshape(-1), out[i, 2:4].reshape(-1))
        root = out[i, 4]
        convolve(power, taps, nx, root)
        for n in range(root.size):
            root[n] = np.sqrt(root[n])


@kernel
def _match(
    lines: Floats,
    taps: Floats,
    gain: float,
    place: tuple[int, int, int, int],
    start: int,
    stop: int,
    weight: Floats,
    residual: Floats,
) -> None:
    """`place` is the links' span index and axis, and the cells that they reach down and along."""
    count, _, _, ni, nx = weight.shape
    span, axis, down, along = place
    first, second = np.zeros(count * nx, np.float32), np.zeros(count * nx, np.float32)
    cosine, sine = np.empty(count * nx, np.float32), np.empty(count * nx, np.float32)
    for i in range(start, min(stop, ni - down)):
        near, far = lines[i], lines[i + down]
        a, b, c, d = near[0], near[1], far[0, along:], far[1, along:]
        for n in range(c.size):
            first[n] = a[n] * c[n] + b[n] * d[n]
            second[n] = b[n] * c[n] - a[n] * d[n]
        convolve(first, taps, nx, cosine)
        convolve(second, taps, nx, sine)
        _weigh(cosine, near[4], far[4, along:], gain, first)
        # The window reaches sound beds above and below, but a cell in a fault zone must be free.
        a, b = near[3], far[3, along:]
        for n in range(b.size):
            first[n] *= (a[n] * b[n]) ** 2
        _phase(cosine, sine, near[2], far[2, along:], second)
        for k in range(count):
            row = weight[k, span, axis, i, : nx - along]
            _merge(first[k * nx :], second[k * nx :], row, residual[k, span, axis, i])


@kernel
def _weigh(cosine: Floats, near: Floats, far: Floats, gain: float, out: Floats) -> None:
    for n in range(far.size):
        size = near[n] * far[n]
        alike = min(max(cosine[n], np.float32(0)) / (size + np.float32(0.01)), np.float32(1))
        alike *= alike
        odds = np.float32(_SATURATION) * alike / (np.float32(1 + _SATURATION) - alike)
        out[n] = np.float32(gain) * odds * min(size, np.float32(1))


@kernel
def _phase(cosine: Floats, sine: Floats, near: Floats, far: Floats, out: Floats) -> None:
    """3 sin / (2 + cos) is the angle to within 5%, as far as the right angle that has weight."""
    for n in range(far.size):
        length = np.sqrt(cosine[n] * cosine[n] + sine[n] * sine[n])
        angle = np.float32(3) * sine[n] / (length + length + cosine[n] + np.float32(1e-9))
        out[n] = angle * max(near[n], far[n])


@kernel
def _merge(new_weight: Floats, new_residual: Floats, weight: Floats, residual: Floats) -> None:
    for x in range(weight.size):
        total = weight[x] + new_weight[x]
        residual[x] = (weight[x] * residual[x] + new_weight[x] * new_residual[x]) / (
            total + np.float32(1e-12)
        )
        weight[x] = total
