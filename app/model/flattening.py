"""Tracking the horizons in the background."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...core.faults.weights import Weights
from ...core.flatten.settings import FlattenSettings
from ...core.flatten.strata import Strata
from ...core.flatten.tracking import Tracking, track_horizons
from ...core.survey import Progress, StratalError, Volume
from .document import Document
from .jobs import Job

FLATTEN = "flatten"
MakeWeights = Callable[[Progress], Weights | None]


class Flattener:
    """Solves for the document's survey and settings.

    `weights` is asked on the main thread at each start, for the function that a worker then calls.
    """

    def __init__(self, document: Document) -> None:
        self.weights: Callable[[], MakeWeights | None] = lambda: None
        self._document = document

    def start(self, *, from_last: bool = False) -> None:
        """Solve, superseding a solve under way. `from_last` starts at the last solution."""
        document = self._document
        if document.survey is None:
            return
        previous = document.tracking if from_last else None
        document.jobs.start(
            FLATTEN,
            "Flattening",
            partial(_track, document.survey.volume, document.settings, self.weights(), previous),
            partial(self._done, document.settings, from_last),
            previewed=document.set_preview,
            abandoned=partial(document.set_preview, None),
        )

    def warm_up(self) -> None:
        """Compile the kernels on a tiny cube while the user is choosing a file."""
        waves = np.sin(np.indices((12, 12, 48)).T @ [0.1, 0.1, 0.8]).T
        work = partial(_track, Volume.from_array(waves), self._document.settings, None, None)
        self._document.jobs.start("warm-up", "", work, lasting=True)

    def _done(self, settings: FlattenSettings, from_last: bool, tracking: Tracking) -> None:
        self._document.set_tracking(tracking, settings, same_ages=from_last)
        if tracking.warnings:
            self._document.warned.emit(list(tracking.warnings))


def _track(
    volume: Volume,
    settings: FlattenSettings,
    weights: MakeWeights | None,
    previous: Tracking | None,
    job: Job,
) -> Tracking:
    if not volume.live.any():
        raise StratalError(
            "Every sample is zero, so there is nothing to flatten; open another file."
        )
    share = 0.05 if weights else 0.0
    tracking = track_horizons(
        volume,
        settings,
        weights=weights(job.progress.part(0, share, "Faults")) if weights else None,
        previous=previous,
        preview=lambda strata: job.preview(_compiled(strata)),
        progress=job.progress.part(share, 1),
    )
    _compiled(tracking.strata)
    return tracking


def _compiled(strata: Strata) -> Strata:
    """Run the kernels that the main thread uses on strata, so that it never waits for numba."""
    strata.trace_ages(0, 0, 0)
    return strata
