"""The first rows of a text file, with a choice of what each column holds."""

from dataclasses import asdict, replace
from functools import partial
from typing import Generic, TypeVar

from PyQt6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from ...core.io.horizons.columns import Columns
from ...core.io.text import Table
from ..model.qt import Signal

SHOWN_ROWS, SHOWN_COLUMNS = 30, 40
_LABELS = {"line": "2-D line", "type": "Point type"}

Chosen = TypeVar("Chosen", bound=Columns)


class ColumnTable(QTableWidget, Generic[Chosen]):
    """`roles` has a box for each column, which offers the fields of `columns`."""

    edited = Signal()

    def __init__(self, content: Table, columns: Chosen) -> None:
        cells = content.cells[:SHOWN_ROWS, :SHOWN_COLUMNS]
        super().__init__(len(cells) + 1, width := cells.shape[1])
        self.roles: list[QComboBox] = []
        self._first = columns
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalHeaderLabels([content.heading(k) or f"{k + 1}" for k in range(width)])
        self.setVerticalHeaderLabels(["", *map(str, content.lines[:SHOWN_ROWS])])
        if (across := self.horizontalHeader()) and (down := self.verticalHeader()):
            across.setMinimumSectionSize(96)
            across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            down.setDefaultSectionSize(self.fontMetrics().height() + 9)
        for k in range(width):
            combo = QComboBox()
            combo.setToolTip("What this column holds")
            combo.addItem("Skip", "")
            for role, column in asdict(columns).items():
                combo.addItem(_LABELS.get(role, role.capitalize()), role)
                if column == k:
                    combo.setCurrentIndex(combo.count() - 1)
            combo.activated.connect(partial(self._role_chosen, combo))
            self.roles.append(combo)
            self.setCellWidget(0, k, combo)
            for row, text in enumerate(cells[:, k].tolist(), 1):
                self.setItem(row, k, QTableWidgetItem(text[:80]))

    def columns(self) -> Chosen:
        """As they are chosen now."""
        chosen = {combo.currentData(): k for k, combo in enumerate(self.roles)}
        return replace(self._first, **{role: chosen.get(role) for role in asdict(self._first)})

    def _role_chosen(self, changed: QComboBox) -> None:
        for combo in self.roles:
            if combo is not changed and combo.currentData() == changed.currentData():
                combo.setCurrentIndex(0)
        self.edited.emit()
