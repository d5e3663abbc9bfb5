"""`stratal convert`: SEG-Y to Zarr, and back."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .console import progress_bar, show, warn
from .import_options import SURVEY_HELP, with_import_options

if TYPE_CHECKING:
    from ...core.io.import_settings import ImportSettings


@with_import_options
def convert(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=SURVEY_HELP)],
    output: Annotated[
        Path, typer.Argument(metavar="OUT.zarr|OUT.sgy", help="The store or file to write.")
    ],
    *,
    import_settings: "ImportSettings",
) -> None:
    """Turn a survey of any size into a chunked Zarr store, or back into SEG-Y, without loss.

    A store opens at once, is quick to slice in every direction, and can be read with xarray.
    """
    from ...core.io.opening import open_survey
    from ...core.io.zarr.folder import survey_path
    from ...core.runs.convert import check_target, convert_survey
    from ...core.survey.wording import counted

    check_target(output, survey_path(file))
    with progress_bar() as progress:
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.15))
        for sentence in (warnings := survey.warnings):  # before the long work, so it can be stopped
            warn(sentence)
        losses = convert_survey(survey, output, progress=progress.part(0.15, 1))
    for sentence in [*survey.warnings[len(warnings) :], *losses]:
        warn(sentence)
    samples = counted(survey.geometry.z.count, "sample")
    show(f"Wrote {counted(survey.kept_count, 'trace')} of {samples} to {output}.")
