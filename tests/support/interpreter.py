"""An impatient interpreter, who does things at random and seldom waits."""

import random
import time

from PyQt6.QtCore import QPointF
from PyQt6.QtWidgets import QMessageBox

from stratal.app.model.datasets import BrowsedDataset
from stratal.app.model.flattening import FLATTEN
from stratal.app.model.large.budget import MemoryBudget
from stratal.app.model.large.region import Region
from stratal.app.model.sections import Plane
from stratal.app.panels.editing.review import PlacesToCheck
from stratal.app.panels.flatten import FlattenPanel
from stratal.app.panels.horizons.commands import Horizons
from stratal.core.io.segy.write import write_segy

from .editing import CTRL
from .large import large
from .layers import layered
from .wells import wells_through
from .window import PLAIN, choosing

SHARES = (0.3, 0.4, 0.5, 0.6, 0.7)  # of a canvas; so few that nodes are met again
SHAPES = {"a.sgy": (12, 28), "b.sgy": (16, 20), "large.sgy": (36, 48)}
BUDGET = MemoryBudget(12_000_000)  # the last is browsed, and does not all fit
ASKS = ("Rename", "Colour…", "Export…")
Button = QMessageBox.StandardButton


class Interpreter:
    """`excused` is true while the horizons may lag: after Cancel, or with Live off."""

    def __init__(self, user, folder, seed):
        self.user, self.window, self.model = user, user.window, user.model
        self.panel = user.find(FlattenPanel)
        self.random = random.Random(seed)
        self.project = folder / "work.stratal"
        self.horizons, self.large = user.find(Horizons), large(user)
        self.review = user.find(PlacesToCheck).review
        self.volumes = {
            folder / name: layered(shape, throw=7, noise=0.1).volume
            for name, shape in SHAPES.items()
        }
        for path, volume in self.volumes.items():
            write_segy(path, volume)
        self.model.set_budget(BUDGET)
        self.excused = False
        self.failures, self.done = [], []
        self.model.jobs.failed.connect(self.failures.append)
        self.user.controllers.flattener.live_changed.connect(self.live_changed)

    def step(self):
        habits = {
            self.gesture: 10,
            self.tie: 2,
            self.check_place: 3,
            self.undo_or_redo: 5,
            self.move: 3,
            self.switch_domain: 2,
            self.change_method: 2,
            self.flatten: 1,
            self.cancel: 1,
            self.switch_live: 1,
            self.keep: 1,
            self.command_horizon: 3,
            self.steer: 1,
            self.declare_unconformity: 1,
            self.draw_picks: 2,
            self.edit_selection: 2,
            self.keep_through_clicks: 1,
            self.change_map: 1,
            self.settle_fault: 2,
            self.mix_volumes: 1,
            self.work_with_wells: 1.5,
            self.save: 1,
            self.reopen: 1,
            self.open_another: 0.5,
        }
        if self.large.regions.whole:
            habits[self.change_region] = (
                12 if isinstance(self.model.survey, BrowsedDataset) else 1.5
            )
            habits[self.leave_region] = 0.5
        [habit] = self.random.choices(list(habits), list(habits.values()))
        self.done.append(habit.__name__)
        with choosing(self.project):
            habit()
        until = time.monotonic() + self.random.choice([0, 0, 0, 0.01, 0.05])
        self.user.wait_until(lambda: time.monotonic() >= until)

    def gesture(self, tools="BESDTKBESDTKA"):
        """With the brush, the eraser, or the stick, seed, tie, keep or line tool."""
        choice = self.random.choice
        self.user.press(choice(tools))
        canvas = choice(self.canvases())
        for _ in range(choice([1, 1, 2])):
            self.user.drag(
                canvas,
                *(self.place_on(canvas) for _ in range(choice([1, 1, 2, 3]))),
                modifiers=choice([PLAIN, PLAIN, PLAIN, CTRL]),
                steps=2,
                meanwhile=choice([None] * 6 + [self.undo_or_redo, self.move, self.switch_domain]),
            )

    def canvases(self):
        window = self.window
        return [view.canvas for view in (window.section, window.section, window.map, window.scene)]

    def paint(self):
        canvas = self.window.section.canvas
        self.user.press("B")
        self.user.drag(canvas, self.place_on(canvas), self.place_on(canvas))

    def step_line(self):
        self.model.view.step(Plane.INLINE, self.random.choice([-1, 1]))

    def tie(self):
        """A whole one, since a lone point ties nothing."""
        canvas = self.window.section.canvas
        self.user.press("T")
        for _ in range(2):
            self.user.click(canvas, self.place_on(canvas))

    def check_place(self):
        """Go down the places to check, and accept a choice whether or not the list is ready."""
        self.user.press("P")
        if self.random.choice([True, True, False]):
            self.user.settle()
        self.user.press(self.random.choice(["1", "2", "2", "Down", "Shift+P"]))

    def place_on(self, canvas):
        across, down = self.random.choices(SHARES, k=2)
        return QPointF(across * canvas.width(), down * canvas.height())

    def undo_or_redo(self):
        keys = self.random.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y"])
        for _ in range(self.random.randint(1, 3)):
            self.user.press(keys)

    def move(self):
        self.user.press(self.random.choice(["X", "Z", "Shift+X", "Shift+Z", "I", "C"]))
        self.model.view.step(Plane.LEVEL, self.random.choice([-200, -5, 0, 0, 5, 200]))

    def switch_domain(self):
        horizons, keys = self.horizons, self.random.choice(["F", "F", "H", None])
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
        self.excused |= self.model.jobs.is_running(FLATTEN)
        self.user.press("Ctrl+.")

    def switch_live(self):
        self.user.press("L")

    def keep(self):
        canvas = self.window.section.canvas
        self.user.press("K")
        self.user.click(canvas, self.place_on(canvas))

    def command_horizon(self, wanted=lambda text: text not in ASKS):
        """Take an entry of a kept horizon's menu, such as Snap, Fill, Check or Delete."""
        if kept := self.horizons.kept.all:
            commands = self.horizons.kept.commands(self.random.choice(kept).key)
            self.random.choice([call for text, call in commands if wanted(text)])()
            self.horizons.checks.mend()

    def steer(self):
        self.command_horizon(lambda text: text.endswith(("Steer the RGT", "steering the RGT")))

    def declare_unconformity(self):
        """Or undeclare one, or fill below it; and accept a proposal, if there is one."""
        self.command_horizon(lambda text: "unconformity" in text or "package below" in text)
        if self.random.random() < 0.3:
            self.window.commands["Propose unconformities"].trigger()
            self.user.controllers.proposals.accept()

    def draw_picks(self):
        """Freehand or by clicks, or erase them."""
        self.gesture("W")

    def edit_selection(self):
        """Move, track, smooth or erase."""
        self.gesture("Q")
        commands = "Move picks up", "Move picks down", "Track picks", "Smooth picks", "Erase picks"
        self.window.commands[self.random.choice(commands)].trigger()

    def keep_through_clicks(self):
        several = self.horizons.keep_panel.several
        several.click()
        self.gesture("K")
        if self.random.choice([True, True, False]):
            self.user.settle()
        self.user.press("Shift+K")
        several.click()

    def settle_fault(self):
        """Adopt or reject a found fault, from the list or by a click, or restore the rejected."""
        finder, commands = self.user.controllers.faults, self.window.commands
        self.gesture("Y")
        if finder.listed:
            finder.visit(self.random.choice(finder.listed))
        texts = (
            "Adopt the selected fault",
            "Reject the selected fault",
            "Restore the rejected faults",
        )
        commands[self.random.choice(texts)].trigger()

    def change_map(self):
        view, snapshot = self.window.map, self.model.view.snapshot
        view.show_source(self.random.choice([s for s in view.sources if s.is_available(snapshot)]))

    def mix_volumes(self):
        """Add the other surveys, which overlap this one, and show some of them."""
        volumes = self.user.controllers.volumes
        if len(volumes.names) == 1:
            volumes.add(list(self.volumes)[:2])
        volumes.change(count=self.random.randint(1, 3))
        self.user.press("V")

    def work_with_wells(self):
        """Add two, or else tie, stretch or remove one, use their tops, or draw their section."""
        wells, tying = self.user.controllers.wells, self.user.controllers.tying
        if len(wells.all) < 2:
            wells.add("Add wells", wells_through(self.model.survey.whole.geometry))
            return
        name, act = self.random.choice(wells.all).name, self.random.randrange(5)
        if act == 0:
            wells.remove(name)
        elif act == 1:
            tying.open(name)
            self.user.wait_until(lambda: not self.model.jobs.is_running("tie"))
            if tying.current:
                tying.drag(1, tying.current.tie.knots[1] + self.random.choice([-8, 8, 500]))
            tying.open("")
        else:
            texts = "Tie all wells", "Use the tops as ties", "Section through the wells"
            self.window.commands[texts[act - 2]].trigger()

    def change_region(self):
        """One of a few that overlap, moved by a click at times."""
        regions, choice = self.large.regions, self.random.choice
        self.user.press("R")
        i, x, k = choice([0, 6, 12]), choice([8, 16]), choice([0, 0, 16])
        grid = regions.whole.geometry.part(slice(i, i + 14), slice(x, x + 24), slice(k, 128 - k))
        regions.set_draft(Region.of(grid))
        if choice([False, False, True]):
            self.user.click(self.window.map.canvas, self.place_on(self.window.map.canvas))
        self.large.panel.go.click()

    def leave_region(self):
        self.window.commands["Back to the whole survey"].trigger()

    def save(self):
        self.user.press("Ctrl+S")

    def reopen(self):
        if self.project.exists():
            self.user.open(self.project)

    def open_another(self):
        self.user.open(self.random.choice(list(self.volumes)))

    def begin_project(self, survey):
        self.user.controllers.loader.open(survey)
        self.user.settle()
        with choosing(self.project):
            self.save()

    def answer(self):
        return self.random.choice([Button.Save, Button.Discard, Button.Discard, Button.Cancel])

    def live_changed(self):
        self.excused = not self.user.controllers.flattener.live
