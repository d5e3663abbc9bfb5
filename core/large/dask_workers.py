"""The workers of a Dask cluster. Dask queues the tasks, and repeats those of a worker that dies."""

import asyncio
import logging
import pickle
import time
import uuid
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import dask.config
from distributed import Client, KilledWorker, Security
from distributed.comm import core as comm

from ..survey import SILENT, Progress, StratalError
from ..survey.wording import spell_bytes
from .budget import WORKER_BYTES, default_budget
from .on_worker import Release, SharedPath, run_task, stop
from .workers import Result, Task, Workers

CONNECT_SECONDS = 10.0  # and as long again for a first worker
PATIENCE_SECONDS = 30.0  # for an answer, or for a killed worker to be started again

_POLL_SECONDS = 0.1
_USABLE = 0.8  # of its memory limit, at which a worker pauses
_LEAST_TASK_BYTES = 10e6
_STORE_FILES = ("zarr.json", ".zgroup", ".zarray")
_SETTINGS = {
    "distributed.admin.large-graph-warning-threshold": "1TB",
    "distributed.diagnostics.computations.nframes": 0,
}


class DaskWorkers(Workers):
    """One task to each thread of each worker, sized for the thread with the least memory."""

    def __init__(self, client: Any, address: str, shared: list[SharedPath], task_bytes: int | None):
        self._client, self._address, self._shared = client, address, shared
        try:
            client.wait_for_workers(1, CONNECT_SECONDS)
        except TimeoutError as error:
            raise StratalError(
                f"The scheduler at {address} has no workers; "
                "start some with 'dask worker', and repeat the command once they have joined."
            ) from error
        with self._plain_errors():
            workers = client.scheduler_info(n_workers=-1)["workers"]
            self.slots = sum(worker["nthreads"] for worker in workers.values())
            super().__init__(task_bytes or self._least_share(workers))

    def run(self, tasks: Sequence[Task[Result]], progress: Progress = SILENT) -> list[Result]:
        """The results of the tasks, in order. None is still running when this returns or raises."""
        batch, executor = uuid.uuid4().hex, self._client.get_executor(pure=False)
        futures: list[Future[Result]] = []
        try:
            with self._plain_errors():
                for task in tasks:
                    progress.check()
                    call = _RemoteCall(batch, Release.here(), self._shared, pickle.dumps(task))
                    futures.append(executor.submit(pickle.loads, pickle.dumps(call)))
                self._wait(futures, progress)
                return [future.result() for future in futures]
        except BaseException:
            for future in futures:
                future.cancel()
            self._stop(batch)
            raise

    def _wait(self, futures: list[Future[Result]], progress: Progress) -> None:
        """Raise the first error. Dask alone would wait for ever for a worker to come back."""
        pending, asked, seen = set(futures), time.monotonic(), time.monotonic()
        while pending:
            done, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
            for future in done:
                future.result()
            progress.update(1 - len(pending) / len(futures))
            if (now := time.monotonic()) > asked + 1:
                asked = now
                if self._client.nthreads(callback_timeout=PATIENCE_SECONDS):
                    seen = now
                elif now > seen + PATIENCE_SECONDS:
                    raise StratalError(
                        f"Every worker of the scheduler at {self._address} has gone; "
                        "start workers again and repeat the command."
                    )

    def _stop(self, batch: str) -> None:
        """Wait for the tasks that are running to end, on each worker that can still be reached."""
        with suppress(OSError, CancelledError):
            while any(self._on_workers(stop, batch, on_error="ignore").values()):
                time.sleep(_POLL_SECONDS)

    def _on_workers(self, *call: object, on_error: str = "raise") -> dict[str, Any]:
        if self._client.status != "running":
            raise ConnectionError
        return dict(self._client.run(*call, on_error=on_error, callback_timeout=PATIENCE_SECONDS))

    def _least_share(self, workers: dict[str, dict[str, Any]]) -> float:
        """The bytes for a task on any worker. Those with no limit share their host's memory."""
        free, shares = self._on_workers(default_budget), {}
        for address, worker in workers.items():
            neighbours = sum(other["host"] == worker["host"] for other in workers.values())
            memory = _USABLE * (worker["memory_limit"] or 0) or free.get(address, 0) / neighbours
            shares[address] = (memory - WORKER_BYTES) // worker["nthreads"]
            if shares[address] < _LEAST_TASK_BYTES:
                least = WORKER_BYTES + worker["nthreads"] * _LEAST_TASK_BYTES
                raise StratalError(
                    f"The worker at {address} can use {spell_bytes(memory)} of memory and needs "
                    f"{spell_bytes(least)}; give it a higher --memory-limit or fewer threads."
                )
        return float(min(shares.values(), default=0))

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        """Dask's failures as sentences. The errors of a task itself pass unchanged."""
        try:
            yield
        except KilledWorker as error:
            raise StratalError(
                "Every worker that tried one part of the work died, most likely for lack of "
                "memory; give the workers more memory for each thread, and see their logs."
            ) from error
        except ImportError as error:
            raise StratalError(
                f"A worker cannot load Stratal {Release.here().version} ({error}); "
                "start the workers from an environment that has it."
            ) from error
        except Exception as error:
            is_lost = isinstance(error, CancelledError | TimeoutError | comm.CommClosedError)
            if not is_lost and self._client.status == "running":
                raise
            raise StratalError(
                f"The scheduler at {self._address} has stopped answering; "
                "start the cluster again and repeat the command."
            ) from error


