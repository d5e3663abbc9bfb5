"""Horizon files in and out. Workers call these."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ....core.disk.outputs import prepare_outputs
from ....core.horizons.horizon import Horizon
from ....core.io.horizons import HorizonFormat, safe_file_name, write_horizon
from ....core.io.horizons.columns import Columns, guess_columns
from ....core.io.horizons.read import HorizonFile, Imported, open_horizon_file
from ....core.io.text import Table
from ....core.survey import Geometry, StratalError
from ..jobs import Job


class Reading(NamedTuple):
    """A file placed on the survey by some `columns`, or the `fault` that prevents it."""

    file: HorizonFile
    columns: Columns | None
    imported: Imported | None
    fault: str = ""


def read_file(path: Path, geometry: Geometry) -> Reading:
    """Open a file, and place it by the columns that it seems to have."""
    file = open_horizon_file(path)
    if not isinstance(file.content, Table):
        return place_file(file, geometry, None)
    try:
        return place_file(file, geometry, guess_columns(file.content, geometry))
    except StratalError as error:
        return Reading(file, Columns(), None, str(error))


def place_file(file: HorizonFile, geometry: Geometry, columns: Columns | None) -> Reading:
    """Place a file by chosen columns. A fault is no error, since other columns may mend it."""
    try:
        return Reading(file, columns, file.place(geometry, columns=columns))
    except StratalError as error:
        return Reading(file, columns, None, str(error))


def file_names(names: Iterable[str], format: HorizonFormat) -> list[str]:
    """A different, harmless file name for each horizon's name."""
    stems: list[str] = []
    for name in names:
        stems.append(safe_file_name(name, taken=stems))
    return [stem + format.suffix for stem in stems]


def write_files(
    files: dict[Path, Horizon], format: HorizonFormat, inputs: Sequence[Path], job: Job
) -> None:
    """Write each horizon to its file, none of which may be one of the `inputs`."""
    prepare_outputs(files, inputs=inputs)
    for n, (path, horizon) in enumerate(files.items()):
        job.progress.update(n / len(files))
        write_horizon(path, horizon, format=format)
