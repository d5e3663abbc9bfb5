"""The state of the work on the open survey's gathers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ....core.gathers.skeleton import Skeleton
from ....core.horizons.horizon import Horizon
from ....core.io.gathers import gathers_of, read_seabed
from ....core.io.project.fields import Fields, Tree
from ....core.survey import Geometry, Mask
from ..datasets import FileDataset
from ..history import Part
from ..jobs import Scope
from ..model import Model
from ..qt import Owned, Signal
from .recipe import GatherMethod, Recipe, SavedRecipe
from .work import Outcome, Prepared, Prestack, deleted_picks

PREPARE, SOURCE, MARK = "gathers/prepare", "gathers/source", "gathers/mark"
CORRECT, EXPORT = "gathers/correct", "gathers/export"
_Saved = tuple[SavedRecipe | None, SavedRecipe | None]


class GatherSession(Owned):
    """`recipe` is what the user has asked for, and `outcome` what was last applied.

    `prestack` is None unless the survey is the stack of gathers. `deleted` marks the picks of
    `skeleton` that the strokes have removed, whether that has been applied yet or not.
    """

    opened = Signal()
    changed = Signal()
    outcome_changed = Signal()
    picks_changed = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.prestack: Prestack | None = None
        self.prepared: Prepared | None = None
        self.outcome: Outcome | None = None
        self.deleted: Mask | None = None
        self._applying: Recipe | None = None
        self._followed: Recipe | None = None
        self._model = model
        model.survey_changed.connect(self._open)
        model.project.gather_correction.changed.connect(self._follow_recipe)
        self.part = Part(self._save, _read, self._restore)

    @property
    def recipe(self) -> Recipe:
        return self._model.project.gather_correction.value

    @property
    def skeleton(self) -> Skeleton | None:
        return self.outcome.skeleton if self.outcome else None

    @property
    def up_to_date(self) -> bool:
        return self.outcome is not None and self.outcome.recipe.gives_same(self.recipe)

    def edit(self, text: str, **changes: Any) -> None:
        """Change the recipe, as one step that can be undone."""
        self._model.project.gather_correction.change(text, **changes)

    def choose_seabed(self, path: Path) -> None:
        """Read a horizon, and take it for the water layer."""
        if self.prestack is None:
            return
        geometry = self.prestack.gathers.geometry

        def done(found: tuple[Horizon, tuple[str, ...]]) -> None:
            self.edit("Set the seabed", water=found[0])
            self._model.warned.emit(list(found[1]))

        title = f"Reading {path.name}"
        self._model.jobs.start(SOURCE, title, lambda _: read_seabed(path, geometry), done)

    def choose_velocity(self, path: Path) -> None:
        """Read a cube or a table afresh, and take it for the model if it fits the gathers."""
        if self.prestack is None:
            return
        work = partial(self.prestack.prepare, replace(self.recipe, velocity=path), None)

        def done(prepared: Prepared) -> None:
            self._ready(prepared)
            self.edit("Set the velocity", velocity=path)

        title = f"Reading {path.name}"
        self._model.jobs.start(SOURCE, title, lambda job: work(job.progress), done)

    def correct(self) -> None:
        """Apply the recipe. The corrected stack takes the place of the survey's samples."""
        self._correct(self.recipe, self._applied)

    def remove_correction(self) -> None:
        """Go back to the plain stack. The settings and the strokes stay."""
        self._model.jobs.cancel(CORRECT)
        self._applied(None)

    def export(self, folder: Path, then: Callable[[], None]) -> None:
        """Write the last correction, and call `then` if that succeeds."""
        if self.prestack and self.outcome:
            write = partial(self.prestack.export, folder, self.outcome)
            self._model.jobs.start(
                EXPORT,
                "Exporting gathers",
                lambda job: write(job.progress),
                lambda _: then(),
                scope=Scope.WINDOW,
            )

    def _open(self) -> None:
        survey = self._model.survey
        self.prestack = self.prepared = self.outcome = self.deleted = self._followed = None
        if isinstance(survey, FileDataset) and survey.file.kind == "gathers":
            self.prestack = Prestack(survey, survey.file, gathers_of(survey.file))
        self._follow_recipe()
        self.opened.emit()
        self.outcome_changed.emit()

    def _follow_recipe(self) -> None:
        before, recipe = self._followed, self.recipe
        if recipe is before:
            return
        self._followed = recipe
        if before and recipe.strokes != before.strokes:
            self._mark_deleted()
        self._model.jobs.cancel(PREPARE)
        is_ready = self.prepared and self.prepared.recipe.scans_as(recipe)
        if self.prestack and recipe.method == GatherMethod.RMO and not is_ready:
            work = partial(self.prestack.prepare, recipe, self.prepared)
            title = "Preparing the scan"
            self._model.jobs.start(PREPARE, title, lambda job: work(job.progress), self._ready)
        self.changed.emit()

    def _ready(self, prepared: Prepared) -> None:
        if prepared.notes and prepared.notes != (self.prepared.notes if self.prepared else ()):
            self._model.warned.emit(list(prepared.notes))
        self.prepared = prepared
        self.changed.emit()

    def _mark_deleted(self) -> None:
        if (skeleton := self.skeleton) is not None:
            work = partial(deleted_picks, skeleton, self.recipe.strokes)
            self._model.jobs.start(MARK, "", lambda _: work(), self._marked)

    def _marked(self, deleted: Mask) -> None:
        self.deleted = deleted
        self.picks_changed.emit()

    def _correct(self, recipe: Recipe, done: Callable[[Outcome], None]) -> None:
        if self.prestack:
            self._applying = recipe
            work = partial(self.prestack.correct, recipe, self.prepared, self.outcome)
            title = "Correcting gathers"
            self._model.jobs.start(CORRECT, title, lambda job: work(job.progress), done)

    def _applied(self, outcome: Outcome | None) -> None:
        self._take(outcome)
        self._model.project.history.resetClean()  # it is not a step, but the project must keep it
        self._model.warned.emit(outcome.warnings if outcome else [])

    def _take(self, outcome: Outcome | None) -> None:
        if self.prestack:
            self._model.jobs.cancel(MARK)
            self.outcome, self.deleted = outcome, outcome.deleted if outcome else None
            if outcome and outcome.recipe.strokes != self.recipe.strokes:
                self._mark_deleted()
            self._model.replace_samples(outcome.survey if outcome else self.prestack.survey)
            self.outcome_changed.emit()
            self.changed.emit()

    def _save(self) -> Tree:
        if self.prestack is None:
            return {}
        applied = self.outcome.recipe if self.outcome else None
        if self._model.jobs.is_running(CORRECT):
            applied = self._applying
        folder = self.prestack.file.path.parent
        return {"recipe": self.recipe.tree(folder), "applied": applied and applied.tree(folder)}

    def _restore(self, saved: _Saved) -> None:
        if self.prestack is None:
            return
        recipe, applied = (each and each.beside(self.prestack.file.path.parent) for each in saved)
        self._model.project.gather_correction.restore(recipe or Recipe())
        if applied:
            self._correct(applied, self._take)


def _read(fields: Fields, geometry: Geometry) -> _Saved:
    recipe, applied = (
        SavedRecipe.read(fields.group(key), geometry) if fields.has(key) else None
        for key in ("recipe", "applied")
    )
    return recipe, applied and applied.sharing_seabed(recipe)
