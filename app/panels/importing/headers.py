"""The text header and the table of trace headers."""

import re
from functools import partial

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QColor, QFontDatabase
from PyQt6.QtWidgets import QHeaderView, QMenu, QPlainTextEdit, QTableWidget, QTableWidgetItem

from ....resources import theme
from ...model.inspection import HeaderRow, Inspection
from ...model.qt import Signal

ROLES = {"inline": "Inline", "crossline": "Crossline", "x": "X", "y": "Y", "offset": "Offset"}


class TextHeader(QPlainTextEdit):
    """Eighty columns in a fixed font."""

    def __init__(self) -> None:
        super().__init__()
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSize(8)
        self.setFont(font)
        self.setReadOnly(True)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.setPlaceholderText("This file has no text header.")

    def show_text(self, text: str) -> None:
        if text != self.toPlainText():
            self.setPlainText(text)


class HeaderTable(QTableWidget):
    """A row for each field, with those in use first. A row's menu gives it a role."""

    chosen = Signal(str, int)  # a key of ROLES, and a byte

    def __init__(self) -> None:
        super().__init__()
        self.rows: tuple[HeaderRow, ...] = ()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setFrameShape(QTableWidget.Shape.NoFrame)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setToolTip(
            "Fields that are not all zero, with their range over a sample of the traces.\n"
            "Right-click one to use it as the inline, crossline, X, Y or offset."
        )
        if side := self.verticalHeader():
            side.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)

    def show_headers(self, found: Inspection) -> None:
        self.rows = found.rows
        headings = ["Field", "Range", *(f"Trace {n + 1:,}" for n in found.listed.tolist())]
        self.setRowCount(len(self.rows))
        self.setColumnCount(len(headings) if self.rows else 0)
        self.setHorizontalHeaderLabels(headings[: self.columnCount()])
        self.setVerticalHeaderLabels(
            [f"{row.field.byte}-{row.field.span.stop}" for row in self.rows]
        )
        for number, row in enumerate(self.rows):
            self.setRowHeight(number, self.fontMetrics().height() + 6)
            limits = " to ".join(dict.fromkeys(f"{value:.10g}" for value in (row.low, row.high)))
            cells = ROLES.get(row.role) or _spelled(row.name), limits
            for column, text in enumerate([*cells, *(f"{value:.10g}" for value in row.values)]):
                item = QTableWidgetItem(text)
                item.setForeground(QColor(theme.ACCENT if row.role else theme.TEXT))
                if column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.setItem(number, column, item)
        self.resizeColumnsToContents()
        self.setColumnWidth(0, min(self.columnWidth(0), 150))

    def _show_menu(self, position: QPoint) -> None:
        if (number := self.rowAt(position.y())) < 0:
            return
        byte, menu = self.rows[number].field.byte, QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for role, name in ROLES.items():
            menu.addAction(f"{name} from byte {byte}", partial(self.chosen.emit, role, byte))
        menu.popup((self.viewport() or self).mapToGlobal(position))


def _spelled(name: str) -> str:
    """Segyio's name for a field, as words."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).capitalize()
    return re.sub(r"\b(cdp|3d|x|y)\b", lambda found: found[0].upper(), words, flags=re.IGNORECASE)
