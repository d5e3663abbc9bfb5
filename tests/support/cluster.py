"""One real Dask cluster on loopback for the whole test run.

A test module gets the `cluster` fixture with `pytest_plugins = ["support.cluster"]`.
"""

import os
import time
from contextlib import contextmanager
from dataclasses import dataclass

import psutil
import pytest

from stratal.core.large.cluster import open_workers
from stratal.core.survey import Progress


@dataclass
class Cluster:
    """Two worker processes of one thread each. `address` is what `--scheduler` takes."""

    address: str

    @contextmanager
    def workers(self, task_bytes=None, shared=()):
        """Both workers, once any that was killed is back. A small `task_bytes` forces tiles."""
        self.processes()
        with open_workers(self.address, 0, shared=shared) as workers:
            workers.task_bytes = task_bytes or workers.task_bytes
            yield workers

    def processes(self):
        from distributed import Client

        deadline = time.monotonic() + 60
        with Client(self.address, set_as_default=False) as client:
            while len(pids := client.run(os.getpid, on_error="ignore")) < 2:
                assert time.monotonic() < deadline, "a worker did not come back"
                time.sleep(0.1)
        return [psutil.Process(pid) for pid in pids.values()]

    def killer(self, after=0.0, stage=None):
        """`killer.progress` kills a worker once the bar is past `after` (and within `stage`)."""
        victim = self.processes()[0]
        assert victim.ppid() == os.getpid()
        return Killer(victim, after, stage)


@dataclass
class Killer:
    victim: psutil.Process
    after: float
    stage: str | None
    killed: bool = False

    @property
    def progress(self):
        return Progress(self._report)

    def _report(self, stage, fraction):
        if not self.killed and self.after < fraction < 1 and self.stage in (None, stage):
            self.victim.kill()
            self.killed = True


@pytest.fixture(scope="session")
def cluster():
    from stratal.core.large.local_cluster import local_cluster

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STRATAL_THREADS", "2")
        with local_cluster(3_000_000_000) as (address, _):
            patch.undo()
            yield Cluster(address)
