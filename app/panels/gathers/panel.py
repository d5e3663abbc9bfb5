"""The Gathers panel: the method and its settings, Correct, and the checks of the result."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QComboBox, QPushButton, QToolButton

from ...model.gathers.recipe import GatherMethod
from ...model.gathers.session import CORRECT, GatherSession
from ...model.kept.horizons import KeptHorizons
from ...views.controls import icon, plain_label
from ..form import Form
from ..frame.window import Window
from .checks import CheckMenu
from .scan import ScanSettings
from .sources import Sources

METHODS = {GatherMethod.RMO: "Move-out scan", GatherMethod.PAINTING: "Painting"}


class GathersPanel(Form):
    """Shows only what the chosen method uses."""

    def __init__(
        self,
        window: Window,
        session: GatherSession,
        kept: KeptHorizons,
        correct: QAction,
        export: QAction,
    ) -> None:
        super().__init__()
        self._session, self._jobs, self._correct = session, window.model.jobs, correct
        self.method = QComboBox()
        self.method.addItems(METHODS.values())
        self.sources, self.scan = Sources(window, session, kept), ScanSettings(session)
        self.checks = CheckMenu(window.model, session)
        self.more = QToolButton()
        self.more.setText("Scan settings")
        self.more.setCheckable(True)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button = QPushButton()
        self.button.setObjectName("primary")
        self.export = QPushButton("Export gathers…")
        self.state = plain_label(role="muted", wrap=True)
        self.add_row(
            "Method",
            self.method,
            "The scan corrects the residual move-out of migrated gathers, and keeps multiples out. "
            "Painting needs no model, and flattens whichever event is strongest.",
        )
        self.add_row("", self.sources)
        self.add_row("", self.more, "The scan's range, the continuity of picks, and smoothing")
        self.add_row("", self.scan)
        self.add_row("", self.button, "Correct every gather, and stack them (Ctrl+G)")
        self.add_row("", self.state)
        self.add_row("", self.checks)
        self.checks.add_row("", self.export, "Write the corrected gathers, their stack and the QC")
        self.export.clicked.connect(export.trigger)
        export.enabledChanged.connect(self.export.setEnabled)
        self.method.activated.connect(
            lambda n: session.edit("Set the method for gathers", method=list(METHODS)[n])
        )
        self.button.clicked.connect(correct.trigger)
        for signal in (self.more.toggled, session.changed, session.picks_changed):
            signal.connect(self._show)
        self._jobs.changed.connect(self._show_state)

    def _show(self) -> None:
        method, opened = self._session.recipe.method, self.more.isChecked()
        scans = method == GatherMethod.RMO
        self.method.setCurrentIndex(list(METHODS).index(method))
        self.more.setIcon(icon("chevron-down" if opened else "chevron-right"))
        self.rows.setRowVisible(self.sources, scans)
        self.rows.setRowVisible(self.more, scans)
        self.rows.setRowVisible(self.scan, scans and opened)
        self.rows.setRowVisible(self.checks, self._session.outcome is not None)
        self._show_state()

    def _show_state(self) -> None:
        session = self._session
        again = session.outcome and session.outcome.recipe.scans_as(session.recipe)
        self.button.setText("Re-apply" if again and not session.up_to_date else "Correct")
        self.button.setEnabled(self._correct.isEnabled())
        self.state.setText(self._state())

    def _state(self) -> str:
        session = self._session
        recipe, outcome = session.recipe, session.outcome
        if self._jobs.is_running(CORRECT):
            return "Correcting…"
        if outcome is None:
            is_bare = recipe.velocity is None or recipe.water is None
            hint = " Give a velocity and the water layer to keep multiples out."
            return "Not corrected yet." + hint * (is_bare and recipe.method == GatherMethod.RMO)
        picks = ""
        if session.deleted is not None:
            gone = int(session.deleted.sum())
            picks = f"{session.deleted.size - gone:,} picks" + f", {gone:,} deleted" * bool(gone)
        if session.up_to_date:
            gain = "Semblance {:.2f} before, {:.2f} after.".format(*outcome.semblances)
            return f"{gain} {picks}." if picks else gain
        if outcome.recipe.scans_as(recipe):
            return f"{picks}. Re-apply to update the stack."
        return "The settings have changed; correct again to apply them."
