"""From a survey's file to the folder of results: in memory if it fits, and otherwise streamed."""

import hashlib
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ..disk.outputs import check_scratch
from ..disk.staging import STAGING
from ..faults.edits import FaultEdits
from ..faults.sticks import Fault
from ..faults.strokes import Stroke
from ..faults.weights import AnyWeights
from ..flatten.memory_estimate import MemoryEstimate, flattening_memory
from ..flatten.problem import seed_traces
from ..flatten.settings import FlattenSettings
from ..flatten.tracking import track_with
from ..io.guidance.weights import FileMarks, open_weights
from ..io.lazy_survey import find_live, lazy_volume
from ..io.survey_file import SurveyFile
from ..large.budget import default_budget
from ..large.cluster import LOCAL, check_scheduler, open_workers
from ..large.executor import IN_MEMORY, Executor
from ..large.workers import Workers
from ..large.workspace import Workspace, discard_workspace, open_workspace, scratch_folder
from ..slopes.supertraces import Coarsening
from ..survey import SILENT, AnyVolume, Mask, Progress, StratalError
from ..survey.lazy import slabs
from .results import Report, Source, write_results
from .results_folder import DEFAULT_HORIZONS, check_folder, results_bytes

Warn = Callable[[str], None]


@dataclass(frozen=True, kw_only=True)
class Resources:
    """What a run may use: bytes of memory, a Dask scheduler or "local", and a scratch folder."""

    memory: int | None = None
    scheduler: str | None = None
    scratch: Path | None = None


_DEFAULT_RESOURCES = Resources()


def estimate_memory(
    file: SurveyFile, settings: FlattenSettings, *, weights: bool = False
) -> MemoryEstimate:
    """The memory and scratch that `flatten_file` takes. A few hundred traces are read."""
    file.require_stack()
    return flattening_memory(
        file.geometry, Coarsening.of(lazy_volume(file)), settings, weights=weights
    )


def flatten_file(
    file: SurveyFile,
    folder: Path,
    settings: FlattenSettings,
    *,
    strokes: Sequence[Stroke] = (),
    faults: Sequence[Fault] = (),
    weights: Path | AnyWeights | None = None,
    horizons: int | Sequence[float] = DEFAULT_HORIZONS,
    stretch_rgt: bool = False,
    resources: Resources = _DEFAULT_RESOURCES,
    source: Source | None = None,
    warn: Warn = lambda sentence: None,
    progress: Progress = SILENT,
) -> Report:
    """Track a survey's horizons and write the results, as `write_results` does.

    Too little memory or disk is refused before the work. A streamed run that was interrupted goes
    on from its finished stages. `source` adds to what the report says of the inputs.
    """
    source = replace(source or Source(name=file.path.name), file=file)
    if isinstance(weights, Path):
        source = replace(source, guidance={**source.guidance, "weights": weights})
        weights = open_weights(weights, file.geometry, settings=file.settings, progress=progress)
    edits = FaultEdits(weights, tuple(faults), tuple(strokes))
    run = _FlattenRun(file, folder, settings, edits, horizons, stretch_rgt, source, warn)
    check_folder(folder, run.count, inputs=source.paths, survey=file.geometry)
    if resources.scheduler is not None:
        check_scheduler(resources.scheduler)
    budget = default_budget() if resources.memory is None else resources.memory
    estimate = estimate_memory(file, settings, weights=bool(edits))
    estimate.check(budget, source.name, settings.method, local=resources.scheduler == LOCAL)
    _check_seeds(file, settings)
    if estimate.scratch and (budget < estimate.in_memory or resources.scheduler):
        return run.streamed(estimate, budget, resources, progress)
    if resources.scheduler:
        warn("The cluster is not used: only the default method on a cube can be shared out.")
    report = run.in_memory(progress)
    discard_workspace(scratch_folder(folder, resources.scratch))
    return report


def _check_seeds(file: SurveyFile, settings: FlattenSettings) -> None:
    """Refuse a dead seed before the survey is read, and before any stages are thrown away."""
    live = np.zeros(file.geometry.shape[:2], bool)
    for seed in settings.seeds:
        i, x = file.geometry.trace_at(*seed, "The seed")
        live[i, x] = file.read_box(slice(i, i + 1), slice(x, x + 1)).any()
    if settings.seeds:
        seed_traces(lazy_volume(file, live), settings.seeds)


def _check_live(live: Mask, name: str) -> None:
    if not live.any():
        raise StratalError(
            f"Every sample of {name} is zero; check the crop, or export the file again."
        )


