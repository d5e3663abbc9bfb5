"""`stratal qc`: where a picked horizon has left its reflector."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.survey import StratalError
from .console import progress_bar, show, warn
from .import_options import with_import_options
from .large_options import Memory, memory_budget

if TYPE_CHECKING:
    from ...core.horizons.horizon import Horizon
    from ...core.io.import_settings import ImportSettings
    from ...core.io.survey_file import SurveyFile

_COLUMNS = "The horizon file's columns, if they are guessed wrongly: like name,x,y,-,z."
_PICK_BYTES = 600  # while a horizon is checked
_MAP_BYTES = 20  # for each trace and horizon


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
    import_settings: "ImportSettings",
) -> None:
    """Check picked horizons, and suggest mends.

    Finds loop skips, mis-ties, spikes and crossings. Writes qc.csv and report.html.
    """
    from ...core.disk.outputs import check_outputs
    from ...core.flatten.tracking import track_horizons
    from ...core.horizons.qc.check import check_horizons
    from ...core.io.horizons.columns import Columns
    from ...core.io.horizons.grid import Grid
    from ...core.io.horizons.read import open_horizon_file
    from ...core.io.opening import open_survey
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
        _require_room(survey, imported.horizons, budget)
        volume = survey.read(progress=progress.part(0.03, 0.1))
        notes = [*survey.warnings, *imported.notes]
        for sentence in notes:
            warn(sentence)
        strata = track_horizons(volume, progress=progress.part(0.1, 0.75)).strata
        checking = progress.part(0.75, 0.85, "Checking picks")
        checked, skipped = check_horizons(volume, strata, imported.horizons, progress=checking)
        for sentence in skipped:
            warn(sentence)
        writing = progress.part(0.85, 1, "Writing the report")
        write_qc(output, volume, checked, survey=file.name, notes=notes + skipped, progress=writing)
    show(*map(summary, checked), f"Wrote {output / 'report.html'} and {output / 'qc.csv'}.")


def _require_room(survey: "SurveyFile", horizons: Sequence["Horizon"], budget: int) -> None:
    """The picks are judged against the RGT of all that is read, and that is held in memory."""
    import numpy as np

    from ...core.flatten.settings import DEFAULT_SETTINGS
    from ...core.large.budget import require_memory
    from ...core.runs.flatten import estimate_memory

    tracking = estimate_memory(survey, DEFAULT_SETTINGS)
    maps = _MAP_BYTES * sum(horizon.z.size for horizon in horizons)
    picks = max((int(np.isfinite(horizon.z).sum()) for horizon in horizons), default=0)
    # The solver's arrays are gone by then, but for the horizons, which are less than a volume.
    checking = tracking.fixed + 2 * survey.memory_bytes + _PICK_BYTES * picks
    need = max(tracking.in_memory, checking) + maps
    require_memory(need, budget, f"Checking picks on {survey.path.name}")
