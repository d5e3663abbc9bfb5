"""The command that writes RGT, the flattened volume and the horizons to a folder."""

from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog

from ...core.io.results_folder import REPORT
from ..model.exporting import EXPORT, export_results
from .horizons.exporting import may_replace
from .window import Window


def install(window: Window) -> None:
    """Add the command to the File menu and the tool bar."""
    document = window.document
    command = window.add_command(
        "File",
        "Export results…",
        partial(_export, window),
        keys="Ctrl+E",
        icon_name="export-variant",
        tip="Write RGT and the flattened volume as SEG-Y, and the horizons as CSV, to a folder",
        tool_bar="file",
        enabled=lambda: document.tracking is not None and not document.jobs.is_running(EXPORT),
    )
    command.setIconText("Export")


def _export(window: Window) -> None:
    survey = window.document.survey
    start = str(survey.path.parent) if survey and survey.path else ""
    name = QFileDialog.getExistingDirectory(window, "Choose a folder for the results", start)
    if not name:
        return
    folder = Path(name)
    if (folder / REPORT).exists() and not may_replace(window, "That folder holds earlier results."):
        return
    note, snapshot = f"The results are in {folder}.", window.document.snapshot
    if snapshot and snapshot.picks:
        note += " Kept horizons are written by Horizons > Export horizons."
    export_results(window.document, folder, partial(window.banner.show_note, note))
