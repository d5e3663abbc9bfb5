"""Everything that one flattening gives: volumes, horizons, a picture and a report."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from ..flatten.flatness import flatness
from ..flatten.settings import FlattenSettings
from ..flatten.strata import AnyStrata
from ..flatten.tracking import Tracking
from ..flatten.warp import lazily_flattened
from ..framework.find import find_faults
from ..horizons.horizon import Horizon
from ..horizons.levels import age_range, spread_ages
from ..io.horizons import write_horizon
from ..io.segy.write import write_segy
from ..io.survey_file import SurveyFile
from ..large.executor import IN_MEMORY, Executor
from ..survey import SILENT, AnyVolume, Axis, Doubles, Geometry, Progress, Volume
from ..survey.blocks import thread_count
from ..survey.computed import Computed
from ..survey.lazy import MaybeLazy
from .fault_results import write_found_faults
from .results_folder import (
    DEFAULT_HORIZONS,
    REPORT,
    REVIEW,
    STICKS,
    check_folder,
    horizon_files,
    proposal_file,
    staged,
)
from .review_table import write_review

Report = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Source:
    """Where a survey came from. The outputs inherit the trace headers of `file`.

    `guidance` names the other files that were read, by their role: "weights", "faults", "ties".
    """

    name: str
    file: SurveyFile | None = None
    guidance: Mapping[str, Path] = field(default_factory=dict)
    read_seconds: float = 0.0
    warnings: Sequence[str] = ()

    @property
    def paths(self) -> list[Path]:
        return [*([self.file.path] if self.file else []), *self.guidance.values()]


def write_results(
    folder: str | Path,
    volume: AnyVolume,
    tracking: Tracking[MaybeLazy],
    settings: FlattenSettings,
    source: Source,
    *,
    horizons: int | Sequence[float] = DEFAULT_HORIZONS,
    stretch_rgt: bool = False,
    executor: Executor = IN_MEMORY,
    progress: Progress = SILENT,
) -> Report:
    """Write rgt.sgy, flat.sgy, confidence.sgy, horizons/, faults/, review.csv and the rest.

    `horizons` is how many to spread evenly, or the RGT of each. No output volume is ever in memory
    whole. An earlier run's results are replaced only once all of these are complete. With a
    workspace as the `executor`, a volume that an interrupted run finished is not written again.
    With `stretch_rgt`, RGT is that of `Strata.with_room`, and flat.sgy is longer if need be.
    """
    folder, strata, start = Path(folder), tracking.strata, time.perf_counter()
    strata = strata.with_room if stretch_rgt else strata
    count = len(horizons) if isinstance(horizons, Sequence) else horizons
    check_folder(folder, count, inputs=source.paths, survey=volume.geometry)
    ages = np.array(horizons) if isinstance(horizons, Sequence) else spread_ages(strata, count)
    with staged(folder, resumable=executor.resumable) as hidden:
        writer = _VolumeWriter(executor, hidden, settings, source)
        flat = lazily_flattened(volume, strata, _to_oldest(strata) if stretch_rgt else None)
        rgt = strata.lazy_rgt()
        writer.write(
            "rgt.sgy", rgt, "Relative geologic time (RGT)", progress.part(0, 0.25, "Writing RGT")
        )
        flattening = progress.part(0.25, 0.5, "Flattening")
        writer.write("flat.sgy", flat, "Flattened: the vertical axis is RGT", flattening)
        writing = progress.part(0.5, 0.75, "Writing confidence")
        writing.update(0)
        measuring = time.perf_counter()
        confidence = tracking.confidence_field.lazy_volume()
        writer.computing_seconds += time.perf_counter() - measuring
        writer.write("confidence.sgy", confidence, "Confidence, from 0 to 1", writing)
        write_review(hidden / REVIEW, tracking.places_to_check)
        finding = progress.part(0.75, 0.8, "Finding faults")
        found = find_faults(tracking, executor=executor, progress=finding)
        faults = write_found_faults(hidden / STICKS, found, volume.geometry)
        progress.part(0.8, 0.85, "Drawing the overview").update(0)
        before, after = _draw(hidden / "overview.png", volume, flat, strata, ages, settings, source)
        levels = _write_horizons(hidden, strata, ages, progress.part(0.85, 1, "Writing horizons"))
        proposed = _write_proposals(hidden, tracking)
        files = sorted(file.relative_to(hidden).as_posix() for file in hidden.rglob("*.*"))
        seconds = {
            "read": source.read_seconds,
            "slopes": tracking.seconds["slopes"],
            "solve": tracking.seconds["solve"] + writer.computing_seconds,
            "write": time.perf_counter() - start - writer.computing_seconds,
        }
        report = {
            "version": version("stratal"),
            "input": str(source.file.path) if source.file else source.name,
            "survey": _survey(volume),
            "settings": _settings(settings, source)
            | {"horizons": count, "stretch_rgt": stretch_rgt},
            "seconds": {step: round(value, 4) for step, value in seconds.items()},
            "flatness": {"before": round(before, 4), "after": round(after, 4)},
            "horizons": levels,
            "faults": faults,
            "proposed_unconformities": proposed,
            "files": [*files, REPORT],
            "warnings": [*source.warnings, *tracking.warnings],
        }
        (hidden / REPORT).write_text(json.dumps(report, indent=2, default=float) + "\n", "utf-8")
    return report


@dataclass
class _VolumeWriter:
    """Writes volumes that are computed on the way, and keeps count of the time spent computing."""

    executor: Executor
    folder: Path
    settings: FlattenSettings
    source: Source
    computing_seconds: float = 0.0

    def write(self, name: str, volume: Volume[Computed], content: str, progress: Progress) -> None:
        path, like = self.folder / name, self.source.file
        history = content, f"From {self.source.name} by the {self.settings.method} method"

        def write() -> int | None:
            write_segy(path, volume, like=like, history=history, progress=progress)
            return _written_at(path)

        # A run with other scratch may have removed the file, or left its own, since ours stopped.
        if self.executor.stage(name, write) != _written_at(path):
            self.executor.forget(name)
            self.executor.stage(name, write)
        self.computing_seconds += volume.data.seconds / thread_count()


def _written_at(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None


def _draw(
    path: Path,
    volume: AnyVolume,
    flat: AnyVolume,
    strata: AnyStrata,
    ages: Doubles,
    settings: FlattenSettings,
    source: Source,
) -> tuple[float, float]:
    """Write the overview, and return the flatness before and after."""
    from ..pictures.overview import overview
    from ..pictures.panels import save_figure

    before, after = flatness(volume), flatness(flat)
    subtitle = (
        f"{_extent(volume.geometry)}  ·  {settings.method} method  ·  "
        f"flatness {before:.2f} before, {after:.2f} after"
    )
    save_figure(path, overview(volume, flat, strata, ages, title=source.name, subtitle=subtitle))
    return before, after


def _write_horizons(
    folder: Path, strata: AnyStrata, ages: Doubles, progress: Progress
) -> list[Report]:
    written = []
    for n, (name, age) in enumerate(zip(horizon_files(len(ages)), ages.tolist(), strict=True)):
        progress.update(n / len(ages))
        z = strata.horizon(age)
        write_horizon(folder / name, Horizon(Path(name).stem, z, strata.geometry))
        written.append({"file": name, "rgt": round(age, 3), "picks": int(np.isfinite(z).sum())})
    progress.update(1)
    return written


def _write_proposals(folder: Path, tracking: Tracking[MaybeLazy]) -> list[Report]:
    written, strata = [], tracking.strata
    for n, proposal in enumerate(tracking.proposed_unconformities, 1):
        path = folder / (name := proposal_file(n))
        path.parent.mkdir(exist_ok=True)
        write_horizon(path, Horizon(path.stem, proposal.surface(strata), strata.geometry))
        facts = {"termination": str(proposal.termination), "share": round(proposal.share, 3)}
        written.append({"file": name, **facts})
    return written


def _to_oldest(strata: AnyStrata) -> Axis:
    """The record's axis, continued down to the oldest beds."""
    z = strata.geometry.z
    return replace(z, count=max(z.count, int(z.index(age_range(strata)[1])) + 1))


def _extent(geometry: Geometry) -> str:
    if geometry.is_line:
        return f"Traces {geometry.crosslines}, {geometry.z}"
    return f"Inlines {geometry.inlines}, crosslines {geometry.crosslines}, {geometry.z}"


def _survey(volume: AnyVolume) -> Report:
    geometry = volume.geometry
    axes = {"inlines": geometry.inlines, "crosslines": geometry.crosslines, "z": geometry.z}
    ranges = {name: [axis.first, axis.last, axis.step] for name, axis in axes.items()}
    return {**ranges, "z_unit": geometry.z.unit, "live_traces": int(volume.live.sum())}


def _settings(settings: FlattenSettings, source: Source) -> Report:
    overrides = asdict(source.file.settings) if source.file else {}
    return asdict(replace(settings, unconformities=())) | {
        "unconformities": [
            {"name": each.horizon.name, "fill": str(each.fill)} for each in settings.unconformities
        ],
        "ties": [{"name": tie.name, "points": len(tie.points)} for tie in settings.ties],
        "files": {role: str(path) for role, path in source.guidance.items()},
        "import": {name: value for name, value in overrides.items() if value is not None},
    }
