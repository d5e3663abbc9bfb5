"""Unconformities in the window: a kept horizon's menu entries, and the dock of proposals."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import QDockWidget, QListWidget, QPushButton, QVBoxLayout, QWidget

from ....core.flatten.sequences.unconformity import Fill
from ...model.kept.horizon import KeptHorizon
from ...model.kept.horizons import IN_HAND, KeptHorizons
from ...model.kept.proposals import Found, Proposals
from ...model.qt import Owned
from ...views.controls import plain_label
from ...views.plot_items import Curves
from ..frame.window import RIGHT, Window

TITLE = "Unconformities"
FILL_NAMES = {
    Fill.REFLECTIONS: "From the reflections",
    Fill.PROPORTIONAL: "Proportionally",
    Fill.PARALLEL_TO_TOP: "Parallel to its top",
    Fill.PARALLEL_TO_BASE: "Parallel to its base",
}
SELECTED_COLOUR, OTHER_COLOUR = IN_HAND, "#ffffff"

_LISTED = "Beds seem to end against these surfaces. Click one to see it on the section."
_NONE = "No beds are seen to end."
_ANY = " Any kept horizon can be declared an unconformity from its menu."


def unconformity_commands(
    horizons: KeptHorizons, kept: KeptHorizon
) -> list[tuple[str, Callable[[], object]]]:
    """The fills appear once a horizon is declared."""
    declare = partial(horizons.declare, kept.key)
    if kept.fill_below is None:
        return [("Declare an unconformity", partial(declare, Fill.REFLECTIONS))]
    fills = [
        (f"Fill the package below\t{name}", partial(declare, fill))
        for fill, name in FILL_NAMES.items()
        if fill != kept.fill_below
    ]
    return [("Undeclare the unconformity", partial(declare, None)), *fills]


class ProposedUnconformities(Owned):
    """The dock is a tab `beside` another, and is there only once it has been asked for."""

    def __init__(self, window: Window, proposals: Proposals, *, beside: QDockWidget) -> None:
        super().__init__(window)
        self._window, self._proposals = window, proposals
        self.list, self.accept = QListWidget(), QPushButton("Accept")
        self.state = plain_label(role="muted", wrap=True)
        self.dock = window.add_dock(TITLE, self._panel(), RIGHT)
        window.tabifyDockWidget(beside, self.dock)
        self.dock.hide()
        window.add_command(
            "Horizons",
            "Propose unconformities",
            partial(window.show_dock, self.dock),
            tip="List the surfaces against which beds end",
            enabled=lambda: window.model.solutions.tracking is not None,
        )
        self.curves = Curves(window.section.plot)
        window.section.add_annotation(self)
        self.dock.visibilityChanged.connect(proposals.set_wanted)
        self.list.clicked.connect(lambda index: proposals.visit(index.row()))
        self.list.currentRowChanged.connect(proposals.visit)
        self.accept.clicked.connect(self._accept)
        proposals.changed.connect(self._show)
        for signal in (window.closing, window.model.opened, window.saved_layout.was_reset):
            signal.connect(self.dock.hide)
        self._show()

    def draw(self) -> None:
        snapshot, path = self._window.section.snapshot, self._window.section.path
        found, selected = self._proposals.found, self._proposals.selected
        if not (snapshot and path and found and snapshot.geometry == found[0][1].geometry):
            self.clear()
            return
        colours = [SELECTED_COLOUR if each is selected else OTHER_COLOUR for each in found]
        levels = [snapshot.levels_of(horizon.z, path.i, path.x) for _, horizon in found]
        self.curves.show([(c, path.axis.values, z) for c, z in zip(colours, levels, strict=True)])

    def clear(self) -> None:
        self.curves.show([])

    def _panel(self) -> QWidget:
        self.list.setMinimumWidth(1)
        self.state.setMinimumWidth(1)
        self.accept.setToolTip("Keep the selected surface as a horizon, and declare it")
        column = QVBoxLayout(panel := QWidget())
        column.setContentsMargins(8, 8, 8, 8)
        for widget in (self.state, self.list, self.accept):
            column.addWidget(widget)
        return panel

    def _accept(self) -> None:
        self._proposals.accept()
        self._window.show_dock(self.dock)  # a new horizon brings its own dock to the front

    def _show(self) -> None:
        found = self._proposals.found
        with QSignalBlocker(self.list):
            if (rows := [_row(each) for each in found or ()]) != self._rows():
                self.list.clear()
                self.list.addItems(rows)
            self.list.setCurrentRow(self._proposals.row)
        waiting = "Looking…" if self._window.model.solutions.tracking else "Flatten first."
        self.state.setText(waiting if found is None else (_LISTED if found else _NONE) + _ANY)
        self.accept.setEnabled(bool(found))
        self._window.section.draw_annotations()

    def _rows(self) -> list[str]:
        return [item.text() for n in range(self.list.count()) if (item := self.list.item(n))]


def _row(found: Found) -> str:
    proposal, horizon = found
    return f"{horizon.name}: {proposal.termination}\nover {proposal.share:.0%} of the survey"
