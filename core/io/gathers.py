"""Gathers from a seismic file, and the seabed above them."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..gathers.gather import Gathers
from ..horizons.horizon import Horizon
from ..survey import Floats, Geometry, Indices, StratalError
from .horizons.read import read_horizons
from .reading import SampleReader
from .survey_file import SurveyFile


@dataclass(frozen=True, eq=False)
class _FileTraces:
    """Reads some of a file's traces, with no need of its table of them."""

    reader: SampleReader
    numbers: Indices
    length: int

    def __call__(self, numbers: Indices) -> Floats:
        samples = np.empty((len(numbers), self.length), np.float32)
        self.reader.traces(samples, self.numbers[numbers])
        return samples

    def piece(self, numbers: Indices) -> "_FileTraces":
        return replace(self, numbers=self.numbers[numbers])


def gathers_of(survey: SurveyFile) -> Gathers:
    """The gathers of a file, whose traces stay on disk until they are used.

    survey: prestack data from `open_survey`, with offsets in its trace headers.
    """
    traces = survey.traces  # trace n of the gathers is number traces.numbers[n] in the file
    if survey.kind != "gathers":
        raise StratalError(
            f"{survey.path.name} has one trace at each place, so it is post-stack or its gathers "
            f"have no offsets; give prestack gathers, or name the header with --offset-byte."
        )
    return Gathers(
        survey.geometry,
        traces.inline_index * survey.geometry.crosslines.count + traces.crossline_index,
        traces.offset.astype(np.float32),
        _FileTraces(survey.reader, traces.numbers, survey.geometry.z.count),
    )


def segy_bytes(gathers: Gathers, *, copies: int, stacks: int) -> int:
    """The room on disk for so many files of gathers, and so many on the grid of their stack."""
    traces = copies * gathers.bins.size + stacks * gathers.fold.size
    return traces * (240 + 4 * gathers.geometry.z.count)


def read_seabed(path: Path, geometry: Geometry) -> tuple[Horizon, tuple[str, ...]]:
    """The one horizon in a file, and notes for the user."""
    imported = read_horizons(path, geometry)
    if len(imported.horizons) != 1:
        raise StratalError(
            f"{path.name} holds {len(imported.horizons)} horizons; export the seabed alone."
        )
    return imported.horizons[0], imported.notes
