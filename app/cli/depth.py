"""`stratal depth`: horizons and faults from time to depth."""

from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...core.io.horizons import HorizonFormat
from ...core.survey import StratalError
from .console import progress_bar, show, warn
from .import_options import SURVEY_HELP, SectionedHelp, with_import_options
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


class DepthCommand(SectionedHelp):
    """Lets `--wells` take every name up to the next flag, as a shell's pattern gives them."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words, is_listing = args[:1], False
        for before, word in pairwise(args):
            is_listing = not word.startswith("-") and (is_listing or before == "--wells")
            words += ["--wells", word] if is_listing and before != "--wells" else [word]
        return super().parse_args(ctx, words)


@with_import_options
@with_well_options
def depth(
    file: Annotated[Path, typer.Argument(metavar="SEISMIC", help=SURVEY_HELP)],
    horizons: Annotated[
        list[Path], typer.Argument(metavar="HORIZON...", help="In time, in any format.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")
    ],
    *,
    wells: Annotated[
        list[Path] | None,
        typer.Option(metavar="WELLS...", help="Files or folders. Their tops correct the depths."),
    ] = None,
    velocity: Annotated[
        str | None,
        typer.Option(metavar="CUBE|TABLE|NUMBER", help="Without it, the wells' is painted."),
    ] = None,
    velocity_kind: Annotated[
        str | None, typer.Option(metavar="KIND", help="interval, average or rms.")
    ] = None,
    velocity_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="m/s, km/s or ft/s.")
    ] = None,
    top: Annotated[
        list[str] | None,
        typer.Option(metavar="HORIZON=TOP", help="The top of a horizon that is named otherwise."),
    ] = None,
    faults: Annotated[
        Path | None, typer.Option(metavar="STICKS", help="Faults to convert as well.")
    ] = None,
    format: Annotated[
        HorizonFormat, typer.Option(case_sensitive=False, help="Of the horizons in depth.")
    ] = HorizonFormat.CSV,
    feet: Annotated[bool, typer.Option("--feet", help="Write feet, and not metres.")] = False,
    rgt: Rgt = None,
    tie_tops: TieTops = False,
    no_tie: NoTie = False,
    max_distance: MaxDistance = 500,
    seismic_datum: SeismicDatum = 0,
    memory: Memory = None,
    answers: "Answers",
    import_settings: "ImportSettings",
) -> None:
    """Convert horizons and faults from time to depth.

    Writes each horizon in depth below sea level, residuals.csv at the wells, and report.json.
    """
    if not wells and velocity is None:
        raise StratalError("Depth needs a velocity; give --wells or --velocity.")

    from ...core.disk.outputs import check_outputs
    from ...core.io.guidance.sticks import read_faults
    from ...core.io.horizons.read import read_horizons
    from ...core.io.opening import open_survey
    from ...core.io.wells.velocity import read_depth_model
    from ...core.runs.depth import FAULTS, RESIDUALS, depth_files, write_conversion
    from ...core.runs.well_inputs import WellRun, WellSettings
    from ...core.wells.depth import convert_to_depth
    from ...core.wells.velocity import time_axis

    with progress_bar() as progress:
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.02))
        survey.require_stack()
        time_axis(geometry := survey.geometry)  # refuses a survey in depth
        picked = [read_horizons(path, geometry) for path in horizons]
        in_time = [horizon for each in picked for horizon in each.horizons]
        markers = _markers(top or [], [horizon.name for horizon in in_time])
        sticks, notes = read_faults(faults, geometry) if faults else ((), ())
        inputs = [
            file,
            *horizons,
            *filter(None, (faults, rgt, Path(velocity) if velocity else None)),
        ]
        names = depth_files([horizon.name for horizon in in_time], format)
        check_outputs(output, [*names, RESIDUALS, *[FAULTS] * bool(sticks)], inputs)
        settings = WellSettings(
            apply_ties=not no_tie,
            max_distance=max_distance,
            rgt=rgt,
            faults=sticks,
            tie_tops=tie_tops,
            memory=memory_budget(memory),
        )
        run, placed, model = WellRun(survey, settings, warn), [], None
        run.note(*survey.warnings, *notes, *(note for each in picked for note in each.notes))
        if velocity is not None:
            kind = velocity_kind and velocity_kind.casefold()
            model, inferred = read_depth_model(
                velocity, geometry, kind=kind, unit=velocity_unit, datum=seismic_datum
            )
            run.note(*inferred)
        if wells:
            imported = import_wells(wells, answers, run, seismic_datum, progress.part(0.02, 0.05))
            inputs += [path for well in imported.wells for path in well.files]
            tying = progress.part(0.05, 0.1, "Tying wells")
            placed = run.place_and_tie(imported.wells, tying, must_tie=False)[0]
        if not model and not placed:
            raise StratalError("No well has a place in the survey; give others, or --velocity.")
        conversion = convert_to_depth(
            in_time,
            model or run.rgt(placed, progress.part(0.1, 0.6)),
            wells=placed,
            faults=sticks,
            markers=markers,
            unit="ft" if feet else "m",
            progress=progress.part(0.6, 0.95, "Converting"),
        )
        run.note(*conversion.warnings)
        report = write_conversion(output, run, conversion, format, inputs)
    show(*_summary(report), f"Wrote {', '.join(report['files'])} in {output.resolve()}")


def _markers(pairs: list[str], horizons: list[str]) -> dict[str, str]:
    markers = dict(pair.partition("=")[::2] for pair in pairs)
    for name, marker in markers.items():
        if name not in horizons or not marker:
            raise StratalError(
                f"--top names the horizon {name!r} and the top {marker!r}; give HORIZON=TOP for "
                f"one of {', '.join(horizons)}."
            )
    return markers


def _summary(report: "Report") -> list[str]:
    names = {"residual": "before the correction", "left_out": "with each well left out"}
    sizes = [f"{value:.1f} {report['unit']} {names[key]}" for key, value in report["rms"].items()]
    residuals = [f"The RMS residual at the wells is {' and '.join(sizes)}."]
    return [f"Converted with {report['velocity']}.", *residuals * bool(sizes)]
