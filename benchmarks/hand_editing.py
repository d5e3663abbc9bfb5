"""Take an automatic horizon to 95% of an interpreter's picks with the mouse, in the real window.

    xvfb-run -a -s "-screen 0 1600x1000x24" python benchmarks/hand_editing.py line
    xvfb-run -a -s "-screen 0 1600x1000x24" python benchmarks/hand_editing.py cube

`line` is IBM-9 on F3 inline 628, and `cube` is `deep` in the F3 cube; a pick is met within 3
samples. The simulated person sees the seismic and the target, and mends the worst stretch first,
with a hand that strays by 2 pixels (rms) in a window of 1366 by 768. `cube` then times each kind of
edit. It needs STRATAL_TEST_DATA and the `test` extra.
"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtWidgets import QAbstractSpinBox
from scipy import ndimage

from stratal.app.launch import keep_responsive
from stratal.app.model.sections import Plane
from stratal.app.panels.horizons.commands import Horizons
from stratal.app.views.plot_items import Curves
from stratal.core import Volume

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.cases import f3, field
from support.window import User, start_application

GOAL, TOLERANCE = 95, 3  # percent, and samples
TREMOR, EVENT_SPACING, LONGEST_STROKE = 2.0, 8, 400  # pixels
BRIDGED = 25  # traces between two wrong stretches that one stroke takes together
LEAST_SCALE = 2.2  # pixels to a sample, below which the person zooms in
MOST_STROKES = 60


class Person:
    """Works towards a `target` map in samples, and counts the `gestures` by kind."""

    def __init__(self, user, target, seed):
        self.user, self.target, self.random = user, target, np.random.default_rng(seed)
        self.section, self.volume = user.window.section, user.model.survey.samples
        self.panel = user.find(Horizons).editing.draw_panel
        self.gestures, self.delays = Counter(), []

    @property
    def wrong(self):
        """Where the target has a pick that the horizon does not meet."""
        samples = self.volume.geometry.z.index(self.user.controllers.kept.selected.z)
        return np.isfinite(self.target) & ~(np.abs(samples - self.target) <= TOLERANCE)

    @property
    def score(self):
        """In percent."""
        return 100 * (1 - self.wrong.sum() / np.isfinite(self.target).sum())

    def lines(self):
        """The plane and the index of each line that the target was picked on."""
        for plane in (Plane.INLINE, Plane.CROSSLINE):
            picks = np.isfinite(self.target).sum(axis=1 - plane)
            yield from ((plane, int(n)) for n in np.flatnonzero(picks > 20))

    def keep(self):
        """Click where the target is brightest on its first line, with the default settings."""
        self.go_to(*next(self.lines()))
        self.section.fit()
        path = self.section.path
        picks = self.target[path.i, path.x]
        columns = np.flatnonzero(np.isfinite(picks))
        amplitudes = self.volume.data[path.i[columns], path.x[columns], picks[columns].astype(int)]
        column = columns[ndimage.uniform_filter1d(amplitudes, 31).argmax()]
        self.user.press("K")
        self.user.click(self.section.canvas, self.place(column, picks[column]))
        self.user.settle()
        if not self.panel.snap.isChecked():  # as the last hand left it
            self.panel.snap.click()
        self.gestures.clear()

    def finish(self):
        """Fill the gaps, and then redraw stretches until the goal is met."""
        self.press("W", "keys and boxes")
        self.press("Shift+W", "track into the gaps")
        print(f"tracked into the gaps: {self.score:.1f}%")
        while self.score < GOAL and self.gestures["strokes"] < MOST_STROKES:
            _, plane, line, columns = max(self.stretches(), key=lambda each: each[0])
            self.go_to(plane, line)
            self.redraw(columns)
            how = "snapped" if self.panel.snap.isChecked() else "free"
            print(f"{self.section.path.title}, {columns.size} traces, {how}: {self.score:.1f}%")

    def stretches(self):
        """How many picks are wrong in each stretch, its line, and its traces on that line."""
        wrong = self.wrong
        for plane, line in self.lines():
            on_line = wrong.take(line, plane)
            groups, count = ndimage.label(ndimage.maximum_filter1d(on_line, BRIDGED))
            for group in range(1, count + 1):
                at = np.flatnonzero(on_line & (groups == group))
                yield (
                    at.size,
                    plane,
                    line,
                    np.arange(max(at[0] - 2, 0), min(at[-1] + 3, on_line.size)),
                )

    def redraw(self, columns):
        """One stroke, or as much of it as a hand makes; snapped if the target is on a peak."""
        path = self.section.path
        picks = self.target[path.i, path.x]
        columns = columns[np.isfinite(picks[columns])]
        columns = self.look_at(columns, picks[columns])
        places = np.array([(p.x(), p.y()) for p in map(self.place, columns, picks[columns])])
        length = np.r_[0, np.hypot(*np.diff(places, axis=0).T).cumsum()]
        end = min(length[-1], LONGEST_STROKE)
        steps = np.linspace(0, end, 2 + int(end / EVENT_SPACING))
        tremor = ndimage.gaussian_filter1d(self.random.normal(size=(2, 500)), 2)
        tremor = TREMOR / tremor.std() * tremor[:, 100 : 100 + steps.size]
        stroke = [np.interp(steps, length, along) for along in places.T] + tremor
        box = self.section.box.sceneBoundingRect().adjusted(1, 1, -1, -1)
        stroke = np.clip(stroke.T, (box.left(), box.top()), (box.right(), box.bottom()))
        if self.is_on_peak(columns[length <= end]) != self.panel.snap.isChecked():
            self.user.click(self.panel.snap)
            self.gestures["keys and boxes"] += 1
        points = [QPointF(*point) for point in stroke]
        self.delays.append(
            delay(
                self.user,
                lambda start: self.user.drag(
                    self.section.canvas, *points, steps=1, meanwhile=start
                ),
            )
        )
        self.gestures["strokes"] += 1

    def look_at(self, columns, samples):
        """Zoom with the wheel on a stretch if it is too small or mostly out of view; what shows."""

        def seen():
            box = self.section.box.sceneBoundingRect()
            return np.array([box.contains(place) for place in map(self.place, columns, samples)])

        def is_small():
            return self.place(0, 1).y() - self.place(0, 0).y() < LEAST_SCALE

        if seen().mean() < 0.5:
            self.press("Home", "zooms")
        self.gestures["zooms"] += is_small()
        middle = self.place(columns[columns.size // 2], samples[columns.size // 2])
        while is_small():
            self.user.wheel(self.section.canvas, middle, 1)
        return columns[seen()]

    def is_on_peak(self, columns):
        """Whether most of the target lies within two samples of the strongest peak near it."""
        i, x = self.section.path.i[columns], self.section.path.x[columns]
        near = np.rint(self.target[i, x]).astype(int)[:, None] + np.arange(-6, 7)
        waves = self.volume.data[
            i[:, None], x[:, None], near.clip(0, self.volume.data.shape[2] - 1)
        ]
        return bool(np.mean(np.abs(waves.argmax(axis=1) - 6) <= 2) > 0.8)

    def go_to(self, plane, line):
        """Turn the section, and type the line's number."""
        view, geometry = self.user.model.view, self.volume.geometry
        number = float((geometry.inlines, geometry.crosslines)[plane].value(line))
        if (view.direction, view.position[plane]) != (plane, number):
            self.user.press("IC"[plane])
            box = self.section.slider.findChild(QAbstractSpinBox)
            self.user.enter(box, f"{number:g}")
            box.clearFocus()
            self.gestures["changes of line"] += 1
        self.user.settle()

    def press(self, keys, kind):
        """Count a key as a gesture of some kind."""
        self.user.press(keys)
        self.user.settle()
        self.gestures[kind] += 1

    def place(self, column, sample):
        """The position on the section's canvas."""
        z = float(self.volume.geometry.z.value(sample))
        return self.section.position_of(float(self.section.path.axis.value(column)), z)

    def save_pictures(self, folder, name):
        """The window on each of the target's lines, with the target in green."""
        target = Curves(self.section.plot, 1)
        target.setZValue(9)
        for plane, line in self.lines():
            self.go_to(plane, line)
            self.section.fit()
            z = self.volume.geometry.z.value(self.target.take(line, plane))
            target.show([("#00ff00", self.section.path.axis.values, z)])
            self.user.window.grab().save(str(folder / f"{name}-{plane.name.lower()}-{line}.png"))
        target.show([])


