"""Opening and saving the project."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ....core.flatten.settings import DEFAULT_SETTINGS
from ....core.io.project.fields import Tree
from ....core.io.project.file import ProjectFile, read_project, write_project
from ....core.io.project.grid import GridSource
from ....core.io.project.source import SurveySource
from ....core.survey import SILENT, Progress
from ..datasets import BrowsedDataset
from ..history import Part
from ..jobs import Job, Scope
from ..loading import Loader
from ..model import Model
from ..qt import Owned, Signal
from .large import LARGE, large_tree
from .opening import Opening

SAVE = "save"
Opened = Callable[[Opening], None] | None


class ProjectStorage(Owned):
    """`parts` are by their names in the file, and are restored in order.

    `find_survey` is asked for a survey that has moved, and may answer None.
    """

    changed = Signal()  # the path

    def __init__(self, model: Model, loader: Loader, parts: dict[str, Part[Any]]) -> None:
        super().__init__(model)
        self.parts = parts
        self.path: Path | None = None
        self.unknown: dict[str, Tree] = {}  # parts of a later release, which are saved again
        self.find_survey: Callable[[SurveySource], Path | None] = lambda _: None
        self._model, self._loader = model, loader
        self._edits = self._surveys = 0  # counted, to know whether a finished save is still current
        self._writing = threading.Lock()
        model.opened.connect(self._forget)
        model.project.history.indexChanged.connect(self._count_edit)

    @property
    def can_save(self) -> bool:
        """Whether the survey could be had again: it is a file, or the demo."""
        main = self._model.project.main
        return main is not None and (bool(main.paths) or main.is_demo)

    @property
    def unsaved(self) -> bool:
        return self.can_save and not self._model.project.history.isClean()

    def capture(self) -> ProjectFile:
        """The project as it is now, which a worker can write while the work goes on."""
        project, survey = self._model.project, self._model.survey
        assert project.main
        assert survey, "ask `can_save` first"
        parts = {name: part.save() for name, part in self.parts.items()}
        source = project.main.source()
        if isinstance(project.main, BrowsedDataset):
            source, parts[LARGE] = large_tree(survey, project.faults.value.base)
        return ProjectFile(source, self.unknown | parts)

    def save(self, path: Path) -> None:
        """Save in the background. Until that is done the work is unsaved, so closing asks."""
        self._model.project.history.resetClean()
        project, surveys, edits = self.capture(), self._surveys, self._edits
        self._model.jobs.start(
            f"{SAVE} {path}",
            f"Saving {path.name}",
            lambda job: self._write(path, project, job.progress),
            lambda _: self._saved(path, surveys, edits),
            scope=Scope.WINDOW,
        )

    def save_now(self, path: Path) -> None:
        """Save before returning, for when the work is about to be closed. Raises on failure."""
        self._model.jobs.cancel(f"{SAVE} {path}")
        self._write(path, self.capture(), SILENT)
        self._saved(path, self._surveys, self._edits)

    def open(self, path: Path, then: Opened = None) -> None:
        """Open a project, and take its path unless there is a `then` to call on success."""
        find = partial(self._find, path, then)
        self._loader.start(f"Opening {path.name}", partial(_read, path), find)

    def add_part(self, name: str, part: Part[Any]) -> None:
        """For what only widgets know, such as a camera. It is restored after the others."""
        self.parts[name] = part

    def set_path(self, path: Path | None) -> None:
        self.path = path.absolute() if path else None
        self.changed.emit()

    def _write(self, path: Path, project: ProjectFile, progress: Progress) -> None:
        with self._writing:  # or a superseded save could land on top of a newer one
            write_project(path, project, progress=progress)

    def _saved(self, path: Path, surveys: int, edits: int) -> None:
        if surveys == self._surveys:
            history = self._model.project.history
            (history.setClean if edits == self._edits else history.resetClean)()
            self.set_path(path)

    def _find(self, path: Path, then: Opened, read: tuple[ProjectFile, list[Path | None]]) -> None:
        """Of a grid's lines the user is asked for the first that is lost, and may go on without."""
        project, places = read
        source, moved = project.source, False
        if None in places and isinstance(source, GridSource):
            found = self.find_survey(source.lines[places.index(None)].source)
            places, moved = source.locate_lines(path.parent, found), found is not None
        elif None in places:
            places, moved = [self.find_survey(source)], True
        if places and not any(places):
            return
        seismic = places[0] if places else None
        opening = Opening(path, project, seismic, self.parts, self._model.budget, places)
        restore = partial(self._restore, opening, moved, then)
        self._loader.load(f"Opening {path.name}", opening.load, restore)

    def _restore(self, opening: Opening, moved: bool, then: Opened) -> None:
        model = self._model
        model.project.settings.restore(DEFAULT_SETTINGS)
        for name, value in opening.values.items():
            opening.parts[name].restore(value)
        self.unknown = opening.unknown
        if moved or opening.regridded or opening.incomplete:
            model.project.history.resetClean()
        if opening.warnings and model.survey:
            model.warned.emit([*opening.warnings, *model.survey.warnings])
        if then:
            then(opening)
        elif not opening.regridded:
            self.set_path(opening.path)

    def _count_edit(self) -> None:
        self._edits += 1

    def _forget(self) -> None:
        self._surveys += 1
        self.unknown = {}
        self.set_path(None)


def _read(path: Path, job: Job) -> tuple[ProjectFile, list[Path | None]]:
    """The project, and where each of its seismic files is."""
    project = read_project(path, progress=job.progress)
    if isinstance(source := project.source, GridSource):
        return project, source.locate_lines(path.parent)
    return project, [source.locate(path.parent)] if source.path else []
