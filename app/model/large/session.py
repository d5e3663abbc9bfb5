"""Going from a large survey to a region of it, and back."""

from ....core.flatten.settings import Seed
from ....core.survey import Geometry, Point
from ..datasets import BrowsedDataset, Dataset, RegionDataset
from ..flattening import FLATTEN, Flattener
from ..grid import holds
from ..loading import Loader
from ..model import Model
from ..qt import Owned, Signal
from .budget import solve_bytes
from .refining import Refiner
from .region import Region
from .surveys import read_region


class RegionSession(Owned):
    """`draft` is the region that is being chosen. After one that was flattened, so is the next."""

    draft_changed = Signal()

    def __init__(self, model: Model, loader: Loader, flattener: Flattener) -> None:
        super().__init__(model)
        self.draft: Region | None = None
        self.refiner = Refiner(model)
        self.flatten_next = False
        self._model, self._loader, self._flattener = model, loader, flattener
        model.opened.connect(self._forget)

    @property
    def whole(self) -> BrowsedDataset | None:
        """The large survey that is open, whether it or a region of it is on show."""
        main = self._model.project.main
        return main if isinstance(main, BrowsedDataset) else None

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
        if grid and holds(grid, Seed(*self._model.view.position[:2])):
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
        model = self._model
        if whole := self.whole:
            samples = model.budget.brisk_samples
            self.set_draft(Region.around(model.view.position, whole.geometry, samples))

    def enter(self, region: Region) -> None:
        """Read a region in the background, and work on it."""
        model, budget = self._model, self._model.budget
        if (whole := self.whole) is None:
            return
        self.leave()  # two regions may not fit at once
        spare = budget.room - solve_bytes(region.geometry(whole.geometry))
        if whole.browser.held_bytes > spare:
            whole.browser.forget()

        def done(survey: Dataset) -> None:
            model.show_part(survey)
            if self.flatten_next:
                self._flattener.start()

        self._loader.start(
            "Reading the region",
            lambda job: read_region(whole, region, budget, job.progress),
            done,
        )

    def leave(self) -> None:
        """Go back to browsing. The region's horizons can be solved for again."""
        model, survey = self._model, self._model.survey
        if isinstance(survey, RegionDataset):
            self.flatten_next = model.solutions.tracking is not None or model.jobs.is_running(
                FLATTEN
            )
            self.set_draft(Region.of(survey.geometry))
            model.show_part(survey.whole)

    def _forget(self) -> None:
        self.draft, self.flatten_next = None, False
