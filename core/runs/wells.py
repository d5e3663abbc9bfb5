"""From a survey and its wells to a folder of tops, ties, horizons, misfits and painted logs."""

import json
import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from ..disk.outputs import check_outputs
from ..disk.staging import staged_files
from ..horizons.horizon import Horizon
from ..io.horizons import write_horizon
from ..io.horizons.names import safe_file_name
from ..io.lazy_survey import lazy_volume
from ..io.segy.write import write_segy
from ..io.survey_file import SurveyFile
from ..io.wells.read import ImportedWells
from ..survey import SILENT, AnyVolume, Progress, StratalError
from ..wells.automatic_tie import AutomaticTie, Baseline
from ..wells.painting import PaintedLog, common_logs, paint_placed
from ..wells.placement import PlacedWell
from ..wells.tie import seismic_along
from ..wells.tops import (
    TopMisfit,
    ages_of_tops,
    horizons_at,
    marker_named,
    misfits,
    nearest_marker,
    placed_tops,
)
from ..wells.well import Well
from .results import Report
from .results_folder import REPORT
from .well_inputs import WellRun
from .well_tables import write_misfits, write_tops

TOPS, MISFITS = "tops.csv", "misfits.csv"
_BESIDE = 12  # traces on each side of a well in the picture of its tie


def write_wells(
    folder: Path,
    run: WellRun,
    imported: ImportedWells,
    *,
    curves: Sequence[str] = (),
    horizons: Sequence[Horizon] = (),
    inputs: Sequence[Path] = (),
    progress: Progress = SILENT,
) -> Report:
    """Write tops.csv, ties/, misfits.csv, horizons/, a volume for each of `curves`, and the report.

    The misfits are those of the picked `horizons` or, with none, of the tracked horizon that best
    fits each marker. No file among `inputs` is replaced.
    """
    curves, geometry = list({name.casefold(): name for name in curves}.values()), run.file.geometry
    volumes = [f"{name}.sgy" for name in file_names(curves)]
    room = len(curves) * geometry.shape[0] * geometry.shape[1] * (240 + 4 * geometry.z.count)
    check_outputs(folder, [TOPS, MISFITS, REPORT, *volumes], inputs, room)
    placed, ties = run.place_and_tie(imported.wells, progress.part(0, 0.1, "Tying wells"))
    for curve in curves:
        common_logs(placed, curve)  # refuse a wrong name before the long work
    rgt = _rgt(run, placed, curves, bool(horizons), progress.part(0.1, 0.6))
    with staged_results(folder, inputs) as stage:
        write_tops(stage / TOPS, imported.wells)
        pictures = _draw(stage, run, placed, ties, progress.part(0.6, 0.7, "Drawing the ties"))
        if table := _picked_misfits(run, placed, horizons) or _tracked_misfits(stage, placed, rgt):
            write_misfits(stage / MISFITS, table)
        painted = []
        shares = progress.part(0.7, 1, "Painting").steps(len(curves))
        for curve, name, share in zip(curves, volumes, shares, strict=True):
            assert rgt
            painted.append(_paint(stage / name, run, placed, rgt, curve, share))
        on_survey = {each.name: each for each in placed}
        wells = [
            _well(well, on_survey.get(well.name), ties.get(well.name), pictures.get(well.name))
            for well in imported.wells
        ]
        inferred = [each._asdict() for each in imported.inferences]
        return write_report(stage, run, inputs, wells=wells, inferred=inferred, painted=painted)


def write_painted(
    path: Path, painted: PaintedLog, like: SurveyFile | None, progress: Progress
) -> None:
    """As SEG-Y with the trace headers of `like`. It is never in memory whole."""
    names = ", ".join(profile.name for profile in painted.profiles)
    history = f"{painted.name} in {painted.unit}, painted along the RGT", f"From {names}"
    write_segy(path, painted.volume, like=like, history=history, progress=progress)


def file_names(names: Sequence[str]) -> list[str]:
    """Users' names as distinct file names, without a suffix."""
    taken: list[str] = []
    for name in names:
        taken.append(safe_file_name(name, taken=taken))
    return taken


def staged_results(folder: Path, inputs: Sequence[Path]) -> AbstractContextManager[Path]:
    """A hidden folder whose files replace those that an earlier run of the same kind listed."""

    def earlier() -> list[str]:
        try:
            report = json.loads((folder / REPORT).read_bytes())
            names = list(map(str, report["files"])) if "wells" in report else []
        except (OSError, ValueError, KeyError, TypeError):
            return []
        spared = {path.resolve() for path in inputs}
        ours = filter(re.compile(r"((ties|horizons)/)?\w[\w.+-]*").fullmatch, names)
        return [name for name in ours if (folder / name).resolve() not in spared]

    return staged_files(folder, last=REPORT, stale=earlier)


def write_report(stage: Path, run: WellRun, inputs: Sequence[Path], **content: Any) -> Report:
    """Finish a folder from `staged_results`, unless one of its files would replace an input."""
    files = sorted(file.relative_to(stage).as_posix() for file in stage.rglob("*.*"))
    check_outputs(stage.parents[1], files, inputs)
    report = {
        "version": version("stratal"),
        "input": str(run.file.path),
        **content,
        "files": [*files, REPORT],
        "warnings": run.warnings,
    }
    (stage / REPORT).write_text(json.dumps(report, indent=2, allow_nan=False) + "\n", "utf-8")
    return report


