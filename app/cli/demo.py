"""`stratal demo`: a generated survey, in the window or to files."""

import time
from pathlib import Path
from typing import Annotated

import typer

from ...core.flatten.settings import DEFAULT_SETTINGS
from ...core.runs.results_folder import DEFAULT_HORIZONS, check_folder
from ...core.survey import Progress, Volume
from .console import progress_bar, say, show, warn
from .flatten import summary
from .window import has_display, open_window

DEFAULT_FOLDER = Path("demo-output")
INPUTS = "demo"


def demo(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Write files and open no window."),
    ] = None,
) -> None:
    """Flatten a generated survey that hides a channel.

    It opens in the window. With -o, or where there is no display, the results go to files.
    """
    if output is None:
        if has_display():
            open_window(demo=True)
        say(f"There is no display, so the demo's results go to {DEFAULT_FOLDER.resolve()}.")
        output = DEFAULT_FOLDER
    check_folder(output, DEFAULT_HORIZONS)

    from ...core.demo.survey import demo_survey
    from ...core.runs.flatten import track_and_write
    from ...core.runs.results import Source

    with progress_bar() as progress:
        start = time.perf_counter()
        volume = demo_survey(progress=progress.part(0, 0.1))
        source = Source(name="Demo survey", read_seconds=time.perf_counter() - start)
        report = track_and_write(
            output, volume, source, DEFAULT_SETTINGS, warn=warn, progress=progress.part(0.1, 0.9)
        )
        _write_inputs(output / INPUTS, volume, progress.part(0.9, 1, "Writing the wells"))
    typer.echo(summary(output, report))
    show(f"The survey and its three wells, on which to try other commands, are in {INPUTS}/.")


def _write_inputs(folder: Path, volume: Volume, progress: Progress) -> None:
    from ...core.demo.wells import demo_wells
    from ...core.io.segy.write import write_segy
    from ...core.io.wells.write import write_well

    (folder / "wells").mkdir(parents=True, exist_ok=True)
    write_segy(folder / "survey.sgy", volume, progress=progress)
    for well in demo_wells():
        write_well(folder / "wells", well)
