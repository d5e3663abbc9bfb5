"""`stratal flatten`: every horizon of a survey, to files."""

import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...core.flatten.settings import DEFAULT_SETTINGS, FlattenSettings, Method, Seed
from ...core.io.results_folder import DEFAULT_HORIZONS, check_folder
from ...core.survey import Geometry, Progress, StratalError, Volume
from .console import printable, progress_bar, warn
from .import_options import with_import_options
from .places import parse_place

if TYPE_CHECKING:
    from ...core.faults.weights import Weights
    from ...core.io.import_settings import ImportSettings
    from ...core.io.results import Source
    from ...core.io.survey_file import SurveyFile


@with_import_options
def flatten(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A SEG-Y, SU or .npy file.")],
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
        Path | None, typer.Option(metavar="STICKS", help="Charisma or OpendTect fault sticks.")
    ] = None,
    no_auto_faults: Annotated[
        bool, typer.Option("--no-auto-faults", help="Do not detect faults.")
    ] = False,
    ties: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Ties, well tops or a horizon to pass through."),
    ] = None,
    horizons: Annotated[
        int, typer.Option(metavar="N", help="How many horizons to write.")
    ] = DEFAULT_HORIZONS,
    import_settings: "ImportSettings",
) -> None:
    """Find every horizon of a survey and flatten it.

    Writes rgt.sgy, flat.sgy, confidence.sgy, horizons/, overview.png and report.json.
    """
    settings = FlattenSettings(method=method, epsilon=epsilon, auto_faults=not no_auto_faults)
    given = {"weights": weights, "faults": faults, "ties": ties}
    guidance = {role: path for role, path in given.items() if path is not None}
    inputs = [file, *guidance.values()]
    check_folder(output, horizons, inputs=inputs)

    from ...core.io.results import Source
    from ...core.io.survey_file import open_survey

    with progress_bar() as progress:
        start = time.perf_counter()
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.02))
        check_folder(output, horizons, inputs=inputs, survey=survey.geometry)
        seeds = tuple(_seed(text, survey.geometry) for text in seed or ())
        settings, marks, notes = _guided(replace(settings, seeds=seeds), survey, guidance, progress)
        volume = survey.read(progress=progress.part(0.04, 0.1))
        source = Source(
            name=file.name,
            file=survey,
            guidance=guidance,
            read_seconds=time.perf_counter() - start,
            warnings=(*survey.warnings, *notes),
        )
        summary = flatten_to(
            output, volume, source, settings, marks, horizons, progress.part(0.1, 1)
        )
    typer.echo(summary)


def flatten_to(
    folder: Path,
    volume: Volume,
    source: "Source",
    settings: FlattenSettings,
    weights: "Weights | None",
    horizons: int,
    progress: Progress,
) -> str:
    """Track, write the results and give any warnings; return what to tell the user at the end."""
    from ...core.flatten.tracking import track_horizons
    from ...core.io.results import write_results

    if not volume.live.any():
        raise StratalError(
            f"Every sample of {source.name} is zero; check the crop, or export the file again."
        )
    for sentence in source.warnings:
        warn(sentence)
    tracking = track_horizons(volume, settings, weights=weights, progress=progress.part(0, 0.7))
    for sentence in tracking.warnings:
        warn(sentence)
    report = write_results(
        folder,
        volume,
        tracking,
        settings,
        source,
        horizons=horizons,
        progress=progress.part(0.7, 1),
    )
    names = ", ".join(dict.fromkeys(name.partition("horizon_")[0] for name in report["files"]))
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


def _guided(
    settings: FlattenSettings, survey: "SurveyFile", files: dict[str, Path], progress: Progress
) -> tuple[FlattenSettings, "Weights | None", list[str]]:
    """The settings with the ties, the fault marks, and the readers' warnings."""
    from ...core.faults.raster import rasterise
    from ...core.io.sticks import read_faults
    from ...core.io.ties import read_ties
    from ...core.io.weights import read_weights

    geometry, marks = survey.geometry, None
    ties, tie_notes = (
        read_ties(files["ties"], geometry, dense=True) if "ties" in files else ((), ())
    )
    faults, fault_notes = read_faults(files["faults"], geometry) if "faults" in files else ((), ())
    if "weights" in files:
        reading = progress.part(0.02, 0.04)
        marks = read_weights(files["weights"], geometry, settings=survey.settings, progress=reading)
    if faults:
        marks = rasterise(geometry, faults=faults, base=marks)
    return replace(settings, ties=ties), marks, [*tie_notes, *fault_notes]