def delay(user, act, what=lambda section: section.snapshot.picks[-1].z):
    """Wall and CPU seconds until the section has painted a change. `act` may restart the clocks."""
    section, clocks = user.window.section, []

    def start():
        clocks[:] = time.perf_counter(), time.process_time()

    before = what(section)
    start()
    act(start)
    user.wait_until(lambda: what(section) is not before or user.model.jobs.idle)
    section.canvas.viewport().repaint()
    took = time.perf_counter() - clocks[0], time.process_time() - clocks[1]
    user.settle()
    return took


def time_edits(user, person):
    """With all three views on show, against stepping the section."""
    window, geometry, editing = user.window, person.volume.geometry, user.find(Horizons).editing

    def show(name, act, **options):
        wall, cpu = delay(user, act, **options)
        times[name] = cpu
        steps = cpu / times["step"]
        print(f"{name:30} {1000 * wall:5.0f} ms, CPU {1000 * cpu:5.0f} ms: {steps:.1f} steps")

    def stroke(start):
        z = geometry.z.index(user.controllers.kept.selected.z[100])
        places = (person.place(x, z[x] + 5) for x in range(100, 201, 10))
        user.drag(window.section.canvas, *places, steps=1, meanwhile=start)

    times = {}
    user.press("M")
    person.go_to(Plane.INLINE, 99)
    show("step", lambda _: user.press("X"), what=lambda section: section.path)
    show("draw 100 traces", stroke)
    user.press("Q")
    corners = ((50, 50), (50, 200), (200, 200), (200, 50))
    places = ((geometry.crosslines.value(x), geometry.inlines.value(i)) for i, x in corners)
    user.drag(window.map.canvas, *(window.map.position_of(*place) for place in places))
    for command in ("Track picks", "Move picks up", "Smooth picks", "Erase picks"):
        show(f"{command}, 150 x 150", lambda _, text=command: window.commands[text].trigger())
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    user.press("W")
    user.click(editing.draw_panel.steer)
    user.settle()
    show("draw while steering", stroke)
    show("its neighbours first move", stroke, what=lambda section: section.snapshot.strata)
    user.press("K")
    user.click(user.find(Horizons).keep_panel.several)
    show(
        "preview of a new horizon",
        lambda _: user.click(window.section.canvas, person.place(300, 100)),
    )


