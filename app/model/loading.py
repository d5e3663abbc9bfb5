"""Opening a survey in the background."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ...core.demo.survey import demo_survey
from ...core.gathers.stack import stack_gathers, stack_traces
from ...core.io.gathers import gathers_of
from ...core.io.import_settings import AUTOMATIC, ImportSettings
from ...core.io.lines.opening import NoLinesError, open_lines
from ...core.io.opening import open_presumed, open_start, open_survey
from ...core.io.project.grid import line_sources
from ...core.io.survey_file import SurveyFile, fits_memory, too_large
from ...core.survey import Progress, StratalError, Volume
from .datasets import Dataset, FileDataset
from .inspection import may_be_seismic
from .jobs import Job, Result
from .large.budget import MemoryBudget
from .large.surveys import browse_survey, can_open, is_large
from .lines.dataset import LinesDataset
from .model import Model
from .qt import Owned

LOAD = "load"
SLOW_SCAN_SECONDS = 0.5
PREVIEWED_BYTES = 16_000_000
Then = Callable[[], None] | None


class Loader(Owned):
    """Opens a file in two jobs: one for its headers, and one for its samples.

    The first of `path_handlers` that returns true has taken the file over. A file that is in doubt,
    damaged, refused or too large even to browse goes to `ask`, which may then have it `read`.
    """

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.path_handlers: list[Callable[[Path], bool]] = []
        self.ask: Callable[[Path, ImportSettings, SurveyFile | None, Then], None] | None = None
        self._model = model

    def open(self, path: Path, settings: ImportSettings | None = None, then: Then = None) -> None:
        """Open a file, and call `then` if that succeeds."""
        if any(handler(path) for handler in self.path_handlers):
            return
        settings = settings or AUTOMATIC
        scan = partial(self._scan, path, settings)
        self.start(f"Opening {path.name}", scan, partial(self._opened, path, settings, then))

    def read(self, path: Path, file: SurveyFile, then: Then = None) -> None:
        """Read the samples of a file whose headers are accepted or, if it is large, browse it."""
        budget = self._model.budget

        def work(job: Job) -> Dataset:
            if is_large(file, budget):
                return browse_survey(file, budget, job.progress)
            return read_survey(file, job)

        self.load(f"Reading {path.name}", work, then)

    def open_lines(self, paths: list[Path]) -> None:
        """Open files as a grid of 2-D lines or, if none is a line, the first of them."""
        memory = self._model.budget.room

        def work(job: Job) -> Dataset | None:
            with suppress(NoLinesError):
                lines = open_lines(paths, memory=memory, progress=job.progress.part(0, 0.8))
                return LinesDataset.of(lines, line_sources(lines), job.progress.part(0.8, 1))
            return None

        def done(grid: Dataset | None) -> None:
            if grid:
                self._model.open(grid)
            else:
                self.open(paths[0])

        self.start(f"Opening {len(paths)} files", work, done)

    def open_demo(self, then: Then = None) -> None:
        self.load("Making the demo survey", make_demo, then)

    def load(self, title: str, work: Callable[[Job], Dataset], then: Then = None) -> None:
        """Replace the survey with what `work` makes. It may preview a `Dataset` meanwhile."""

        def done(survey: Dataset) -> None:
            self._model.open(survey)
            if then:
                then()

        self.start(title, work, done)

    def start(
        self, title: str, work: Callable[[Job], Result], done: Callable[[Result], None]
    ) -> None:
        """Run one stage of opening something, in place of any that is under way."""
        model = self._model
        if model.jobs.is_running(LOAD):  # any preview is of the file that this supersedes
            model.view.set_preview(None)
        model.jobs.start(
            LOAD,
            title,
            work,
            done,
            previewed=model.view.set_preview,
            abandoned=partial(model.view.set_preview, None),
        )

    def _scan(self, path: Path, settings: ImportSettings, job: Job) -> SurveyFile | None:
        try:
            return scan_survey(path, settings, self._model.budget, job)
        except StratalError:
            job.progress.check()
            if self.ask and may_be_seismic(path):
                return None
            raise

    def _opened(
        self, path: Path, settings: ImportSettings, then: Then, file: SurveyFile | None
    ) -> None:
        if self.ask and (file is None or file.warnings or not can_open(file)):
            self._model.view.set_preview(None)
            self.ask(path, settings, file, then)
        elif file:
            self.read(path, file, then)


def make_demo(job: Job) -> Dataset:
    """The generated survey."""
    return Dataset(demo_survey(progress=job.progress), "Demo survey")


def scan_survey(path: Path, settings: ImportSettings, budget: MemoryBudget, job: Job) -> SurveyFile:
    """Read the headers. Meanwhile a large cube is browsed on the grid that a few suggest."""
    progress = _previewing(path, settings, job)
    with suppress(StratalError, OSError):  # the scan has the last word
        may_be_large = path.is_file() and 4 * path.stat().st_size > budget.live_bytes
        if may_be_large and (file := open_presumed(path, settings)) and is_large(file, budget):
            job.preview(browse_survey(file, budget, job.progress))
            progress = job.progress
    return open_survey(path, settings, progress=progress)


def read_survey(file: SurveyFile, job: Job) -> FileDataset:
    """Read a cube or a line, or stack gathers. The middle inline is previewed first."""
    began, path = time.perf_counter(), file.path
    if not fits_memory(file):
        raise too_large(file)
    if not file.geometry.is_line:
        with suppress(MemoryError):  # `read` says how much memory the survey needs
            job.preview(Dataset(_middle_inline(file), path.name))
    if file.kind == "gathers":
        volume = stack_gathers(gathers_of(file), progress=job.progress.part(0, 1, "Stacking"))
    else:
        volume = file.read(progress=job.progress)
    seconds = time.perf_counter() - began
    return FileDataset(volume, path.name, tuple(file.warnings), file=file, read_seconds=seconds)


def _previewing(path: Path, settings: ImportSettings, job: Job) -> Progress:
    """The progress of a header scan that, once it proves slow, previews the start of the file."""
    due = time.monotonic() + SLOW_SCAN_SECONDS

    def report(stage: str, fraction: float) -> None:
        nonlocal due
        job.progress.report(stage, fraction)
        if time.monotonic() >= due and fraction < 0.7 and path.is_file():
            due = math.inf
            with suppress(StratalError, MemoryError):  # the whole file has the last word
                start = open_start(path, settings, PREVIEWED_BYTES)
                job.preview(Dataset(_middle_inline(start), path.name))

    return replace(job.progress, report=report)


def _middle_inline(file: SurveyFile) -> Volume:
    """A volume with one live inline. Zeros that are never written take no memory."""
    shape = file.geometry.shape
    data, live = np.zeros(shape, np.float32), np.zeros(shape[:2], np.bool_)
    middle = shape[0] // 2
    if file.kind == "gathers":
        gathers = gathers_of(file)
        for x in np.flatnonzero(gathers.fold[middle]):
            data[middle, x] = stack_traces(gathers.read(middle * shape[1] + x)[0].traces)
    else:
        data[middle] = file.read_inline(middle)
    live[middle] = data[middle].any(axis=1)
    return Volume(data, file.geometry, live)
