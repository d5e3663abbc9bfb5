"""How amplitudes become colours."""

from dataclasses import dataclass

import numpy as np

from ....core.survey import Floats
from ....core.survey.regrid import oscillates
from .colours import ColourScale

SAMPLED_TRACES = 600
ONE_SIDED_MAP = "viridis"  # for values such as velocity, which do not swing about zero


class Magnitudes:
    """How strong the non-zero samples of some traces (trace, sample) are."""

    def __init__(self, traces: Floats) -> None:
        some = traces[:: (len(traces) - 1) // SAMPLED_TRACES + 1 or 1]
        values = some[(some != 0) & np.isfinite(some)]
        self.oscillates = oscillates(values)
        self._sorted = np.sort(np.abs(values))
        self._values = np.sort(values)

    def clip(self, percentile: float) -> float:
        """The amplitude that this percentage of them stays within; 1 if there are none."""
        if not self._sorted.size:
            return 1.0
        return float(self._sorted[round(percentile / 100 * (self._sorted.size - 1))])

    def extent(self, percentile: float) -> tuple[float, float]:
        """The range of values that holds this percentage of them. There must be some."""
        spared = round((1 - percentile / 100) / 2 * (self._values.size - 1))
        return float(self._values[spared]), float(self._values[-1 - spared])


@dataclass(frozen=True)
class Display:
    """How amplitudes are drawn. `clip` is a percentile; no `exaggeration` means to fit the view."""

    colour_map: str = "gray"
    clip: float = 99.0
    flip_polarity: bool = False
    smooth: bool = True
    exaggeration: float | None = None

    def scale(self, magnitudes: Magnitudes, label: str = "Amplitude") -> ColourScale:
        clip = magnitudes.clip(self.clip)
        return ColourScale(self.colour_map, -clip, clip, label, self.flip_polarity)

    def volume_scale(self, magnitudes: Magnitudes, label: str) -> ColourScale:
        """For a further volume, which need not be seismic."""
        if magnitudes.oscillates:
            return self.scale(magnitudes, label)
        return ColourScale(ONE_SIDED_MAP, *magnitudes.extent(self.clip), label)
