"""Opening a further volume on a survey's ground: an angle stack, an impedance, an attribute."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..slopes.period import sample_traces
from ..survey import SILENT, Geometry, Progress, StratalError, Volume
from ..survey.computed import Computed
from ..survey.regrid import by_line_numbers, oscillates, regridded
from .import_settings import AUTOMATIC, ImportSettings
from .lazy_survey import lazy_volume
from .opening import open_companion
from .survey_file import SurveyFile


class OpenedVolume(NamedTuple):
    """`volume` is on the survey's grid, is read as it is indexed, and is NaN beyond its file."""

    volume: Volume[Computed]
    warnings: list[str]


def open_volume(
    path: Path, grid: Geometry, survey: ImportSettings = AUTOMATIC, progress: Progress = SILENT
) -> OpenedVolume:
    """Read a file by its own headers or, if it does not fit so, by the `survey`'s overrides."""
    try:
        return _on_grid(open_companion(path, AUTOMATIC, survey.line, progress), grid)
    except StratalError:
        progress.check()
        overrides = replace(survey.uncropped(), kind=None, line=None)
        if overrides == AUTOMATIC:
            raise
    return _on_grid(open_companion(path, overrides, survey.line, progress), grid)


def _on_grid(file: SurveyFile, grid: Geometry) -> OpenedVolume:
    file.require_stack()
    name, volume = file.path.name, lazy_volume(file)
    band_limited = oscillates(sample_traces(volume))
    warnings = [f"In {name}: {sentence}" for sentence in file.warnings]
    try:
        return OpenedVolume(regridded(volume, grid, band_limited=band_limited), warnings)
    except StratalError as error:
        if not _has_same_lines(file.geometry, grid):
            raise StratalError(
                f"{name} does not overlap the survey: {error}. Give a volume on the same ground."
            ) from error
    warnings.append(f"The coordinates of {name} are not the survey's, so line numbers are used.")
    return OpenedVolume(
        regridded(by_line_numbers(volume), grid, band_limited=band_limited), warnings
    )


def _has_same_lines(cube: Geometry, grid: Geometry) -> bool:
    """Whether a cube holds all of a grid, by line numbers. Any two 2-D lines would seem to."""
    axes = (cube.inlines, grid.inlines), (cube.crosslines, grid.crosslines), (cube.z, grid.z)
    return not cube.is_line and all(
        outer.unit == inner.unit and outer.covers([inner.first, inner.last]).all()
        for outer, inner in axes
    )
