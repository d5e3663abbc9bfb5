"""Writing the results in the background, as `stratal flatten` does."""

from collections.abc import Callable
from pathlib import Path

from ...core.lines.tracking import GridTracking
from ...core.runs.lines import write_grid_results
from ...core.runs.results import write_results
from .jobs import Job, Scope
from .lines.dataset import LinesDataset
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
        progress = job.progress
        if isinstance(survey, LinesDataset) and isinstance(tracking, GridTracking):
            lines = survey.lines
            write_grid_results(folder, lines, tracking, settings, horizons=ages, progress=progress)
        else:
            volume = survey.volume
            write_results(
                folder, volume, tracking, settings, source, horizons=ages, progress=progress
            )

    model.jobs.start(EXPORT, "Exporting", write, lambda _: then(), scope=Scope.WINDOW)
