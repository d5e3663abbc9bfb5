"""Checks of kept horizons, and mending by them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from ....core.disk.outputs import prepare_outputs
from ....core.horizons.qc.check import check_horizon
from ....core.horizons.qc.findings import Findings, Grade, Patch
from ....core.survey import Floats, Mask
from ..datasets import BrowsedDataset
from ..jobs import Job, Scope
from ..large.whole_check import check_whole
from ..model import Model
from ..qt import Owned, Signal
from .horizon import KeptHorizon
from .horizons import KeptHorizons
from .keeping import Keeper, Solved, Step

MOST_REMEMBERED = 4  # checks of one horizon, to which undo can lead back


@dataclass(frozen=True, eq=False)
class Check:
    """Findings, and the horizon's picks `z` now that some patches may have been mended."""

    findings: Findings
    z: Floats

    @property
    def applies(self) -> bool:
        """Whether mending alone has led from the checked picks to these."""
        findings, z = self.findings, self.z
        if z.shape != findings.horizon.z.shape:  # the region has just changed
            return False
        same = (z == findings.horizon.z) | (z == findings.suggested) | (z == findings.proposed)
        return bool((same | np.isnan(z) & np.isnan(findings.horizon.z)).all())

    @cached_property
    def certain(self) -> Mask:
        """The picks that Mend all would move."""
        findings, checked = self.findings, self.findings.horizon.z
        return np.asarray(findings.certain & (self.z == checked) & (self.z != findings.suggested))

    @cached_property
    def possible(self) -> Mask:
        """The other suspect picks that are not mended yet."""
        unmended = self.findings.suspect & (self.z != self.findings.proposed)
        return np.asarray(unmended & ~self.certain)

    @cached_property
    def suggested(self) -> Floats:
        """Where its next mend would put each suspect pick."""
        return np.where(self.certain, self.findings.suggested, self.findings.proposed)

    @property
    def misfit(self) -> Floats:
        return self.findings.misfit + (self.z - self.findings.horizon.z)

    def can_mend(self, patch: Patch) -> bool:
        at = patch.i, patch.x
        return bool((self.certain[at] | self.possible[at] & (patch.grade == Grade.POSSIBLE)).any())


class Checks(Owned):
    """Findings are not edits: they stay for as long as they apply, through mends and undo."""

    changed = Signal()
    checked = Signal()  # a check of the selected horizon has just ended

    def __init__(self, model: Model, kept: KeptHorizons, keeper: Keeper) -> None:
        super().__init__(model)
        self.patch: Patch | None = None  # the one that the user is looking at
        self._model = model
        self.kept = kept
        self._keeper = keeper
        self._findings: dict[str, list[Findings]] = {}
        self._known: dict[str, tuple[Floats, Check | None]] = {}
        model.survey_changed.connect(self._findings.clear)
        model.survey_changed.connect(self._known.clear)
        kept.changed.connect(self.changed)

    @property
    def current(self) -> Check | None:
        """The check of the selected horizon."""
        return self.of(self.kept.selected) if self.kept.selected else None

    def of(self, kept: KeptHorizon) -> Check | None:
        z, check = self._known.get(kept.key, (None, None))
        if z is not kept.z:
            checks = (Check(findings, kept.z) for findings in self._findings.get(kept.key, ()))
            check = next((each for each in checks if each.applies), None)
            self._known[kept.key] = kept.z, check
        return check

    def check(self, key: str) -> None:
        """Check a horizon. One that covers a browsed survey is checked from disk."""
        survey, kept = self._model.survey, self.kept.find(key)
        if isinstance(survey, BrowsedDataset) and kept and kept.horizon.geometry == survey.geometry:
            others = [k.horizon for k in self.kept.all if k.horizon.geometry == survey.geometry]
            check_whole(self._model, survey, kept.horizon, others, partial(self._found, key))
        else:
            self._keeper.when_solved(partial(self._request, key))

    def look_at(self, patch: Patch | None) -> None:
        self.patch = patch
        self.changed.emit()

    def mend(self, patches: Iterable[Patch] | None = None) -> None:
        """Move some patches of the selected horizon, or all the certain ones, as suggested."""
        kept, check = self.kept.selected, self.current
        if kept and check:
            text = f"Mend {'all' if patches is None else 'a patch'} of {kept.name}"
            z = check.findings.mend(patches, onto=kept.horizon).z
            if not np.array_equal(z, kept.z, equal_nan=True):
                self.kept.set_z(text, kept, z)

    def write_report(self, folder: Path, then: Callable[[], None]) -> None:
        """Write what `stratal qc` does for every checked horizon, as it was when checked."""
        survey, inputs = self._model.survey, self._model.project.inputs
        checked = [
            replace(check.findings, horizon=replace(check.findings.horizon, name=kept.name))
            for kept in self.kept.all
            if (check := self.of(kept))
        ]
        if survey is None or not checked:
            return

        def write(job: Job) -> None:
            from ....core.runs.qc_report import QC_FILES, write_qc

            prepare_outputs([folder / name for name in QC_FILES], inputs=inputs)
            write_qc(folder, survey.volume, checked, survey=survey.name, progress=job.progress)

        title = "Writing the report"
        self._model.jobs.start("qc report", title, write, lambda _: then(), scope=Scope.WINDOW)

    def _request(self, key: str, solved: Solved) -> Step | None:
        if (kept := self.kept.find(key)) is None:
            return None
        others = [each.horizon for each in self.kept.all]

        def work(job: Job) -> Findings:
            volume, strata = solved.volume, solved.strata
            return check_horizon(volume, strata, kept.horizon, others=others, progress=job.progress)

        return f"Checking {kept.name}", work, partial(self._found, key)

    def _found(self, key: str, findings: Findings) -> None:
        self._findings[key] = [findings, *self._findings.get(key, ())][:MOST_REMEMBERED]
        self._known.pop(key, None)
        self.kept.select(key)
        self.kept.make_room()
        self.look_at(None)
        self.checked.emit()
