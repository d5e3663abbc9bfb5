"""The whole state of a window, in four parts, and the changes that concern them all."""

from PyQt6.QtCore import QObject

from .datasets import BrowsedDataset, Dataset
from .jobs import Jobs, Scope
from .large.budget import MemoryBudget
from .project.project import Project
from .qt import Owned, Signal
from .solutions import Solutions
from .view_state import ViewState


class Model(Owned):
    """What is saved (`project`), computed (`solutions`), looked at (`view`) and running (`jobs`).

    `survey` is the samples that are solved and shown: the project's main dataset, a region of it,
    or its corrected stack. Read the attributes of all five, and change them only by their methods.
    """

    opened = Signal()  # another project is open: forget the work on the last
    survey_changed = Signal()  # that, or another part of a large survey: forget what was computed
    samples_changed = Signal()  # the same survey, with other amplitudes
    region_needed = Signal()  # something that needs samples in memory was asked of a browsed survey
    warned = Signal(list)  # sentences for the user

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self.project = Project(self)
        self.solutions = Solutions(self, self.project)
        self.view = ViewState(self, self.solutions)
        self.budget = MemoryBudget()
        self.survey: Dataset | None = None

    def open(self, dataset: Dataset) -> None:
        """Start a project on a dataset or a region of one, and drop all of the last project."""
        self._stop(Scope.SURVEY)
        self.project.start(dataset.whole)
        self.survey = dataset
        self.solutions.start(dataset)
        self.view.show_new(dataset)
        self.opened.emit()
        self._announce()
        self.warned.emit(list(dataset.warnings))

    def show_part(self, part: Dataset) -> None:
        """Go to a region of the main dataset, or back to all of it. The work and its undo stay."""
        self._stop(Scope.REGION)
        self.survey = part
        self.solutions.start(part)
        self.view.show_part(part)
        self._announce()
        self.warned.emit([each for each in part.warnings if each not in part.whole.warnings])

    def replace_samples(self, survey: Dataset) -> None:
        """Swap in other samples on the same axes. The work stays, and is solved for again."""
        if survey is not self.survey:
            self.survey = survey
            self.solutions.forget_recent()
            self.samples_changed.emit()
            self.view.show_samples(survey)

    def require_samples(self) -> bool:
        """Whether `survey` is in memory. If it is being browsed, ask the user for a region."""
        if isinstance(self.survey, BrowsedDataset):
            self.region_needed.emit()
            return False
        return self.survey is not None

    def set_budget(self, budget: MemoryBudget) -> None:
        self.budget = budget

    def _stop(self, scope: Scope) -> None:
        self.view.set_tool(None)
        self.jobs.cancel_within(scope)

    def _announce(self) -> None:
        """Only now, so that no observer meets a model that is half changed."""
        self.survey_changed.emit()
        self.solutions.tracking_changed.emit()
        self.project.announce()
        self.view.display_changed.emit()
