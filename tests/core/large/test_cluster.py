import os
import socket
from functools import partial

import psutil
import pytest
from distributed import LocalCluster
from support.tasks import linger, refuse, square, whereabouts

from stratal.core.large import cluster as opening
from stratal.core.large import dask_workers
from stratal.core.large.budget import SCHEDULER_BYTES, WORKER_BYTES
from stratal.core.large.cluster import open_workers
from stratal.core.large.local_cluster import share_out
from stratal.core.large.on_worker import Release, SharedPath
from stratal.core.survey import Cancelled, Progress, StratalError

pytest_plugins = ["support.cluster"]


def test_tasks_run_in_two_other_processes_with_a_core_each(cluster, tmp_path):
    with cluster.workers(shared=[tmp_path]) as workers:
        pids, threads = zip(*workers.run([whereabouts] * 6), strict=True)
        assert workers.slots == len(set(pids) - {os.getpid()}) == 2
        assert set(threads) == {1}
        assert 0 < workers.slots * (workers.task_bytes + WORKER_BYTES) < 3e9
    assert not list(tmp_path.iterdir())


def test_a_local_cluster_listens_on_loopback_alone(cluster):
    processes = psutil.Process(), *cluster.processes()
    sockets = [each for process in processes for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_failure_arrives_as_itself_once_the_other_tasks_have_stopped(cluster, tmp_path):
    flag = tmp_path / "running"
    with cluster.workers() as workers:
        with pytest.raises(StratalError, match=r"^This tile is bad; mend it\.$"):
            workers.run([partial(linger, flag), partial(refuse, flag)])
        assert not flag.exists()
        assert workers.run([partial(square, n) for n in range(9)]) == [n * n for n in range(9)]


def test_cancel_waits_for_the_running_task(cluster, tmp_path):
    flag = tmp_path / "running"
    with cluster.workers() as workers:
        for _ in range(3):  # and the workers stay usable
            with pytest.raises(Cancelled):
                workers.run([partial(linger, flag)], Progress(cancelled=flag.exists))
            assert not flag.exists()


def test_a_worker_with_another_stratal_takes_no_task(cluster, monkeypatch):
    with cluster.workers() as workers:
        monkeypatch.setattr(Release, "here", lambda: Release("0.0.1", ""))
        with pytest.raises(StratalError, match=r"install this one \(0\.0\.1\)"):
            workers.run([partial(square, 2)])


def test_a_worker_must_see_the_shared_paths(cluster, tmp_path, monkeypatch):
    unseen = SharedPath("survey.sgy", str(tmp_path / "absent"), 0)
    monkeypatch.setattr(dask_workers, "_shared_path", lambda *_: unseen)
    refusal = pytest.raises(StratalError, match=r"does not see the same survey\.sgy")
    with refusal, open_workers(cluster.address, 0, shared=[tmp_path]) as workers:
        workers.run([partial(square, 2)])


def test_a_worker_with_too_little_memory_is_named(cluster, monkeypatch):
    monkeypatch.setattr(dask_workers, "WORKER_BYTES", 10**10)
    with pytest.raises(StratalError, match="higher --memory-limit"), cluster.workers():
        pass


@pytest.mark.parametrize(
    ("lost", "sentence"), [("workers", "has gone"), ("scheduler", "has stopped answering")]
)
def test_a_run_does_not_wait_for_ever_for_what_is_lost(monkeypatch, lost, sentence):
    monkeypatch.setattr(dask_workers, "PATIENCE_SECONDS", 0.5)
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, memory_limit="4GB", **loopback
    ) as cluster:

        def lose(*_):
            if not losses:
                losses.append(cluster.scale(0) if lost == "workers" else cluster.close())

        losses, tasks = [], [partial(square, n, seconds=0.2) for n in range(50)]
        monkeypatch.setenv("STRATAL_THREADS", "1")  # or the worker would leave it set
        with pytest.raises(StratalError, match=sentence):
            run_on(cluster.scheduler_address, tasks, Progress(lose))


def run_on(address, tasks, progress):
    with open_workers(address, 0) as workers:
        return workers.run(tasks, progress)


@pytest.mark.parametrize("is_mute", [False, True])
def test_an_unreachable_scheduler_gives_one_sentence(monkeypatch, is_mute):
    monkeypatch.setattr(dask_workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if is_mute:
            held.listen()
        address = f"127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(StratalError, match="No Dask scheduler"), open_workers(address, 0):
            pass


@pytest.mark.parametrize("text", ["", "Local", "tcp://", "a:b", "a:0", "a:99999", "http://a:80"])
def test_a_malformed_address_is_refused(text):
    with pytest.raises(StratalError, match="not a scheduler's address"):
        opening.check_scheduler(text)


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setattr(opening, "find_spec", lambda name: None)
    with pytest.raises(StratalError, match="'cluster' extra"), open_workers("local", 10**10):
        pass


@pytest.mark.parametrize(
    ("memory", "cores", "count"), [(6e8, 8, 1), (2e9, 2, 2), (2.5e9, 8, 2), (64e9, 8, 8)]
)
def test_local_workers_fit_the_budget_and_share_the_cores(memory, cores, count):
    workers, task_bytes = share_out(int(memory), cores)
    assert workers == count
    assert 0.99 * memory < SCHEDULER_BYTES + workers * (WORKER_BYTES + task_bytes) <= memory


def test_a_budget_with_no_room_for_a_worker_is_refused():
    with pytest.raises(StratalError, match="no room for a worker"):
        share_out(WORKER_BYTES, 4)
