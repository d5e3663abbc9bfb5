"""What a new user leans on: tool tips, and a manual that names what is really there."""

import re
from pathlib import Path

import pytest
from PyQt6.QtGui import QAction, QTextDocumentFragment
from PyQt6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QDialogButtonBox,
    QDockWidget,
    QLabel,
    QLineEdit,
    QSlider,
    QWidget,
)
from support.gathers import make_case, write_traces
from support.window import dipping_cube

from stratal.app.model.kept.horizon import KeptHorizon
from stratal.app.panels.horizons.commands import Horizons
from stratal.app.panels.large.run_dialog import RunDialog
from stratal.app.panels.wells.depth import DepthDialog
from stratal.app.views.wells.tie import TieView
from stratal.core import Horizon, write_horizon
from stratal.core.io.opening import open_survey
from stratal.core.runs.flatten import estimate_memory

DOCS = Path(__file__).parents[3] / "docs"
CONTROLS = QAbstractButton, QAbstractSpinBox, QComboBox, QLineEdit, QSlider
UNIT = re.compile(
    r"\b(ms|m/s|Hz|traces|samples|(in)?lines?|byte|how many|no unit)\b", re.IGNORECASE
)


@pytest.fixture
def everything(user, tmp_path, cube_file):
    """A window with every view and panel, and with its own dialogs open."""
    window, case = user.window, make_case(shape=(2, 8))
    user.open(write_traces(tmp_path / "gathers.sgy", case.samples, case.geometry, case.offsets))
    user.settle()
    horizons = window.findChild(Horizons)
    flat = Horizon("Top", dipping_cube((2, 8, 4)).data[..., 0] + 800, case.geometry)
    horizons.kept.add("Keep", [KeptHorizon(flat), KeptHorizon(flat)])
    write_horizon(tmp_path / "top.csv", flat)
    horizons.importer.open([tmp_path / "top.csv"])
    for command in ("Import again…", "Export horizons…", "Keys and mouse"):
        window.commands[command].trigger()
    file = open_survey(cube_file)
    RunDialog(
        window, file, print, estimate_memory(file, user.model.project.settings.value, weights=False)
    ).open()
    DepthDialog(window, user.controllers.well_products)
    TieView(user.model, user.controllers.wells, user.controllers.tying).setParent(window)
    user.wait_until(lambda: horizons.importer.dialog)
    user.settle()
    horizons.panel.menu.aboutToShow.emit()
    window.banner.offer("Details…", "Its text and its tip come with each offer", print)
    return window


def lineage(widget):
    while widget is not None:
        yield widget
        widget = widget.parentWidget()


def tip_of(widget):
    """Qt shows the nearest tip among a widget and its parents."""
    tip = next((each.toolTip() for each in lineage(widget) if each.toolTip()), "")
    return QTextDocumentFragment.fromHtml(tip).toPlainText()


def is_qts_own(widget):
    """Parts of larger controls, and a dialog's answers, which are whole in their text."""
    parent = widget.parentWidget()
    return (
        isinstance(parent, (*CONTROLS, QDialogButtonBox))
        or widget.objectName().startswith(("qt_", "Scroll"))
        or widget.inherits("QTableCornerButton")
    )


def test_every_control_has_a_tool_tip_and_every_number_a_unit(everything):
    controls = [w for w in everything.findChildren(CONTROLS) if not is_qts_own(w)]
    assert len(controls) > 100

    def name(widget):
        return widget.accessibleName() or [type(each).__name__ for each in lineage(widget)]

    assert [name(w) for w in controls if not tip_of(w)] == []
    numbers = [w for w in controls if isinstance(w, QAbstractSpinBox)]
    assert [tip_of(w) for w in numbers if not (w.suffix() or UNIT.search(tip_of(w)))] == []
    # An action with no tip of its own gives its text.
    assert [t for t, a in everything.commands.items() if a.toolTip() in (t, t.rstrip("…"))] == []


def test_the_manual_names_only_commands_and_controls_that_exist(everything):
    def bare(text):
        return text.replace("&", "").rstrip("…")

    names = {bare(a.iconText()) for a in everything.findChildren(QAction)}
    for widget in everything.findChildren(QWidget):
        if isinstance(widget, QAbstractButton | QLabel):
            names.add(bare(widget.text()))
        elif isinstance(widget, QComboBox):
            names.update(bare(widget.itemText(n)) for n in range(widget.count()))
        elif isinstance(widget, QDockWidget):
            names.add(widget.windowTitle())
    menus = {**everything.menus, "More": everything.findChild(Horizons).panel.menu}
    paths = {f"{title} > {bare(a.text())}" for title, m in menus.items() for a in m.actions()}
    pages = {p.stem: " ".join(p.read_text("utf-8").split()) for p in DOCS.glob("*.md")}
    named = {path for page in pages.values() for path in re.findall(r"\*(\w+ > [^*]+)\*", page)}
    assert len(named) > 10
    assert set(map(bare, named)) - paths == set()
    for page in ("tutorial", "window", "horizons", "editing", "qc"):
        assert set(re.findall(r"\*\*([^*]+)\*\*", pages[page])) - names == set(), page


def test_the_tools_are_named_on_a_small_screen(user):
    assert user.window.width() == 1366
    assert user.button("Brush").width() > user.button("Undo").width() + 20
