"""The mis-ties of each line, which can be typed over, and those of each crossing."""

import math
from typing import Any

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtGui import QColor

from ....core.io.text.numbers import decimal_mark, to_number
from ....core.lines.grid import LineGrid
from ....core.lines.misties import Mistie
from ....resources import theme
from ...model.lines.balancing import Balancer
from ...model.lines.quantities import QUANTITIES
from ...views.controls import plain_tip

Role, Flag = Qt.ItemDataRole, Qt.ItemFlag
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_TOP = QModelIndex()


class _GridTable(QAbstractTableModel):
    """A name, and then numbers. A subclass gives the headings and each cell's roles."""

    def __init__(self, balancer: Balancer) -> None:
        super().__init__(balancer)
        self._balancer = balancer
        self._grid: LineGrid | None = None
        balancer.changed.connect(self._follow)

    def headings(self, grid: LineGrid) -> list[tuple[str, str]]:
        """Each column's text and tool tip."""
        raise NotImplementedError

    def cell(self, grid: LineGrid, row: int, column: int) -> dict[int, Any]:
        raise NotImplementedError

    def columnCount(self, parent: QModelIndex = _TOP) -> int:
        return len(self.headings(self._grid)) if self._grid and not parent.isValid() else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if self._grid is None or orientation != Qt.Orientation.Horizontal:
            return None
        text, tip = self.headings(self._grid)[section]
        roles: dict[int, Any] = {Role.DisplayRole: text, Role.ToolTipRole: plain_tip(tip)}
        return (roles | ({Role.TextAlignmentRole: _RIGHT} if section else {})).get(role)

    def data(self, index: QModelIndex, role: int = 0) -> Any:
        if role == Role.TextAlignmentRole and index.column():
            return _RIGHT
        return self.cell(self._grid, index.row(), index.column()).get(role) if self._grid else None

    def _follow(self) -> None:
        grid = self._balancer.grid
        if grid and self._grid and grid.lines is self._grid.lines:  # the selection stays
            self._grid = grid
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            if last.isValid():
                self.dataChanged.emit(self.index(0, 0), last)
        else:
            self.beginResetModel()
            self._grid = grid
            self.endResetModel()


class LinesTable(_GridTable):
    """A value that was typed is coloured. An empty cell is measured again."""

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return len(self._grid.lines) if self._grid and not parent.isValid() else 0

    def headings(self, grid: LineGrid) -> list[tuple[str, str]]:
        unit = grid.geometry.z.unit
        return [
            ("Line", ""),
            ("Shift", f"How many {unit} lower its reflections are than on the other lines"),
            ("Phase", "How many degrees it is rotated from the other lines"),
            ("Gain", "How many times larger its amplitudes are"),
        ]

    def cell(self, grid: LineGrid, row: int, column: int) -> dict[int, Any]:
        if column == 0:
            note = " (missing)" if not grid.levels[row] else " (untied)" * (row in grid.untied)
            text = grid.names[row] + note
            colour = QColor(theme.ERROR) if note else None
            return {
                Role.DisplayRole: text,
                Role.ToolTipRole: plain_tip(text),
                Role.ForegroundRole: colour,
            }
        value, quantity = grid.balance.misties[row][column - 1], Mistie._fields[column - 1]
        is_given = (row, quantity) in grid.balance.overruled
        tip = "Given. Clear it to have it measured." if is_given else "Measured. Type to overrule."
        return {
            Role.DisplayRole: format(value, ("z.1f", "z.0f", ".3g")[column - 1]),
            Role.EditRole: f"{value:.6g}",
            Role.ToolTipRole: tip,
            Role.ForegroundRole: QColor(theme.ACCENT) if is_given else None,
        }

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        return super().flags(index) | (Flag.ItemIsEditable if index.column() else Flag.NoItemFlags)

    def setData(self, index: QModelIndex, value: Any, role: int = 0) -> bool:
        text = str(value).strip().replace("\u2212", "-")
        if text == self.data(index, Role.EditRole):
            return False
        try:
            number = to_number(text, decimal_mark([text]) or ".")
        except ValueError:
            return False
        quantity = Mistie._fields[index.column() - 1]
        self._balancer.overrule(index.row(), quantity, None if math.isnan(number) else number)
        return True


class CrossingsTable(_GridTable):
    """A crossing that is unticked is left out of the balance and the RGT."""

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return len(self._grid.crossings) if self._grid and not parent.isValid() else 0

    def headings(self, grid: LineGrid) -> list[tuple[str, str]]:
        numbers = [(each.heading, f"{each.label(grid)}. {each.tip}") for each in QUANTITIES]
        return [("Lines", "Untick a crossing to leave it out"), *numbers]

    def cell(self, grid: LineGrid, row: int, column: int) -> dict[int, Any]:
        crossing = grid.crossings[row]
        if column == 0:
            text = ", ".join(grid.names[line] for line in crossing.lines)
            is_used = crossing.key not in grid.balance.ignored
            tick = Qt.CheckState.Checked if is_used else Qt.CheckState.Unchecked
            return {
                Role.DisplayRole: text,
                Role.ToolTipRole: plain_tip(text),
                Role.CheckStateRole: tick,
            }
        quantity = QUANTITIES[column - 1]
        if math.isnan(value := quantity.at(grid, row)):
            return {Role.DisplayRole: "-", Role.ToolTipRole: "The traces do not match"}
        return {Role.DisplayRole: format(value, quantity.format)}

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        tick = Flag.NoItemFlags if index.column() else Flag.ItemIsUserCheckable
        return super().flags(index) | tick

    def setData(self, index: QModelIndex, value: Any, role: int = 0) -> bool:
        if self._grid:
            ignored = Qt.CheckState(value) == Qt.CheckState.Unchecked
            self._balancer.ignore(self._grid.crossings[index.row()], ignored)
        return True
