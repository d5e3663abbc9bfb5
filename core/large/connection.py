"""A link to a Dask scheduler on which nothing waits for ever."""

import asyncio
import logging
import time
import warnings
from collections.abc import Callable, Coroutine, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from itertools import count
from threading import Thread
from typing import Any, TypeVar

import dask.config
from distributed import Client

from ..survey import SILENT, Progress, StratalError

Result = TypeVar("Result")

CONNECT_SECONDS = 10.0
ANSWER_SECONDS = 30.0
POLL_SECONDS = 0.1
_CLOSE_SECONDS = 2.0

_SETTINGS = {
    "distributed.admin.large-graph-warning-threshold": "1TB",
    "distributed.diagnostics.computations.nframes": 0,
}


class Connection:
    """Dask's client works on a thread of its own, and the caller stays free to cancel."""

    def __init__(self, loop: asyncio.AbstractEventLoop, address: str) -> None:
        self._loop, self.address = loop, address
        self.client: Any = None
        self._is_lost = False

    def open(self) -> None:
        """Dask has no time limit of its own for something that listens and says nothing."""

        async def join() -> None:
            self.client = Client(  # type: ignore[no-untyped-call]
                self.address,
                timeout=CONNECT_SECONDS,
                set_as_default=False,
                name="stratal",
                asynchronous=True,
            )
            await asyncio.wait_for(self.client, 1.5 * CONNECT_SECONDS)

        try:
            with warnings.catch_warnings(action="ignore"):  # a table of the libraries' versions
                self.start(join()).result()
        except Exception as error:  # whatever else listens there may answer anything
            secure = self.address.startswith(("tls", "wss"))
            remedy = "Dask's TLS settings" if secure else "that the scheduler is running"
            raise StratalError(
                f"No Dask scheduler answers at {self.address}; check the address and {remedy}."
            ) from error

    def close(self) -> None:
        async def leave() -> None:
            await self.client.close()

        wait([self.start(leave())], _CLOSE_SECONDS)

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

        if not self._is_lost:
            asked = self.start(ask())
            for _ in self._waiting([asked], progress):
                pass
            if not asked.cancelled() and not asked.exception():
                return dict(asked.result())
        self._is_lost = True  # so that tidying up does not wait for it again
        raise self.lost()

    def call(
        self, workers: Iterable[str], function: Callable[[], object], progress: Progress = SILENT
    ) -> dict[str, Any]:
        """What `function` returns or raises on each worker that answers, busy or not."""

        async def ask(worker: str) -> Any:
            return (await self.client.run(function, workers=[worker]))[worker]

        asked = {worker: self.start(ask(worker)) for worker in workers}
        for turn in self._waiting(list(asked.values()), progress):
            if turn % 5 == 0:  # Dask would go on dialling a worker that has died
                for worker in asked.keys() - self.workers(progress).keys():
                    asked[worker].cancel()
        answers = {k: f.exception() or f.result() for k, f in asked.items() if not f.cancelled()}
        return {k: answer for k, answer in answers.items() if not isinstance(answer, OSError)}

    def _waiting(self, asked: list[Future[Any]], progress: Progress) -> Iterator[int]:
        """Counts the turns until all is answered. What is not answered in time is cancelled."""
        deadline = time.monotonic() + ANSWER_SECONDS
        try:
            for turn in count(1):
                waiting = [future for future in asked if not future.done()]
                if not wait(waiting, POLL_SECONDS).not_done:
                    return
                progress.check()
                if time.monotonic() > deadline or self.client.status != "running":
                    return
                yield turn
        finally:
            for future in asked:
                future.cancel()


@contextmanager
def connect(address: str) -> Iterator[Connection]:
    """Dask's own configuration supplies any TLS certificates."""
    silence_dask()
    with dask.config.set(_SETTINGS), _event_loop() as loop:
        connection = Connection(loop, address)
        try:
            connection.open()
            yield connection
        finally:
            connection.close()


def silence_dask() -> None:
    """For good, since Dask also logs as the program ends. Failures come to us as exceptions."""
    for name in ("distributed", "distributed.client", "distributed.gc", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    logging.getLogger("asyncio").setLevel(logging.CRITICAL)


@contextmanager
def _event_loop() -> Iterator[asyncio.AbstractEventLoop]:
    """One on a thread of its own. Whatever still waits in it at the end is cancelled."""
    started: Future[asyncio.AbstractEventLoop] = Future()
    finished = asyncio.Event()

    async def serve() -> None:
        started.set_result(asyncio.get_running_loop())
        await finished.wait()

    thread = Thread(target=lambda: asyncio.run(serve()), name="stratal-dask", daemon=True)
    thread.start()
    try:
        yield started.result()
    finally:
        started.result().call_soon_threadsafe(finished.set)
        thread.join(_CLOSE_SECONDS)
