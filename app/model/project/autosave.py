"""A copy of unsaved work, which outlives the program only if that ends badly."""

import threading
import uuid
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtCore import QLockFile

from ....core.io.project.file import SUFFIX, ProjectFile, write_project
from ....core.survey import StratalError
from ..jobs import Job, Scope
from ..model import Model
from ..qt import Owned, one_shot
from .opening import Opening
from .storage import ProjectStorage

DELAY_MS = 3000
AUTOSAVE = "autosave"  # the job's key, and the part that says which project was open


class Copy(NamedTuple):
    """An autosaved project, and the lock that shows that a window is using it."""

    path: Path
    lock: QLockFile

    @classmethod
    def at(cls, path: Path) -> "Copy":
        lock = QLockFile(str(path.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # stale only once its process has gone
        return cls(path, lock)

    @property
    def name(self) -> str:
        """Of the project or the survey."""
        return self.path.stem.partition(" ")[2]

    def discard(self) -> None:
        with suppress(OSError):
            self.path.unlink()
        self.lock.unlock()


class Autosave(Owned):
    """Writes to `folder` within `DELAY_MS` of each edit, and never to the user's own project."""

    def __init__(self, model: Model, storage: ProjectStorage, folder: Path) -> None:
        super().__init__(model)
        self.folder = folder
        self._model, self._storage = model, storage
        self._copy: Copy | None = None
        self._writing = threading.Lock()
        self._failed = False
        self.timer = one_shot(self, self._save, DELAY_MS)
        model.project.history.indexChanged.connect(self._follow)
        model.project.history.cleanChanged.connect(self._follow)

    def orphan(self) -> Copy | None:
        """The newest copy whose window has gone. It is locked, so that no other window takes it."""
        with suppress(OSError):
            paths = self.folder.glob(f"[!.]*{SUFFIX}")
            for path in sorted(paths, key=lambda path: -path.stat().st_mtime):
                if (copy := Copy.at(path)).lock.tryLock(0):
                    return copy
        return None

    def recover(self, copy: Copy) -> None:
        """Open a copy as unsaved work. If that fails, it is offered again at the next start."""
        self._storage.open(copy.path, partial(self._adopt, copy))

    def hurry(self) -> None:
        """Write now what is waiting to be: something has gone wrong, and worse may follow."""
        if self.timer.isActive():
            self.timer.stop()
            self._save()

    def stop(self) -> None:
        """The work is saved or given up."""
        self.timer.stop()
        self._model.jobs.cancel(AUTOSAVE)
        if copy := self._copy:
            self._copy = None
            with self._writing:
                copy.discard()

    def _adopt(self, copy: Copy, opening: Opening) -> None:
        original = self._storage.unknown.pop(AUTOSAVE, {}).get("project")
        self._model.project.history.resetClean()
        if opening.regridded:  # the copy holds more than could be opened
            copy.lock.unlock()
        else:
            self._copy = copy
            self._storage.set_path(Path(original) if isinstance(original, str) else None)

    def _follow(self) -> None:
        if not self._storage.unsaved:
            self.stop()
        elif not self.timer.isActive():
            self.timer.start()

    def _save(self) -> None:
        storage, survey = self._storage, self._model.survey
        if not (storage.unsaved and survey):
            return
        if self._model.jobs.is_running(AUTOSAVE):  # superseded for ever, it would never land
            self.timer.start()
            return
        name = (storage.path.name if storage.path else survey.name)[:50]
        self._copy = self._copy or Copy.at(self.folder / f"{uuid.uuid4().hex[:12]} {name}{SUFFIX}")
        project = storage.capture()
        origin = {"project": str(storage.path) if storage.path else None}
        project = replace(project, parts=project.parts | {AUTOSAVE: origin})
        work = partial(self._write, self._copy, project)
        self._model.jobs.start(AUTOSAVE, "", work, self._written, scope=Scope.SURVEY)

    def _write(self, copy: Copy, project: ProjectFile, job: Job) -> str:
        try:
            with self._writing:
                job.progress.check()
                self.folder.mkdir(parents=True, exist_ok=True)
                if not copy.lock.isLocked():
                    copy.lock.tryLock(0)
                write_project(copy.path, project, progress=job.progress)
        except (OSError, StratalError):
            return f"Stratal cannot autosave in {self.folder}; free some space, and save often."
        return ""

    def _written(self, failure: str) -> None:
        if failure and not self._failed:
            self._model.warned.emit([failure])
        self._failed = bool(failure)
