"""Fault weights from a seismic file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ...faults.weights import Marks, MarksT, Weights, check_grid, check_weights, to_marks
from ...survey import SILENT, Geometry, Progress, StratalError, map_blocks
from ...survey.boxes import Box
from ...survey.lazy import LazyArray
from ..import_settings import AUTOMATIC, Crop, ImportSettings
from ..opening import open_companion
from ..survey_file import SurveyFile, recropped


class FileMarks(LazyArray):
    """The marks of a weights file, read as they are indexed. Missing traces mark nothing."""

    def __init__(self, file: SurveyFile) -> None:
        super().__init__(file.geometry.shape, "int8")
        self.file = file

    def read(self, box: Box) -> Marks:
        return self.reader(box)()

    def reader(self, box: Box) -> Callable[[], Marks]:
        return partial(_read_marks, self.file.piece(*box[:2]), box[2])

    def check(self, progress: Progress) -> None:
        """Refuse values that are no weights, in one pass over the file."""
        blocks = self.file.blocks()
        map_blocks(
            lambda n, _: check_weights(self.file.read_box(*blocks[n])), len(blocks), 1, progress
        )


def _read_marks(file: SurveyFile, samples: slice) -> Marks:
    ni, nx, nz = file.geometry.shape
    marks = np.empty((ni, nx, len(range(nz)[samples])), np.int8)
    for at in file.blocks():
        marks[at] = to_marks(file.read_box(at[0], at[1], samples))
    marks[~file.present] = 0
    return marks


def read_weights(
    path: str | Path,
    geometry: Geometry,
    *,
    settings: ImportSettings = AUTOMATIC,
    progress: Progress = SILENT,
) -> Weights:
    """A cube that is 0 on faults and 1 elsewhere, cut to the survey. Missing traces mark nothing.

    The file is read by its own headers. If it does not fit the survey so, it may be a copy of the
    survey's file with the same flaws, and the survey's import `settings` are tried.
    """

    def read(file: SurveyFile) -> Weights:
        weights = Weights.from_volume(file.read(progress=progress), geometry)
        weights.marks[~file.present] = 0
        return weights

    return _either_way(read, Path(path), geometry, settings, progress)


def open_weights(
    path: str | Path,
    geometry: Geometry,
    *,
    settings: ImportSettings = AUTOMATIC,
    progress: Progress = SILENT,
) -> Weights[FileMarks]:
    """As `read_weights`, with `FileMarks`. Only the middle inline's values are checked at once."""

    def leave(file: SurveyFile) -> Weights[FileMarks]:
        marks = FileMarks(file)
        marks[len(marks) // 2]
        return Weights(marks)

    return _either_way(leave, Path(path), geometry, settings, progress)


def _either_way(
    take: Callable[[SurveyFile], Weights[MarksT]],
    path: Path,
    geometry: Geometry,
    settings: ImportSettings,
    progress: Progress,
) -> Weights[MarksT]:
    try:
        by_headers = ImportSettings(z_unit=geometry.z.unit)
        return take(_open(path, geometry, by_headers, settings.line, progress))
    except StratalError:
        if settings.uncropped() == AUTOMATIC:
            raise
        return take(_open(path, geometry, replace(settings, line=None), settings.line, progress))


def _open(
    path: Path, geometry: Geometry, settings: ImportSettings, line: int | None, progress: Progress
) -> SurveyFile:
    axes = geometry.inlines, geometry.crosslines, geometry.z
    inlines, crosslines, z = (
        Crop(axis.first, axis.last, axis.step if axis.count > 1 else None) for axis in axes
    )
    file = open_companion(path, settings.uncropped(), line, progress.muted)
    with suppress(StratalError):  # uncropped, the difference between the grids is named
        file = recropped(file, replace(file.settings, inlines=inlines, crosslines=crosslines, z=z))
    check_grid(file.geometry, geometry)
    return file
