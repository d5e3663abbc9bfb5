"""`stratal rmo`: automatic residual move-out of migrated gathers."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.disk.outputs import check_outputs
from ...core.gathers.settings import DEFAULT_SETTINGS as DEFAULT
from ...core.gathers.settings import Measure, RmoSettings
from ...core.large.cluster import check_scheduler
from ...core.runs.results_folder import RMO_FILES
from ...core.survey import StratalError
from .console import printable, progress_bar, say, warn
from .import_options import with_import_options
from .large_options import Memory, Scheduler, memory_budget

if TYPE_CHECKING:
    from ...core.io.import_settings import ImportSettings


def _option(placeholder: str, text: str) -> object:
    return typer.Option(metavar=placeholder, help=text)


@with_import_options
def rmo(
    file: Annotated[
        Path, typer.Argument(metavar="GATHERS", help="Migrated gathers, as SEG-Y or SU.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")
    ],
    *,
    velocity: Annotated[
        str | None, _option("CUBE.sgy|TABLE|NUMBER", "The model's RMS velocity.")
    ] = None,
    interval_velocity: Annotated[
        bool, typer.Option("--interval-velocity", help="The model holds interval velocities.")
    ] = False,
    water_time: Annotated[
        float | None, _option("MS", "Two-way time of the water layer, for peg-leg editing.")
    ] = None,
    seabed: Annotated[
        Path | None, _option("HORIZON", "The seabed, in place of one water time.")
    ] = None,
    water_velocity: Annotated[float | None, _option("V", "1480 m/s unless given.")] = None,
    measure: Annotated[
        Measure, typer.Option(case_sensitive=False, help="avo survives changes of polarity.")
    ] = DEFAULT.measure,
    slowest: Annotated[float, _option("PERCENT", "The slow end of the scan.")] = DEFAULT.slowest,
    fastest: Annotated[float, _option("PERCENT", "The fast end of the scan.")] = DEFAULT.fastest,
    gate: Annotated[int, _option("N", "Gathers over which a pick must persist.")] = DEFAULT.gate,
    max_dip: Annotated[float | None, _option("Z", "Steepest dip, in ms or m per gather.")] = None,
    max_change: Annotated[
        float, _option("PERCENT", "Largest change of velocity between gathers.")
    ] = DEFAULT.max_change,
    max_jump: Annotated[
        float | None, _option("PERCENT", "Largest departure from the picks above and below.")
    ] = None,
    line_step: Annotated[int, _option("N", "Analyse every Nth line.")] = DEFAULT.line_step,
    smoothing: Annotated[int, _option("N", "Smooth over so many gathers.")] = DEFAULT.smoothing,
    memory: Memory = None,
    scheduler: Scheduler = None,
    import_settings: "ImportSettings",
) -> None:
    """Correct the residual move-out of migrated gathers, and stack them."""
    settings = RmoSettings(
        measure=measure,
        slowest=slowest,
        fastest=fastest,
        gate=gate,
        max_dip=max_dip,
        max_change=max_change,
        max_jump=max_jump,
        line_step=line_step,
        smoothing=smoothing,
        water_velocity=water_velocity,
    )
    if water_time is not None and seabed is not None:
        raise StratalError("There are two water layers; give --water-time or --seabed, not both.")
    inputs = [Path(given) for given in (file, velocity, seabed) if given]
    check_outputs(output, RMO_FILES, inputs)
    budget = memory_budget(memory)
    if scheduler is not None:
        check_scheduler(scheduler)

    from ...core.gathers.scanner import prepare_scan
    from ...core.io.gathers import gathers_of, read_seabed, segy_bytes
    from ...core.io.guidance.velocity import is_cube, read_velocity
    from ...core.io.opening import open_survey
    from ...core.runs.rmo import RmoResources, run_rmo

    with progress_bar() as progress:
        survey = open_survey(file.absolute(), import_settings, progress=progress.part(0, 0.03))
        gathers = gathers_of(survey)
        check_outputs(output, RMO_FILES, inputs, segy_bytes(gathers, copies=1, stacks=3))
        resources = RmoResources(
            budget, scheduler, velocity is not None and is_cube(velocity, survey.geometry)
        )
        resources.require(survey, gathers, settings)
        model = None
        notes: tuple[str, ...] = ()
        if velocity is not None:
            reading = progress.part(0.03, 0.05)
            model, notes = read_velocity(
                velocity, survey, interval=interval_velocity, progress=reading
            )
        water, more = read_seabed(seabed, survey.geometry) if seabed else (water_time, ())
        scanner = prepare_scan(gathers, settings, velocity=model, water=water)
        said = (*survey.warnings, *notes, *more, *scanner.warnings)
        for sentence in said:
            warn(sentence)
        correction, (before, after) = run_rmo(
            output, survey, scanner, resources, say=say, progress=progress.part(0.05, 1)
        )
    for sentence in (*survey.warnings, *correction.warnings):
        if sentence not in said:
            warn(sentence)
    typer.echo(
        f"Semblance {before:.3f} before and {after:.3f} after, from {len(correction.skeleton):,} "
        "picks.\n"
        f"Wrote {', '.join(RMO_FILES)} in {printable(str(output.resolve()))}"
    )
