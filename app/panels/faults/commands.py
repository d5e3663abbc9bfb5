"""Assembles the found faults: their tool, their dock, their layer and their commands."""

from collections.abc import Callable, Sequence
from functools import partial

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QDockWidget

from ....core.survey import Volume
from ...model.faults.computed import coherence_of
from ...model.faults.finder import FOUND_LAYER, FaultFinder, ListedFault
from ...model.jobs import Job
from ...model.layers import Layer
from ...model.qt import Owned
from ...model.volumes.shown import Volumes
from ...tools.found_faults import AdoptTool
from ...views.faults.flat import FOUND, MapFaults, SectionFaults
from ...views.faults.solid import SceneFaults
from ..frame.window import LEFT, Window
from .panel import FaultPanel

COHERENCE = "Coherence"


class FaultCommands(Owned):
    """The dock is a tab `behind` another. It opens with the tool, which comes with the horizons."""

    def __init__(
        self, window: Window, finder: FaultFinder, volumes: Volumes, *, behind: QDockWidget
    ) -> None:
        super().__init__(window)
        self._window, self._volumes, self.finder = window, volumes, finder
        self.on_section = SectionFaults(window.section, finder)
        self.on_map = MapFaults(window.map, finder)
        self.in_scene = SceneFaults(window.scene, finder)
        self._tool = AdoptTool(finder)
        self._use_tool = window.add_tool(
            "Adopt",
            self._tool,
            keys="Y",
            icon_name="playlist-check",
            tip="click a found fault to adopt it as sticks, or Ctrl+click to reject it",
            enabled=self._is_solved,
        )
        self.panel = FaultPanel(finder, self._add_commands())
        self.dock = window.add_dock("Faults", self.panel, LEFT)
        window.tabifyDockWidget(behind, self.dock)
        self.dock.hide()
        self.dock.visibilityChanged.connect(finder.set_list_open)
        window.model.view.tool_changed.connect(self._follow_tool)
        window.model.solutions.tracking_changed.connect(self._follow)
        window.closing.connect(self.dock.hide)  # the next window starts without it
        self._follow()

    def _is_solved(self) -> bool:
        return self._window.model.solutions.tracking is not None

    def _add_commands(self) -> list[QAction]:
        """Gives those for the selected fault."""
        window, finder, rejected = (
            self._window,
            self.finder,
            self._window.model.project.rejected_faults,
        )
        window.menus["Faults"].addSeparator()
        listing = "List the faults by size, and show the throw along one"
        self._add("List the faults", lambda: window.show_dock(self.dock), listing, self._is_solved)
        selected = [
            self._add(
                f"{verb} the selected fault", partial(self._act, act), tip, self._has_selected
            )
            for verb, act, tip in (
                (
                    "Adopt",
                    finder.adopt,
                    "Make it sticks, which guide the horizons and can be edited",
                ),
                ("Reject", finder.reject, "Hide it, now and after later solves"),
            )
        ]
        self._add(
            "Adopt all found faults",
            lambda: finder.adopt(finder.found),
            "Make sticks of every found fault that has not been rejected",
            lambda: bool(finder.found),
        )
        restore = self._add(
            "Restore the rejected faults",
            finder.restore_rejected,
            "Offer them again",
            lambda: bool(rejected.value),
        )
        rejected.changed.connect(lambda: restore.setEnabled(bool(rejected.value)))
        tip = "Add it to the volumes, to blend or export it. It takes as much memory as the survey"
        self._add("Compute a coherence volume", self._compute_coherence, tip, self._is_solved)
        return selected

    def _add(
        self, text: str, callback: Callable[[], object], tip: str, enabled: Callable[[], bool]
    ) -> QAction:
        command = self._window.add_command("Faults", text, callback, tip=tip, enabled=enabled)
        self.finder.changed.connect(lambda: command.setEnabled(enabled()))
        return command

    def _has_selected(self) -> bool:
        return bool(self.finder.selected and self.finder.selected.is_found)

    def _act(self, act: Callable[[Sequence[ListedFault]], None]) -> None:
        """Then go on to the next found fault, so that the list can be worked through."""
        if (fault := self.finder.selected) in (found := self.finder.found) and fault:
            act([fault])
            for following in found[found.index(fault) + 1 :][:1]:
                self.finder.visit(following)

    def _compute_coherence(self) -> None:
        model = self._window.model
        if model.survey and (tracking := model.solutions.tracking):
            volume = model.survey.samples

            def compute(job: Job) -> Volume:
                return coherence_of(volume, tracking).volume(job.progress)

            done = partial(self._volumes.add_computed, COHERENCE)
            model.jobs.start(COHERENCE, "Computing coherence", compute, done)

    def _follow_tool(self) -> None:
        view = self._window.model.view
        if view.tool is self._tool:
            self._window.show_dock(self.dock)
            if not view.layers.is_visible(FOUND_LAYER):
                view.layers.set_visible([FOUND_LAYER], True)

    def _follow(self) -> None:
        solved = self._is_solved()
        tip = "Faults that the horizons and the seismic show. Press Y to adopt or reject them"
        rows = [Layer(FOUND_LAYER, "Surfaces", FOUND, tip)] * solved
        self._window.model.view.layers.set_group("Found faults", rows, before="Faults")
        self._use_tool.setVisible(solved)
        if switch := self.dock.toggleViewAction():
            switch.setEnabled(solved)
        if not solved:
            self.dock.hide()
