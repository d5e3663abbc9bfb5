"""Working on a grid of lines in the real window."""

from PyQt6.QtCore import QMimeData, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QLineEdit

from stratal.app.model.large.budget import MemoryBudget
from stratal.app.panels.files.opening import Files
from stratal.app.panels.lines.commands import LineCommands

from .interpreter import Interpreter
from .window import LEFT, PLAIN, choosing


def drop(user, paths):
    """Drop files on the window, and wait."""
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    event = QDropEvent(QPointF(400, 300), Qt.DropAction.CopyAction, data, LEFT, PLAIN)
    assert user.find(Files).eventFilter(user.window, event)
    user.settle()


def show_line(user, name):
    user.choose(user.find(LineCommands).choice, name)
    user.settle()
    assert user.window.section.path.title == name


def on_horizon(user, plan, trace, age):
    """The position on the section, which shows the line of `plan`, of a true horizon."""
    span = next(each for each in user.model.survey.geometry.spans if each.name == plan.name)
    z = plan.horizon(age)[trace] - span.shift
    return user.window.section.position_of(plan.first_trace + trace, z)


def type_mistie(user, line, column, text):
    """Type over a cell of the table of lines. This does not wait."""
    lines = user.find(LineCommands)
    table = lines.panel.lines
    user.window.show_dock(lines.dock)
    table.edit(table.model().index(line, column))
    editor = next(each for each in table.findChildren(QLineEdit) if not each.isHidden())
    editor.setText(text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


class LinesInterpreter(Interpreter):
    """The habits that a grid of lines allows, and those that only it has."""

    def __init__(self, user, folder, seed):
        super().__init__(user, folder, seed)
        self.model.set_budget(MemoryBudget())

    def step(self):
        habits = {
            self.gesture: 8,
            self.tie: 2,
            self.check_place: 2,
            self.undo_or_redo: 5,
            self.move: 3,
            self.turn: 3,
            self.overrule: 4,
            self.ignore_crossing: 2,
            self.use_base_map: 2,
            self.switch_domain: 2,
            self.cancel: 0.5,
            self.keep: 2,
            self.command_horizon: 3,
            self.steer: 1,
            self.draw_picks: 1,
            self.edit_selection: 1,
            self.save: 1,
            self.reopen: 1,
        }
        [habit] = self.random.choices(list(habits), list(habits.values()))
        self.done.append(habit.__name__)
        with choosing(self.project):
            habit()
        QApplication.processEvents()

    def canvases(self):
        return [self.window.section.canvas] * 2 + [self.window.scene.canvas]

    def turn(self):
        canvas = self.window.section.canvas
        self.user.hover(canvas, self.place_on(canvas))
        self.user.press("O")

    def overrule(self):
        choice, balancer = self.random.choice, self.user.controllers.balancer
        quantity, values = choice([("shift", [-12, 9.5]), ("phase", [90, -20]), ("gain", [3])])
        line = self.random.randrange(len(balancer.grid.lines))
        balancer.overrule(line, quantity, choice([*values, None]))

    def ignore_crossing(self):
        balancer = self.user.controllers.balancer
        crossing = self.random.choice(balancer.grid.crossings)
        balancer.ignore(crossing, crossing.key not in balancer.grid.balance.ignored)

    def use_base_map(self):
        view = self.user.find(LineCommands).base_map
        view.menu.setCurrentIndex(self.random.randrange(view.menu.count()))
        self.user.click(view.canvas, self.place_on(view.canvas))
