"""Tracking a survey's file in order to check picks: in memory if it fits, or else streamed."""

import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ..disk.outputs import check_scratch
from ..faults.edits import FaultEdits
from ..flatten.settings import DEFAULT_SETTINGS, FlattenSettings
from ..flatten.strata import AnyStrata
from ..flatten.tracking import track_with
from ..horizons.horizon import Horizon
from ..horizons.qc.memory_estimate import checking_bytes
from ..io.lazy_survey import find_live, lazy_volume
from ..io.survey_file import SurveyFile
from ..large.budget import FLAGS, require_memory
from ..large.executor import IN_MEMORY
from ..large.workers import Workers
from ..large.workspace import discard_workspace, open_workspace
from ..survey import SILENT, AnyVolume, Progress
from ..survey.memory import release_freed_memory
from .flatten import estimate_memory


@contextmanager
def tracked_for_check(
    file: SurveyFile,
    horizons: Sequence[Horizon],
    *,
    budget: int,
    scratch: Path,
    settings: FlattenSettings = DEFAULT_SETTINGS,
    faults: FaultEdits | None = None,
    remedies: Sequence[str] = FLAGS,
    progress: Progress = SILENT,
) -> Iterator[tuple[AnyVolume, AnyStrata]]:
    """A survey and its RGT, with room left in `budget` bytes to check `horizons` and report.

    If they do not fit, both stay on disk until the block ends, the RGT in the folder `scratch`. An
    interrupted run without `faults` goes on from the stages that it finished there. Too little
    memory is refused before the work, with the `remedies`.
    """
    estimate = estimate_memory(file, settings, weights=bool(faults))
    picks = [int(np.isfinite(horizon.z).sum()) for horizon in horizons]
    held, checking = checking_bytes(file.geometry, picks)
    checking += estimate.fixed
    # By then the solver's arrays are gone, but for the RGT, which is smaller than the survey.
    in_memory = held + max(estimate.in_memory, checking + 2 * file.memory_bytes)
    least = held + max(estimate.least, checking) if estimate.scratch else in_memory
    require_memory(min(least, in_memory), budget, f"Checking picks on {file.path.name}", remedies)
    reading, tracking = progress.part(0, 0.08), progress.part(0.08, 1)
    if in_memory <= budget:
        volume: AnyVolume = file.read(progress=reading)
        weights = faults.weights(file.geometry) if faults else None
        strata = track_with(IN_MEMORY, volume, settings, weights=weights, progress=tracking).strata
        del weights
        release_freed_memory()
        yield volume, strata
        discard_workspace(scratch)
        return
    check_scratch(scratch, estimate.scratch, beside=(scratch, 0))
    identity = file.identity, settings, uuid.uuid4() if faults else None
    with open_workspace(scratch, identity, Workers(budget - estimate.fixed - held)) as workspace:
        volume = lazy_volume(file, workspace.stage("live", lambda: find_live(file, reading)))
        marks = faults.lazy_weights(file.geometry) if faults else None
        strata = track_with(workspace, volume, settings, weights=marks, progress=tracking).strata
        release_freed_memory()
        yield volume, strata
