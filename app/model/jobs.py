"""Work done off the main thread: progress, Cancel, superseding and previews."""

import logging
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial
from typing import Any, TypeVar

from PyQt6.QtCore import QObject, QThread, QThreadPool, QTimer

from ...core.survey import Cancelled, Progress, StratalError
from .qt import Owned, Signal

Result = TypeVar("Result")

OWN_FAULT = "Stratal met a fault of its own"
REPORT_INTERVAL_MS = 100
THREADS = 12  # jobs mostly wait for `map_blocks`; a redraw must never queue behind them
NICENESS = 5  # of long jobs: about a third of the main thread's claim on a core


def explain(error: BaseException) -> str:
    """One sentence for the user. The traceback of a bug goes to the log."""
    if isinstance(error, StratalError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory; close other programs or open a part of the survey."
    logging.getLogger("stratal").error("Unexpected error", exc_info=error)
    cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
    return f"{OWN_FAULT} ({cause}); your data is unchanged, so please report it."


def _give_way() -> None:
    """Lower this thread's priority, and so that of those it starts. Qt cannot on Linux."""
    if sys.platform == "linux":
        with suppress(OSError):
            main = os.getpriority(os.PRIO_PROCESS, os.getpid())
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), main + NICENESS)


def _nothing(*_: object) -> None:
    pass


class Scope(IntEnum):
    """What a job belongs to, and is cancelled with."""

    REGION = 0  # the samples on show, which are all of an ordinary survey
    SURVEY = 1
    WINDOW = 2


@dataclass(eq=False)
class Job:
    """One piece of work. The worker uses `progress` and `preview`, and nothing else."""

    key: str
    title: str
    work: Callable[["Job"], Any]
    done: Callable[[Any], None]
    previewed: Callable[[Any], None] = _nothing
    abandoned: Callable[[], None] = _nothing
    scope: Scope = Scope.REGION
    background: bool = False  # the user goes on with other work meanwhile
    urgent: bool = False  # a view is waiting for it
    stage: str = ""
    fraction: float = 0.0
    stop: threading.Event = field(default_factory=threading.Event)
    newest: list[Any] = field(default_factory=list)
    first_preview: Callable[[], None] = _nothing

    @property
    def progress(self) -> Progress:
        return Progress(self._report, self.stop.is_set)

    def preview(self, value: object) -> None:
        """Offer an intermediate result, which replaces any that has not been shown yet."""
        self.newest[:] = [value]
        first, self.first_preview = self.first_preview, _nothing
        first()

    def _report(self, stage: str, fraction: float) -> None:
        self.stage, self.fraction = stage, fraction


class Jobs(Owned):
    """Runs at most one job for each key. Every callback is called on the main thread."""

    changed = Signal()
    started = Signal()  # a job with a title
    failed = Signal(str)
    _ended = Signal(object, object, object)
    _previewed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._current: dict[str, Job] = {}
        self._waiting: dict[str, Job] = {}
        self._closed = False
        # Two pools, because a thread that has lowered its priority may not raise it again.
        self._quick, self._long = self._pools = QThreadPool(self), QThreadPool(self)
        self._long.setThreadPriority(QThread.Priority.LowPriority)
        for pool in self._pools:
            pool.setMaxThreadCount(THREADS)
        self._timer = QTimer(self)
        self._timer.setInterval(REPORT_INTERVAL_MS)
        self._timer.timeout.connect(self._report)
        self._ended.connect(self._end)
        self._previewed.connect(self._report)

    @property
    def shown(self) -> list[Job]:
        """The running jobs that have a title, oldest first."""
        return [job for job in self._current.values() if job.title]

    @property
    def idle(self) -> bool:
        return not self._current

    @property
    def threads_at_work(self) -> int:
        """This includes the threads of dropped jobs that have yet to stop."""
        return sum(pool.activeThreadCount() for pool in self._pools)

    def is_running(self, key: str) -> bool:
        return key in self._current

    def start(
        self,
        key: str,
        title: str,
        work: Callable[[Job], Result],
        done: Callable[[Result], None] = _nothing,
        *,
        previewed: Callable[[Any], None] = _nothing,
        abandoned: Callable[[], None] = _nothing,
        scope: Scope = Scope.REGION,
        background: bool = False,
    ) -> None:
        """Run `work`, superseding the job of the same key, of which nothing more is heard.

        `abandoned` is called in place of `done` after a failure or Cancel, to take previews back.
        A job with no title has no progress bar.
        """
        self._drop(key)
        self._launch(Job(key, title, work, done, previewed, abandoned, scope, background))
        if title:
            self.started.emit()

    def refresh(self, key: str, work: Callable[[], Result], done: Callable[[Result], None]) -> None:
        """Short work for a view. The running request finishes; of later ones, only the newest runs.

        Superseding would show nothing at all while a slider is being dragged.
        """
        job = Job(key, "", lambda _: work(), done, urgent=True)
        if key in self._current:
            self._waiting[key] = job
        else:
            self._launch(job)

    def cancel(self, key: str) -> None:
        """Abandon a job at once; its thread stops at its next check."""
        if job := self._drop(key):
            job.abandoned()
            self.changed.emit()

    def cancel_shown(self) -> None:
        """A long run in the background is cancelled only when nothing else is."""
        for job in [job for job in self.shown if not job.background] or self.shown:
            self.cancel(job.key)

    def cancel_within(self, scope: Scope) -> None:
        for job in list(self._current.values()):
            if job.scope <= scope:
                self.cancel(job.key)

    def close(self) -> None:
        """Stop everything, and wait until no thread is at work."""
        self._closed = True
        self._timer.stop()
        for key in list(self._current):
            self._drop(key)
        for pool in self._pools:
            pool.waitForDone()

    def _drop(self, key: str) -> Job | None:
        self._waiting.pop(key, None)
        if job := self._current.pop(key, None):
            job.stop.set()
        return job

    def _launch(self, job: Job) -> None:
        if self._closed:
            return
        self._current[job.key] = job
        job.first_preview = self._previewed.emit  # the user is waiting for it
        (self._quick if job.urgent else self._long).start(partial(self._run, job))
        if job.title:
            self._timer.start()
            self.changed.emit()

    def _run(self, job: Job) -> None:
        if not job.urgent:
            _give_way()
        try:
            self._ended.emit(job, job.work(job), None)
        except Cancelled:
            self._ended.emit(job, None, "")
        except Exception as error:
            self._ended.emit(job, None, explain(error))

    def _end(self, job: Job, result: object, failure: str | None) -> None:
        if self._current.get(job.key) is not job:
            return
        del self._current[job.key]
        if following := self._waiting.pop(job.key, None):
            self._launch(following)
        if failure is None:
            job.done(result)
        else:
            job.abandoned()
        if failure:
            self.failed.emit(failure)
        if job.title:
            self.changed.emit()

    def _report(self) -> None:
        """Pass on progress and previews at a pace that the views can follow."""
        for job in self.shown:
            if job.newest and not job.stop.is_set():
                job.previewed(job.newest.pop())
        if not self.shown:
            self._timer.stop()
        self.changed.emit()
