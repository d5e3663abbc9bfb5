import threading

import pytest

from stratal.core import Cancelled, Progress, StratalError
from stratal.core.survey import map_blocks


def test_blocks_cover_the_range_in_order_and_fill_their_share_of_the_bar():
    seen = []
    progress = Progress(lambda *update: seen.append(update)).part(0.5, 1, "Adding")
    assert map_blocks(lambda *block: block, 7, 4, progress) == [(0, 4), (4, 7)]
    assert seen == [("Adding", 0.75), ("Adding", 1.0)]


def test_blocks_run_on_several_threads_at_once(monkeypatch):
    monkeypatch.setenv("STRATAL_THREADS", "3")
    together = threading.Barrier(3, timeout=20)
    assert sorted(map_blocks(lambda *_: together.wait(), 3, 1)) == [0, 1, 2]


def test_cancelling_stops_the_blocks_and_leaves_no_thread(monkeypatch):
    monkeypatch.setenv("STRATAL_THREADS", "2")
    done, threads = [], threading.active_count()
    with pytest.raises(Cancelled):
        map_blocks(lambda a, _: done.append(a), 1000, 1, Progress(cancelled=lambda: len(done) > 4))
    assert len(done) < 10
    assert threading.active_count() == threads


def test_bad_thread_count_is_named(monkeypatch):
    monkeypatch.setenv("STRATAL_THREADS", "many")
    with pytest.raises(StratalError, match="STRATAL_THREADS is 'many'"):
        map_blocks(lambda *_: None, 2, 1)
