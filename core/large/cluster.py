"""Where the tasks of a large run go: this process, processes beside it, or a Dask cluster."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from ..survey import StratalError
from .workers import Workers

LOCAL = "local"

_ADDRESS = re.compile(r"((tcp|tls|ws|wss)://)?(\[[0-9a-fA-F:.]+\]|[\w.-]+):(?P<port>[0-9]{1,5})")


@contextmanager
def open_workers(
    scheduler: str | None, memory: int, *, shared: Sequence[Path] = ()
) -> Iterator[Workers]:
    """This process for None, new processes for "local", or the cluster at a scheduler's address.

    `memory` is the bytes that tasks may use on this machine; a cluster elsewhere has limits of its
    own. Every worker must see the `shared` files, and the same contents in the `shared` folders,
    which must be writable. Paths inside tasks must be absolute.
    """
    if scheduler is None:
        yield Workers(memory)
        return
    check_scheduler(scheduler)

    from .dask_workers import connect
    from .local_cluster import local_cluster

    if scheduler == LOCAL:
        with (
            local_cluster(memory) as (address, task_bytes),
            connect(address, shared, task_bytes) as workers,
        ):
            yield workers
    else:
        with connect(scheduler, shared) as workers:
            yield workers


def check_scheduler(scheduler: str) -> None:
    """Refuse what could never work, without connecting to anything."""
    found = _ADDRESS.fullmatch(scheduler)
    if scheduler != LOCAL and not (found and 0 < int(found["port"]) < 2**16):
        raise StratalError(
            f"{scheduler!r} is not a scheduler's address; give one like tcp://HOST:8786, or local."
        )
    if not find_spec("distributed"):
        raise StratalError(
            "--scheduler needs Dask, which is not installed; "
            "install Stratal with its 'cluster' extra, or leave the option out."
        )
