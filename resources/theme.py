"""The window's colours, and the colour maps on offer for amplitudes."""

from pathlib import Path
from string import Template

_FOLDER = Path(__file__).parent

CANVAS = "#14171c"
PANEL = "#1e2229"
RAISED = "#2a3039"
BORDER = "#39414d"
FAINT = "#5d6776"
MUTED = "#a3adbb"
TEXT = "#e4e8ee"
ACCENT = "#f2a93b"
ERROR = "#ff7b72"
NOTE = "#5cb8ff"
CURSOR = "#ffe14d"
PAINTED = "#ff3b30"
ERASED = "#2fd0a0"
DETECTED = "#b05cff"
SEED = "#ffffff"
PLANES = ("#5cb8ff", "#6fdc8c", "#f2a93b")  # inline, crossline, level

# The names that users see, and those of the cmap library.
AMPLITUDE_MAPS = {
    "Grey": "gray",
    "Blue-red": "colorbrewer:RdBu_r",
    "Black-red": "colorbrewer:RdGy_r",
    "Seismic": "matplotlib:seismic",
    "Vik": "crameri:vik",
    "Berlin": "crameri:berlin",
}


def style_sheet() -> str:
    """The Qt style sheet, with the colours filled in."""
    text = (_FOLDER / "style.qss").read_text(encoding="utf-8")
    return Template(text).substitute(globals(), FOLDER=_FOLDER.as_posix())


def logo_path() -> str:
    """Where the application's icon is."""
    return str(_FOLDER / "stratal.svg")
