"""`stratal wells`: tops, ties and painted logs."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.survey import StratalError
from .console import progress_bar, show, warn
from .import_options import SURVEY_HELP, with_import_options
from .large_options import Memory, memory_budget
from .well_options import (
    MaxDistance,
    NoTie,
    Rgt,
    SeismicDatum,
    TieTops,
    import_wells,
    with_well_options,
)

if TYPE_CHECKING:
    from ...core.io.import_settings import ImportSettings
    from ...core.io.wells.questions import Answers
    from ...core.runs.results import Report

_WELLS = "Files or folders of LAS logs, paths, checkshots and tops."


@with_import_options
@with_well_options
def wells(
    file: Annotated[Path, typer.Argument(metavar="SEISMIC", help=SURVEY_HELP)],
    paths: Annotated[list[Path], typer.Argument(metavar="WELLS...", help=_WELLS)],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")
    ],
    *,
    paint: Annotated[
        list[str] | None,
        typer.Option(metavar="CURVE", help="Paint a log, as CURVE.sgy. Repeat it for more."),
    ] = None,
    horizon: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="List the misfits of these picked horizons."),
    ] = None,
    faults: Annotated[
        Path | None, typer.Option(metavar="STICKS", help="Faults, for the tracking.")
    ] = None,
    rgt: Rgt = None,
    tie_tops: TieTops = False,
    max_shift: Annotated[float, typer.Option(metavar="MS", help="Of a tie's bulk shift.")] = 50,
    max_stretch: Annotated[
        float, typer.Option(metavar="MS", help="Of a tie's stretch; 0 for none.")
    ] = 12,
    tie_window: Annotated[
        str | None, typer.Option(metavar="A:B", help="Tie only between these times, in ms.")
    ] = None,
    no_tie: NoTie = False,
    max_distance: MaxDistance = 500,
    seismic_datum: SeismicDatum = 0,
    memory: Memory = None,
    answers: "Answers",
    import_settings: "ImportSettings",
) -> None:
    """Tie wells, list their tops, and paint their logs.

    Writes tops.csv, a picture of each tie, the horizon of each top, misfits.csv and report.json.
    """
    from ...core.io.guidance.sticks import read_faults
    from ...core.io.horizons.read import read_horizons
    from ...core.io.opening import open_survey
    from ...core.runs.well_inputs import WellRun, WellSettings
    from ...core.runs.wells import write_wells
    from ...core.wells.tie import TieLimits

    limits = TieLimits(max_shift, max_stretch, window=_window(tie_window or ":"))
    with progress_bar() as progress:
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.02))
        survey.require_stack()
        sticks, notes = read_faults(faults, survey.geometry) if faults else ((), ())
        settings = WellSettings(
            limits=limits,
            apply_ties=not no_tie,
            max_distance=max_distance,
            rgt=rgt,
            faults=sticks,
            tie_tops=tie_tops,
            memory=memory_budget(memory),
        )
        run = WellRun(survey, settings, warn)
        picked = [read_horizons(path, survey.geometry) for path in horizon or ()]
        run.note(*survey.warnings, *notes, *(note for each in picked for note in each.notes))
        imported = import_wells(paths, answers, run, seismic_datum, progress.part(0.02, 0.05))
        read = [path for well in imported.wells for path in well.files]
        report = write_wells(
            output,
            run,
            imported,
            curves=paint or (),
            horizons=[each for found in picked for each in found.horizons],
            inputs=[file, *read, *(horizon or ()), *filter(None, (faults, rgt))],
            progress=progress.part(0.05, 1),
        )
    names = ", ".join(dict.fromkeys("".join(name.partition("/")[:2]) for name in report["files"]))
    tied = [well for well in report["wells"] if well["tie"]]
    show(*map(_summary, tied), f"Wrote {names} in {output.resolve()}")


def _window(text: str) -> tuple[float, float]:
    top, colon, base = text.partition(":")
    with suppress(ValueError):
        if colon and (window := (float(top or "-inf"), float(base or "inf")))[0] < window[1]:
            return window
    raise StratalError(f"--tie-window cannot be {text!r}; give two rising times, like 600:1400.")


def _summary(well: "Report") -> str:
    tie = well["tie"]
    found, wrong = tie["correlation"], tie["wrong_traces"]["displaced"]
    return (
        f"{well['name']}: correlation {found['shifted']:.2f} with a shift of {tie['shift']:+.1f} "
        f"ms and a phase of {tie['phase']:+.0f} degrees, and {found['stretched']:.2f} stretched; a "
        f"wrong trace typically scores {wrong['shifted']['median']:.2f} and "
        f"{wrong['stretched']['median']:.2f}."
    )
