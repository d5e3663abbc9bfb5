"""The Keep tool's settings."""

from PyQt6.QtWidgets import QCheckBox, QComboBox

from ....core.horizons.snap import Event
from ...model.kept.keeping import KeepOptions
from ...views.controls import plain_label
from ..form import Form

EVENT_NAMES = {
    Event.PEAK: "Peak",
    Event.TROUGH: "Trough",
    Event.FALLING_ZERO: "Zero, + to -",
    Event.RISING_ZERO: "Zero, - to +",
}
UNSNAPPED, NEAREST = "Nothing", "Peak or trough"


class KeepPanel(Form):
    """How the next horizon is kept."""

    def __init__(self, options: KeepOptions) -> None:
        super().__init__()
        self._options = options
        self.snap = QComboBox()
        self.snap.addItems([UNSNAPPED, NEAREST, *EVENT_NAMES.values()])
        self.gaps = QCheckBox("Gaps at faults")
        self.gaps.setChecked(options.fault_gaps)
        tip = "Move each pick to the nearest such event. A peak is positive, however it is drawn."
        self.add_row("Snap to", self.snap, tip)
        self.add_row("", self.gaps, "Leave out the picks in faults, and where the horizon steps")
        hint = "Click a reflection to keep its horizon; Ctrl+click deletes one."
        self.add_row("", plain_label(hint, "muted", wrap=True))
        self.snap.activated.connect(self._chosen)
        self.gaps.clicked.connect(self._chosen)

    def _chosen(self) -> None:
        options, text = self._options, self.snap.currentText()
        options.snap = next((event for event, name in EVENT_NAMES.items() if name == text), None)
        options.nearest, options.fault_gaps = text == NEAREST, self.gaps.isChecked()
