"""The list of keys and mouse gestures, and the About box."""

from functools import partial
from importlib.metadata import version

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

from .window import Window

Rows = list[tuple[str, str]]

MOUSE: dict[str, Rows] = {
    "Any view": [("Wheel", "Zoom"), ("Middle drag", "Pan")],
    "Section and map": [
        ("Click", "Bring the other slices here"),
        ("Drag", "Pan, or move a dashed line's slice"),
        ("Right drag", "Stretch the section's axes"),
    ],
    "3-D": [("Drag", "Move a slice; elsewhere, turn"), ("Right drag", "Turn")],
    "Brush, Eraser, Stick, Delete picks": [
        ("Drag", "Draw on any slice"),
        ("Ctrl+drag", "Bring deleted picks back"),
    ],
    "Stick, Seed, Tie, Arbitrary line": [
        ("Click", "Add a point"),
        ("Drag a point", "Move it"),
        ("Ctrl+click", "Remove a point"),
        ("Double click", "End the stick, tie or line"),
    ],
    "Keep": [("Click", "Keep a reflection's horizon"), ("Ctrl+click", "Delete a kept horizon")],
    "Layers": [("Right click", "Rename, delete and more")],
}


def install(window: Window) -> None:
    """Add the Help menu's commands."""
    show = partial(_show_shortcuts, window)
    window.add_command("Help", "Keys and mouse", show, keys="F1", icon_name="keyboard-outline")
    window.add_command("Help", "About Stratal", partial(_show_about, window))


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
    table.setColumnWidth(0, 160)
    bold = table.font()
    bold.setBold(True)
    for name, rows in groups.items():
        if rows:
            group = QTreeWidgetItem(table, [name])
            group.setFont(0, bold)
            group.setFirstColumnSpanned(True)
            group.addChildren([QTreeWidgetItem(row) for row in rows])
    table.expandAll()
    return table


def _show_shortcuts(window: Window) -> None:
    dialog = QDialog(window)
    dialog.setWindowTitle("Keys and mouse")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    row = QHBoxLayout()
    row.addWidget(_table("Key", _keys(window)))
    row.addWidget(_table("Mouse", MOUSE))
    column = QVBoxLayout(dialog)
    column.addLayout(row)
    column.addWidget(buttons)
    dialog.resize(840, 640)
    dialog.show()


def _show_about(window: Window) -> None:
    text = f"Stratal {version('stratal')}\n\nSeismic horizon interpretation: every horizon at once."
    QMessageBox.about(window, "About Stratal", text)
