"""How quickly the real window answers an edit, timed from the release of the mouse button.

    xvfb-run -a -s "-screen 0 1600x1000x24" python benchmarks/live.py f3.sgy

It drives the window as the tests do, and so needs the `test` extra. Each time is the median of
the rounds, and each stall the longest.
"""

import argparse
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QEvent, QEventLoop, QObject, QTimer

from stratal.app.launch import keep_responsive
from stratal.app.model.flattening import FLATTEN
from stratal.app.model.warm_up import warm_up
from stratal.app.panels.status import StatusBar

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.editing import click, drag
from support.window import User, start_application

STEPS = 60


class Watch(QObject):
    """Notes what the section has painted, and every wait of the event loop."""

    def __init__(self, window):
        super().__init__()
        self.window = window
        self.painted = []  # (when, strata, title), at the first turn of the loop after a paint
        self.released = 0.0
        self.stalls, self.frames = defaultdict(float), [0.0]
        self._job, self._last, self._in_2d, self._in_3d = "", time.perf_counter(), False, False
        # The main thread's own CPU time in a turn, which other programs do not add to.
        self.work, self._worked = defaultdict(float), time.thread_time()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._beat)
        self._timer.start(2)
        for widget in (window.section.canvas.viewport(), window.scene.canvas):
            widget.installEventFilter(self)

    def eventFilter(self, watched, event):  # noqa: N802
        if event.type() == QEvent.Type.Paint:
            self._in_3d |= watched is self.window.scene.canvas
            if watched is not self.window.scene.canvas and self.window.section.snapshot:
                self._in_2d = self.window.section.snapshot.strata, self.window.section.path.title
        elif event.type() == QEvent.Type.MouseButtonRelease:
            self.released = time.perf_counter()
        return False

    @contextmanager
    def during(self, job):
        self._job, self._last, self._worked = job, time.perf_counter(), time.thread_time()
        yield
        self._job = ""

    def shown(self, wanted):
        """Wait until the section has painted what is wanted, and say when that was."""
        wait(lambda: any(wanted(*frame[1:]) for frame in self.painted))
        return next(frame[0] for frame in self.painted if wanted(*frame[1:]))

    def _beat(self):
        now, worked = time.perf_counter(), time.thread_time()
        if self._in_3d:
            self.frames.append(now - self._last)
        elif self._job:
            self.stalls[self._job] = max(self.stalls[self._job], now - self._last)
            self.work[self._job] = max(self.work[self._job], worked - self._worked)
        if self._in_2d:
            self.painted.append((now, *self._in_2d))
        self._last, self._in_2d, self._in_3d = now, False, False
        self._worked = worked


def wait(condition):
    """Run Qt's own event loop, as the program does, until something is so."""
    loop, timer = QEventLoop(), QTimer()
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start(1)
    if not condition():
        loop.exec()


def rest(user):
    """Wait until nothing at all is going on."""
    jobs, pacer = user.model.jobs, user.window.scene.pacer
    for _ in range(2):
        end = time.perf_counter() + 0.1
        wait(lambda end=end: time.perf_counter() > end)
        wait(lambda: jobs.idle and not jobs.threads_at_work and not pacer.pending)


def answer(user, watch, act):
    """Seconds from the release of the button to other horizons on screen, and to the last."""
    model, before = user.model, user.model.solutions.strata
    watch.painted.clear()
    began = time.perf_counter()
    act()
    began = max(began, watch.released)
    first = watch.shown(lambda strata, _: strata is not before)
    wait(lambda: not model.jobs.is_running(FLATTEN))
    last = watch.shown(lambda strata, _: strata is model.solutions.tracking.strata)
    rest(user)
    return first - began, last - began


