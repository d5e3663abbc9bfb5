"""Which log the wells show, and the commands that are used most."""

from PyQt6.QtGui import QAction

from ....core.wells.painting import curve_names
from ...model.wells.session import Wells
from ...views.controls import NumberBox, narrow_combo, plain_label, show_texts
from ..form import Form, button_for, grid_of


class WellsPanel(Form):
    """`commands` are by the texts of their buttons."""

    def __init__(self, wells: Wells, commands: dict[str, QAction]) -> None:
        super().__init__()
        self._wells = wells
        self.curve = narrow_combo("", 6)
        self.reach = NumberBox(0, 50_000, step=100)
        self.reach.setSuffix(" m")
        self._note = plain_label(role="muted", wrap=True)
        self.add_row("Log", self.curve, "The log that is drawn beside each well, and painted")
        self.add_row("Project from", self.reach, "How far from a section a well is still drawn")
        self.add_row("", self._note)
        buttons = (button_for(command, text) for text, command in commands.items())
        self.add_row("", grid_of(*buttons, columns=3))
        self.curve.textActivated.connect(lambda curve: wells.show(curve, wells.reach))
        self.reach.valueChanged.connect(lambda reach: wells.show(wells.curve, reach))
        wells.changed.connect(self._show)
        wells.placed_changed.connect(self._show)

    def _show(self) -> None:
        wells = self._wells
        show_texts(self.curve, curve_names(wells.all))
        self.curve.setCurrentText(wells.curve)
        self.reach.show_value(wells.reach)
        shown = wells.shown
        inside = f"The survey has {len(shown.wells)} of the {len(wells.all)} wells."
        scale = f"The log spans {shown.scale}." * bool(shown.scale)
        is_partial = shown.geometry is not None and len(shown.wells) < len(wells.all)
        self._note.setText(f"{inside * is_partial} {scale}".strip())
