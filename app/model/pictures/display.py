"""How amplitudes become colours."""

from dataclasses import dataclass

import numpy as np

from ....core.survey import Floats
from .colours import ColourScale

SAMPLED_TRACES = 600


class Magnitudes:
    """How strong the non-zero samples of some traces (trace, sample) are."""

    def __init__(self, traces: Floats) -> None:
        sizes = np.abs(traces[:: (len(traces) - 1) // SAMPLED_TRACES + 1 or 1])
        self._sorted = np.sort(sizes[(sizes > 0) & np.isfinite(sizes)])

    def clip(self, percentile: float) -> float:
        """The amplitude that this percentage of them stays within; 1 if there are none."""
        if not self._sorted.size:
            return 1.0
        return float(self._sorted[round(percentile / 100 * (self._sorted.size - 1))])


@dataclass(frozen=True)
class Display:
    """How amplitudes are drawn. `clip` is a percentile; no `exaggeration` means to fit the view."""

    colour_map: str = "gray"
    clip: float = 99.0
    flip_polarity: bool = False
    smooth: bool = True
    exaggeration: float | None = None

    def scale(self, magnitudes: Magnitudes) -> ColourScale:
        clip = magnitudes.clip(self.clip)
        return ColourScale(self.colour_map, -clip, clip, "Amplitude", self.flip_polarity)
