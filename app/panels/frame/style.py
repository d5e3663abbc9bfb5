"""The dark look of every widget."""

from PyQt6.QtGui import QColor, QIcon, QPalette
from PyQt6.QtWidgets import QApplication

from ....resources import theme

_Role = QPalette.ColorRole
_TEXT_ROLES = (_Role.WindowText, _Role.Text, _Role.ButtonText)


def apply_style(application: QApplication) -> None:
    """The same on every platform, whatever the desktop's own theme."""
    palette = QPalette(QColor(theme.RAISED), QColor(theme.PANEL))
    for role, colour in {
        _Role.Base: theme.CANVAS,
        _Role.AlternateBase: theme.RAISED,
        _Role.Highlight: theme.ACCENT,
        _Role.Accent: theme.ACCENT,
        _Role.HighlightedText: theme.CANVAS,
        _Role.PlaceholderText: theme.FAINT,
        _Role.Link: theme.ACCENT,
    }.items():
        palette.setColor(role, QColor(colour))
    for role in _TEXT_ROLES:
        palette.setColor(role, QColor(theme.TEXT))
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(theme.FAINT))
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(theme.style_sheet())
    application.setWindowIcon(QIcon(theme.logo_path()))
