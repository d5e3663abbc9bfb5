"""The model velocity of migrated gathers: a number, a table or a cube."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ...gathers.scanner import require_same_grid
from ...gathers.velocity import ModelVelocity
from ...survey import SILENT, Axis, Floats, Geometry, Progress, StratalError
from ..import_settings import ImportSettings
from ..opening import open_companion, open_survey
from ..survey_file import SurveyFile
from .velocity_table import read_velocity_table

_FASTEST_IN_KILOMETRES = 12


def read_velocity(
    source: float | str | Path,
    survey: SurveyFile,
    *,
    interval: bool = False,
    progress: Progress = SILENT,
) -> tuple[ModelVelocity, tuple[str, ...]]:
    """The model on a survey's grid, and notes for the user.

    Values are RMS velocities, unless `interval` is true or a table's heading says so.
    """
    values: ArrayLike
    notes: list[str] = []
    if (number := as_number(source)) is not None:
        values = number
    elif is_binary(path := Path(str(source))):
        values = _read_cube(path, survey, notes, progress)
    else:
        values, headed_interval = read_velocity_table(path, survey.geometry, notes)
        interval |= headed_interval
    if np.min(values) > 0 and np.max(values) < _FASTEST_IN_KILOMETRES:
        values = np.multiply(values, 1000)
        notes.append("The model velocity was read as km/s.")
    return ModelVelocity.from_array(values, survey.geometry, interval=interval), tuple(notes)


def is_cube(source: float | str | Path, geometry: Geometry) -> bool:
    """Whether a model takes a volume's memory: a cube, or a table that changes along both axes."""
    if as_number(source) is not None:
        return False
    if geometry.is_line or is_binary(path := Path(str(source))):
        return True
    inlines, crosslines = (
        Axis(axis.first, axis.step * axis.count, 2) if axis.count > 1 else axis
        for axis in (geometry.inlines, geometry.crosslines)
    )
    with suppress(StratalError):  # said when it is read
        corners = replace(geometry, inlines=inlines, crosslines=crosslines)
        return read_velocity_table(path, corners, [])[0].shape[:2] == corners.shape[:2]
    return False


def as_number(source: float | str | Path) -> float | None:
    """The velocity, if it is given as a number and not as a file."""
    try:
        return None if isinstance(source, Path) else float(source)
    except ValueError:
        return None


def is_binary(path: Path) -> bool:
    """Seismic headers are mostly zero, while even UTF-32 text never has eight zeros in a row."""
    if path.is_dir():  # a Zarr store
        return True
    try:
        with path.open("rb") as file:
            head = file.read(8000)
    except OSError as error:
        raise StratalError(
            f"Cannot read the velocity {path}: {error.strerror or error}; give a cube, a table "
            f"or a number."
        ) from error
    return bytes(8) in head


def _read_cube(path: Path, survey: SurveyFile, notes: list[str], progress: Progress) -> Floats:
    """Read by the cube's own headers or, if it does not fit so, as the gathers were read."""
    given = survey.settings
    plain = ImportSettings(z_unit=survey.geometry.z.unit)
    shared = replace(given, z_unit=plain.z_unit, kind=None, offset_byte=None, offset_format=None)
    shared = replace(shared.uncropped(), line=None)
    try:
        file = _open_cube(path, plain, survey)
    except StratalError:
        if shared == plain:
            raise
        file = _open_cube(path, shared, survey)
    cube = file.read(progress=progress)
    notes += [f"In the model velocity: {sentence}" for sentence in file.warnings]
    if not cube.live.any():
        raise StratalError(f"Every sample of {path.name} is zero; give a cube of velocities.")
    values = cube.data
    if not cube.live.all():
        nearest = ndimage.distance_transform_edt(
            ~cube.live, return_distances=False, return_indices=True
        )
        for section, live, rows, columns in zip(values, cube.live, *nearest, strict=True):
            section[~live] = values[rows[~live], columns[~live]]
    samples = np.arange(values.shape[2])
    for i, x in np.argwhere(~values.all(axis=2)):  # muted like the seismic
        known = values[i, x] != 0
        values[i, x] = np.interp(samples, samples[known], values[i, x, known])
    return values


def _open_cube(path: Path, settings: ImportSettings, survey: SurveyFile) -> SurveyFile:
    """The cube may have the whole file's grid, or that of the crop."""
    file = open_companion(path, settings, survey.settings.line)
    if file.kind == "gathers":
        raise StratalError(f"{path.name} holds gathers; give a velocity with one trace per bin.")
    whole = file.geometry.shape == survey.full_geometry.shape
    wanted = survey.full_geometry if whole else survey.geometry
    require_same_grid(file.geometry, wanted, f"The velocity {path.name}")
    if wanted.shape == survey.geometry.shape:
        return file
    crop = survey.settings
    inlines = None if file.geometry.is_line else crop.inlines
    return open_survey(
        path, replace(file.settings, inlines=inlines, crosslines=crop.crosslines, z=crop.z)
    )
