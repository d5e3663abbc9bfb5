import threading

import pytest
from support.window import PATIENCE, wait_until

from stratal.app.model.jobs import Jobs, Scope
from stratal.core.survey import StratalError


@pytest.fixture
def jobs(qapp, qtbot):
    jobs = Jobs()
    yield jobs
    jobs.close()
    assert jobs.threads_at_work == 0


def until_stopped(job):
    assert job.stop.wait(PATIENCE)
    return "too late"


def test_work_runs_off_the_main_thread_and_reports_on_it(jobs):
    seen = []
    jobs.start(
        "a", "A", lambda _: threading.get_ident(), lambda t: seen.extend([t, threading.get_ident()])
    )
    wait_until(lambda: jobs.idle)
    assert seen[0] != seen[1] == threading.get_ident()


def test_a_newer_job_supersedes_an_older_one_whose_result_is_dropped(jobs, qapp):
    heard = []
    jobs.start("a", "A", until_stopped, heard.append, abandoned=lambda: heard.append("abandoned"))
    jobs.start("a", "A", lambda _: "newer", heard.append)
    wait_until(lambda: jobs.idle and jobs.threads_at_work == 0)
    qapp.processEvents()
    assert heard == ["newer"]


def test_cancel_abandons_at_once_without_waiting_for_the_thread(jobs, qapp):
    heard, release = [], threading.Event()
    jobs.start(
        "a", "A", lambda _: release.wait(PATIENCE), heard.append, abandoned=lambda: heard.append(0)
    )
    jobs.cancel_shown()
    assert (heard, jobs.idle, jobs.threads_at_work) == ([0], True, 1)
    release.set()
    wait_until(lambda: jobs.threads_at_work == 0)
    qapp.processEvents()
    assert heard == [0]


def test_a_flood_of_previews_is_thinned_and_ends_with_the_newest(jobs):
    def flood(job):
        for n in range(1000):
            job.preview(n)
        flooded.set()
        until_stopped(job)

    previews, flooded = [], threading.Event()
    jobs.start("a", "A", flood, previewed=previews.append)
    assert flooded.wait(PATIENCE)
    wait_until(lambda: 999 in previews)
    assert previews == [999]


def test_refresh_finishes_the_running_request_and_then_only_the_newest(jobs):
    drawn = []
    for n in range(20):
        jobs.refresh("view", lambda n=n: n, drawn.append)
    wait_until(lambda: jobs.idle)
    assert drawn == [0, 19]


def test_only_a_job_of_the_window_outlives_its_survey(jobs):
    jobs.start("solve", "Solve", until_stopped)
    jobs.start("export", "Export", until_stopped, scope=Scope.WINDOW)
    jobs.cancel_within(Scope.SURVEY)
    assert [job.key for job in jobs.shown] == ["export"]


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (StratalError("It is bad; mend it."), "It is bad; mend it."),
        (MemoryError(), "not enough memory"),
        (ValueError("two\nlines"), "ValueError: two lines"),
    ],
)
def test_a_failure_is_one_sentence(jobs, error, words):
    def fail(_):
        raise error

    said = []
    jobs.failed.connect(said.append)
    jobs.start("a", "A", fail)
    wait_until(lambda: said)
    assert words in said[0]
    assert "\n" not in said[0]
