"""The dialog in which the columns of a file of sticks or ties are chosen."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from ....core.io.horizons.columns import Columns
from ....core.io.text import Table
from ...views.controls import plain_label
from ..column_table import ColumnTable


class ColumnsDialog(QDialog):
    """Starts from the `columns` that the file seems to have. `hint` says which are needed."""

    def __init__(self, parent: QWidget, content: Table, columns: Columns, hint: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose the columns")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.table = ColumnTable(content, columns)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        if go := buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole):
            go.setObjectName("primary")
            go.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        heading = plain_label(content.source, "title")
        heading.setMinimumWidth(1)
        layout = QVBoxLayout(self)
        for widget in (heading, plain_label(hint, "muted", wrap=True), self.table, buttons):
            layout.addWidget(widget)
        self.resize(720, 440)
