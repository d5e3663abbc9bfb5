"""The list of keys and mouse gestures, and the About box."""

from functools import partial
from importlib.metadata import version

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QMessageBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from .window import Window

MOUSE = (
    ("Wheel", "Zoom"),
    ("Middle drag", "Pan"),
    ("Click", "Section, map: bring the other slices here"),
    ("Drag", "Section, map: pan, or move a dashed line's slice"),
    ("Right drag", "Section: stretch either axis"),
    ("Drag a slice", "3-D: move the slice"),
    ("Right drag", "3-D: turn (or drag the background)"),
    ("Drag", "Brush, Eraser, Stick: draw on any slice"),
    ("Click", "Stick, Seed, Tie: add a point; drag one to move it"),
    ("Ctrl+click", "Stick, Seed, Tie: remove a point"),
    ("Double click", "Stick, Tie: end it"),
)


def install(window: Window) -> None:
    """Add the Help menu's commands."""
    show = partial(_show_shortcuts, window)
    window.add_command("Help", "Keys and mouse", show, keys="F1", icon_name="keyboard-outline")
    window.add_command("Help", "About Stratal", partial(_show_about, window))


def _show_shortcuts(window: Window) -> None:
    """The keys come from the commands themselves, so the list is always whole."""
    native = QKeySequence.SequenceFormat.NativeText
    keys = [
        (", ".join(key.toString(native) for key in action.shortcuts()), text.rstrip("…"))
        for text, action in window.commands.items()
        if action.shortcuts()
    ]
    table = QTreeWidget()
    table.setHeaderLabels(["Key or gesture", "What it does"])
    table.setRootIsDecorated(False)
    table.addTopLevelItems([QTreeWidgetItem(row) for row in (*keys, *MOUSE)])
    table.setColumnWidth(0, 150)
    dialog = QDialog(window)
    dialog.setWindowTitle("Keys and mouse")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    column.addWidget(table)
    column.addWidget(buttons)
    dialog.resize(540, 600)
    dialog.show()


def _show_about(window: Window) -> None:
    text = f"Stratal {version('stratal')}\n\nSeismic horizon interpretation: every horizon at once."
    QMessageBox.about(window, "About Stratal", text)
