"""The status bar: what is under the cursor, and the running job with its Cancel button."""

from PyQt6.QtWidgets import QProgressBar, QPushButton, QSizePolicy, QStatusBar

from ...core.survey.compiling import is_compiling
from ..model.pictures.readout import read_out
from ..views.controls import plain_label
from .frame.window import Window

STEPS = 1000
LONGEST_TITLE = 60


class StatusBar(QStatusBar):
    """Also sends failures and warnings to the banner."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self._model = model = window.model
        self.readout = plain_label()
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.readout.setIndent(6)
        self.job = plain_label(role="muted")
        self.bar = QProgressBar()
        self.bar.setRange(0, STEPS)
        self.bar.setTextVisible(False)
        self.bar.setFixedWidth(160)
        self.cancel = QPushButton("Cancel")
        self.addWidget(self.readout, 1)
        for widget in (self.job, self.bar, self.cancel):
            self.addPermanentWidget(widget)
        self.setSizeGripEnabled(False)
        self.setFixedHeight(self.fontMetrics().height() + 14)  # or each job would resize the views
        window.setStatusBar(self)
        window.menus["Edit"].addSeparator()
        command = window.add_command(
            "Edit",
            "Cancel the job",
            model.jobs.cancel_shown,
            keys="Ctrl+.",
            tip="Stop, and leave everything as it was",
            enabled=lambda: bool(model.jobs.shown),
        )
        self.cancel.setToolTip(command.toolTip())
        self.cancel.clicked.connect(command.trigger)
        model.jobs.changed.connect(self._show_job)
        model.jobs.started.connect(window.banner.forget_error)
        model.jobs.failed.connect(window.banner.show_error)
        model.warned.connect(window.banner.show_warnings)
        model.view.cursor_changed.connect(self._show_cursor)
        self._show_job()

    def _show_job(self) -> None:
        jobs = self._model.jobs.shown
        for widget in (self.job, self.bar, self.cancel):
            widget.setVisible(bool(jobs))
        if jobs:
            job = jobs[-1]
            stage = "" if job.title.lower().startswith(job.stage.lower()) else f": {job.stage}"
            if is_compiling():
                stage = ": compiling for this computer, which is done only once"
            self.job.setText(job.title[:LONGEST_TITLE] + stage.lower())
            self.bar.setValue(round(STEPS * job.fraction))

    def _show_cursor(self) -> None:
        snapshot, cursor = self._model.view.snapshot, self._model.view.cursor
        facts = read_out(snapshot, cursor) if snapshot and cursor else []
        self.readout.setText("      ".join(f"{name} {value}" for name, value in facts))
