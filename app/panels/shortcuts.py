"""The list of keys and mouse gestures, and the About box."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QMessageBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from .errors import log_path, versions
from .frame.window import Window

Rows = list[tuple[str, str]]

MOUSE: dict[str, Rows] = {
    "Any view": [("Wheel", "Zoom"), ("Middle drag", "Pan")],
    "Section and map": [
        ("Click", "Bring the other slices here"),
        ("Drag", "Pan, or move a dashed line's slice"),
        ("Right drag", "Stretch the section's axes"),
    ],
    "3-D": [("Drag", "Move a slice; elsewhere, turn"), ("Right drag", "Turn")],
    "Brush, Eraser, Stick": [("Drag", "Draw on any slice")],
    "Stick, Seed, Tie, Arbitrary line": [
        ("Click", "Add a point"),
        ("Drag a point", "Move it"),
        ("Ctrl+click", "Remove a point"),
        ("Double click", "End the stick, tie or line"),
    ],
    "Keep": [("Click", "Keep a reflection's horizon"), ("Ctrl+click", "Delete a kept horizon")],
    "Draw picks": [
        ("Drag, or click by click", "Draw the selected horizon"),
        ("Ctrl+drag", "Erase along a section, or in an area of the map"),
    ],
    "Select picks": [("Drag, or click by click", "Select a stretch, or an area of the map")],
    "Delete picks": [("Drag", "Delete velocity picks"), ("Ctrl+drag", "Bring them back")],
    "Places to check": [("Click, Up, Down", "Go to a place in the list")],
    "Layers": [("Right click", "Rename, delete and more")],
}


def install(window: Window) -> None:
    """Add the Help menu's commands."""
    show = partial(_show_shortcuts, window)
    tip = "List every shortcut and gesture"
    window.add_command(
        "Help", "Keys and mouse", show, keys="F1", icon_name="keyboard-outline", tip=tip
    )
    tip = "The version, and where errors are logged"
    window.add_command("Help", "About Stratal", partial(_show_about, window), tip=tip)


def _keys(window: Window) -> dict[str, Rows]:
    """Menu by menu. They come from the commands themselves, so the list is always whole."""
    native = QKeySequence.SequenceFormat.NativeText
    return {
        name: [
            (", ".join(key.toString(native) for key in action.shortcuts()), text.rstrip("…"))
            for text, action in window.commands.items()
            if action.shortcuts() and action in menu.actions()
        ]
        for name, menu in window.menus.items()
    }


def _table(title: str, groups: dict[str, Rows]) -> QTreeWidget:
    table = QTreeWidget()
    table.setHeaderLabels([title, "What it does"])
    table.setRootIsDecorated(False)
    table.setIndentation(10)
    table.setUniformRowHeights(True)
    table.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
    table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    bold = table.font()
    bold.setBold(True)
    for name, rows in groups.items():
        if rows:
            group = QTreeWidgetItem(table, [name])
            group.setFont(0, bold)
            group.setFirstColumnSpanned(True)
            group.addChildren([QTreeWidgetItem(row) for row in rows])
    table.expandAll()
    table.resizeColumnToContents(0)
    table.setColumnWidth(0, table.columnWidth(0) + 12)
    return table


def _show_shortcuts(window: Window) -> None:
    dialog = QDialog(window)
    dialog.setWindowTitle("Keys and mouse")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    row = QHBoxLayout()
    menus = list(_keys(window).items())
    for half in (menus[:3], menus[3:]):
        row.addWidget(_table("Key", dict(half)))
    row.addWidget(_table("Mouse", MOUSE))
    column = QVBoxLayout(dialog)
    column.addLayout(row)
    column.addWidget(buttons)
    dialog.resize(1060, 520)
    dialog.show()


def _show_about(window: Window) -> None:
    lines = (
        "Seismic horizon interpretation: every horizon at once.",
        versions(),
        "The window uses PyQt6, under the GPL, version 3.",
        f"Unexpected errors are logged in {log_path()}.",
    )
    QMessageBox.about(window, "About Stratal", "\n\n".join(lines))
