"""Tracking the horizons in the background, and again after each edit."""

import math
from functools import partial

from ...core.flatten.settings import FlattenSettings
from ...core.flatten.strata import Strata
from ...core.flatten.tracking import Tracking, track_horizons
from ...core.horizons.probe import ages_at
from ...core.lines.grid import LineGrid
from ...core.lines.tracking import GridTracking, track_lines
from ...core.survey import StratalError, Volume
from .datasets import RegionDataset
from .guidance import guidance_within, with_whole_ties
from .jobs import Job
from .kept.steering import steered_settings
from .large.budget import solve_bytes
from .lines.dataset import LinesDataset
from .model import Model
from .qt import Owned, Signal
from .raster import Raster
from .solutions import SolveKey

FLATTEN = "flatten"


class Flattener(Owned):
    """Solves for the model's survey, settings and faults.

    While `live`, horizons that exist or are on their way follow every edit.
    """

    live_changed = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.live = True
        self._model = model
        self._asked: SolveKey | None = None
        self._lines_solved: GridTracking | None = None  # outlives a change of the mis-ties
        model.survey_changed.connect(self._forget)
        model.samples_changed.connect(self._start_over)
        model.project.settings.changed.connect(self._follow)
        model.project.faults.changed.connect(self._follow)
        model.project.horizons.changed.connect(self._follow)

    @property
    def up_to_date(self) -> bool:
        """Whether the finished horizons take every edit into account."""
        return self._model.solutions.key == self._key()

    def set_live(self, live: bool) -> None:
        self.live = live
        self.live_changed.emit()
        self._follow()

    def start(self) -> None:
        """Solve, superseding a solve under way. Horizons on show keep their RGT."""
        model = self._model
        if not (model.require_samples() and model.survey):
            return
        self._asked = key = self._key()
        survey, previous, raster = model.survey, model.solutions.tracking, model.solutions.raster
        work = partial(track, survey.samples, key.settings, raster, previous)
        if isinstance(survey, LinesDataset):
            work = partial(track_grid, survey.grid, key.settings, raster, self._lines_solved)
        model.jobs.start(
            FLATTEN,
            "Updating the horizons" if previous else "Flattening",
            work,
            partial(self._show, key),
            previewed=model.solutions.set_preview,
            abandoned=partial(model.solutions.set_preview, None),
        )

    def _key(self) -> SolveKey:
        project, survey = self._model.project, self._model.survey
        if isinstance(survey, RegionDataset):
            settings = guidance_within(steered_settings(project, survey.geometry), survey.volume)
        else:
            settings = steered_settings(project)
        return SolveKey(with_whole_ties(settings), project.faults.value.unnamed())

    def _forget(self) -> None:
        self._lines_solved = None

    def _start_over(self) -> None:
        model = self._model
        if model.solutions.tracking or model.jobs.is_running(FLATTEN):
            view = model.view
            shown = view.horizons.ages or view.horizons.wanted, view.datum, view.position.z
            model.solutions.drop_tracking()
            view.expect_horizons(*shown)
            self.start()

    def _follow(self) -> None:
        model, key = self._model, self._key()
        asked = self._asked if model.jobs.is_running(FLATTEN) else None
        if key == asked if asked else self.up_to_date:
            return
        # Waiting for a first solve that has the right draft is quicker than starting again.
        if model.solutions.tracking is None and (asked is None or asked.shares_draft(key)):
            return
        if known := model.solutions.recent(key):
            model.jobs.cancel(FLATTEN)
            self._show(key, known)
        elif self.live:
            self.start()

    def _show(self, key: SolveKey, tracking: Tracking) -> None:
        model = self._model
        self._lines_solved = tracking if isinstance(tracking, GridTracking) else None
        said = model.solutions.tracking.warnings if model.solutions.tracking else ()
        spare = model.budget.room - solve_bytes(tracking.strata.geometry)
        model.solutions.set_tracking(key, tracking, spare if model.budget.memory else math.inf)
        if tracking.warnings != said:
            model.warned.emit(list(tracking.warnings))
        self._follow()


def track(
    volume: Volume,
    settings: FlattenSettings,
    raster: Raster | None,
    previous: Tracking | None,
    job: Job,
) -> Tracking:
    """The work of one solve."""
    if not volume.live.any():
        raise StratalError(
            "Every sample is zero, so there is nothing to flatten; open another file."
        )
    tracking = track_horizons(
        volume,
        settings,
        weights=raster.weights() if raster else None,
        previous=previous,
        preview=lambda strata: job.preview(_compiled(strata)),
        progress=job.progress,
    )
    _compiled(tracking.strata)
    return tracking


def track_grid(
    grid: LineGrid,
    settings: FlattenSettings,
    raster: Raster | None,
    previous: GridTracking | None,
    job: Job,
) -> Tracking:
    """The same for a grid of lines."""
    weights = raster.weights() if raster else None
    tracking = track_lines(
        grid, settings, weights=weights, previous=previous, progress=job.progress
    )
    _compiled(tracking.strata)
    return tracking


def _compiled(strata: Strata) -> Strata:
    """Run the kernels that the main thread uses on strata, so that it never waits for them."""
    strata.with_room.trace_ages(0, 0, 0)
    ages_at(strata, 0, 0, [0])
    return strata
