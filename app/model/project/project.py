"""What is saved, and what undo acts on: the datasets, and the interpretation of them."""

from pathlib import Path
from typing import Any, TypeVar

from PyQt6.QtCore import QObject

from ....core.faults.edits import FaultEdits
from ....core.faults.sticks import Fault
from ....core.flatten.settings import DEFAULT_SETTINGS
from ....core.lines.grid import Balance
from ..datasets import Dataset, weights_path
from ..gathers.recipe import Recipe
from ..history import Editable, History
from ..kept.horizon import KeptHorizon
from ..qt import Owned
from ..volumes.linked import LinkedVolume
from ..wells.well_set import WellSet

Value = TypeVar("Value")


class Project(Owned):
    """`main` is the dataset on whose line numbers and vertical axis the interpretation lies.

    Each kind of interpretation is one `Editable`. Datasets and horizons are identified by their
    keys, and faults and ties by their unique names. `coordinate_system` is the projection as the
    user states it, an EPSG code or WKT, and is empty until then.
    """

    def __init__(self, owner: QObject) -> None:
        super().__init__(owner)
        self.history = History(self)
        self.main: Dataset | None = None
        self._editables: list[Editable[Any]] = []
        self.volumes = self._editable(tuple[LinkedVolume, ...]())  # others on the same ground
        self.misties = self._editable(Balance())  # of a grid of lines
        self.settings = self._editable(DEFAULT_SETTINGS)  # with the seeds and ties
        self.faults = self._editable(FaultEdits())
        self.rejected_faults = self._editable(tuple[Fault, ...]())  # found ones, as they were
        self.horizons = self._editable(tuple[KeptHorizon, ...]())
        self.wells = self._editable(WellSet())
        self.gather_correction = self._editable(Recipe())
        self.coordinate_system = self._editable("")

    @property
    def inputs(self) -> list[Path]:
        """The files that the work was read from, which no output may replace."""
        files = [weights_path(self.faults.value.base), *(h.file for h in self.horizons.value)]
        files += [volume.path for volume in self.volumes.value]
        files += [file for well in self.wells.value.wells for file in well.files]
        return [*(self.main.paths if self.main else ()), *filter(None, files)]

    def start(self, main: Dataset) -> None:
        """Empty the project, and tell nobody until `announce`."""
        self.history.clear()
        for editable in self._editables:
            # Settings that were made in an empty window are meant for its first survey.
            if self.main or editable is not self.settings:
                editable.clear()
        self.main = main

    def replace_main(self, main: Dataset) -> None:
        """Take other samples on the same axes, as when lines are balanced again."""
        self.main = main

    def announce(self) -> None:
        """Have every observer look again."""
        for editable in self._editables:
            editable.changed.emit()

    def _editable(self, empty: Value) -> Editable[Value]:
        self._editables.append(editable := Editable(self.history, empty))
        return editable
