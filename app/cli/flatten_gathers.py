"""`stratal flatten-gathers`: flat gathers with no move-out model."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.io.outputs import check_outputs
from ...core.io.results_folder import FLATTENED_FILES
from .console import printable, progress_bar, warn
from .import_options import with_import_options

if TYPE_CHECKING:
    from ...core.io.import_settings import ImportSettings


@with_import_options
def flatten_gathers(
    file: Annotated[Path, typer.Argument(metavar="GATHERS", help="Gathers, as SEG-Y or SU.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")
    ],
    *,
    import_settings: "ImportSettings",
) -> None:
    """Flatten each gather by predictive painting from its nearest offset."""
    check_outputs(output, FLATTENED_FILES, [file])

    from ...core.io.gathers import gathers_of, segy_bytes
    from ...core.io.gathers_results import write_flattened
    from ...core.io.survey_file import open_survey

    with progress_bar() as progress:
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.02))
        gathers = gathers_of(survey)
        # The shifts are on disk twice for a while.
        check_outputs(output, FLATTENED_FILES, [file], segy_bytes(gathers, copies=3, stacks=1))
        before, after = write_flattened(output, survey, gathers, progress=progress.part(0.02, 1))
    for sentence in survey.warnings:
        warn(sentence)
    typer.echo(
        f"Semblance {before:.3f} before and {after:.3f} after.\n"
        f"Wrote {', '.join(FLATTENED_FILES)} in {printable(str(output.resolve()))}"
    )
