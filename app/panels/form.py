"""What panels are made of: rows of labelled controls, and buttons."""

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QComboBox, QFormLayout, QGridLayout, QPushButton, QWidget

from ..views.controls import plain_label, plain_tip

LABEL_WIDTH = 84


class Form(QWidget):
    """Rows line up from one panel to the next, and fit a narrow dock."""

    def __init__(self) -> None:
        super().__init__()
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 4)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def add_row(self, name: str, control: QWidget, tip: str = "") -> None:
        """Add a control, across the whole panel if it has no name. `tip` should give its unit."""
        if tip:  # or else a button keeps that of its command
            control.setToolTip(plain_tip(tip))
        if isinstance(control, QComboBox):
            policies = QComboBox.SizeAdjustPolicy
            control.setSizeAdjustPolicy(policies.AdjustToMinimumContentsLengthWithIcon)
        if not name:
            self.rows.addRow(control)
            return
        label = plain_label(name)
        label.setMinimumWidth(LABEL_WIDTH)
        label.setToolTip(plain_tip(tip))
        control.setAccessibleName(name)
        self.rows.addRow(label, control)


def button_for(command: QAction, text: str = "") -> QPushButton:
    """A button that stands for a command."""
    button = QPushButton(text or command.text())
    button.setToolTip(command.toolTip())
    button.setEnabled(command.isEnabled())
    button.clicked.connect(lambda: command.trigger())
    command.enabledChanged.connect(button.setEnabled)
    return button


def grid_of(*buttons: QPushButton, columns: int = 2) -> QWidget:
    """Buttons of equal width."""
    widget = QWidget()
    grid = QGridLayout(widget)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setSpacing(4)
    for n, button in enumerate(buttons):
        button.setStyleSheet("padding-left: 4px; padding-right: 4px;")
        grid.addWidget(button, *divmod(n, columns))
        grid.setColumnStretch(n % columns, 1)
    return widget
