"""Which project the document is, and opening and saving it."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ....core.demo.survey import GEOMETRY
from ....core.flatten.settings import DEFAULT_SETTINGS
from ....core.io.import_settings import AUTOMATIC
from ....core.io.project.fields import Tree
from ....core.io.project.file import Project, read_project, write_project
from ....core.io.project.source import SurveySource
from ....core.survey import SILENT, Progress
from ..document import Document
from ..jobs import Job, Scope
from ..loading import Loader
from ..qt import Owned, Signal
from .large import LARGE, large_tree
from .opening import Opening

SAVE = "save"
Opened = Callable[[Opening], None] | None


class Projects(Owned):
    """`find_survey` is asked for a survey that has moved, and may answer None."""

    changed = Signal()  # the path

    def __init__(self, document: Document, loader: Loader) -> None:
        super().__init__(document)
        self.path: Path | None = None
        self.unknown: dict[str, Tree] = {}  # parts of a later release, which are saved again
        self.find_survey: Callable[[SurveySource], Path | None] = lambda _: None
        self._document, self._loader = document, loader
        self._edits = self._surveys = 0  # counted, to know whether a finished save is still current
        self._writing = threading.Lock()
        document.opened.connect(self._forget)
        document.history.indexChanged.connect(self._count_edit)

    @property
    def can_save(self) -> bool:
        """Whether the survey could be had again: it is a file, or the demo."""
        survey = self._document.survey
        return survey is not None and (survey.path is not None or survey.geometry == GEOMETRY)

    @property
    def unsaved(self) -> bool:
        return self.can_save and not self._document.history.isClean()

    def capture(self) -> Project:
        """The document as it is now, which a worker can write while the work goes on."""
        document, survey = self._document, self._document.survey
        assert survey, "ask `can_save` first"
        settings = survey.file.settings if survey.file else AUTOMATIC
        parts = {name: part.save() for name, part in document.parts.items()}
        if survey.entire.browser:
            source, parts[LARGE] = large_tree(survey, document.marking.base)
            return Project(source, self.unknown | parts)
        return Project(SurveySource.of(survey.as_read, survey.path, settings), self.unknown | parts)

    def save(self, path: Path) -> None:
        """Save in the background. Until that is done the work is unsaved, so closing asks."""
        self._document.history.resetClean()
        project, surveys, edits = self.capture(), self._surveys, self._edits
        self._document.jobs.start(
            f"{SAVE} {path}",
            f"Saving {path.name}",
            lambda job: self._write(path, project, job.progress),
            lambda _: self._saved(path, surveys, edits),
            scope=Scope.WINDOW,
        )

    def save_now(self, path: Path) -> None:
        """Save before returning, for when the work is about to be closed. Raises on failure."""
        self._document.jobs.cancel(f"{SAVE} {path}")
        self._write(path, self.capture(), SILENT)
        self._saved(path, self._surveys, self._edits)

    def open(self, path: Path, then: Opened = None) -> None:
        """Open a project, and take its path unless there is a `then` to call on success."""
        find = partial(self._find, path, then)
        self._loader.start(f"Opening {path.name}", partial(_read, path), find)

    def set_path(self, path: Path | None) -> None:
        self.path = path.absolute() if path else None
        self.changed.emit()

    def _write(self, path: Path, project: Project, progress: Progress) -> None:
        with self._writing:  # or a superseded save could land on top of a newer one
            write_project(path, project, progress=progress)

    def _saved(self, path: Path, surveys: int, edits: int) -> None:
        if surveys == self._surveys:
            history = self._document.history
            (history.setClean if edits == self._edits else history.resetClean)()
            self.set_path(path)

    def _find(self, path: Path, then: Opened, read: tuple[Project, Path | None]) -> None:
        project, seismic = read
        moved = project.source.path is not None and seismic is None
        if moved and not (seismic := self.find_survey(project.source)):
            return
        opening = Opening(
            path, project, seismic, dict(self._document.parts), self._document.allowance
        )
        restore = partial(self._restore, opening, moved, then)
        self._loader.load(f"Opening {path.name}", opening.load, restore)

    def _restore(self, opening: Opening, moved: bool, then: Opened) -> None:
        document = self._document
        document.set_settings(DEFAULT_SETTINGS)
        for name, value in opening.values.items():
            opening.parts[name].restore(value)
        self.unknown = opening.unknown
        if moved or opening.regridded or opening.incomplete:
            document.history.resetClean()
        if opening.warnings and document.survey:
            document.warned.emit([*opening.warnings, *document.survey.warnings])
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


def _read(path: Path, job: Job) -> tuple[Project, Path | None]:
    project = read_project(path, progress=job.progress)
    return project, project.source.locate(path.parent) if project.source.path else None
