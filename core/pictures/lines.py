"""Smooth wide lines with a dark edge, drawn into pixels many times faster than Qt strokes them."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..survey import Doubles
from ..survey.kernels import kernel

Words = NDArray[np.uint32]

EDGE = 0.5  # the opacity of the pixel-wide dark edge, which stands out on pale seismic
_SHADES = 16  # for each square pixel of the squared distance from the middle of a line


def reach(width: int) -> float:
    """How far from its middle, in pixels, a line leaves a mark."""
    return width / 2 + 1.5


def draw_lines(
    points: Doubles, line: NDArray[np.intp], colours: Sequence[int], width: int, into: Words
) -> None:
    """Join `points` (n, 2), across and down in pixels, except at NaN.

    `line` gives each point's place in `colours`, which are 0xRRGGBB. `into` (row, column) holds
    premultiplied ARGB. Pixel (0, 0) covers 0 to 1 on both axes.
    """
    shades = np.array([_shades(colour, width) for colour in colours])
    _draw(np.ascontiguousarray(points, np.float64), line, shades, reach(width), into)


def compile_lines() -> None:
    """Have the kernel ready, so that the thread that draws need not wait for it."""
    draw_lines(np.zeros((1, 2)), np.zeros(1, np.intp), [0], 1, np.zeros((1, 1), np.uint32))


@lru_cache(256)
def _shades(colour: int, width: int) -> Words:
    """A line's pixels, by their squared distance from its middle."""
    distance = np.sqrt(np.arange(math.ceil(reach(width) ** 2 * _SHADES)) / _SHADES)
    core = np.clip(width / 2 + 0.5 - distance, 0, 1)
    edge = np.clip(1 - np.abs(distance - width / 2 - 0.5), 0, 1)  # beside the colour, not under it
    opacity = core + (1 - core) * EDGE * edge
    channels = np.rint([255 * opacity, *(part * core for part in colour.to_bytes(3))])
    return np.asarray([1 << 24, 1 << 16, 1 << 8, 1] @ channels, np.uint32)


@kernel
def _draw(
    points: Doubles, line: NDArray[np.intp], shades: Words, reach: float, into: Words
) -> None:
    """Each pixel near a segment gets the shade of its distance from it."""
    rows, columns = into.shape
    for n in range(len(points) - 1):
        x, y = points[n, 0] - 0.5, points[n, 1] - 0.5
        dx, dy = points[n + 1, 0] - 0.5 - x, points[n + 1, 1] - 0.5 - y
        length = dx * dx + dy * dy
        if not length > 0:
            continue
        # Amid short segments, the neighbours draw what a round end would.
        side = min(reach, 0.5 + length / 8) if abs(dx) > 2 * abs(dy) else reach
        first, last = max(x + min(dx, 0) - side, 0), min(x + max(dx, 0) + side, columns - 1)
        for column in range(math.ceil(first), math.floor(last) + 1):
            u, a, b = column - x, 0.0, dy
            if abs(dx) > reach:  # only a part of the segment is near this column
                a = dy * min(max((u - reach) / dx, 0), 1)
                b = dy * min(max((u + reach) / dx, 0), 1)
            high, low = max(y + min(a, b) - reach, 0), min(y + max(a, b) + reach, rows - 1)
            for row in range(math.ceil(high), math.floor(low) + 1):
                v = row - y
                t = min(max((u * dx + v * dy) / length, 0), 1)
                shade = int(_SHADES * ((u - t * dx) ** 2 + (v - t * dy) ** 2))
                if shade < shades.shape[1]:
                    # Opacity is the highest byte, so no line's edge cuts into another's middle.
                    into[row, column] = max(into[row, column], shades[line[n], shade])
