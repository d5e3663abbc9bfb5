"""Opening a seismic file: its content says which format's scan reads its headers."""

import os
import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..survey import SILENT, Progress, StratalError, Volume
from .formats import FORMATS, SEGY, SeismicFormat
from .import_settings import AUTOMATIC, ImportSettings
from .reading import reading
from .segy.scan import scan as scan_segy
from .signatures import unrecognised
from .survey_file import SurveyFile


def open_survey(
    path: str | os.PathLike[str],
    settings: ImportSettings = AUTOMATIC,
    *,
    progress: Progress = SILENT,
) -> SurveyFile:
    """Work out the layout and geometry of a cube, line or gathers, and read no samples yet.

    path: a SEG-Y, SU, ZGY or NumPy file, or a Zarr folder. Its content decides the format.
    settings: a crop, and anything that the file's headers have wrong.
    progress: receives the fraction of the headers that has been read, and can cancel.
    """
    path = Path(path)
    with reading(path):
        format, path = _recognise(path, settings)
        full = path.absolute()  # workers read it too, and a program may change its folder
        scan = format.reader.scan(full, settings, progress.part(0, 1, "Scanning headers"))
    return SurveyFile(path, format, settings, scan)


def _recognise(path: Path, settings: ImportSettings) -> tuple[SeismicFormat, Path]:
    for format in FORMATS:
        if survey := format.reader.locate(path, settings):
            return format, survey
    raise unrecognised(path)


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
    """Read a cube or line into memory. Whatever is damaged or assumed is a `UserWarning`.

    path: a SEG-Y, SU, ZGY or NumPy file, or a Zarr folder.
    settings: a crop, and anything that the file's headers have wrong.
    progress: receives the fraction that has been read, and can cancel.
    """
    survey = open_survey(path, settings, progress=progress.part(0, 0.2))
    volume = survey.read(progress=progress.part(0.2, 1))
    for sentence in survey.warnings:
        warnings.warn(sentence, stacklevel=2)
    return volume


def open_start(path: Path, settings: ImportSettings, size: int) -> SurveyFile:
    """The survey that the first `size` bytes of a SEG-Y or SU file make, with no crop."""
    with reading(path):
        whole = settings.uncropped()
        return SurveyFile(path, SEGY, whole, scan_segy(path, whole, SILENT, first_bytes=size))


def open_presumed(path: Path, settings: ImportSettings) -> SurveyFile | None:
    """A full, sorted SEG-Y cube at once, to look at until `open_survey` has seen every header."""
    with suppress(StratalError, OSError):
        if _recognise(path, settings)[0] == SEGY:
            return SurveyFile(path, SEGY, settings, scan_segy(path, settings, SILENT, presume=True))
    return None
