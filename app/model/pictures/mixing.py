"""One volume in its own colours, two blended, or three as red, green and blue."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core.survey import Floats, Volume
from .colours import ColourScale, Pixels, blend


class Channel(NamedTuple):
    """Samples on the survey's grid, NaN where there are none. The scale's label is their name."""

    volume: Volume
    scale: ColourScale


@dataclass(frozen=True, eq=False)
class Mix:
    """One to three channels. Of two, the second covers the first by `opacity`, from 0 to 1."""

    channels: tuple[Channel, ...]
    opacity: float = 0.5

    @property
    def colour_bar(self) -> ColourScale | None:
        """That of the channel on top. Three have none."""
        return self.channels[-1].scale if len(self.channels) < 3 else None

    def paint(self, read: Callable[[Volume], Floats]) -> Pixels:
        """The picture of the values that `read` takes from each volume."""
        if len(self.channels) == 3:
            return _rgb([_strength(read(volume), scale) for volume, scale in self.channels])
        under, *others = (scale.paint(read(volume)) for volume, scale in self.channels)
        for over in others:
            np.minimum(over[..., 3], round(255 * self.opacity), out=over[..., 3])
            under = blend(under, over)
        return under


def _strength(values: Floats, scale: ColourScale) -> Floats:
    """From 0 to 1: the size of values that swing about zero, and else their place on the scale."""
    if scale.low == -scale.high:
        return np.asarray(np.abs(values) / (scale.high or 1))
    return np.asarray((values - scale.low) / ((scale.high - scale.low) or 1))


def _rgb(strengths: list[Floats]) -> Pixels:
    bands = np.stack(strengths, axis=-1)
    shown = np.isfinite(bands).any(axis=-1, keepdims=True)
    return np.rint(255 * np.concatenate([np.nan_to_num(bands).clip(0, 1), shown], -1)).astype("u1")