class _RemoteCall:
    """Unpickles as its task's result, so that the scheduler, which sees bytes, needs no Stratal."""

    def __init__(self, *arguments: object) -> None:
        self._arguments = arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return run_task, self._arguments


@contextmanager
def connect(
    address: str, shared: Sequence[Path], task_bytes: int | None = None
) -> Iterator[DaskWorkers]:
    """The workers of the scheduler at `address`. Dask's configuration has any TLS certificates."""
    silence_dask()
    with dask.config.set(_SETTINGS), ExitStack() as stack:
        try:
            asyncio.run(asyncio.wait_for(_greet(address), CONNECT_SECONDS))
            with warnings.catch_warnings(action="ignore"):  # a table of the libraries' versions
                client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        except Exception as error:  # whatever else listens there may answer anything
            secure = address.startswith(("tls", "wss"))
            remedy = "Dask's TLS settings" if secure else "that the scheduler is running"
            raise StratalError(
                f"No Dask scheduler answers at {address}; check the address and {remedy}."
            ) from error
        stack.callback(_close, client)
        paths = [_shared_path(path.absolute(), stack) for path in shared]
        yield DaskWorkers(client, address, paths, task_bytes)


def silence_dask() -> None:
    """For good, since Dask also logs as the program ends. Failures come to us as exceptions."""
    for name in ("distributed", "distributed.client", "distributed.gc", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    logging.getLogger("asyncio").setLevel(logging.CRITICAL)


async def _greet(address: str) -> None:
    """A `Client` would wait for ever for something that listens and says nothing."""
    security: Any = Security()  # type: ignore[no-untyped-call]
    link = await comm.connect(address, **security.get_connection_args("client"))  # type: ignore[no-untyped-call]
    await link.close()


def _close(client: Any) -> None:
    with suppress(OSError, CancelledError):
        client.close(timeout=2)


def _shared_path(path: Path, stack: ExitStack) -> SharedPath:
    """A folder gets a marker file, since a worker may have another folder of the same name."""
    for file in (path, *(path / name for name in _STORE_FILES)):
        if file.is_file():
            return SharedPath(str(path), str(file), file.stat().st_size)
    marker = path / f".stratal-{uuid.uuid4().hex}"
    marker.touch()
    stack.callback(marker.unlink, missing_ok=True)
    return SharedPath(str(path), str(marker), 0)