def case(name):
    """The volume, and the target's samples (inline, crossline)."""
    if name == "line":
        line = next(line for line in field.lines() if line.name == "f3-inline-628")
        return Volume.from_array(line.amplitude), line.horizons[list(line.names).index("IBM-9")][
            None
        ]
    volume = Volume.from_array(f3.amplitude())
    _, i, x, samples = next(picks for picks in f3.picks() if picks[0] == "deep")
    target = np.full(volume.live.shape, np.nan)
    target[i, x] = samples
    return volume, target


def main():
    """Each seed is another hand, which starts from the same automatic horizon."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("case", choices=["line", "cube"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--pictures", type=Path, help="a folder for screenshots")
    arguments = parser.parse_args()
    application, (volume, target) = start_application(), case(arguments.case)
    keep_responsive()
    with tempfile.TemporaryDirectory() as folder:
        user = User(Path(folder) / "preferences.ini")
        user.show(volume)
        user.flatten()
        if not volume.geometry.is_line:
            user.hover(user.window.section.canvas)
            user.press("M")
        for seed in range(arguments.seeds):
            user.model.project.history.setIndex(0)
            person = Person(user, target, seed)
            person.keep()
            print(f"\nhand {seed}; kept with one click: {person.score:.1f}%")
            person.finish()
            counts = ", ".join(f"{kind} {count}" for kind, count in person.gestures.items())
            wall, cpu = 1000 * np.median(person.delays, axis=0)
            print(f"{person.score:.1f}% after {person.gestures.total()} gestures: {counts}")
            print(f"a stroke shows after {wall:.0f} ms, CPU {cpu:.0f} ms (medians)", flush=True)
        if arguments.pictures:
            person.save_pictures(arguments.pictures, arguments.case)
        if not volume.geometry.is_line:
            time_edits(user, person)
        if arguments.pictures:
            user.window.grab().save(str(arguments.pictures / f"{arguments.case}.png"))
        user.leave()
    application.quit()


if __name__ == "__main__":
    main()
