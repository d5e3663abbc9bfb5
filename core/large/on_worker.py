"""What runs in a Dask worker. It takes a run's tasks only between `admit` and `dismiss`."""

import os
import pickle
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from distributed import get_worker

from ..survey import Progress
from ..survey.kernel_cache import is_checkout, release_key
from ..survey.memory import release_freed_memory

# The state of a worker's process, which may serve several commands at once.
_lock = threading.Lock()
_admitted: set[str] = set()
_running: Counter[str] = Counter()


class NotAdmittedError(Exception):
    """The worker joined after the run's workers were checked."""


@dataclass(frozen=True)
class Release:
    """A version of Stratal. A checkout has no digest, since its source may be edited."""

    version: str
    digest: str

    @classmethod
    @cache
    def here(cls) -> "Release":
        return cls(version("stratal"), "" if is_checkout() else release_key())

    def matches(self, other: "Release") -> bool:
        return self.version == other.version and len({self.digest, other.digest} - {""}) < 2


@dataclass(frozen=True)
class Landmark:
    """A file of known size, which a worker finds if it shares the path `shows` with us."""

    shows: str
    file: str
    size: int

    def is_visible(self) -> bool:
        try:
            with Path(self.file).open("rb") as file:
                return file.seek(0, os.SEEK_END) == self.size
        except OSError:
            return False


def admit(run: str, release: Release, landmarks: list[Landmark]) -> str:
    """Let a run's tasks in, or say what is wrong with this worker and the remedy."""
    if not release.matches(own := Release.here()):
        which = "another build of " * (own.version == release.version) + f"Stratal {own.version}"
        return f"has {which}; install this one ({release.version}) on every worker"
    for landmark in landmarks:
        if not landmark.is_visible():
            return (
                f"does not see the same {landmark.shows} as this machine; "
                "use a file system that every worker has at the same path"
            )
    # Dask gives each core a thread, and each thread a task.
    os.environ["STRATAL_THREADS"] = os.environ.get("STRATAL_THREADS") or "1"
    _admitted.add(run)
    return ""


def dismiss(run: str) -> int:
    """Cancel a run's tasks, and count those that have yet to stop."""
    with _lock:
        _admitted.discard(run)
        return _running[run]


def carry_out(run: str, pickled_task: bytes) -> object:
    """The task's result."""
    with _lock:
        if run not in _admitted:
            raise NotAdmittedError
        _running[run] += 1
    try:
        abandoned = _abandonment()
        progress = Progress(cancelled=lambda: run not in _admitted or abandoned())
        return pickle.loads(pickled_task)(progress)
    finally:
        release_freed_memory()
        with _lock:
            _running.subtract([run])
            if not _running[run]:
                del _running[run]


def _abandonment() -> Callable[[], bool]:
    """Tells when nobody waits for the current task, as after the command was killed."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return lambda: task is None or task.state == "cancelled" or worker.status.name == "closing"
