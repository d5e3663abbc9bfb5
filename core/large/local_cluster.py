"""A Dask cluster of processes on this machine, which listens on loopback alone."""

import logging
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker

import dask.config
from distributed import LocalCluster

from ..survey import StratalError
from ..survey.blocks import thread_count
from ..survey.wording import spell_bytes
from .budget import LEAST_LOCAL_BYTES, SCHEDULER_BYTES, WORKER_BYTES
from .dask_workers import silence_dask

_LOOPBACK = "127.0.0.1"
_AMPLE_TASK_BYTES = 300_000_000  # below this, fewer workers with larger tiles waste less on halos
_START_SECONDS = 120

_SETTINGS: dict[str, object] = {
    # Tasks are sized to fit, and hold nothing that Dask could spill or should wait for.
    **{f"distributed.worker.memory.{k}": False for k in ("target", "spill", "pause", "terminate")},
    "distributed.worker.profile.enabled": False,
    "distributed.comm.timeouts.connect": "5s",  # for so long Dask dials a worker that has died
    "distributed.admin.tick.interval": "500ms",
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # It would make every array of a middling size a fresh mapping.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}
_QUIET = {"DASK_LOGGING__DISTRIBUTED": "critical"}


def share_out(memory: int, cores: int) -> tuple[int, int]:
    """How many workers fit in `memory`, and the bytes that each then has for its task."""
    left = memory - SCHEDULER_BYTES
    if (short := LEAST_LOCAL_BYTES - memory) > 0:
        raise StratalError(
            f"There is no room for a worker process; give --memory {spell_bytes(short + 5e6)} "
            "more, or leave out --scheduler."
        )
    most = max(1, min(cores, left // (WORKER_BYTES + _AMPLE_TASK_BYTES)))
    count = max(range(1, most + 1), key=lambda n: (cores // n * n, n))  # leave no core idle
    return count, left // count - WORKER_BYTES


@contextmanager
def local_cluster(memory: int) -> Iterator[tuple[str, int]]:
    """The scheduler's address, and the bytes for each task. The workers end with this process."""
    count, task_bytes = share_out(memory, thread_count())
    silence_dask()
    with _environment(_QUIET), dask.config.set(_SETTINGS):
        cluster = None
        try:
            with _interrupts_held():
                cluster = _start(count, WORKER_BYTES + task_bytes)
            yield cluster.scheduler_address, task_bytes
        finally:
            if cluster is not None:
                cluster.close()


def _start(count: int, worker_bytes: int) -> LocalCluster:
    try:
        return LocalCluster(  # type: ignore[no-untyped-call]
            n_workers=count,
            threads_per_worker=1,
            processes=True,
            memory_limit=worker_bytes,
            env={"STRATAL_THREADS": str(thread_count() // count)},
            host=_LOOPBACK,
            # Dask opens an HTTP port even with no dashboard.
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"},
            dashboard_address=None,
            silence_logs=logging.CRITICAL,
            death_timeout=_START_SECONDS,
        )
    except (RuntimeError, OSError) as error:
        raise StratalError(
            f"The worker processes did not start ({error.__cause__ or error}); "
            "leave out --scheduler to work in one process."
        ) from error


@contextmanager
def _environment(settings: dict[str, str]) -> Iterator[None]:
    """For the workers to inherit. What Dask itself sets for them is taken back too."""
    before = dict(os.environ)
    os.environ.update(settings)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Threads and processes started meanwhile never get Ctrl+C, so we can stop them in order."""
    if sys.platform == "win32":
        yield
        return
    # Starting it later would lift the mask. It would also warn of what it clears up after a kill.
    with _environment({"PYTHONWARNINGS": "ignore"}):
        resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
