"""What runs in a Dask worker: the checks before each task, and the means of stopping one.

Dask cannot interrupt a task that has started. After Cancel, a task of 5 s runs on to its end with
Dask alone, writing in scratch that is being removed; with `stop` it ends in 0.1 s
(benchmarks/libraries.py). Nor does Dask check a worker's Stratal or its view of the files.
"""

import os
import pickle
import threading
from collections import Counter
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from distributed import get_worker

from ..survey import Progress, StratalError
from ..survey.kernel_cache import is_checkout, release_key
from ..survey.memory import release_freed_memory

# The state of a worker's process, which may serve several commands at once.
_lock = threading.Lock()
_stopped: set[str] = set()
_running: Counter[str] = Counter()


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
class SharedPath:
    """A `path` that every worker must have, which it shows by finding `file` with `size` bytes."""

    path: str
    file: str
    size: int

    def is_visible(self) -> bool:
        try:
            with Path(self.file).open("rb") as file:
                return file.seek(0, os.SEEK_END) == self.size
        except OSError:
            return False


def run_task(batch: str, release: Release, shared: list[SharedPath], pickled_task: bytes) -> object:
    """The result of one task of a `batch`, unless this worker is unfit or the batch is stopped."""
    if fault := _fault(release, shared):
        raise StratalError(f"The worker at {get_worker().address} {fault}.")
    # Dask gives each core a thread, and each thread a task.
    os.environ["STRATAL_THREADS"] = os.environ.get("STRATAL_THREADS") or "1"
    progress = Progress(cancelled=lambda: batch in _stopped)
    with _lock:
        progress.check()
        _running[batch] += 1
    try:
        return pickle.loads(pickled_task)(progress)
    finally:
        release_freed_memory()
        with _lock:
            _running[batch] -= 1
            if not _running[batch]:
                del _running[batch]


def stop(batch: str) -> int:
    """Cancel the tasks of a batch, and count those that have yet to end."""
    with _lock:
        _stopped.add(batch)
        return _running[batch]


def _fault(release: Release, shared: list[SharedPath]) -> str:
    """What is wrong with this worker, and the remedy."""
    if not release.matches(here := Release.here()):
        which = "another build of " * (here.version == release.version) + f"Stratal {here.version}"
        return f"has {which}; install this one ({release.version}) on every worker"
    for each in shared:
        if not each.is_visible():
            return (
                f"does not see the same {each.path} as this machine; "
                "use a file system that every worker has at the same path"
            )
    return ""
