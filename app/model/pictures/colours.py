"""From values to pixels."""

from dataclasses import dataclass
from functools import cache

import cmap
import numpy as np
from numpy.typing import ArrayLike, NDArray

Pixels = NDArray[np.uint8]  # (..., 4): red, green, blue and opacity

SHADES = 255  # odd, so that zero has a shade of its own


@cache
def colour_table(colour_map: str) -> Pixels:
    """The shades of a colour map of the cmap library, from low to high."""
    colours = cmap.Colormap(colour_map)(np.linspace(0, 1, SHADES), N=SHADES)
    return np.ascontiguousarray(np.rint(255 * colours), np.uint8)


def rgba(colour: str) -> Pixels:
    """The opaque pixel of "#rrggbb"."""
    return np.frombuffer(bytes.fromhex(f"{colour[1:]}ff"), np.uint8)


def look_up(table: Pixels, entries: NDArray[np.uint8]) -> Pixels:
    """`table[entries]`, taken as whole pixels, which is far quicker."""
    return table.view(np.uint32).ravel().take(entries)[..., None].view(np.uint8)


@dataclass(frozen=True)
class ColourScale:
    """A colour map spread from `low` to `high`, and the label of its colour bar."""

    colour_map: str
    low: float
    high: float
    label: str
    reverse: bool = False

    @property
    def table(self) -> Pixels:
        return colour_table(self.colour_map)[:: -1 if self.reverse else 1]

    def paint(self, values: ArrayLike) -> Pixels:
        """The colours of values; NaN is clear."""
        span = (self.high - self.low) or 1.0
        with np.errstate(over="ignore"):
            shades = np.divide(values, span, dtype=np.float32)
            shades -= np.float32(self.low / span)
            shades *= np.float32(SHADES)
        np.clip(shades, 0, SHADES - 1, out=shades)
        np.fmin(shades, SHADES, out=shades)  # NaN takes the clear entry after the last shade
        return look_up(np.vstack([self.table, np.zeros((1, 4), np.uint8)]), shades.astype(np.uint8))


def blend(under: Pixels, over: Pixels) -> Pixels:
    """Lay partly clear pixels over others. What was clear stays clear."""
    touched = np.flatnonzero(over[..., 3])
    if 4 * touched.size > over[..., 3].size:
        return _mixed(under, over)
    words = np.array(under.view(np.uint32), order="C")  # whole pixels are far quicker to pick out
    picked = (each.take(touched)[:, None].view(np.uint8) for each in (words, over.view(np.uint32)))
    words.put(touched, _mixed(*picked).view(np.uint32))
    return words.view(np.uint8)


def _mixed(under: Pixels, over: Pixels) -> Pixels:
    """Red and blue are weighted together, in the two halves of a word, and then green."""
    below, above = (each.view("<u4") for each in (under, over))
    share = above >> 24
    share += share >> 7  # from 0 to 256
    red_blue, green = (
        ((below & lanes) * (256 - share) + (above & lanes) * share) >> 8 & lanes
        for lanes in (0x00FF00FF, 0x0000FF00)
    )
    return np.asarray(red_blue | green | (below & 0xFF000000), "<u4").view(np.uint8)
