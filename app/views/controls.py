"""Small widgets that the views and the panels share."""

import html

import qtawesome
from PyQt6.QtCore import QEvent, QSignalBlocker, Qt
from PyQt6.QtGui import QIcon, QKeyEvent
from PyQt6.QtWidgets import QDoubleSpinBox, QHBoxLayout, QLabel, QSlider, QToolButton, QWidget

from ...core.survey import Axis
from ...resources import theme
from ..model.qt import Signal


def icon(name: str, colour: str = theme.TEXT) -> QIcon:
    """A Material Design icon in the window's colours."""
    return QIcon(qtawesome.icon(f"mdi6.{name}", color=colour, color_disabled=theme.FAINT))


def plain_label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label that never takes its text for markup. `role` names a rule of the style sheet."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setObjectName(role)
    label.setWordWrap(wrap)
    return label


def plain_tip(text: str) -> str:
    """A tool tip that shows `text` as it is, wrapped."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def icon_button(name: str, tip: str) -> QToolButton:
    """A small flat button."""
    button = QToolButton()
    button.setIcon(icon(name))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    return button


class NumberBox(QDoubleSpinBox):
    """A spin box that reports whole entries only, and leaves letters to the window's shortcuts."""

    def __init__(
        self, low: float = 0, high: float = 100, *, step: float = 1, decimals: int = 0
    ) -> None:
        super().__init__()
        self.setKeyboardTracking(False)
        self.setDecimals(decimals)
        self.setRange(low, high)
        self.setSingleStep(step)

    def show_value(self, value: float) -> None:
        """Follow the model without reporting back to it, or disturbing an entry under way."""
        if value != self.value():
            with QSignalBlocker(self):
                self.setValue(value)

    def event(self, event: QEvent | None) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and event.text().isalpha()
        ):
            return False
        return super().event(event)


class AxisSlider(QWidget):
    """A slider and a number that choose a value on an axis."""

    moved = Signal(float)

    def __init__(self, tip: str) -> None:
        super().__init__()
        self._axis: Axis | None = None
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.number = NumberBox()
        self.setToolTip(tip)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.slider, 1)
        row.addWidget(self.number)
        self.slider.valueChanged.connect(self._slid)
        self.number.valueChanged.connect(self.moved)

    def show_value(self, axis: Axis, value: float) -> None:
        with QSignalBlocker(self.slider), QSignalBlocker(self.number):
            if axis != self._axis:
                self._axis = axis
                self.slider.setRange(0, axis.count - 1)
                fractions = (f"{v:.4f}".rstrip("0").split(".")[1] for v in (axis.first, axis.step))
                self.number.setDecimals(max(map(len, fractions)))
                self.number.setRange(axis.first, axis.last)
                self.number.setSingleStep(axis.step)
                self.number.setSuffix(f" {axis.unit}".rstrip())
            self.slider.setValue(axis.nearest(value))
        self.number.show_value(value)

    def _slid(self, index: int) -> None:
        if self._axis:
            self.moved.emit(float(self._axis.value(index)))
