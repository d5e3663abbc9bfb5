"""Fault weights from a seismic file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..faults.weights import Marks, Weights, check_grid, to_marks
from ..survey import SILENT, Geometry, Progress, StratalError
from ..survey.lazy import SLAB_BYTES, Box, LazyArray, extent
from .import_settings import AUTOMATIC, Crop, ImportSettings
from .survey_file import SurveyFile, open_survey, recropped


class FileMarks(LazyArray):
    """The marks of a weights file, read as they are indexed. Missing traces mark nothing."""

    def __init__(self, file: SurveyFile) -> None:
        super().__init__(file.geometry.shape, "int8")
        self.file = file

    def read(self, box: Box) -> Marks:
        marks = np.empty(extent(box), np.int8)
        lines = range(box[0].start, box[0].stop, box[0].step)
        size = max(1, SLAB_BYTES // (4 * marks[0].size))
        for start in range(0, len(lines), size):
            own = lines[start : start + size]
            rows = slice(own.start, own.stop, own.step)
            marks[start : start + size] = to_marks(self.file.read_box(rows, *box[1:]))
        marks[self.file.trace_numbers[box[:2]] < 0] = 0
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
) -> Weights:
    """As `read_weights`, with `FileMarks`. Only the middle inline's values are checked at once."""

    def leave(file: SurveyFile) -> Weights:
        marks = FileMarks(file)
        marks[len(marks) // 2]
        return Weights(marks.as_array())

    return _either_way(leave, Path(path), geometry, settings, progress)


def _either_way(
    take: Callable[[SurveyFile], Weights],
    path: Path,
    geometry: Geometry,
    settings: ImportSettings,
    progress: Progress,
) -> Weights:
    try:
        return take(_open(path, geometry, ImportSettings(z_unit=geometry.z.unit), progress))
    except StratalError:
        if settings.uncropped() == AUTOMATIC:
            raise
        return take(_open(path, geometry, settings, progress))


def _open(
    path: Path, geometry: Geometry, settings: ImportSettings, progress: Progress
) -> SurveyFile:
    axes = geometry.inlines, geometry.crosslines, geometry.z
    inlines, crosslines, z = (
        Crop(axis.first, axis.last, axis.step if axis.count > 1 else None) for axis in axes
    )
    file = open_survey(path, settings.uncropped(), progress=progress.muted)
    with suppress(StratalError):  # uncropped, the difference between the grids is named
        file = recropped(file, replace(settings, inlines=inlines, crosslines=crosslines, z=z))
    check_grid(file.geometry, geometry)
    return file
