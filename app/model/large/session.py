"""Going from a large survey to a region of it, and back."""

from ....core.flatten.settings import Seed
from ....core.survey import Geometry, Point
from ..document import Document
from ..flattening import FLATTEN, Flattener
from ..grid import holds
from ..loading import Loader
from ..qt import Owned, Signal
from ..survey import Survey
from .allowance import solve_bytes
from .refining import Refiner
from .region import Region
from .surveys import read_region


class RegionSession(Owned):
    """`draft` is the region that is being chosen. After one that was flattened, so is the next."""

    draft_changed = Signal()

    def __init__(self, document: Document, loader: Loader, flattener: Flattener) -> None:
        super().__init__(document)
        self.draft: Region | None = None
        self.refiner = Refiner(document)
        self.flatten_next = False
        self._document, self._loader, self._flattener = document, loader, flattener
        document.opened.connect(self._forget)

    @property
    def whole(self) -> Survey | None:
        """The large survey that is open, whether it or a region of it is on show."""
        survey = self._document.survey
        return survey.entire if survey and survey.entire.browser else None

    @property
    def draft_geometry(self) -> Geometry | None:
        return self.draft.geometry(self.whole.geometry) if self.draft and self.whole else None

    def set_draft(self, region: Region) -> None:
        if self.whole:
            self.draft = Region.of(region.geometry(self.whole.geometry))
            self.draft_changed.emit()

    def offer(self) -> None:
        """Keep the draft if the slices meet over it, and else suggest another."""
        grid = self.draft_geometry
        if grid and holds(grid, Seed(*self._document.position[:2])):
            self.draft_changed.emit()
        else:
            self.suggest()

    def centre_draft(self, point: Point) -> None:
        """Move the draft sideways, keeping its size."""
        if self.whole and (grid := self.draft_geometry):
            moved = Region.centred(point, self.whole.geometry, grid.shape)
            self.set_draft(moved._replace(z=Region.of(grid).z))

    def suggest(self) -> None:
        """Draft a region round the slices that is quick to solve."""
        document = self._document
        if whole := self.whole:
            samples = document.allowance.brisk_samples
            self.set_draft(Region.around(document.position, whole.geometry, samples))

    def enter(self, region: Region) -> None:
        """Read a region in the background, and work on it."""
        document, allowance = self._document, self._document.allowance
        if (whole := self.whole) is None:
            return
        self.leave()  # two regions may not fit at once
        spare = allowance.room - solve_bytes(region.geometry(whole.geometry))
        if whole.browser and whole.browser.held_bytes > spare:
            whole.browser.forget()

        def done(survey: Survey) -> None:
            document.show_part(survey)
            if self.flatten_next:
                self._flattener.start()

        self._loader.start(
            "Reading the region",
            lambda job: read_region(whole, region, allowance, job.progress),
            done,
        )

    def leave(self) -> None:
        """Go back to browsing. The region's horizons can be solved for again."""
        document, survey = self._document, self._document.survey
        if survey and survey.whole:
            self.flatten_next = document.tracking is not None or document.jobs.is_running(FLATTEN)
            self.set_draft(Region.of(survey.geometry))
            document.show_part(survey.whole)

    def _forget(self) -> None:
        self.draft, self.flatten_next = None, False
