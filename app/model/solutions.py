"""What is computed from the project. It is cached by its inputs, and never saved."""

from collections.abc import Container
from typing import NamedTuple

from PyQt6.QtCore import QObject

from ...core.faults.edits import FaultEdits
from ...core.flatten.settings import DEFAULT_SETTINGS, FlattenSettings, Method
from ...core.flatten.strata import Strata
from ...core.flatten.tracking import Tracking
from .datasets import Dataset
from .project.project import Project
from .qt import Owned, Signal
from .raster import Raster

MOST_RECENT = 8
MOST_RECENT_BYTES = 2**30  # the last two results are kept whatever their size


class SolveKey(NamedTuple):
    """All that the horizons of a survey depend on."""

    settings: FlattenSettings
    faults: FaultEdits

    def shares_draft(self, other: "SolveKey") -> bool:
        """Whether most of the work of a first solve for this key serves the other too."""
        first, second = ((key.settings.method, key.settings.auto_faults) for key in (self, other))
        return first == second and self.settings.method == Method.MULTISCALE


class Solutions(Owned):
    """`tracking` is the last finished solve, for the inputs `key`. `raster` is the fault weights.

    `volumes` are the further ones that are in memory, on the survey's grid, by their keys.
    A running solve's previews appear only in `strata`, so one that fails has nothing to put back.
    """

    strata_changed = Signal(bool)  # true for the first finished horizons of a survey
    tracking_changed = Signal()

    def __init__(self, owner: QObject, project: Project) -> None:
        super().__init__(owner)
        self.tracking: Tracking | None = None
        self.key: SolveKey | None = None
        self.raster: Raster | None = None
        self.volumes: dict[str, Dataset] = {}
        self._project = project
        self._survey: Dataset | None = None
        self._preview: Strata | None = None
        self._recent: list[tuple[SolveKey, Tracking]] = []  # the newest is last
        project.faults.changed.connect(self._follow_faults)

    @property
    def strata(self) -> Strata | None:
        """The newest horizons, which are a preview while the solver runs."""
        return self._preview or (self.tracking.strata if self.tracking else None)

    @property
    def is_preview(self) -> bool:
        return self._preview is not None

    @property
    def solved_with(self) -> FlattenSettings:
        return self.key.settings if self.key else DEFAULT_SETTINGS

    def start(self, survey: Dataset) -> None:
        """Drop all that was computed, for another survey or region. This tells nobody."""
        self._survey = survey
        self.tracking = self.key = self._preview = None
        self.raster = survey.raster(self._project.faults.value)
        self.volumes = {}
        self.forget_recent()

    def hold_volume(self, volume: Dataset) -> None:
        self.volumes[volume.key] = volume

    def keep_volumes(self, keys: Container[str]) -> None:
        """Free the memory of all others."""
        self.volumes = {key: volume for key, volume in self.volumes.items() if key in keys}

    def recent(self, key: SolveKey) -> Tracking | None:
        """The result for these inputs, if it is still cached."""
        return next((tracking for each, tracking in self._recent if each == key), None)

    def forget_recent(self) -> None:
        self._recent.clear()

    def set_tracking(self, key: SolveKey, tracking: Tracking, spare_bytes: float) -> None:
        """Take a finished solve. Earlier ones stay cached as far as `spare_bytes` allows."""
        recent = [*(each for each in self._recent if each[0] != key), (key, tracking)]
        held = sum(each.samples.data.nbytes for each in self.volumes.values())
        most = min(MOST_RECENT_BYTES, spare_bytes - held)
        while len(recent) > MOST_RECENT or (
            len(recent) > 2 and sum(each.strata.positions.nbytes for _, each in recent) > most
        ):
            del recent[0]
        is_first = self.tracking is None
        self._recent, self.key, self.tracking, self._preview = recent, key, tracking, None
        self.strata_changed.emit(is_first)
        self.tracking_changed.emit()

    def drop_tracking(self) -> None:
        """Have no horizons."""
        self.tracking = self.key = None
        self.set_preview(None)
        self.tracking_changed.emit()

    def set_preview(self, strata: Strata | None) -> None:
        """Take the solver's horizons so far; None goes back to the last finished ones."""
        self._preview = strata
        self.strata_changed.emit(False)

    def _follow_faults(self) -> None:
        edits = self._project.faults.value
        if self._survey and self.raster and edits.unnamed() != self.raster.edits.unnamed():
            self.raster = self._survey.raster(edits, self.raster)
