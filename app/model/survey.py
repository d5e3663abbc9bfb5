"""An open survey: its samples, where they came from, and how strong they are."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...core.survey import Geometry, Volume
from .pictures.display import SAMPLED_TRACES, Magnitudes

if TYPE_CHECKING:
    from ...core.io.project.source import SurveySource
    from ...core.io.survey_file import SurveyFile
    from .large.browser import Browser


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
    magnitudes: Magnitudes = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if self.browser:
            traces = self.browser.typical_traces()
        else:
            i, x = np.nonzero(self.volume.live)
            chosen = np.linspace(0, i.size - 1, min(i.size, SAMPLED_TRACES)).astype(np.intp)
            traces = self.volume.data[i[chosen], x[chosen]]
        object.__setattr__(self, "magnitudes", Magnitudes(traces))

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
