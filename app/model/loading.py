"""Opening a survey in the background."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from ...core.demo.survey import demo_survey
from ...core.io.import_settings import AUTOMATIC, ImportSettings
from ...core.io.survey_file import SurveyFile, open_survey
from ...core.survey import StratalError, Volume
from .document import Document
from .jobs import Job
from .qt import Owned, Signal
from .survey import Survey

LOAD = "load"
Then = Callable[[], None] | None


class Loader(Owned):
    """Opens a file in two jobs: one for its headers, and one for its samples.

    Before each, the handlers are asked in turn; one that returns true has taken the file over.
    """

    refused = Signal(Path)  # its headers make no sense with the settings given

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.path_handlers: list[Callable[[Path], bool]] = []
        self.file_handlers: list[Callable[[Path, SurveyFile, Then], bool]] = []
        self._document = document

    def open(self, path: Path, settings: ImportSettings | None = None, then: Then = None) -> None:
        """Open a file, and call `then` if that succeeds."""
        if any(handler(path) for handler in self.path_handlers):
            return
        self._document.set_glimpse(None)
        self._document.jobs.start(
            LOAD,
            f"Opening {path.name}",
            partial(self._scan, path, settings or AUTOMATIC),
            partial(self._opened, path, then),
        )

    def read(self, path: Path, file: SurveyFile, then: Then = None) -> None:
        """Read the samples of a file whose headers are accepted."""
        self.load(f"Reading {path.name}", partial(_read, path, file), then)

    def open_demo(self, then: Then = None) -> None:
        self.load("Making the demo survey", _demo, then)

    def load(self, title: str, work: Callable[[Job], Survey], then: Then = None) -> None:
        """Replace the survey with what `work` makes. It may preview a `Survey` as a glimpse."""
        document = self._document

        def done(survey: Survey) -> None:
            document.set_survey(survey)
            if then:
                then()

        document.set_glimpse(None)
        document.jobs.start(
            LOAD,
            title,
            work,
            done,
            previewed=document.set_glimpse,
            abandoned=partial(document.set_glimpse, None),
        )

    def _scan(self, path: Path, settings: ImportSettings, job: Job) -> SurveyFile:
        try:
            return open_survey(path, settings, progress=job.progress)
        except StratalError:
            job.progress.check()
            self.refused.emit(path)
            raise

    def _opened(self, path: Path, then: Then, file: SurveyFile) -> None:
        if not any(handler(path, file, then) for handler in self.file_handlers):
            self.read(path, file, then)


def _demo(job: Job) -> Survey:
    return Survey(demo_survey(progress=job.progress), "Demo survey")


def _read(path: Path, file: SurveyFile, job: Job) -> Survey:
    began = time.perf_counter()
    if file.kind == "3d":
        with suppress(MemoryError):  # `read` says how much memory the survey needs
            job.preview(Survey(_middle_inline(file), path.name))
    volume = file.read(progress=job.progress)
    seconds = time.perf_counter() - began
    return Survey(volume, path.name, path, file, tuple(file.warnings), seconds)


def _middle_inline(file: SurveyFile) -> Volume:
    """A volume with one live inline. Zeros that are never written take no memory."""
    shape = file.geometry.shape
    data, live = np.zeros(shape, np.float32), np.zeros(shape[:2], np.bool_)
    middle = shape[0] // 2
    data[middle] = file.read_inline(middle)
    live[middle] = data[middle].any(axis=1)
    return Volume(data, file.geometry, live)
