"""An impatient interpreter, who does things at random and seldom waits.

STRATAL_SOAK_STEPS and STRATAL_SOAK_SEED ask for a longer run, or another. The seed fixes the
gestures and the machine fixes how they meet the jobs, so every check holds for any interleaving.
"""

import gc
import os
import random
import time

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtWidgets import QApplication, QMessageBox
from support.editing import CTRL
from support.layers import layered
from support.window import PLAIN, choosing, python_threads

from stratal.app.model.flattening import FLATTEN, MOST_RECENT
from stratal.app.model.sections import Plane
from stratal.app.model.survey import Survey
from stratal.app.panels.flatten import FlattenPanel
from stratal.app.panels.horizons.commands import Horizons
from stratal.core.flatten.tracking import Tracking, track_horizons
from stratal.core.io.segy.write import write_segy

STEPS = int(os.environ.get("STRATAL_SOAK_STEPS", 100))
SEED = int(os.environ.get("STRATAL_SOAK_SEED", 0))
CHECKED_EVERY = 15
SHARES = (0.3, 0.4, 0.5, 0.6, 0.7)  # of a canvas; so few that nodes are met again
Button = QMessageBox.StandardButton


class Interpreter:
    """`excused` is true while the horizons may lag: after Cancel, or with Live off."""

    def __init__(self, user, folder):
        self.user, self.window, self.document = user, user.window, user.document
        self.panel = user.window.feature(FlattenPanel)
        self.random = random.Random(SEED)
        self.project = folder / "work.stratal"
        self.surveys = [folder / "a.sgy", folder / "b.sgy"]
        for path, shape in zip(self.surveys, [(12, 28), (16, 20)], strict=True):
            write_segy(path, layered(shape, throw=7, noise=0.1).volume)
        self.excused = False
        self.failures = []
        self.document.jobs.failed.connect(self.failures.append)
        self.window.flattener.live_changed.connect(self.live_changed)

    def step(self):
        habits = {
            self.gesture: 10,
            self.tie: 2,
            self.undo_or_redo: 5,
            self.move: 3,
            self.switch_domain: 2,
            self.change_method: 2,
            self.flatten: 1,
            self.cancel: 1,
            self.switch_live: 1,
            self.remove_horizon: 1,
            self.save: 1,
            self.reopen: 1,
            self.open_another: 0.5,
        }
        [habit] = self.random.choices(list(habits), list(habits.values()))
        print(habit.__name__)
        with choosing(self.project):
            habit()
        until = time.monotonic() + self.random.choice([0, 0, 0, 0.01, 0.05])
        self.user.wait_until(lambda: time.monotonic() >= until)

    def gesture(self):
        """With the brush, the eraser, or the stick, seed, tie or keep tool."""
        choice, window = self.random.choice, self.window
        self.user.press(choice("BESDTK"))
        canvas = choice([window.section, window.section, window.map, window.scene]).canvas
        for _ in range(choice([1, 1, 2])):
            self.user.drag(
                canvas,
                *(self.place_on(canvas) for _ in range(choice([1, 1, 2, 3]))),
                modifiers=choice([PLAIN, PLAIN, PLAIN, CTRL]),
                steps=2,
                meanwhile=choice([None] * 6 + [self.undo_or_redo, self.move, self.switch_domain]),
            )

    def tie(self):
        """A whole one, since a lone point ties nothing."""
        canvas = self.window.section.canvas
        self.user.press("T")
        for _ in range(2):
            self.user.click(canvas, self.place_on(canvas))

    def place_on(self, canvas):
        across, down = self.random.choices(SHARES, k=2)
        return QPointF(across * canvas.width(), down * canvas.height())

    def undo_or_redo(self):
        keys = self.random.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y"])
        for _ in range(self.random.randint(1, 3)):
            self.user.press(keys)

    def move(self):
        self.user.press(self.random.choice(["X", "Z", "Shift+X", "Shift+Z", "I", "C"]))
        self.document.step(Plane.LEVEL, self.random.choice([-200, -5, 0, 0, 5, 200]))

    def switch_domain(self):
        horizons, keys = self.window.feature(Horizons), self.random.choice(["F", "F", "H", None])
        if keys:
            self.user.press(keys)
        elif kept := horizons.kept.selected:
            horizons.keeper.flatten_on(kept.key)

    def change_method(self):
        method = self.panel.method
        row = self.random.choice([0, 0, 0, *range(method.count()), None])
        if row is None:
            self.panel.detect.click()
        else:
            self.user.choose(method, method.itemText(row))

    def flatten(self):
        self.user.press("F5")

    def cancel(self):
        self.excused |= self.document.jobs.is_running(FLATTEN)
        self.user.press("Ctrl+.")

    def switch_live(self):
        self.user.press("L")

    def remove_horizon(self):
        kept = self.window.feature(Horizons).kept
        if kept.selected:
            kept.remove(kept.selected)

    def save(self):
        self.user.press("Ctrl+S")

    def reopen(self):
        if self.project.exists():
            self.user.open(self.project)

    def open_another(self):
        self.user.open(self.random.choice(self.surveys))

    def answer(self):
        return self.random.choice([Button.Save, Button.Discard, Button.Discard, Button.Cancel])

    def live_changed(self):
        self.excused = not self.window.flattener.live

    def check(self):
        """Once all is quiet, every view shows the horizons of the present edits."""
        user, window, document = self.user, self.window, self.document
        user.settle()
        assert [each for each in self.failures if "outside the record" not in each] == []
        if document.tracking is None or "flatten again" in self.panel.state.text():
            assert document.tracking is None or self.excused
            user.flatten()
        if not window.flattener.live:
            self.switch_live()
        self.excused = False
        user.settle()
        volume = document.survey.volume
        weights = document.marking.weights(volume.geometry) if document.marking else None
        expected = track_horizons(volume, document.settings, weights=weights).strata
        np.testing.assert_array_equal(document.strata.depths, expected.depths)
        assert document.strata.ages == expected.ages
        assert document.snapshot.strata is document.tracking.strata
        for view in (window.section, window.map, window.scene):
            assert view.snapshot is document.snapshot
        for plane in Plane:
            assert document.snapshot.axis(plane).covers(document.position[plane])


def alive(kind):
    gc.collect()
    return sum(type(each) is kind for each in gc.get_objects())


def test_hasty_work_ends_in_the_horizons_of_its_edits_and_leaks_nothing(
    user, tmp_path, monkeypatch
):
    interpreter, threads = Interpreter(user, tmp_path), python_threads()
    trackings, surveys = alive(Tracking), alive(Survey)
    monkeypatch.setattr(QMessageBox, "exec", interpreter.answer)
    interpreter.open_another()
    user.settle()
    interpreter.flatten()
    for step in range(1, STEPS + 1):
        interpreter.step()
        if step % CHECKED_EVERY == 0 or step == STEPS:
            interpreter.check()
            user.wait_until(lambda: user.document.jobs.threads_at_work == 0)
            assert python_threads() <= threads
            QApplication.processEvents()  # the results of dropped jobs
            assert alive(Tracking) <= trackings + MOST_RECENT
            assert alive(Survey) <= surveys + 1
