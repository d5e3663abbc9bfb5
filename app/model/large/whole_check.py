"""Checking a horizon on all of a large survey in the background, as `stratal qc` does."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import platformdirs

from ....core.horizons.horizon import Horizon
from ....core.horizons.qc.check import check_horizon
from ....core.horizons.qc.findings import Findings
from ....core.large.budget import PROGRAM_BYTES
from ....core.survey import StratalError
from ..datasets import BrowsedDataset
from ..guidance import with_whole_ties
from ..jobs import Job, Scope
from ..kept.steering import steered_settings
from ..model import Model

WHOLE_CHECK = "whole check"
_REMEDIES = "raise Edit > Memory", "check it in a region"


def check_whole(
    model: Model,
    whole: BrowsedDataset,
    horizon: Horizon,
    others: Sequence[Horizon],
    done: Callable[[Findings], None],
) -> None:
    """Track the survey from disk, with the edits as they are now, and check `horizon` against that.

    Scratch is in the user's cache folder, since the system's temporary one may be in memory.
    """
    settings, faults = with_whole_ties(steered_settings(model.project)), model.project.faults.value
    budget = PROGRAM_BYTES + model.budget.room - model.budget.cache_bytes

    def work(job: Job) -> Findings:
        cache = platformdirs.user_cache_path("stratal", ensure_exists=True)
        with TemporaryDirectory(prefix="check-", dir=cache) as folder:
            try:
                return check(job, Path(folder, "scratch"))
            except StratalError as error:
                job.progress.check()
                raise StratalError(str(error)) from None  # without its note of stages to resume

    def check(job: Job, scratch: Path) -> Findings:
        from ....core.runs.qc import tracked_for_check

        with tracked_for_check(
            whole.file,
            [horizon],
            budget=budget,
            scratch=scratch,
            settings=settings,
            faults=faults,
            remedies=_REMEDIES,
            progress=job.progress.part(0, 0.8),
        ) as (volume, strata):
            checking = job.progress.part(0.8, 1, "Checking picks")
            return check_horizon(volume, strata, horizon, others=others, progress=checking)

    title = f"Checking {horizon.name}"
    model.jobs.start(WHOLE_CHECK, title, work, done, scope=Scope.SURVEY, background=True)
