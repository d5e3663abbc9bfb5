"""A whole run of residual move-out: within a budget, on any workers, and able to resume."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..gathers.gather import Gathers
from ..gathers.memory_estimate import expected_picks, rmo_bytes, scan_client_bytes, scan_task_bytes
from ..gathers.picking import pick_gathers, scan_identity, share_scanned
from ..gathers.rmo import Correction, analysed_bins, fit_correction, skeleton_of
from ..gathers.scanner import Scanner
from ..gathers.settings import RmoSettings
from ..gathers.skeleton import Skeleton
from ..io.survey_file import SurveyFile
from ..large.budget import FLAGS, LEAST_LOCAL_BYTES, SCHEDULER_BYTES, require_memory
from ..large.cluster import LOCAL, open_workers
from ..large.executor import Executor
from ..large.workers import Workers
from ..large.workspace import open_workspace, scratch_folder
from ..survey import SILENT, Progress, StratalError
from ..survey.memory import release_freed_memory
from ..survey.wording import spell_bytes
from .gathers_results import write_rmo


@dataclass(frozen=True)
class RmoResources:
    """The `budget` in bytes on this machine, and the `scheduler` as `open_workers` takes it."""

    budget: int
    scheduler: str | None = None
    has_cube: bool = False  # of model velocity

    def require(
        self, survey: SurveyFile, gathers: Gathers, settings: RmoSettings, picks: int = 0
    ) -> None:
        """Refuse a run that would not fit. Until the `picks` are counted, the headers decide."""
        picks = picks or expected_picks(gathers, settings)
        estimate = rmo_bytes(gathers, picks, self.has_cube) + SCHEDULER_BYTES * bool(self.scheduler)
        choices = [*FLAGS, "analyse fewer lines with --line-step"]
        if self.scheduler == LOCAL:
            workers = LEAST_LOCAL_BYTES + scan_task_bytes(gathers)
            if (both := scan_client_bytes(gathers, picks, self.has_cube) + workers) > estimate:
                estimate, choices = both, [*choices, "leave out --scheduler"]
        require_memory(estimate, self.budget, f"Correcting {survey.path.name}", choices)


def run_rmo(
    folder: Path,
    survey: SurveyFile,
    scanner: Scanner,
    resources: RmoResources,
    *,
    say: Callable[[str], None] = lambda sentence: None,
    progress: Progress = SILENT,
) -> tuple[Correction, tuple[float, float]]:
    """Scan, correct and write; the correction, and the typical semblance before and after.

    Until the results are whole, the scan is kept in `folder`. Workers need an absolute path.
    """
    identity = *survey.identity, scan_identity(scanner)
    with open_workspace(scratch_folder(folder, None), identity, Workers(0)) as workspace:
        if done := share_scanned(scanner, analysed_bins(scanner), workspace):
            say(f"Resuming an earlier run, which did {done:.0%} of the scan.")
        scheduler = None if done == 1 else resources.scheduler
        skeleton = _scan(workspace, survey, scanner, resources, scheduler, progress.part(0, 0.55))
        release_freed_memory()
        correction = fit_correction(scanner, skeleton, progress=progress.part(0.55, 0.6))
        release_freed_memory()
        return correction, write_rmo(folder, survey, correction, progress=progress.part(0.6, 1))


def _scan(
    executor: Executor,
    survey: SurveyFile,
    scanner: Scanner,
    resources: RmoResources,
    scheduler: str | None,
    progress: Progress,
) -> Skeleton:
    """The workers are let go before the volumes are made, so that those have all the budget."""
    gathers, settings = scanner.gathers, scanner.settings
    reserved = scan_client_bytes(gathers, expected_picks(gathers, settings), resources.has_cube)
    scanning = progress.part(0, 0.94, "Scanning")
    if scheduler:
        progress.part(0, 0, "Finding the workers").update(0)
    with open_workers(scheduler, int(resources.budget - reserved), shared=[survey.path]) as workers:
        if scheduler and workers.task_bytes < (estimate := scan_task_bytes(gathers)):
            raise StratalError(
                f"Scanning these gathers takes {spell_bytes(estimate)} for each thread, and a "
                f"worker has {spell_bytes(workers.task_bytes)} to spare; give the workers more "
                "memory."
            )
        picks = pick_gathers(scanner, analysed_bins(scanner), workers, scanning, executor)
    resources.require(survey, gathers, settings, max(len(picks), 1))
    return skeleton_of(scanner, picks, progress.part(0.94, 1))
