"""Writing the results in the background, as `stratal flatten` does."""

from collections.abc import Callable
from pathlib import Path

from ...core.runs.results import write_results
from .jobs import Job, Scope
from .model import Model

EXPORT = "export"


def export_results(model: Model, folder: Path, then: Callable[[], None]) -> None:
    """Write the last finished solution, and call `then` if that succeeds."""
    survey, tracking, settings = model.survey, model.solutions.tracking, model.solutions.solved_with
    if survey is None or tracking is None:
        return
    ages = model.view.horizons.ages
    source = survey.provenance

    def write(job: Job) -> None:
        write_results(
            folder, survey.volume, tracking, settings, source, horizons=ages, progress=job.progress
        )

    model.jobs.start(EXPORT, "Exporting", write, lambda _: then(), scope=Scope.WINDOW)
