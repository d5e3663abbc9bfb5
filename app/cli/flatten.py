"""`stratal flatten`: every horizon of a survey, to files."""

import re
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.flatten.settings import DEFAULT_SETTINGS, FlattenSettings, Method, Seed
from ...core.runs.results_folder import DEFAULT_HORIZONS, check_folder
from ...core.survey import Geometry, StratalError
from .console import printable, progress_bar, warn
from .import_options import SURVEY_HELP, with_import_options
from .large_options import Memory, Scheduler, Scratch, memory_budget
from .places import parse_place
from .unconformities import Declarations

if TYPE_CHECKING:
    from ...core.faults.sticks import Fault
    from ...core.io.import_settings import ImportSettings
    from ...core.runs.results import Report


@with_import_options
def flatten(
    file: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help=f"{SURVEY_HELP} Several are a grid of 2-D lines."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")
    ],
    *,
    method: Annotated[
        Method, typer.Option(case_sensitive=False, help="How slopes become horizons.")
    ] = DEFAULT_SETTINGS.method,
    seed: Annotated[
        list[str] | None,
        typer.Option(metavar="IL,XL", help="A reference trace. Repeat it for more."),
    ] = None,
    epsilon: Annotated[
        float | None,
        typer.Option(metavar="E", help="The larger, the more alike neighbouring horizons are."),
    ] = None,
    weights: Annotated[
        Path | None, typer.Option(metavar="CUBE.sgy", help="0 on faults and 1 elsewhere.")
    ] = None,
    faults: Annotated[
        Path | None,
        typer.Option(metavar="STICKS", help="Charisma, IESX, OpendTect or SeisWorks fault sticks."),
    ] = None,
    fault_columns: Annotated[
        str | None,
        typer.Option(metavar="ORDER", help="The columns of STICKS: like x,y,z,stick,node,name."),
    ] = None,
    no_auto_faults: Annotated[
        bool, typer.Option("--no-auto-faults", help="Do not detect faults.")
    ] = False,
    ties: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Ties, well tops or a horizon to pass through."),
    ] = None,
    tie_columns: Annotated[
        str | None,
        typer.Option(metavar="ORDER", help="The columns of the ties: like -,name,x,y,z."),
    ] = None,
    unconformity: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="HORIZON", help="A horizon that no other crosses. Repeat it for more."
        ),
    ] = None,
    fill: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=HOW",
            help="Below that unconformity, ignore the seismic: proportional, parallel-to-top or "
            "parallel-to-base.",
        ),
    ] = None,
    stretch_rgt: Annotated[
        bool, typer.Option("--stretch-rgt", help="Give room to beds that are thin at the seed.")
    ] = False,
    navigation: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For 2-D lines: the map position of their shotpoints."),
    ] = None,
    misties: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="For 2-D lines: mis-ties to use, not to measure."),
    ] = None,
    horizons: Annotated[
        int, typer.Option(metavar="N", help="How many horizons to write.")
    ] = DEFAULT_HORIZONS,
    memory: Memory = None,
    scheduler: Scheduler = None,
    scratch: Scratch = None,
    import_settings: "ImportSettings",
) -> None:
    """Find every horizon of a survey and flatten it.

    Writes rgt.sgy, flat.sgy, confidence.sgy, horizons/, overview.png and report.json. A survey
    that does not fit in memory is streamed; if that is interrupted, the same command resumes it.

    Several 2-D lines are balanced and solved as one. Each gets a folder of its own name.
    """
    settings = FlattenSettings(method=method, epsilon=epsilon, auto_faults=not no_auto_faults)
    given = {"weights": weights, "faults": faults, "ties": ties}
    given |= {"navigation": navigation, "misties": misties}
    given |= {f"unconformity {n}": path for n, path in enumerate(unconformity or (), 1)}
    guidance = {role: path for role, path in given.items() if path is not None}
    check_folder(output, horizons, inputs=[*file, *guidance.values()])
    declared = Declarations.parse(unconformity or (), fill or ())
    guide = partial(_read_guidance, settings, ties, tie_columns, faults, fault_columns, declared)
    if len(file) > 1 or navigation or misties:
        from .flatten_lines import flatten_lines

        if stretch_rgt:
            raise StratalError("--stretch-rgt is for one survey; leave it out for a grid of lines.")
        if scheduler:
            warn("The cluster is not used: only the default method on a cube can be shared out.")
        flatten_lines(
            file,
            output,
            import_settings,
            guide=guide,
            guidance=guidance,
            seeds=seed or (),
            horizons=horizons,
            memory=memory_budget(memory),
        )
        return

    from ...core.io.opening import open_survey
    from ...core.runs.flatten import Resources, flatten_file
    from ...core.runs.results import Source

    resources = Resources(memory=memory_budget(memory), scheduler=scheduler, scratch=scratch)
    with progress_bar() as progress:
        start = time.perf_counter()
        survey = open_survey(file[0], import_settings, progress=progress.part(0, 0.02))
        seeds = tuple(_seed(text, survey.geometry) for text in seed or ())
        settings, sticks, notes = guide(survey.geometry)
        seconds = time.perf_counter() - start
        report = flatten_file(
            survey,
            output,
            replace(settings, seeds=seeds),
            faults=sticks,
            weights=weights,
            horizons=horizons,
            stretch_rgt=stretch_rgt,
            resources=resources,
            source=Source(
                name=file[0].name, guidance=guidance, read_seconds=seconds, warnings=notes
            ),
            warn=warn,
            progress=progress.part(0.02, 1),
        )
    typer.echo(summary(output, report))


def summary(folder: Path, report: "Report") -> str:
    """What to tell the user at the end."""
    names = ", ".join(
        dict.fromkeys(re.sub(r"/\w+_\d+\.csv", "/", name) for name in report["files"])
    )
    before, after = report["flatness"]["before"], report["flatness"]["after"]
    return (
        f"Flatness {before:.2f} before and {after:.2f} after, in "
        f"{sum(report['seconds'].values()):.1f} s.\n"
        f"Wrote {names} in {printable(str(folder.resolve()))}"
    )


def _seed(text: str, geometry: Geometry) -> Seed:
    inline, crossline = parse_place("--seed", text, geometry)
    geometry.trace_at(inline, crossline, "The seed")
    return Seed(inline, crossline)


def _read_guidance(
    settings: FlattenSettings,
    ties: Path | None,
    tie_order: str | None,
    faults: Path | None,
    fault_order: str | None,
    declared: Declarations,
    geometry: Geometry,
) -> tuple[FlattenSettings, tuple["Fault", ...], tuple[str, ...]]:
    """The settings with their ties and unconformities, the faults, and the readers' warnings."""
    from ...core.io.guidance.stick_layouts import StickColumns
    from ...core.io.guidance.sticks import read_faults
    from ...core.io.guidance.ties import read_ties
    from ...core.io.horizons.columns import Columns

    if (tie_order and not ties) or (fault_order and not faults):
        raise StratalError("Columns are given for no file; add --ties or --faults.")
    of_ties = Columns.parse(tie_order) if tie_order else None
    of_faults = StickColumns.parse(fault_order) if fault_order else None
    tied, tie_notes = read_ties(ties, geometry, dense=True, columns=of_ties) if ties else ((), ())
    sticks, fault_notes = read_faults(faults, geometry, columns=of_faults) if faults else ((), ())
    unconformities, notes = declared.read(geometry)
    settings = replace(settings, ties=tied, unconformities=unconformities)
    return settings, sticks, (*tie_notes, *fault_notes, *notes)
