"""`stratal qc`: where a picked horizon has left its reflector."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.survey import StratalError
from .console import progress_bar, show, warn
from .import_options import with_import_options
from .large_options import Memory, Scratch, memory_budget

if TYPE_CHECKING:
    from ...core.io.import_settings import ImportSettings

_COLUMNS = "The horizon file's columns, if they are guessed wrongly: like name,x,y,-,z."


@with_import_options
def qc(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The seismic cube or line.")],
    horizon: Annotated[
        Path, typer.Argument(metavar="HORIZON", help="One or more horizons, in any format.")
    ],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="For qc.csv and report.html.")
    ],
    columns: Annotated[str | None, typer.Option(metavar="ORDER", help=_COLUMNS)] = None,
    *,
    memory: Memory = None,
    scratch: Scratch = None,
    import_settings: "ImportSettings",
) -> None:
    """Check picked horizons, and suggest mends.

    Finds loop skips, missed faults, mis-ties, spikes and crossings, each certain or possible.
    Writes report.html, and qc.csv with the certain ones mended.
    """
    from ...core.disk.outputs import check_outputs
    from ...core.horizons.qc.check import check_horizons
    from ...core.io.horizons.columns import Columns
    from ...core.io.horizons.grid import Grid
    from ...core.io.horizons.read import open_horizon_file
    from ...core.io.opening import open_survey
    from ...core.large.workspace import scratch_folder
    from ...core.runs.qc import tracked_for_check
    from ...core.runs.qc_report import QC_FILES, summary, write_qc

    budget = memory_budget(memory)
    chosen = None if columns is None else Columns.parse(columns)
    check_outputs(output, QC_FILES, [file, horizon])
    picks = open_horizon_file(horizon)
    if chosen and isinstance(picks.content, Grid):
        raise StratalError(f"{horizon.name} is a grid, which has no columns; leave out --columns.")
    with progress_bar() as progress:
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.03))
        imported = picks.place(survey.geometry, columns=chosen)
        del picks  # a large table, and tracking needs the memory
        with tracked_for_check(
            survey,
            imported.horizons,
            budget=budget,
            scratch=scratch_folder(output, scratch),
            progress=progress.part(0.03, 0.7),
        ) as (volume, strata):
            checking = progress.part(0.7, 0.88, "Checking picks")
            checked, skipped = check_horizons(volume, strata, imported.horizons, progress=checking)
            notes = [*survey.warnings, *imported.notes, *skipped]
            for sentence in notes:
                warn(sentence)
            writing = progress.part(0.88, 1, "Writing the report")
            write_qc(output, volume, checked, survey=file.name, notes=notes, progress=writing)
    show(*map(summary, checked), f"Wrote {output / 'report.html'} and {output / 'qc.csv'}.")
