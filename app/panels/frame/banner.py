"""Errors and warnings, above the views, without interrupting the work."""

from collections.abc import Callable, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton

from ....resources import theme
from ...views.controls import icon, icon_button, plain_label

MOST_SENTENCES = 4


class Banner(QFrame):
    """Stays until it is dismissed, or until there is something newer to say."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.label = plain_label(wrap=True)
        self.label.setMinimumWidth(1)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.dismiss = icon_button("close", "Dismiss")
        self.dismiss.clicked.connect(self.hide)
        self.button = QPushButton()
        self.button.clicked.connect(lambda: self._offered())
        self._offered: Callable[[], object] = self.hide
        self._symbol = QLabel()
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 6, 6, 6)
        row.addWidget(self._symbol)
        row.addWidget(self.label, 1)
        row.addWidget(self.button)
        row.addWidget(self.dismiss)
        self._is_error = False
        self.button.hide()
        self.hide()

    @property
    def text(self) -> str:
        return "" if self.isHidden() else self.label.text()

    def show_error(self, sentence: str) -> None:
        self._say(sentence, "alert-circle", theme.ERROR)

    def forget_error(self) -> None:
        """The user has moved on to another job."""
        if self._is_error:
            self.hide()

    def show_warnings(self, sentences: list[str]) -> None:
        """Show warnings; none hides the banner."""
        shown = sentences[:MOST_SENTENCES]
        if more := len(sentences) - len(shown):
            shown.append(f"And {more} more.")
        self._say("\n".join(shown), "alert", theme.ACCENT)

    def show_note(self, sentence: str, warnings: Sequence[str] = ()) -> None:
        """Say what was done, and anything that was amiss with it."""
        if warnings:
            self.show_warnings([sentence, *warnings])
        else:
            self._say(sentence, "information", theme.NOTE)

    def offer(self, text: str, tip: str, callback: Callable[[], object]) -> None:
        """Put a button beside what has just been said."""
        self._offered = callback
        self.button.setText(text)
        self.button.setToolTip(tip)
        self.button.show()

    def _say(self, text: str, symbol: str, colour: str) -> None:
        self._is_error = colour == theme.ERROR
        self.label.setText(text)
        self.button.hide()
        self._symbol.setPixmap(icon(symbol, colour).pixmap(20, 20))
        self.setStyleSheet(f"#banner {{ border-left: 4px solid {colour}; }}")
        self.setVisible(bool(text))
