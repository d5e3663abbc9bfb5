"""Tracking the horizons in the background, and again after each edit."""

from functools import partial
from typing import NamedTuple

from ...core.faults.edits import FaultEdits
from ...core.flatten.settings import FlattenSettings, Method
from ...core.flatten.strata import Strata
from ...core.flatten.tracking import Tracking, track_horizons
from ...core.horizons.probe import ages_at
from ...core.survey import StratalError, Volume
from .document import Document
from .guidance import guidance_within, with_whole_ties
from .jobs import Job
from .large.allowance import solve_bytes
from .qt import Owned, Signal
from .raster import Raster

FLATTEN = "flatten"
MOST_RECENT = 8
MOST_RECENT_BYTES = 2**30  # the last two results are kept whatever their size


class Question(NamedTuple):
    """All that the horizons of a survey depend on."""

    settings: FlattenSettings
    marking: FaultEdits

    def shares_draft(self, other: "Question") -> bool:
        """Whether most of the work of a first solve for this one serves the other too."""
        own, others = ((q.settings.method, q.settings.auto_faults) for q in (self, other))
        return own == others and self.settings.method == Method.MULTISCALE


class Flattener(Owned):
    """Solves for the document's survey, settings and marking.

    While `live`, horizons that exist or are on their way follow every edit.
    """

    live_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.live = True
        self._document = document
        self._asked: Question | None = None
        self._recent: list[tuple[Question, Tracking]] = []  # the one on show is last
        document.survey_changed.connect(self._recent.clear)
        document.samples_changed.connect(self._start_over)
        document.settings_changed.connect(self._follow)
        document.marking_changed.connect(self._follow)

    @property
    def up_to_date(self) -> bool:
        """Whether the finished horizons take every edit into account."""
        return bool(self._recent) and self._recent[-1][0] == self._question()

    def set_live(self, live: bool) -> None:
        self.live = live
        self.live_changed.emit()
        self._follow()

    def start(self) -> None:
        """Solve, superseding a solve under way. Horizons on show keep their RGT."""
        document = self._document
        if document.survey is None:
            return
        if document.survey.browser:
            document.region_needed.emit()
            return
        self._asked = question = self._question()
        volume, previous = document.survey.volume, document.tracking
        document.jobs.start(
            FLATTEN,
            "Updating the horizons" if previous else "Flattening",
            partial(track, volume, question.settings, document.raster, previous),
            partial(self._show, question),
            previewed=document.set_preview,
            abandoned=partial(document.set_preview, None),
        )

    def _question(self) -> Question:
        settings, survey = self._document.settings, self._document.survey
        if survey and survey.whole:
            settings = guidance_within(settings, survey.volume)
        return Question(with_whole_ties(settings), self._document.marking.unnamed())

    def _start_over(self) -> None:
        document = self._document
        self._recent.clear()
        if document.tracking or document.jobs.is_running(FLATTEN):
            ages, datum = document.horizons.ages or document.horizons.wanted, document.datum
            document.set_tracking(None, document.settings)
            document.horizons.wanted, document.datum = ages, datum
            self.start()

    def _follow(self) -> None:
        document, question = self._document, self._question()
        asked = self._asked if document.jobs.is_running(FLATTEN) else None
        if question == asked if asked else self.up_to_date:
            return
        # Waiting for a first solve that has the right draft is quicker than starting again.
        if document.tracking is None and (asked is None or asked.shares_draft(question)):
            return
        known = next((found for each, found in self._recent if each == question), None)
        if known:
            document.jobs.cancel(FLATTEN)
            self._show(question, known)
        elif self.live:
            self.start()

    def _show(self, question: Question, tracking: Tracking) -> None:
        document, recent = self._document, self._recent
        said = document.tracking.warnings if document.tracking else ()
        recent[:] = [*(each for each in recent if each[0] != question), (question, tracking)]
        most = MOST_RECENT_BYTES
        if document.allowance.memory:
            most = min(most, document.allowance.room - solve_bytes(tracking.strata.geometry))
        while len(recent) > MOST_RECENT or (
            len(recent) > 2 and sum(t.strata.positions.nbytes for _, t in recent) > most
        ):
            del recent[0]
        document.set_tracking(tracking, question.settings, same_ages=bool(document.tracking))
        if tracking.warnings != said:
            document.warned.emit(list(tracking.warnings))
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


def _compiled(strata: Strata) -> Strata:
    """Run the kernels that the main thread uses on strata, so that it never waits for numba."""
    strata.trace_ages(0, 0, 0)
    ages_at(strata, 0, 0, [0])
    return strata
