"""The Horizons dock: the selected horizon, what can be done with it, and its check."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PyQt6.QtGui import QAction, QColor
from PyQt6.QtWidgets import (
    QColorDialog,
    QHBoxLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ....core.horizons.colours import horizon_colour
from ...model.kept.horizon import KeptHorizon
from ...model.kept.horizons import LONGEST_NAME, KeptHorizons
from ...views.controls import (
    fill_menu,
    icon_button,
    narrow_combo,
    plain_label,
    plain_tip,
    show_entries,
)
from ..form import button_for, grid_of
from .unconformities import FILL_NAMES

EMPTY = (
    "No horizon is kept yet. Click a reflection with the Keep tool, let Stratal pick the "
    "strongest ones, or import somebody's picks to check them."
)
ELSEWHERE = "No kept horizon has picks in this region. Let the region overlap one to carry it on."


class HorizonCommands(NamedTuple):
    """The commands that the dock has buttons for."""

    keep: QAction
    pick_major: QAction
    import_files: QAction
    export: QAction
    check: QAction
    draw: QAction
    select: QAction


class HorizonsPanel(QWidget):
    """`check` goes at the bottom."""

    def __init__(self, kept: KeptHorizons, commands: HorizonCommands, check: QWidget) -> None:
        super().__init__()
        self._kept = kept
        self.choice = narrow_combo("The horizon that the buttons below act on", 10)
        self.name = QLineEdit()
        self.name.setMaxLength(LONGEST_NAME)
        self.name.setToolTip("Type another name, and press Enter")
        self.facts = plain_label(role="muted", wrap=True)
        self.facts.setMinimumWidth(1)
        self.more = QPushButton("More")
        self.more.setToolTip(
            plain_tip("Snap it, fill it, flatten on it, steer by it, declare an unconformity")
        )
        self.menu = QMenu("Selected horizon", self)
        self.more.setMenu(self.menu)
        self._empty = plain_label(EMPTY, "muted", wrap=True)
        adding = grid_of(
            button_for(commands.keep),
            button_for(commands.pick_major, "Pick major"),
            button_for(commands.import_files, "Import…"),
            columns=3,
        )
        acting = grid_of(
            button_for(commands.draw, "Draw"),
            button_for(commands.select, "Select"),
            button_for(commands.check, "Check"),
            button_for(commands.export, "Export…"),
            self.more,
            columns=3,
        )
        self._selected = [self._name_row(), self.facts, acting]
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 8, 8, 8)
        for widget in (self._empty, adding, *self._selected):
            column.addWidget(widget)
        column.addWidget(check, 1000)
        column.addStretch(1)
        self.choice.activated.connect(lambda: kept.select(self.choice.currentData()))
        self.name.editingFinished.connect(self._renamed)
        self.menu.aboutToShow.connect(self._list_commands)
        kept.changed.connect(self._show)
        self._show()

    def rename(self) -> None:
        """Put a box for the selected horizon's name in place of the list."""
        self.choice.hide()
        self.name.show()
        self.name.setFocus()
        self.name.selectAll()

    def recolour(self) -> None:
        """Ask for the selected horizon's colour."""
        if first := self._kept.selected:
            for n in range(10):  # the window's own, in the places that are still blank
                if QColorDialog.customColor(n) == QColor("white"):
                    QColorDialog.setCustomColor(n, QColor(horizon_colour(n)))
            colour = QColorDialog.getColor(QColor(first.colour), self, "The horizon's colour")
            if colour.isValid() and (kept := self._kept.find(first.key)):
                self._kept.update(f"Colour {kept.name}", replace(kept, colour=colour.name()))

    def _name_row(self) -> QWidget:
        widget = QWidget()
        row = QHBoxLayout(widget)
        row.setContentsMargins(0, 6, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.choice, 1)
        row.addWidget(self.name, 1)
        self.name.hide()
        for symbol, tip, callback in (
            ("pencil-outline", "Rename", self.rename),
            ("palette-outline", "Choose a colour", self.recolour),
        ):
            row.addWidget(button := icon_button(symbol, tip))
            button.clicked.connect(callback)
        return widget

    def _renamed(self) -> None:
        if self._kept.selected and self.name.isModified():
            self._kept.rename(self._kept.selected, self.name.text())
            self._show()
        self.name.clearFocus()  # so that X and Z step the slices again
        self.name.hide()
        self.choice.show()

    def _list_commands(self) -> None:
        selected = self._kept.selected
        fill_menu(self.menu, self._kept.commands(selected.key) if selected else ())

    def _show(self) -> None:
        selected = self._kept.selected
        self.menu.setEnabled(selected is not None)
        self._empty.setText(ELSEWHERE if self._kept.stored else EMPTY)
        self._empty.setVisible(selected is None)
        for widget in self._selected:
            widget.setVisible(selected is not None)
        if selected:
            entries = [(kept.key, kept.name, kept.colour) for kept in self._kept.all]
            show_entries(self.choice, entries, selected.key)
            self.name.setText(selected.name)
            self.facts.setText(_facts(selected))


def _facts(kept: KeptHorizon) -> str:
    picks, unit = kept.z[np.isfinite(kept.z)], kept.horizon.geometry.z.unit
    facts = [f"{picks.size:,} picks", f"{picks.min():.0f} to {picks.max():.0f} {unit}"]
    if kept.file:
        facts.append(f"from {kept.file.name}")
    elif kept.extraction and kept.extraction.snap:
        facts.append(f"snapped to the {kept.extraction.snap}")
    if manual := np.count_nonzero(kept.horizon.manual_picks):
        facts.append(f"{manual:,} made by hand")
    if kept.fill_below:
        facts.append(f"an unconformity, filled below {FILL_NAMES[kept.fill_below].lower()}")
    return ", ".join([*facts, "steering the RGT"] if kept.steers else facts)
