"""Small widgets that the views and the panels share."""

import html
from collections.abc import Callable, Iterable

import qtawesome
from PyQt6.QtCore import QEvent, QSignalBlocker, Qt
from PyQt6.QtGui import QIcon, QKeyEvent, QKeySequence, QStandardItemModel
from PyQt6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QMenu,
    QSlider,
    QToolButton,
    QWidget,
)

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


def plain_title(text: str) -> str:
    """For a window's title, in which Qt would read "[*]" as the place for its mark of changes."""
    return text.replace("[*]", "[*][*]")


def icon_button(name: str, tip: str) -> QToolButton:
    """A small flat button."""
    button = QToolButton()
    button.setIcon(icon(name))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    return button


def enable_entry(combo: QComboBox, index: int, enabled: bool) -> None:
    """Grey out one entry of a combo box, or let it be chosen."""
    entries = combo.model()
    if isinstance(entries, QStandardItemModel) and (entry := entries.item(index)):
        entry.setEnabled(enabled)


def narrow_combo(tip: str, letters: int) -> QComboBox:
    """A combo box that users' long names cannot widen."""
    combo = QComboBox()
    combo.setToolTip(plain_tip(tip))
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setMinimumContentsLength(letters)
    return combo


def show_texts(combo: QComboBox, texts: list[str]) -> None:
    """Fill a combo box, unless it has these entries already and may be open."""
    if texts != [combo.itemText(n) for n in range(combo.count())]:
        combo.clear()
        combo.addItems(texts)


def show_entries(combo: QComboBox, entries: Iterable[tuple[str, str, str]], chosen: str) -> None:
    """Fill a combo box with (key, text, colour) entries, unless it has them, and select a key."""
    entries = tuple(entries)
    if combo.property("entries") != repr(entries):
        combo.setProperty("entries", repr(entries))
        combo.clear()
        for key, text, colour in entries:
            combo.addItem(icon("square-rounded", colour), text, key)
    combo.setCurrentIndex(combo.findData(chosen))


def fill_menu(menu: QMenu, commands: Iterable[tuple[str, Callable[[], object]]]) -> None:
    """Replace a menu's entries. In a text, what comes before a tab names a submenu."""
    menu.clear()
    for old in menu.findChildren(QMenu):
        old.deleteLater()
    menus = {"": menu}
    for text, callback in commands:
        title, _, entry = text.replace("&", "&&").rpartition("\t")
        if title not in menus:
            menus[title] = QMenu(title, menu)
            menu.addMenu(menus[title])
        menus[title].addAction(entry, callback)


def _decimals(*values: float) -> int:
    return max(len(f"{value:.4f}".rstrip("0").split(".")[1]) for value in values)


def _is_the_windows(event: QKeyEvent) -> bool:
    """A box keeps the focus after an entry, when these keys are no longer meant for it."""
    keys = QKeySequence.StandardKey
    return (
        event.text().isalpha()
        or event.key() in (Qt.Key.Key_Home, Qt.Key.Key_BracketLeft, Qt.Key.Key_BracketRight)
        or any(event.matches(key) for key in (keys.Undo, keys.Redo))
    )


class NumberBox(QDoubleSpinBox):
    """A spin box that reports whole entries only, and leaves the window its shortcuts."""

    def __init__(
        self, low: float = 0, high: float = 100, *, step: float = 1, decimals: int = 0
    ) -> None:
        super().__init__()
        self.setKeyboardTracking(False)
        self.setDecimals(decimals)
        self.setRange(low, high)
        self.setSingleStep(step)

    def set_up(self, low: float, high: float, step: float, unit: str = "") -> None:
        """Take another range, step and unit, without reporting back."""
        with QSignalBlocker(self):
            self.setDecimals(_decimals(low, step))
            self.setRange(low, high)
            self.setSingleStep(step)
            self.setSuffix(f" {unit}".rstrip())

    def show_value(self, value: float) -> None:
        """Follow the model without reporting back to it, or disturbing an entry under way."""
        if value != self.value():
            with QSignalBlocker(self):
                self.setValue(value)

    def event(self, event: QEvent | None) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and _is_the_windows(event)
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
                self.number.set_up(axis.first, axis.last, axis.step, axis.unit)
            self.slider.setValue(axis.nearest(value))
        self.number.show_value(value)

    def _slid(self, index: int) -> None:
        if self._axis:
            self.moved.emit(float(self._axis.value(index)))
