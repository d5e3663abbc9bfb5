"""A link to a Dask scheduler on which nothing waits for ever."""

import asyncio
import logging
import time
import warnings
from collections.abc import Callable, Coroutine, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import dask.config
from distributed import Client

from ..survey import SILENT, Progress, StratalError

Result = TypeVar("Result")

CONNECT_SECONDS = 10.0
ANSWER_SECONDS = 30.0
POLL_SECONDS = 0.1

_SETTINGS = {
    "distributed.admin.large-graph-warning-threshold": "1TB",
    "distributed.diagnostics.computations.nframes": 0,
}


class Connection:
    """Dask's client works on a thread of its own, and the caller stays free to cancel."""

    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self._loop = client.loop.asyncio_loop

    def start(self, work: Coroutine[Any, Any, Result]) -> Future[Result]:
        """Begin `work` on the client's thread."""
        return asyncio.run_coroutine_threadsafe(work, self._loop)

    def lost(self) -> StratalError:
        return StratalError(
            f"The scheduler at {self.address} has stopped answering; "
            "start the cluster again and repeat the command."
        )

    def workers(self, progress: Progress = SILENT) -> dict[str, dict[str, Any]]:
        """What the scheduler knows of each worker, by address."""

        async def ask() -> Any:
            return (await self.client.scheduler.identity(n_workers=-1))["workers"]

        if self.client.status == "running":
            answers = self._answers({self.address: self.start(ask())}, progress)
            if isinstance(workers := answers.get(self.address), dict):
                return workers
        raise self.lost()

    def call(
        self, workers: Iterable[str], function: Callable[[], object], progress: Progress = SILENT
    ) -> dict[str, Any]:
        """What `function` returns or raises on each worker that answers, busy or not."""

        async def ask(worker: str) -> Any:
            return (await self.client.run(function, workers=[worker]))[worker]

        answers = self._answers({worker: self.start(ask(worker)) for worker in workers}, progress)
        return {k: answer for k, answer in answers.items() if not isinstance(answer, OSError)}

    def _answers(self, asked: dict[str, Future[Any]], progress: Progress) -> dict[str, Any]:
        deadline = time.monotonic() + ANSWER_SECONDS
        try:
            while wait(asked.values(), POLL_SECONDS).not_done:
                progress.check()
                if time.monotonic() > deadline or self.client.status != "running":
                    break
        finally:
            for future in asked.values():
                future.cancel()
        return {k: f.exception() or f.result() for k, f in asked.items() if not f.cancelled()}


@contextmanager
def connect(address: str) -> Iterator[Connection]:
    """Dask's own configuration supplies any TLS certificates."""
    silence_dask()
    with dask.config.set(_SETTINGS):
        client = _client(address)
        try:
            yield Connection(client, address)
        finally:
            with suppress(OSError):
                client.close(timeout=2)


def silence_dask() -> None:
    """For good, since Dask also logs as the program ends. Failures come to us as exceptions."""
    for name in ("distributed", "distributed.client", "distributed.gc", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    logging.getLogger("asyncio").setLevel(logging.CRITICAL)


def _client(address: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # a table of the libraries' versions
            return Client(  # type: ignore[no-untyped-call]
                address, timeout=CONNECT_SECONDS, set_as_default=False, name="stratal"
            )
    except Exception as error:  # whatever else listens there may answer anything
        secure = address.startswith(("tls", "wss"))
        remedy = "Dask's TLS settings" if secure else "that the scheduler is running"
        raise StratalError(
            f"No Dask scheduler answers at {address}; check the address and {remedy}."
        ) from error
