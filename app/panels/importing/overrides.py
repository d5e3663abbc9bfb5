"""The controls of the import dialog. Whatever is left empty is worked out from the file."""

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from ....core.io.import_settings import CHOICES, Crop, ImportSettings
from ....core.io.survey_file import SurveyFile
from ....core.survey import StratalError
from ....resources import theme
from ...model.qt import Signal
from ...views.controls import plain_label, plain_tip

WORDS = {
    "3d": "3-D cube",
    "2d": "2-D line",
    "gathers": "Gathers",
    "ms": "Time (ms)",
    "m": "Depth (m)",
    "ft": "Depth (ft)",
    "big": "Big-endian",
    "little": "Little-endian",
    "ibm": "IBM float",
    "ieee": "IEEE float",
    "ieee64": "IEEE double",
}
CROPS = ("inlines", "crosslines", "z")
_BYTE = "Trace-header byte of the {}, from 1; 0 if the file has none"
_Row = tuple[str, str, tuple[str, ...]]  # a label, a tool tip, and fields of `ImportSettings`
_GROUPS: dict[str, tuple[_Row, ...]] = {
    "Traces": (
        ("Content", "What the file holds", ("kind",)),
        ("Line", "Which of several 2-D lines in the file, from 1; 0 reads them as one", ("line",)),
        ("Format", "How the samples are stored", ("sample_format",)),
        ("Byte order", "The order of the bytes in each number", ("byte_order",)),
        ("Samples", "The number of samples in each trace of the file", ("sample_count",)),
    ),
    "Header bytes": (
        ("Inline", _BYTE.format("inline number"), ("inline_byte", "inline_format")),
        ("Crossline", _BYTE.format("crossline or CDP"), ("crossline_byte", "crossline_format")),
        ("Offset", _BYTE.format("offset in gathers"), ("offset_byte", "offset_format")),
        ("X", _BYTE.format("X coordinate"), ("x_byte", "coordinate_format")),
        ("Y", _BYTE.format("Y coordinate") + ". It has X's format", ("y_byte",)),
        ("Scalar", "Multiplies X and Y, or divides them if negative", ("coordinate_scalar",)),
    ),
    "Vertical axis": (
        ("Unit", "SEG-Y seldom says whether it is in time or in depth", ("z_unit",)),
        ("Start", "Time or depth of the first sample, in ms, m or ft", ("first_sample",)),
        ("Interval", "Time or depth between samples, in ms, m or ft", ("sample_interval",)),
    ),
    "Crop (from, to, step)": (
        ("Inlines", "Inline numbers; the step is a multiple of the file's own", ("inlines",)),
        ("Crosslines", "Crossline numbers; the step is a multiple of the file's", ("crosslines",)),
        ("Vertical", "In ms, m or ft. For a larger step, seismic is filtered first", ("z",)),
    ),
}


class Overrides(QWidget):
    """`choices` and `numbers` hold the controls, by the names of the settings."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, QComboBox] = {}
        self.numbers: dict[str, list[QLineEdit]] = {}
        self.setStyleSheet(
            f"QLineEdit {{ color: {theme.ACCENT}; placeholder-text-color: {theme.MUTED}; }}"
            f"QLineEdit:disabled {{ background: {theme.PANEL}; }}"
            "#muted { padding-top: 8px; qproperty-indent: 0; }"
        )
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 8, 0)
        self._grid.setSpacing(4)
        for heading, rows in _GROUPS.items():
            self._grid.addWidget(plain_label(heading, "heading"), self._grid.rowCount(), 0, 1, 4)
            for row in rows:
                self._add_row(*row)
        hint = "Grey values were worked out from the file. Type over any that is wrong."
        self._grid.addWidget(plain_label(hint, "muted", wrap=True), self._grid.rowCount(), 0, 1, 4)
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        for column in (1, 2, 3):
            self._grid.setColumnStretch(column, 1)

    def settings(self) -> ImportSettings:
        """What is entered; a `StratalError` if that makes no sense."""
        given = {name: box.currentData() for name, box in self.choices.items()}
        for name, edits in self.numbers.items():
            values = [_number(edit) for edit in edits]
            if any(value is not None for value in values):
                given[name] = Crop(*values) if name in CROPS else values[0]
        return ImportSettings(**given)

    def show_settings(self, settings: ImportSettings) -> None:
        for name, box in self.choices.items():
            with QSignalBlocker(box):
                box.setCurrentIndex(max(box.findData(getattr(settings, name)), 0))
        for name, edits in self.numbers.items():
            value = getattr(settings, name)
            for edit, part in zip(
                edits, (value or Crop()) if name in CROPS else [value], strict=True
            ):
                edit.setText(_text(part))

    def show_guesses(self, whole: SurveyFile | None) -> None:
        """Say in each control what stands while it is left empty."""
        guessed = whole.guessed if whole else ImportSettings()
        for name, box in self.choices.items():
            guess = getattr(guessed, name) if box.currentIndex() == 0 else None
            box.setItemText(0, f"Auto: {WORDS.get(guess, guess)}" if guess else "Auto")
        for name, edits in self.numbers.items():
            hints = [_text(None if name in CROPS else getattr(guessed, name))] * len(edits)
            if name in CROPS and whole:
                axis = getattr(whole.geometry, name)
                hints = [_text(value) for value in (axis.first, axis.last, axis.step)]
            elif name.endswith("_byte") and hints == ["0"]:
                hints = ["None"]
            for edit, hint in zip(edits, hints, strict=True):
                edit.setPlaceholderText(hint or "Auto")

    def disable_header_fields(self) -> None:
        """An array or a store says itself where its traces lie and how they are stored."""
        for _, _, names in (*_GROUPS["Traces"][1:], *_GROUPS["Header bytes"]):
            for name in names:
                (self.choices.get(name) or self.numbers[name][0]).setEnabled(False)

    def use_byte(self, role: str, byte: int) -> None:
        """Take "inline", "crossline", "x", "y" or "offset" from a byte."""
        self.numbers[f"{role}_byte"][0].setText(str(byte))
        self.edited.emit()

    def _add_row(self, label: str, tip: str, names: tuple[str, ...]) -> None:
        row, column = self._grid.rowCount(), 1
        self._grid.addWidget(plain_label(label), row, 0)
        for name in names:
            for control in self._controls(name):
                control.setToolTip(plain_tip(tip))
                control.setAccessibleName("crop" if name in CROPS else name.replace("_", " "))
                width = 4 - column if name in CHOICES else 1
                self._grid.addWidget(control, row, column, 1, width)
                column += width

    def _controls(self, name: str) -> list[QWidget]:
        if name in CHOICES:
            box = self.choices[name] = QComboBox()
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.addItem("Auto", None)
            for choice in CHOICES[name]:
                box.addItem(WORDS.get(choice, choice), choice)
            box.currentIndexChanged.connect(self.edited)
            return [box]
        edits = self.numbers[name] = [QLineEdit() for _ in range(3 if name in CROPS else 1)]
        for edit in edits:
            edit.setMinimumWidth(40)
            edit.textEdited.connect(self.edited)
        return list(edits)


def _text(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"


def _number(edit: QLineEdit) -> float | None:
    if not (text := edit.text().strip()):
        return None
    try:
        value = float(text)
    except ValueError:
        raise StratalError(
            f"The {edit.accessibleName()} cannot be {text!r}; give a number such as 12 or 2.5, or "
            f"leave it empty."
        ) from None
    return int(value) if value.is_integer() else value
