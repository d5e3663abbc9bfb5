"""Fault weights from a seismic file."""

from dataclasses import replace
from pathlib import Path

from ..faults.weights import Weights
from ..survey import SILENT, Geometry, Progress, StratalError
from .import_settings import AUTOMATIC, Crop, ImportSettings
from .survey_file import open_survey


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
    try:
        return _read(Path(path), geometry, ImportSettings(z_unit=geometry.z.unit), progress)
    except StratalError:
        if replace(settings, inlines=None, crosslines=None, z=None) == AUTOMATIC:
            raise
        return _read(Path(path), geometry, settings, progress)


def _read(path: Path, geometry: Geometry, settings: ImportSettings, progress: Progress) -> Weights:
    axes = geometry.inlines, geometry.crosslines, geometry.z
    inlines, crosslines, z = (
        Crop(axis.first, axis.last, axis.step if axis.count > 1 else None) for axis in axes
    )
    try:
        file = open_survey(path, replace(settings, inlines=inlines, crosslines=crosslines, z=z))
    except StratalError:
        # Uncropped, either the file's own fault or the difference between the grids is named.
        file = open_survey(path, replace(settings, inlines=None, crosslines=None, z=None))
    weights = Weights.from_volume(file.read(progress=progress), geometry)
    weights.marks[~file.present] = 0
    return weights
