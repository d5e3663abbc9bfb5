"""Writing the results in the background, as `stratal flatten` does."""

from collections.abc import Callable
from pathlib import Path

from ...core.runs.results import Source, write_results
from .document import Document
from .jobs import Job, Scope

EXPORT = "export"


def export_results(document: Document, folder: Path, then: Callable[[], None]) -> None:
    """Write the last finished solution, and call `then` if that succeeds."""
    survey, tracking, settings = document.survey, document.tracking, document.solved_with
    if survey is None or tracking is None:
        return
    ages = document.horizons.ages
    source = Source(
        name=survey.name,
        file=survey.file,
        read_seconds=survey.read_seconds,
        warnings=survey.warnings,
    )

    def write(job: Job) -> None:
        write_results(
            folder, survey.volume, tracking, settings, source, horizons=ages, progress=job.progress
        )

    document.jobs.start(EXPORT, "Exporting", write, lambda _: then(), scope=Scope.WINDOW)
