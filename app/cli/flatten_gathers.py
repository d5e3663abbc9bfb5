"""`stratal flatten-gathers`: flat gathers with no move-out model."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.disk.outputs import check_outputs
from ...core.runs.results_folder import FLATTENED_FILES
from .console import printable, progress_bar, warn
from .import_options import with_import_options
from .large_options import Memory, memory_budget

if TYPE_CHECKING:
    from ...core.io.import_settings import ImportSettings


@with_import_options
def flatten_gathers(
    file: Annotated[Path, typer.Argument(metavar="GATHERS", help="Gathers, as SEG-Y or SU.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")
    ],
    *,
    memory: Memory = None,
    import_settings: "ImportSettings",
) -> None:
    """Flatten each gather by predictive painting from its nearest offset."""
    check_outputs(output, FLATTENED_FILES, [file])
    budget = memory_budget(memory)

    from ...core.gathers.memory_estimate import painting_bytes
    from ...core.io.gathers import gathers_of, segy_bytes
    from ...core.io.opening import open_survey
    from ...core.large.budget import require_memory
    from ...core.runs.gathers_results import write_flattened

    with progress_bar() as progress:
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.02))
        gathers = gathers_of(survey)
        # The shifts are on disk twice for a while.
        check_outputs(output, FLATTENED_FILES, [file], segy_bytes(gathers, copies=3, stacks=1))
        require_memory(painting_bytes(gathers), budget, f"Flattening {file.name}")
        before, after = write_flattened(output, survey, gathers, progress=progress.part(0.02, 1))
    for sentence in survey.warnings:
        warn(sentence)
    typer.echo(
        f"Semblance {before:.3f} before and {after:.3f} after.\n"
        f"Wrote {', '.join(FLATTENED_FILES)} in {printable(str(output.resolve()))}"
    )
