"""The command that writes RGT, the flattened volume and the horizons to a folder."""

from functools import partial

from ....core.io.horizons import HorizonFormat
from ....core.runs.kept_folder import KEPT_FOLDER, replace_earlier
from ....core.runs.results_folder import REPORT
from ....core.survey.wording import counted
from ...model.exporting import EXPORT, export_results
from ...model.jobs import Job, Scope
from ...model.kept.exchange import file_names, write_files
from ...model.kept.horizons import KeptHorizons
from ..dialogs import choose_folder
from ..frame.window import Window


def install(window: Window, kept: KeptHorizons) -> None:
    """Add the command to the File menu and the tool bar."""
    model = window.model
    command = window.add_command(
        "File",
        "Export results…",
        partial(_export, window, kept),
        keys="Ctrl+E",
        icon_name="export-variant",
        tip="Write RGT and the flattened volume as SEG-Y, and all horizons as CSV, to a folder",
        tool_bar="file",
        enabled=lambda: model.solutions.tracking is not None and not model.jobs.is_running(EXPORT),
    )
    command.setIconText("Export")


def _export(window: Window, kept: KeptHorizons) -> None:
    model = window.model
    horizons, inputs = [each.horizon for each in kept.all], model.project.inputs
    names = file_names((horizon.name for horizon in horizons), HorizonFormat.CSV)
    names = [f"{KEPT_FOLDER}/{name}" for name in names]
    if not (folder := choose_folder(window, "the results", ["rgt.sgy", REPORT, *names])):
        return
    files = {folder / name: horizon for name, horizon in zip(names, horizons, strict=True)}
    note = f"The results are in {folder}."
    if files:
        note += f" Kept horizons are in its folder {KEPT_FOLDER}, as CSV."
        note += " Horizons > Export horizons has other formats."

    def write_kept(job: Job) -> int:
        write_files(files, HorizonFormat.CSV, inputs, job)
        return replace_earlier(folder, files, inputs)

    def say(removed: int) -> None:
        gone = f" Removed {counted(removed, 'kept horizon')} of the last export." * bool(removed)
        window.banner.show_note(note + gone)

    then = partial(model.jobs.start, EXPORT, "Exporting", write_kept, say, scope=Scope.WINDOW)
    export_results(model, folder, then)