def frame_rate(user, watch, more):
    """Sections painted in a second, while X or Z is pressed as soon as the last one shows."""
    began, steps = time.perf_counter(), 0
    while more(steps):
        watch.painted.clear()
        user.press("XZ"[steps // 20 % 2])
        watch.shown(lambda _, title: title == user.model.view.section.title)
        steps += 1
    return steps / (time.perf_counter() - began)


def one_round(user, watch, n, figures):
    """Flatten afresh, and then make each kind of edit."""
    model, jobs = user.model, user.model.jobs
    _, nx, nz = model.survey.geometry.shape
    model.open(model.survey)
    rest(user)
    with watch.during("flatten"):
        figures["full"].append(answer(user, watch, lambda: user.press("F5"))[1])

    def paint(place):
        user.press("B")
        drag(user, (place * nx + n, 0.3 * nz), (place * nx + n + 20, 0.9 * nz))

    user.press("T")
    click(user, 0.3 * nx, 0.5 * nz)
    rest(user)
    age = model.solutions.strata.age_at(model.project.settings.value.ties[0].points[0])
    level = model.solutions.strata.samples(model.view.section.i[0], round(0.6 * nx), age)[0]
    with watch.during("edit"):
        figures["tie"].append(answer(user, watch, lambda: click(user, 0.6 * nx, level + 4)))
        figures["stroke"].append(answer(user, watch, lambda: paint(0.7)))
        earlier = model.solutions.strata
        user.press("D")
        figures["seed"].append(answer(user, watch, lambda: click(user, 0.4 * nx, 0.5 * nz)))
        figures["undo"].append(answer(user, watch, lambda: user.press("Ctrl+Z"))[1])
    assert model.solutions.strata is earlier
    figures["idle rate"].append(frame_rate(user, watch, lambda steps: steps < STEPS))
    rest(user)
    with watch.during("edit and step"):
        paint(0.2)
        figures["busy rate"].append(frame_rate(user, watch, lambda _: jobs.is_running(FLATTEN)))
    rest(user)
    paint(0.5)
    due = time.perf_counter() + (0.2 + 0.25 * (n % 3)) * figures["stroke"][-1][1]
    wait(lambda: time.perf_counter() > due)
    user.click(user.find(StatusBar).cancel)
    wait(lambda: not jobs.threads_at_work)
    figures["cancel"].append(time.perf_counter() - due)
    rest(user)


def report(figures, watch):
    """Print each figure beside its target."""
    middle = {name: np.median(values, axis=0) for name, values in figures.items()}
    full = middle["full"]
    print(f"{'full solve, to the screen':34}{full:6.2f} s")
    for edit in ("stroke", "tie", "seed"):
        for stage, seconds, target in zip(
            ("first horizons", "refined"), middle[edit], ("1 s and 0.1", "0.5"), strict=True
        ):
            name = f"{edit}: {stage}"
            print(f"{name:34}{seconds:6.2f} s, {seconds / full:.2f} of it (target {target})")
    print(f"{'undo':34}{middle['undo']:6.2f} s")
    print(f"{'stepping':34}{middle['idle rate']:6.0f} frames a second (target 30)")
    print(f"{'stepping during a solve':34}{middle['busy rate']:6.0f} frames a second")
    print(
        f"{'Cancel, until no thread works':34}{max(figures['cancel']):6.2f} s at most (target 0.5)"
    )
    for job, seconds in watch.stalls.items():
        work = f"{1000 * watch.work[job]:.0f} ms of CPU at most"
        print(f"{'longest stall: ' + job:34}{1000 * seconds:6.0f} ms (target 100); {work}")
    print(f"{'longest turn with a 3-D frame':34}{1000 * max(watch.frames):6.0f} ms")


def main():
    """Open the survey, and run the rounds."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("survey", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    application = start_application()
    with tempfile.TemporaryDirectory() as folder:
        user = User(Path(folder) / "preferences.ini", (1560, 940))
        keep_responsive()
        watch, figures = Watch(user.window), defaultdict(list)
        warm_up(user.model.jobs)
        rest(user)
        user.controllers.loader.ask = None
        with watch.during("open"):
            user.controllers.loader.open(arguments.survey)
            rest(user)
        for n in range(arguments.rounds):
            one_round(user, watch, n, figures)
        report(figures, watch)
        user.leave()
    application.quit()


if __name__ == "__main__":
    main()
