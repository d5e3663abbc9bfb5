"""The Keep tool's settings."""

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QCheckBox, QComboBox, QPushButton

from ....core.horizons.snap import Event
from ...model.kept.keeping import KeepOptions
from ...tools.keep import KeepTool
from ...views.controls import plain_label
from ..form import Form, button_for, grid_of

EVENT_NAMES = {
    Event.PEAK: "Peak",
    Event.TROUGH: "Trough",
    Event.FALLING_ZERO: "Zero, + to -",
    Event.RISING_ZERO: "Zero, - to +",
}
UNSNAPPED, NEAREST = "Nothing", "Peak or trough"
ONE_CLICK = "Click a reflection to keep its horizon; Ctrl+click deletes one."
SEVERAL_CLICKS = (
    "Click a reflection, and again wherever the green horizon leaves it, on any section. "
    "Ctrl+click removes a point."
)


class KeepPanel(Form):
    """How the next horizon is kept. `accept` is the command that keeps the tool's candidate."""

    def __init__(self, options: KeepOptions, tool: KeepTool, accept: QAction) -> None:
        super().__init__()
        self._options, self._tool = options, tool
        self.snap = QComboBox()
        self.snap.addItems([NEAREST, *EVENT_NAMES.values(), UNSNAPPED])
        self.gaps, self.several = QCheckBox("Gaps at faults"), QCheckBox("From several clicks")
        self.gaps.setChecked(options.fault_gaps)
        self.accept, self.discard = button_for(accept, "Accept"), QPushButton("Discard")
        self.discard.setToolTip("Forget these clicks")
        self._buttons, self._hint = (
            grid_of(self.accept, self.discard),
            plain_label(role="muted", wrap=True),
        )
        tip = "Follow the best continuous such event. A peak is positive, however it is drawn."
        self.add_row("Snap to", self.snap, tip)
        self.add_row("", self.gaps, "Leave out the picks in faults, and where the horizon steps")
        tip = "Track one horizon through all the clicks, and show it until it is accepted"
        self.add_row("", self.several, tip)
        self.add_row("", self._buttons)
        self.add_row("", self._hint)
        for signal in (self.snap.activated, self.gaps.clicked, self.several.clicked):
            signal.connect(self._chosen)
        self.discard.clicked.connect(lambda: tool.candidate.set_points(()))
        self._chosen()

    def _chosen(self) -> None:
        options, text, tool = self._options, self.snap.currentText(), self._tool
        options.snap = next((event for event, name in EVENT_NAMES.items() if name == text), None)
        options.nearest, options.fault_gaps = text == NEAREST, self.gaps.isChecked()
        tool.several = self.several.isChecked()
        tool.candidate.set_points(tool.candidate.points if tool.several else ())
        self.gaps.setEnabled(not tool.several)
        self.rows.setRowVisible(self._buttons, tool.several)
        self._hint.setText(SEVERAL_CLICKS if tool.several else ONE_CLICK)
