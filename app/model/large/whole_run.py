"""Flattening all of a large survey in the background, as `stratal flatten` does."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from ..document import Document
from ..jobs import Job

WHOLE_RUN = "whole survey"


@dataclass(frozen=True)
class RunOptions:
    """Where the results go, and what the run may use. None is the command line's default."""

    folder: Path
    memory: int | None = None
    scratch: Path | None = None
    scheduler: str | None = None


def flatten_whole(
    document: Document,
    options: RunOptions,
    done: Callable[[list[str]], None],
    abandoned: Callable[[], None],
) -> None:
    """Start with the work as it is now. `done` gets the warnings."""
    assert document.survey
    file, marking, count = document.survey.entire.file, document.marking, document.horizons.count
    assert file
    ties = tuple(tie for tie in document.settings.ties if len(tie.points) > 1)
    settings = replace(document.settings, ties=ties)

    def work(job: Job) -> list[str]:
        from ....core.io.flatten_file import Resources, flatten_file

        warnings: list[str] = []
        flatten_file(
            file,
            options.folder,
            settings,
            strokes=marking.strokes,
            faults=marking.faults,
            weights=marking.base,
            horizons=count,
            resources=Resources(
                memory=options.memory, scheduler=options.scheduler, scratch=options.scratch
            ),
            warn=warnings.append,
            progress=job.progress,
        )
        return warnings

    document.jobs.start(
        WHOLE_RUN, "Whole survey", work, done, abandoned=abandoned, lasting=True, background=True
    )