def track_and_write(
    folder: Path,
    volume: AnyVolume,
    source: Source,
    settings: FlattenSettings,
    *,
    weights: AnyWeights | None = None,
    horizons: int | Sequence[float] = DEFAULT_HORIZONS,
    stretch_rgt: bool = False,
    executor: Executor = IN_MEMORY,
    warn: Warn,
    progress: Progress,
) -> Report:
    """Give each warning as soon as it is known."""
    _check_live(volume.live, source.name)
    for sentence in source.warnings:
        warn(sentence)
    tracking = track_with(
        executor, volume, settings, weights=weights, progress=progress.part(0, 0.65)
    )
    for sentence in tracking.warnings:
        warn(sentence)
    writing = progress.part(0.65, 1)
    return write_results(
        folder,
        volume,
        tracking,
        settings,
        source,
        horizons=horizons,
        stretch_rgt=stretch_rgt,
        executor=executor,
        progress=writing,
    )


@dataclass(frozen=True)
class _FlattenRun:
    file: SurveyFile
    folder: Path
    settings: FlattenSettings
    edits: FaultEdits
    horizons: int | Sequence[float]
    stretch_rgt: bool
    source: Source
    warn: Warn
    start: float = field(default_factory=time.perf_counter)

    @property
    def count(self) -> int:
        return len(self.horizons) if isinstance(self.horizons, Sequence) else self.horizons

    def in_memory(self, progress: Progress) -> Report:
        weights = self.edits.weights(self.file.geometry) if self.edits else None
        volume = self.file.read(progress=progress.part(0, 0.06))
        return self._finish(IN_MEMORY, volume, weights, self.file.warnings, progress.part(0.06, 1))

    def streamed(
        self, estimate: MemoryEstimate, budget: int, resources: Resources, progress: Progress
    ) -> Report:
        file, scratch = self.file, scratch_folder(self.folder, resources.scratch)
        results = results_bytes(self.folder, self.count, file.geometry)
        check_scratch(scratch, estimate.scratch, beside=(self.folder, results))
        shared = [*self._files(), scratch]
        volumes = self.folder.absolute() / STAGING
        with (
            open_workspace(scratch, self._identity(), Workers(0), also_kept=[volumes]) as workspace,
            open_workers(resources.scheduler, budget - estimate.fixed, shared=shared) as workers,
        ):
            workspace.workers = workers
            self._note_resumed(workspace)
            live, notes = workspace.stage(
                "live", lambda: self._look_through(progress.part(0, 0.04))
            )
            weights = self.edits.lazy_weights(file.geometry) if self.edits else None
            return self._finish(
                workspace, lazy_volume(file, live), weights, notes, progress.part(0.04, 1)
            )

    def _look_through(self, progress: Progress) -> tuple[Mask, list[str]]:
        """The live traces and the reader's warnings. Bad input is refused with no stage kept."""
        if (marks := self._file_marks()) is not None:
            marks.check(progress.part(0, 0.5, "Checking the weights"))
            progress = progress.part(0.5, 1)
        live = find_live(self.file, progress)
        _check_live(live, self.source.name)
        return live, self.file.warnings

    def _finish(
        self,
        executor: Executor,
        volume: AnyVolume,
        weights: AnyWeights | None,
        notes: list[str],
        progress: Progress,
    ) -> Report:
        source = replace(
            self.source,
            read_seconds=self.source.read_seconds + time.perf_counter() - self.start,
            warnings=(*notes, *self.source.warnings),
        )
        return track_and_write(
            self.folder,
            volume,
            source,
            self.settings,
            weights=weights,
            horizons=self.horizons,
            stretch_rgt=self.stretch_rgt,
            executor=executor,
            warn=self.warn,
            progress=progress,
        )

    def _note_resumed(self, workspace: Workspace) -> None:
        if workspace.finished:
            self.warn(f"Resuming an interrupted run, from what it left in {workspace.folder}.")

    def _file_marks(self) -> FileMarks | None:
        marks = self.edits.base and self.edits.base.marks
        return marks if isinstance(marks, FileMarks) else None

    def _files(self) -> list[Path]:
        marks = self._file_marks()
        files = [self.file, *([] if marks is None else [marks.file])]
        return [file.path.absolute() for file in files]

    def _identity(self) -> Mapping[str, object]:
        """All that the stages depend on. The budget and the workers are not among it."""
        edits, base = self.edits, hashlib.sha256()
        if (marks := self._file_marks()) is not None:
            base.update(repr(marks.file.identity).encode())
        elif edits.base:
            for slab in slabs(edits.base.marks):
                base.update(slab.tobytes())
        return {
            "survey": self.file.identity,
            "settings": (self.settings, self.stretch_rgt),
            "marks": (base.hexdigest(), edits.faults, edits.strokes),
        }
