"""The workers of a Dask cluster."""

import asyncio
import pickle
import tempfile
import time
import uuid
from collections import Counter, deque
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

from distributed import KilledWorker
from distributed.comm.core import CommClosedError

from ..survey import SILENT, Progress, StratalError
from ..survey.wording import spell_bytes
from .budget import WORKER_BYTES, default_budget
from .connection import POLL_SECONDS, Connection
from .on_worker import Landmark, NotAdmittedError, Release, admit, carry_out, dismiss
from .workers import Result, Task, Workers

FIRST_WORKER_SECONDS = 10.0
NO_WORKER_SECONDS = 30.0  # time enough for a killed worker to be started again

_WATCH_SECONDS = 1.0
_MOST_SILENCES = 3  # checks in a row that a worker may miss
_USABLE = 0.8  # of its memory limit, at which a worker pauses
_STORE_FILES = ("zarr.json", ".zgroup", ".zarray")


class DaskWorkers(Workers):
    """One task to each thread of each worker, sized for the thread with the least memory.

    A worker is checked before it takes a task, whenever it joins.
    """

    def __init__(
        self, connection: Connection, shared: Sequence[Path], task_bytes: int | None = None
    ) -> None:
        self.connection = connection
        self._shared = [path.absolute() for path in shared]
        self._sized = task_bytes is not None
        self._silences: Counter[str] = Counter()
        super().__init__(0)
        workers = self._first_workers()
        self.slots = sum(worker["nthreads"] for worker in workers.values())
        self.run([])
        self.task_bytes = task_bytes or min(self._shares(workers).values(), default=0)

    def run(self, tasks: Sequence[Task[Result]], progress: Progress = SILENT) -> list[Result]:
        """The results of the tasks, in order. None is still running when this returns or raises."""
        run = uuid.uuid4().hex
        sent: dict[Future[Result], int] = {}
        try:
            self._admit(run, progress)
            return self._collect(run, tasks, sent, progress)
        finally:
            for future in sent:
                future.cancel()
            self._dismiss(run)

    def _collect(
        self,
        run: str,
        tasks: Sequence[Task[Result]],
        sent: dict[Future[Result], int],
        progress: Progress,
    ) -> list[Result]:
        waiting, watch = deque(range(len(tasks))), _Watch(self.connection, self.slots)
        results: dict[int, Result] = {}
        while waiting or sent:
            # Only a few tasks are pickled and held at a time.
            while waiting and len(sent) < 2 * watch.threads:
                number = waiting.popleft()
                parcel = pickle.dumps(_Call(run, pickle.dumps(tasks[number])))
                sent[self.connection.start(self._submit(parcel))] = number
            strangers = False
            for future in wait(sent, POLL_SECONDS, FIRST_COMPLETED).done:
                number = sent.pop(future)
                try:
                    results[number] = future.result()
                except NotAdmittedError:
                    waiting.appendleft(number)
                    strangers = True
                except (ImportError, AttributeError):  # perhaps a worker without this Stratal
                    self._admit(run, progress)
                    raise
                else:
                    progress.update(len(results) / len(tasks))
            if strangers:
                self._admit(run, progress)
            progress.check()
            watch.look(progress)
        return [results[number] for number in range(len(tasks))]

    async def _submit(self, parcel: bytes) -> Any:
        client, future = self.connection.client, None
        if client.status != "running":
            raise self.connection.lost()
        try:
            future = client.submit(pickle.loads, parcel, key=f"stratal-{uuid.uuid4().hex}")
            return await future
        except KilledWorker as error:
            raise StratalError(
                "Every worker that tried one part of the work died, most likely for lack of "
                "memory; give the workers more memory for each thread, and see their logs."
            ) from error
        except (CancelledError, asyncio.CancelledError, CommClosedError) as error:
            raise self.connection.lost() from error
        finally:
            if future is not None:
                future.release()

    def _first_workers(self) -> dict[str, dict[str, Any]]:
        deadline = time.monotonic() + FIRST_WORKER_SECONDS
        while not (workers := self.connection.workers()):
            if time.monotonic() > deadline:
                raise StratalError(
                    f"The scheduler at {self.connection.address} has no workers; "
                    "start some with 'dask worker', and repeat the command once they have joined."
                )
            time.sleep(POLL_SECONDS)
        return workers

    def _admit(self, run: str, progress: Progress) -> None:
        workers = self.connection.workers(progress)
        with ExitStack() as stack:
            landmarks = [_landmark(path, stack) for path in self._shared]
            check = partial(admit, run, Release.here(), landmarks)
            answers = self.connection.call(workers, check, progress)
        self._silences = Counter(
            {k: self._silences[k] + 1 for k in workers.keys() - answers.keys()}
        )
        for address, times in self._silences.items():
            if times >= _MOST_SILENCES:
                answers[address] = "does not answer; stop it, or open its port to the scheduler"
        for address, fault in answers.items():
            if isinstance(fault, Exception):
                fault = (
                    f"cannot load Stratal {Release.here().version}; "
                    "start the workers from an environment that has it"
                )
            if fault:
                raise StratalError(f"The worker at {address} {fault}.")
        if not self._sized:
            self._check_memory(workers)

    def _check_memory(self, workers: dict[str, dict[str, Any]]) -> None:
        for address, worker in workers.items():
            task_bytes = max(self.task_bytes, 10e6)
            need = (WORKER_BYTES + worker["nthreads"] * task_bytes) / _USABLE
            if 0 < (worker["memory_limit"] or 0) < need - 1:
                raise StratalError(
                    f"The worker at {address} has {spell_bytes(worker['memory_limit'])} of memory "
                    f"and needs {spell_bytes(need)}; give it a higher --memory-limit or fewer "
                    "threads."
                )

    def _shares(self, workers: dict[str, dict[str, Any]]) -> dict[str, float]:
        """The bytes for a task on each worker. Those with no limit share their host's memory."""
        limits = {address: _USABLE * (w["memory_limit"] or 0) for address, w in workers.items()}
        unlimited = [address for address, limit in limits.items() if not limit]
        for address, free in self.connection.call(unlimited, default_budget).items():
            limits[address] = free / sum(
                worker["host"] == workers[address]["host"] for worker in workers.values()
            )
        return {k: (v - WORKER_BYTES) // workers[k]["nthreads"] for k, v in limits.items() if v}

    def _dismiss(self, run: str) -> None:
        with suppress(StratalError):  # workers that lose their scheduler stop by themselves
            busy = list(self.connection.workers())
            while busy:
                counts = self.connection.call(busy, partial(dismiss, run))
                if busy := [k for k, count in counts.items() if isinstance(count, int) and count]:
                    time.sleep(POLL_SECONDS)


class _Call:
    """Unpickles as its task's result, so that the scheduler, which sees bytes, needs no Stratal."""

    def __init__(self, run: str, pickled_task: bytes) -> None:
        self._arguments = run, pickled_task

    def __reduce__(self) -> tuple[Any, ...]:
        return carry_out, self._arguments


class _Watch:
    """Follows the cluster's size, since Dask would wait for ever for a worker."""

    def __init__(self, connection: Connection, threads: int) -> None:
        self._connection, self.threads = connection, threads
        self._looked = self._seen = time.monotonic()

    def look(self, progress: Progress) -> None:
        if time.monotonic() < self._looked + _WATCH_SECONDS:
            return
        workers = self._connection.workers(progress).values()
        self._looked = time.monotonic()
        if threads := sum(worker["nthreads"] for worker in workers if _is_working(worker)):
            self.threads, self._seen = threads, self._looked
        elif self._looked > self._seen + NO_WORKER_SECONDS:
            raise StratalError(
                f"Every worker of the scheduler at {self._connection.address} has gone or is out "
                "of memory; start workers again and repeat the command."
            )


def _is_working(worker: dict[str, Any]) -> bool:
    busy = worker["metrics"].get("task_counts", {}).get("executing")
    return bool(busy or worker.get("status") != "paused")


def _landmark(path: Path, stack: ExitStack) -> Landmark:
    """A folder is marked for a moment, since a worker may have its own of the same name."""
    there = next(each for each in (path, *path.parents) if each.exists())
    for file in (there, *(there / name for name in _STORE_FILES)):
        if file.is_file():
            return Landmark(str(path), str(file), file.stat().st_size)
    try:
        handle = tempfile.NamedTemporaryFile(prefix=".stratal-", dir=there, delete=False)  # noqa: SIM115
    except OSError as error:
        raise StratalError(
            f"Cannot write in {there} ({error.strerror}); choose another folder."
        ) from error
    handle.close()
    stack.callback(Path(handle.name).unlink, missing_ok=True)
    Path(handle.name).chmod(0o644)
    return Landmark(str(path), handle.name, 0)
