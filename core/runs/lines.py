"""Everything that flattening a grid of lines gives: each line's results, and those of the grid."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np

from ..disk.outputs import check_outputs
from ..disk.staging import staged_files
from ..flatten.settings import FlattenSettings
from ..flatten.strata import Strata
from ..horizons.horizon import Horizon
from ..horizons.levels import spread_ages
from ..io.horizons import write_horizon
from ..io.lines.opening import OpenedLines
from ..io.lines.tables import write_crossings, write_misties
from ..lines.guidance import split_guidance
from ..lines.tracking import GridTracking
from ..survey import SILENT, Doubles, Progress
from .results import Report, Source, write_results
from .results_folder import (
    DEFAULT_HORIZONS,
    REPORT,
    REVIEW,
    check_folder,
    horizon_files,
    results_bytes,
)
from .review_table import write_grid_review

MISTIES, CROSSINGS, OVERVIEW = "misties.csv", "crossings.csv", "overview.png"
_RESULT = re.compile(
    r"([^/\\:.][^/\\:]*/)?(\w+\.sgy|overview\.png|review\.csv|report\.json|faults/sticks\.txt"
    r"|(horizons|maps|unconformities)/[a-z]+_\d+\.(csv|zmap))"
)


def check_grid_folder(
    folder: Path, lines: OpenedLines, horizons: int, inputs: Sequence[Path] = ()
) -> None:
    """Refuse now what would otherwise fail after the long work. Nothing is changed."""
    grid, inputs = lines.grid, [*lines.paths, *inputs]
    names = [MISTIES, CROSSINGS, OVERVIEW, REVIEW, REPORT, *horizon_files(horizons)]
    needed = sum(results_bytes(folder, 2 * horizons, line.geometry) for line in grid.lines)
    check_outputs(folder, [*names, *_earlier(folder)], inputs, needed)
    for name in grid.names:
        check_folder(folder / name, horizons, inputs=inputs)


def write_grid_results(
    folder: Path,
    lines: OpenedLines,
    tracking: GridTracking,
    settings: FlattenSettings,
    *,
    horizons: int | Sequence[float] = DEFAULT_HORIZONS,
    guidance: Mapping[str, Path] | None = None,
    progress: Progress = SILENT,
) -> Report:
    """Write each line's results to a folder of its name, and beside those the grid's.

    horizons: how many to spread evenly, or the RGT of each.
    guidance: the other files that were read, by their role.

    An earlier run's results are replaced only once all of these are complete.
    """
    grid, strata, guidance = tracking.grid, tracking.strata, guidance or {}
    count = len(horizons) if isinstance(horizons, Sequence) else horizons
    check_grid_folder(folder, lines, count, list(guidance.values()))
    ages = np.array(horizons) if isinstance(horizons, Sequence) else spread_ages(strata, count)
    shares, reports = split_guidance(grid.geometry, settings, None)[0], {}
    with staged_files(folder, last=REPORT, stale=partial(_earlier, folder)) as stage:
        parts = progress.part(0, 0.9).steps(len(tracking.solved))
        for n, part in zip(tracking.solved, parts, strict=True):
            part.part(0, 1, "Writing the lines").update(0)
            file = lines.files[n]
            source = Source(name=file.path.name if file else grid.names[n], file=file)
            reports[n] = write_results(
                stage / grid.names[n],
                grid.lines[n],
                tracking.on_line(n),
                shares[n].settings,
                replace(source, guidance=guidance, warnings=file.warnings if file else ()),
                horizons=ages.tolist(),
                progress=part.muted,
            )
        write_misties(stage / MISTIES, grid)
        write_crossings(stage / CROSSINGS, grid)
        write_grid_review(stage / REVIEW, tracking.places_to_check, grid.geometry)
        _draw(stage / OVERVIEW, tracking, ages)
        levels = _write_horizons(stage, strata, ages, progress.part(0.9, 1, "Writing horizons"))
        files = sorted(f.relative_to(stage).as_posix() for f in stage.rglob("*") if f.is_file())
        report = {
            "version": version("stratal"),
            "lines": [_line_report(tracking, n, each) for n, each in reports.items()],
            "crossings": len(grid.crossings),
            "horizons": levels,
            "files": [*files, REPORT],
            "warnings": [*lines.warnings, *grid.warnings, *tracking.warnings],
        }
        (stage / REPORT).write_text(json.dumps(report, indent=2) + "\n", "utf-8")
    return report


def _line_report(tracking: GridTracking, line: int, report: Report) -> Report:
    grid = tracking.grid
    return {
        "name": grid.names[line],
        "input": report["input"],
        "tied": line not in grid.untied,
        **grid.balance.misties[line]._asdict(),
        "flatness": report["flatness"],
    }


def _draw(path: Path, tracking: GridTracking, ages: Doubles) -> None:
    from ..pictures.grid import grid_overview
    from ..pictures.panels import save_figure

    save_figure(path, grid_overview(tracking.grid, tracking.strata, ages))


def _write_horizons(
    folder: Path, strata: Strata, ages: Doubles, progress: Progress
) -> list[Report]:
    written = []
    for n, (name, age) in enumerate(zip(horizon_files(len(ages)), ages.tolist(), strict=True)):
        progress.update(n / len(ages))
        horizon = Horizon(Path(name).stem, strata.horizon(age), strata.geometry)
        picked, on_map = np.isfinite(horizon.z), f"maps/{horizon.name}.zmap"
        written.append({"file": name, "rgt": round(age, 3), "picks": int(picked.sum())})
        (folder / name).parent.mkdir(exist_ok=True)
        write_horizon(folder / name, horizon)
        if np.isfinite(strata.geometry.to_map(1, np.flatnonzero(picked))[0]).sum() > 2:
            (folder / on_map).parent.mkdir(exist_ok=True)
            write_horizon(folder / on_map, horizon, format="zmap")
            written[-1]["map"] = on_map
    return written


def _earlier(folder: Path) -> list[str]:
    """The results that an earlier run's report lists, which may be of other lines."""
    try:
        names = [str(name) for name in json.loads((folder / REPORT).read_bytes())["files"]]
    except (OSError, ValueError, KeyError, TypeError):
        return []
    return list(filter(_RESULT.fullmatch, names))
