"""The list of faults, over the throw along the selected one."""

from collections.abc import Sequence

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from ....core.survey.wording import counted
from ...model.faults.finder import FaultFinder, ListedFault
from ...model.sketch import fault_colour
from ...views.controls import icon, plain_label, plain_tip
from ...views.faults.flat import FOUND
from ...views.faults.throws import ThrowPlot
from ..form import button_for, grid_of

_TIPS = (
    "Found faults have an outline, and the project's own are filled",
    "Traces along the strike times samples; on a 2-D line, the height in samples",
    "The throw that a tenth of the fault's nodes exceed",
)


class FaultPanel(QWidget):
    """Choosing a row goes to its fault. `commands` are those that adopt it and reject it."""

    def __init__(self, finder: FaultFinder, commands: Sequence[QAction]) -> None:
        super().__init__()
        self._finder = finder
        self._listed: tuple[ListedFault, ...] = ()
        self.message = plain_label(role="muted", wrap=True)
        self.table = QTreeWidget()
        self.plot = ThrowPlot()
        self.buttons = [button_for(command, command.text().split()[0]) for command in commands]
        self._lay_out()
        self.table.itemSelectionChanged.connect(self._selected)
        finder.changed.connect(self._show)
        finder.model.jobs.changed.connect(self._say)
        self._show()

    def _lay_out(self) -> None:
        self.table.setRootIsDecorated(False)
        self.table.setAllColumnsShowFocus(True)
        self.table.setAccessibleName("Faults")
        self.table.setHeaderLabels(["Fault", "Size", "Throw"])
        if (header := self.table.header()) and (names := self.table.headerItem()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            header.setStretchLastSection(False)
            for n, tip in enumerate(_TIPS):
                names.setToolTip(n, plain_tip(tip))
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setMinimumHeight(4 * self.fontMetrics().lineSpacing())  # so rows hold still
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 8, 8, 8)
        column.addWidget(self.message)
        column.addWidget(self.table, 3)
        column.addWidget(grid_of(*self.buttons))
        column.addWidget(self.plot, 2)
        self.setMinimumWidth(170)  # as a tab behind another, it must not widen that one

    def _selected(self) -> None:
        for item in self.table.selectedItems():
            self._finder.visit(self._listed[self.table.indexOfTopLevelItem(item)])

    def _show(self) -> None:
        finder, survey = self._finder, self._finder.model.survey
        with QSignalBlocker(self.table):
            if finder.listed is not self._listed:
                self._list(finder.listed, survey.geometry.z.unit if survey else "")
            self.table.clearSelection()
            if finder.selected:
                row = self.table.topLevelItem(finder.listed.index(finder.selected))
                self.table.setCurrentItem(row)
        self.plot.plotItem.setVisible(finder.selected is not None)
        if finder.selected and survey:
            self.plot.show_fault(finder.selected, survey.geometry)
        self._say()

    def _list(self, listed: tuple[ListedFault, ...], unit: str) -> None:
        self._listed = listed
        drawn = self._finder.model.project.faults.value.faults
        colours = {fault.name: fault_colour(n) for n, fault in enumerate(drawn)}
        self.table.clear()
        for fault in listed:
            measured = fault.measured
            texts = [fault.name, f"{measured.area:,.0f}", f"{measured.largest_throw:z.0f} {unit}"]
            item = QTreeWidgetItem(self.table, texts)
            look = "square-rounded", colours.get(fault.name, FOUND)
            item.setIcon(
                0, icon("square-rounded-outline", FOUND) if fault.is_found else icon(*look)
            )
            for column in (1, 2):
                item.setTextAlignment(
                    column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                )

    def _say(self) -> None:
        finder = self._finder
        if found := len(finder.found):
            text = f"{counted(found, 'fault')} found. With the Adopt tool, click one to adopt it; "
            self.message.setText(f"{text}Ctrl+click rejects it.")
        elif finder.is_looking:
            self.message.setText("Looking for faults…")
        else:
            self.message.setText("No found fault is left to adopt. Draw any others as sticks.")
