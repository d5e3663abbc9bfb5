"""Assembles what the window has for large surveys."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QInputDialog

from ....core.large.budget import default_budget, parse_bytes
from ....core.survey import StratalError
from ....core.survey.wording import spell_bytes
from ...model.datasets import BrowsedDataset, RegionDataset
from ...model.large.budget import MemoryBudget
from ...model.large.session import RegionSession
from ...model.large.whole_run import WHOLE_RUN, RunOptions, estimate_run, flatten_whole
from ...model.qt import Owned
from ...tools.region import RegionTool
from ..dialogs import Button, ask
from ..files.opening import Files
from ..frame.window import Window
from .bar import LargeBar
from .region_panel import Outline, RegionPanel
from .run_dialog import RunDialog

FLATTENED = "flat.sgy"
MEMORY = "memory"  # a preference, such as "2GB"
NEEDS_REGION = "That needs a region of this large survey. Take the one outlined, or drag another."


class LargeSurveys(Owned):
    """Its commands are enabled only on a large survey."""

    def __init__(self, window: Window, regions: RegionSession, files: Files) -> None:
        super().__init__(window)
        self._window, self._files = window, files
        self._model = model = window.model
        self._results: Path | None = None  # of the last whole run
        if isinstance(memory := window.preferences.value(MEMORY), str):
            with suppress(StratalError):
                model.set_budget(MemoryBudget(parse_bytes(memory)))
        self.regions = regions
        self.tool = RegionTool(self.regions)
        self.panel = RegionPanel(model, self.regions)
        for view in (window.map, window.section):
            Outline(view, self.regions, self.tool)
        self.bar = LargeBar(
            window, self.regions, [*self._add_region_commands(), self._add_run_commands()]
        )
        window.add_strip(self.bar)
        tip = "How much memory the window may use; a survey that needs more is browsed from disk"
        window.add_command("Edit", "Memory…", self._ask_memory, tip=tip)
        window.leave_guards.insert(0, self._may_leave)
        model.region_needed.connect(self._offer_region)
        model.opened.connect(self._forget_run)

    def _add_region_commands(self) -> list[QAction]:
        window, model, regions = self._window, self._model, self.regions
        tool = window.add_tool(
            "Region",
            self.tool,
            keys="R",
            icon_name="selection-drag",
            tip="choose the part of a large survey to work on live",
            panel=self.panel,
            enabled=lambda: regions.whole is not None,
        )
        window.on_change(lambda: tool.setVisible(regions.whole is not None))
        tool.triggered.connect(self._choose_region)
        choose = window.add_command(
            "View",
            "Choose a region…",
            tool.trigger,
            tip="Read a part of the survey into memory, to flatten and correct it live",
            enabled=lambda: isinstance(model.survey, BrowsedDataset),
        )
        back = window.add_command(
            "View",
            "Back to the whole survey",
            regions.leave,
            tip="Browse all of it, or choose another region; your edits and kept horizons stay",
            enabled=lambda: isinstance(model.survey, RegionDataset),
        )
        return [choose, back]

    def _add_run_commands(self) -> QAction:
        window, jobs = self._window, self._model.jobs
        window.menus["Horizons"].addSeparator()
        run = window.add_command(
            "Horizons",
            "Flatten whole survey…",
            self._ask_run,
            tip="Flatten all of a large survey into a folder, with your faults, seeds and ties",
            enabled=lambda: self.regions.whole is not None and not jobs.is_running(WHOLE_RUN),
        )
        window.add_command(
            "Horizons",
            "Open the flattened volume",
            self._open_results,
            tip="Browse the result of the run on the whole survey",
            enabled=lambda: self._results is not None,
        )
        return run

    def _choose_region(self) -> None:
        self.regions.leave()
        self._model.view.set_tool(self.tool)
        self.regions.offer()
        self._window.show_dock(self._window.settings_dock)

    def _offer_region(self) -> None:
        self._choose_region()
        self.regions.flatten_next = True
        self._window.banner.show_note(NEEDS_REGION)

    def _ask_memory(self) -> None:
        window, memory = self._window, self._model.budget.memory
        question = (
            f"The most memory that the window may use, such as 2GB.\n"
            f"Leave it empty for a share of what is free, now {spell_bytes(default_budget())}."
        )
        now = spell_bytes(memory) if memory else ""
        text, accepted = QInputDialog.getText(window, "Memory", question, text=now)
        if not accepted:
            return
        try:
            self._model.set_budget(MemoryBudget(parse_bytes(text) if text.strip() else None))
        except StratalError as error:
            window.banner.show_error(str(error))
            return
        window.preferences.setValue(MEMORY, text.strip())
        self.regions.draft_changed.emit()

    def _ask_run(self) -> None:
        if whole := self.regions.whole:
            dialog = partial(RunDialog, self._window, whole.file, partial(self._run, whole))
            estimate_run(self._model, whole, lambda estimate: dialog(estimate).open())

    def _run(self, whole: BrowsedDataset, options: RunOptions) -> None:
        self._results = None
        note = "The run has stopped; Flatten whole survey resumes from the stages that it finished."
        stopped = partial(self._window.banner.show_note, note)
        flatten_whole(self._model, whole, options, partial(self._ran, options.folder), stopped)

    def _ran(self, folder: Path, warnings: list[str] | StratalError) -> None:
        banner = self._window.banner
        if isinstance(warnings, StratalError):  # as an error, the next edit would wipe it away
            banner.show_warnings([f"The whole survey was not flattened. {warnings}"])
            return
        self._results = folder
        said = f"The whole survey is flattened, and the results are in {folder}."
        banner.show_note(said, warnings)
        banner.offer("Open the flattened volume", f"Browse {FLATTENED}", self._open_results)

    def _open_results(self) -> None:
        if self._results:
            self._files.open(self._results / FLATTENED)

    def _may_leave(self) -> bool:
        if not self._model.jobs.is_running(WHOLE_RUN):
            return True
        question = "The whole survey is still being flattened. Stop that? It can be resumed later."
        answers = {Button.Cancel: "Go on flattening", Button.Yes: "Stop"}
        return ask(self._window, question, answers) == Button.Yes

    def _forget_run(self) -> None:
        self._results = None