def rounded(value: Any, decimals: int = 2) -> float | None:
    """A number for a report, which has null for NaN."""
    return round(float(value), decimals) if np.isfinite(value) else None


def _rgt(
    run: WellRun, wells: list[PlacedWell], curves: list[str], is_picked: bool, progress: Progress
) -> AnyVolume | None:
    """Painting needs it. The tops' horizons are only left out if it cannot be had."""
    if curves:
        return run.rgt(wells, progress)
    if placed_tops(wells) and not is_picked and run.file.geometry.shape[:2] != (1, 1):
        try:
            return run.rgt(wells, progress)
        except StratalError as error:
            run.note(f"No horizons are tracked through the tops. {error}")
    return None


def _draw(
    stage: Path,
    run: WellRun,
    wells: list[PlacedWell],
    ties: dict[str, AutomaticTie],
    progress: Progress,
) -> dict[str, str]:
    from ..pictures.panels import save_figure
    from ..pictures.well_tie import tie_picture

    names = {
        well: f"ties/{name}.png" for well, name in zip(ties, file_names(list(ties)), strict=True)
    }
    beside = min(_BESIDE, run.file.geometry.crosslines.count // 2)
    for n, well in enumerate(each for each in wells if each.name in ties):
        progress.update(n / len(ties))
        (stage / "ties").mkdir(exist_ok=True)
        section = seismic_along(well, lazy_volume(run.file), beside)
        save_figure(stage / names[well.name], tie_picture(well, ties[well.name], section))
    return names


def _picked_misfits(
    run: WellRun, wells: list[PlacedWell], horizons: Sequence[Horizon]
) -> list[TopMisfit]:
    markers, table = placed_tops(wells), []
    for horizon in horizons:
        if name := marker_named(horizon.name, markers) or nearest_marker(horizon, markers):
            table += misfits(horizon, markers[name])
        else:
            run.note(f"No top has the name of {horizon.name} or lies near it.")
    return table


def _tracked_misfits(
    stage: Path, wells: list[PlacedWell], rgt: AnyVolume | None
) -> list[TopMisfit]:
    """Each marker's horizon is written too, under the marker's name."""
    markers, table = placed_tops(wells), []
    if rgt is None or not markers:
        return []
    (stage / "horizons").mkdir()
    horizons = horizons_at(rgt, ages_of_tops(rgt, markers))
    for horizon, name in zip(horizons, file_names(list(markers)), strict=True):
        write_horizon(stage / "horizons" / f"{name}.csv", horizon)
        table += misfits(horizon, markers[horizon.name])
    return table


def _paint(
    path: Path,
    run: WellRun,
    wells: list[PlacedWell],
    rgt: AnyVolume,
    curve: str,
    progress: Progress,
) -> Report:
    painted = paint_placed(wells, rgt, curve)
    run.note(*painted.warnings)
    write_painted(path, painted, run.file, progress)
    names = [profile.name for profile in painted.profiles]
    return {"curve": painted.name, "unit": painted.unit, "file": path.name, "wells": names}


def _well(
    well: Well, placed: PlacedWell | None, tie: AutomaticTie | None, picture: str | None
) -> Report:
    x, y, tvdss = well.path.at(0)
    return {
        "name": well.name,
        "files": list(map(str, well.files)),
        "x": rounded(x),
        "y": rounded(y),
        "datum": rounded(-tvdss),
        "logs": {log.name: log.unit for log in well.logs},
        "tops": len(well.tops),
        "inside": placed is not None,
        "distance": rounded(placed.distance.min()) if placed else None,
        "tie": _tie(tie, picture) if tie else None,
    }


def _tie(tie: AutomaticTie, picture: str | None) -> Report:
    stretched = tie.stretched
    before, after = stretched.interval_velocities()
    stages = {"checkshots": tie.untied, "shifted": tie.shifted, "stretched": stretched}
    return {
        "shift": rounded(tie.shifted.adjustment.shift),
        "phase": rounded(tie.shifted.adjustment.phase, 1),
        "window": stretched.axis.value(stretched.window[[0, -1]]).tolist(),
        "correlation": {name: rounded(each.correlation, 3) for name, each in stages.items()},
        "wrong_traces": {"displaced": _scores(tie.displaced), "distant": _scores(tie.distant)},
        "significant": tie.is_significant,
        "stretch": np.round(stretched.adjustment.stretch, 1).tolist(),
        "stretch_used": bool(tie.adjustment.stretch),
        "interval_velocities": {
            "calibrated": before.round().tolist(),
            "stretched": after.round().tolist(),
        },
        "picture": picture,
    }


def _scores(baseline: Baseline) -> Report | None:
    return {
        stage: {"median": rounded(np.median(scores), 3), "best": rounded(scores.max(), 3)}
        for stage, scores in baseline._asdict().items()
        if scores.size
    } or None
