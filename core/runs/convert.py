"""Converting a survey to a Zarr store or to SEG-Y, without loss and in bounded memory."""

import os
from pathlib import Path

from ..disk.outputs import check_outputs, output_folder
from ..disk.staging import clear_abandoned, staged_path
from ..io.reading import reading
from ..io.segy.export import SegyExport
from ..io.selection import Selection
from ..io.survey_file import SurveyFile
from ..io.zarr.folder import added_to, is_ours
from ..io.zarr.write import store_bytes, write_store
from ..survey import SILENT, Progress, StratalError

_SEGY = ".sgy", ".segy", ".seg"
_ZARR = ".zarr"


def convert_survey(
    survey: SurveyFile, path: str | os.PathLike[str], *, progress: Progress = SILENT
) -> list[str]:
    """Write what the survey's crop keeps, as Zarr or SEG-Y according to the suffix of `path`.

    The output appears whole or not at all. Returns sentences on anything that could not be kept.
    """
    path = Path(path)
    check_target(path, survey.path)
    clear_abandoned(path)
    selection = Selection(survey)
    with reading(survey.path):
        export = None if path.suffix.lower() == _ZARR else SegyExport(selection)
    check_outputs(path.resolve().parent, [], [], export.size if export else store_bytes(selection))
    progress = progress.part(0, 1, "Converting")
    with output_folder(path.parent), staged_path(path) as partial:
        if export:
            export.write(partial, progress)
        else:
            write_store(partial, selection, progress)
        check_target(path, survey.path)  # hours may have passed
    return selection.warnings + (export.warnings if export else [])


def check_target(path: Path, source: Path) -> None:
    """Refuse an output whose name says no format, or whose writing would destroy something."""
    if path.suffix.lower() not in (_ZARR, *_SEGY):
        raise StratalError(f"The name {path} says no format; end it with .zarr or .sgy.")
    output, source = Path(os.path.realpath(path)), Path(os.path.realpath(source))
    if output.exists() and source.exists() and any(map(output.samefile, (source, *source.parents))):
        raise StratalError(f"Writing {path} would replace the input; choose another name.")
    if source in output.parents:
        raise StratalError(f"{path} lies inside the input; choose another place.")
    if path.suffix.lower() != _ZARR:
        check_outputs(path.parent, [path.name], [source])
        return
    check_outputs(output.parent, [], [])
    if not os.path.lexists(output) or (output.is_dir() and not any(output.iterdir())):
        return
    if not is_ours(output):
        raise StratalError(
            f"{path} is not a store that Stratal wrote; move it, or choose another name."
        )
    if added := added_to(output):
        raise StratalError(
            f"{path} also holds {added[0]}, which would be lost; move that, or choose another name."
        )
