"""Opening a seismic file: its content says which format's scan reads its headers."""

import os
import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..survey import SILENT, Progress, StratalError, Volume
from . import npy
from .import_settings import AUTOMATIC, ImportSettings
from .reading import reading
from .segy.scan import scan_segy
from .survey_file import SurveyFile
from .zarr.folder import is_store, survey_path


def open_survey(
    path: str | os.PathLike[str],
    settings: ImportSettings = AUTOMATIC,
    *,
    progress: Progress = SILENT,
) -> SurveyFile:
    """Work out a file's layout and geometry from its headers. Its content decides the format."""
    path = Path(path)
    with reading(path):
        if is_store(folder := survey_path(path)):
            from .zarr.scan import scan_store  # its codecs take a moment to import

            return SurveyFile(folder, settings, scan_store(folder, settings))
        if path.exists() and not path.is_file():
            raise StratalError(
                f"{path} is not a file or a Zarr store; choose a SEG-Y, SU or .npy file, or a "
                f".zarr folder."
            )
        with path.open("rb") as file:
            is_array = file.read(len(npy.MAGIC)) == npy.MAGIC
        scanning = progress.part(0, 1, "Scanning headers")
        full = path.absolute()  # workers read it too, and a program may change its folder
        scan = npy.scan_npy(full, settings) if is_array else scan_segy(full, settings, scanning)
    return SurveyFile(path, settings, scan)


def open_companion(
    path: Path, settings: ImportSettings, line: int | None, progress: Progress = SILENT
) -> SurveyFile:
    """Weights or velocities for a survey. If they too hold several lines, its `line` is read."""
    file = open_survey(path, settings, progress=progress)
    if line is None or file.guessed.line in (None, line):
        return file
    return open_survey(path, replace(settings, line=line), progress=progress)


def read_volume(
    path: str | os.PathLike[str],
    settings: ImportSettings = AUTOMATIC,
    *,
    progress: Progress = SILENT,
) -> Volume:
    """Read a cube or line. Anything damaged or in doubt is reported as a `UserWarning`."""
    survey = open_survey(path, settings, progress=progress.part(0, 0.2))
    volume = survey.read(progress=progress.part(0.2, 1))
    for sentence in survey.warnings:
        warnings.warn(sentence, stacklevel=2)
    return volume


def open_start(path: Path, settings: ImportSettings, size: int) -> SurveyFile:
    """The survey that the first `size` bytes of a SEG-Y or SU file make, with no crop."""
    with reading(path):
        whole = settings.uncropped()
        return SurveyFile(path, whole, scan_segy(path, whole, SILENT, first_bytes=size))


def open_presumed(path: Path, settings: ImportSettings) -> SurveyFile | None:
    """A full, sorted SEG-Y cube at once, to look at until `open_survey` has seen every header."""
    with suppress(StratalError, OSError):
        return SurveyFile(path, settings, scan_segy(path, settings, SILENT, presume=True))
    return None
