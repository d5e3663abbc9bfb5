"""An open survey: its samples, where they came from, and how strong they are."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...core.survey import Floats, Geometry, Point, Volume

if TYPE_CHECKING:
    from ...core.io.project.source import SurveySource
    from ...core.io.survey_file import SurveyFile
    from .large.browser import Browser

SAMPLED_TRACES = 600
NOMINAL_BIN = 25.0


@dataclass(frozen=True, eq=False)
class Survey:
    """A volume and its source. Make it in a worker: it measures the amplitudes.

    A large survey has a `browser`, and its volume reads the file whenever it is indexed. A region
    of one is in memory like any other, and refers to the `whole`.
    """

    volume: Volume
    name: str
    path: Path | None = None
    file: "SurveyFile | None" = None
    warnings: tuple[str, ...] = ()
    read_seconds: float = 0.0
    uncorrected: Volume | None = None  # if `volume` is the stack of corrected gathers
    browser: "Browser | None" = None
    source: "SurveySource | None" = None  # of a large survey, since making it reads the file
    whole: "Survey | None" = None
    _magnitudes: Floats = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if self.browser:
            magnitudes = np.abs(self.browser.typical_traces(SAMPLED_TRACES))
        else:
            i, x = np.nonzero(self.volume.live)
            chosen = np.linspace(0, i.size - 1, min(i.size, SAMPLED_TRACES)).astype(np.intp)
            magnitudes = np.abs(self.volume.data[i[chosen], x[chosen]])
        object.__setattr__(self, "_magnitudes", np.sort(magnitudes[magnitudes > 0]))

    @property
    def geometry(self) -> Geometry:
        return self.volume.geometry

    @property
    def entire(self) -> "Survey":
        """Itself, or the survey of which it is a region."""
        return self.whole or self

    @property
    def as_read(self) -> Volume:
        """The samples that opening the file gives."""
        return self.uncorrected or self.volume

    def clip(self, percentile: float) -> float:
        """The amplitude that this percentage of the non-zero samples stays within; 1 if silent."""
        if not self._magnitudes.size:
            return 1.0
        return float(self._magnitudes[round(percentile / 100 * (self._magnitudes.size - 1))])


def first_position(geometry: Geometry) -> Point:
    """Where the slices meet when a survey is opened."""
    ni, nx, nz = geometry.shape
    return Point(
        float(geometry.inlines.value(ni // 2)),
        float(geometry.crosslines.value(nx // 2)),
        float(geometry.z.value(3 * nz // 4)),
    )


def line_spacing(geometry: Geometry) -> tuple[float, float]:
    """Map distance for one inline number and for one crossline number.

    The first is negative where inlines must run down the page for a map not to be a mirror image.
    Without coordinates, bins are taken to be square.
    """
    if transform := geometry.transform:
        inline, crossline = complex(*transform.per_inline), complex(*transform.per_crossline)
        if turn := (crossline.conjugate() * inline).imag:
            return float(np.copysign(abs(inline), turn)), abs(crossline)
    return NOMINAL_BIN / geometry.inlines.step, NOMINAL_BIN / geometry.crosslines.step


def natural_exaggeration(geometry: Geometry) -> float:
    """The vertical exaggeration that makes a survey about half as tall as it is wide."""
    per_inline, per_crossline = line_spacing(geometry)
    height, length, width = (
        axis.step * axis.count for axis in (geometry.z, geometry.inlines, geometry.crosslines)
    )
    ratio = 0.6 * max(abs(per_inline) * length, per_crossline * width) / height
    return float(f"{np.clip(ratio, 0.1, 100):.2g}")
