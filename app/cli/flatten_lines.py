"""`stratal flatten` with several files: a grid of 2-D lines, solved as one."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...core.faults.raster import rasterise
from ...core.faults.sticks import Fault
from ...core.flatten.settings import FlattenSettings, Seed
from ...core.io.import_settings import ImportSettings
from ...core.io.lines.opening import open_lines
from ...core.io.lines.tables import read_misties
from ...core.lines.tracking import track_lines
from ...core.runs.lines import check_grid_folder, write_grid_results
from ...core.survey import Geometry, Point, StratalError
from ...core.survey.wording import counted, listed
from .console import progress_bar, show, warn

# The settings with what was read from files on a geometry, the faults, and the readers' warnings.
Guide = Callable[[Geometry], tuple[FlattenSettings, tuple[Fault, ...], Sequence[str]]]


def flatten_lines(
    files: Sequence[Path],
    output: Path,
    import_settings: ImportSettings,
    *,
    guide: Guide,
    guidance: Mapping[str, Path],
    seeds: Sequence[str],
    horizons: int,
    memory: int | None,
) -> None:
    """`guidance` has the other files by their role, which may be "navigation" or "misties"."""
    if "weights" in guidance:
        raise StratalError("--weights is for one survey; give the faults of lines with --faults.")
    start, navigation = time.perf_counter(), [*filter(None, [guidance.get("navigation")])]
    with progress_bar() as progress:
        lines = open_lines(
            files,
            import_settings,
            navigation=navigation,
            memory=memory,
            progress=progress.part(0, 0.05),
        )
        grid, notes = lines.grid, list[str]()
        if misties := guidance.get("misties"):
            grid, notes = read_misties(misties, grid)
        settings, faults, read_notes = guide(grid.geometry)
        settings = replace(settings, seeds=tuple(_seed(text, grid.geometry) for text in seeds))
        lines = replace(lines, grid=grid, warnings=(*lines.warnings, *notes, *read_notes))
        check_grid_folder(output, lines, horizons, list(guidance.values()))
        for sentence in (*lines.warnings, *grid.warnings):
            warn(sentence)
        weights = rasterise(grid.geometry, faults=faults) if faults else None
        tracking = track_lines(grid, settings, weights=weights, progress=progress.part(0.05, 0.5))
        for sentence in tracking.warnings:
            warn(sentence)
        writing = progress.part(0.5, 1)
        write_grid_results(
            output,
            lines,
            tracking,
            settings,
            horizons=horizons,
            guidance=guidance,
            progress=writing,
        )
    untied = f" Untied: {listed([grid.names[n] for n in grid.untied])}." * bool(grid.untied)
    show(
        f"Solved {counted(len(grid.lines), 'line')} with {counted(len(grid.crossings), 'crossing')}"
        f" in {time.perf_counter() - start:.1f} s.{untied}",
        f"Wrote a folder for each line, horizons/, maps/, misties.csv, crossings.csv, review.csv, "
        f"overview.png and report.json in {output.resolve()}",
    )


def _seed(text: str, geometry: Geometry) -> Seed:
    name, _, trace = text.rpartition(",")
    span = next((span for span in geometry.spans if span.name == name.strip()), None)
    try:
        number = float(trace)
    except ValueError:
        span = None
    if span is None or not span.geometry.crosslines.covers(number):
        first = span or geometry.spans[0]
        raise StratalError(
            f"--seed is {text!r}; give a line and one of its traces, like "
            f"{first.name},{first.geometry.crosslines.first:.10g}."
        )
    return Seed(*span.from_line(Point(0, number, 0))[:2])
