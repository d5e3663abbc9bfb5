"""Flattening all of a large survey in the background, as `stratal flatten` does."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ....core.flatten.memory_estimate import MemoryEstimate
from ....core.large.budget import PROGRAM_BYTES, default_budget
from ....core.runs.results import Source
from ....core.survey import StratalError
from ....core.survey.memory import resident_bytes
from ..datasets import BrowsedDataset, weights_path
from ..guidance import with_whole_ties
from ..jobs import Job, Scope
from ..kept.steering import steered_settings
from ..model import Model

WHOLE_RUN = "whole survey"


@dataclass(frozen=True)
class RunOptions:
    """Where the results go, and what the run may use. `memory` is in bytes."""

    folder: Path
    memory: int
    scratch: Path | None = None
    scheduler: str | None = None


def spare_memory() -> int:
    """A run's budget by default: that of the command line, less what the window holds."""
    held = resident_bytes() - PROGRAM_BYTES
    return max(default_budget() - max(held, 0), PROGRAM_BYTES)


def estimate_run(
    model: Model, whole: BrowsedDataset, done: Callable[[MemoryEstimate], None]
) -> None:
    """In the background, since some traces are read."""
    browser, settings, marked = (
        whole.browser,
        steered_settings(model.project),
        model.project.faults.value,
    )

    def work(_: Job) -> MemoryEstimate:
        from ....core.runs.flatten import estimate_memory

        with browser.reading():
            return estimate_memory(browser.file, settings, weights=bool(marked))

    model.jobs.start("estimate", "Sizing the run", work, done, scope=Scope.SURVEY)


def flatten_whole(
    model: Model,
    whole: BrowsedDataset,
    options: RunOptions,
    done: Callable[[list[str] | StratalError], None],
    abandoned: Callable[[], None],
) -> None:
    """Start with the work as it is now. `done` gets the warnings, or why the run failed."""
    file, edits, count = whole.file, model.project.faults.value, model.view.horizons.count
    settings, weights = with_whole_ties(steered_settings(model.project)), weights_path(edits.base)
    source = Source(name=whole.name, guidance={"weights": weights} if weights else {})

    def work(job: Job) -> list[str] | StratalError:
        try:
            return flatten(job)
        except StratalError as error:
            job.progress.check()
            return StratalError(str(error))  # without the frames, which may hold a cube

    def flatten(job: Job) -> list[str]:
        from ....core.runs.flatten import Resources, flatten_file

        warnings: list[str] = []
        flatten_file(
            file,
            options.folder,
            settings,
            strokes=edits.strokes,
            faults=edits.faults,
            weights=edits.base,
            horizons=count,
            resources=Resources(
                memory=options.memory, scheduler=options.scheduler, scratch=options.scratch
            ),
            source=source,
            warn=warnings.append,
            progress=job.progress,
        )
        return warnings

    model.jobs.start(
        WHOLE_RUN,
        "Whole survey",
        work,
        done,
        abandoned=abandoned,
        scope=Scope.SURVEY,
        background=True,
    )
