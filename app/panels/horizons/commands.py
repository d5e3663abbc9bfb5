"""Assembles the stratal views and kept horizons, and gives them their commands."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QDockWidget

from ...model.kept.checks import Checks
from ...model.kept.editor import HorizonEditor
from ...model.layers import Commands
from ...model.qt import Owned
from ...model.slider import StratalSlider
from ...tools.brush import Brush
from ...tools.keep import KeepTool
from ...tools.seed import SeedTool
from ...tools.stick import StickTool
from ...tools.tie import TieTool
from ...views.horizon_editing import CandidatePoints
from ...views.stratal.marks import AgeLine
from ..demo import offer_flawed_picks
from ..files.opening import Files
from ..frame.window import RIGHT, Window
from .check import CheckPanel
from .editing import HorizonEditing
from .exporting import ExportDialog
from .importing import Importer
from .keep_panel import EVENT_NAMES, KeepPanel
from .maps import HorizonMaps
from .panel import HorizonCommands, HorizonsPanel
from .traverse import ArbitraryLine
from .unconformities import unconformity_commands


class Horizons(Owned):
    """The tools that keep and edit horizons, their dock, menu and maps, and the arbitrary line."""

    def __init__(
        self,
        window: Window,
        editor: HorizonEditor,
        checks: Checks,
        stratal: StratalSlider,
        files: Files,
    ) -> None:
        super().__init__(window)
        self._window = window
        model = window.model
        self.kept, self.keeper, self.checks, self.stratal = (
            editor.kept,
            editor.keeper,
            checks,
            stratal,
        )
        self.maps = HorizonMaps(window, self.stratal, self.keeper, self.checks)
        self.importer = Importer(window, self.kept)
        self.kept.commands = self._commands_of
        files.drop_handlers.append(self.importer.take_dropped)
        keep = self._add_keep_tool()
        self.editing = HorizonEditing(window, editor)
        self.line = ArbitraryLine(window)
        commands = self._add_commands(keep)
        self.check_panel = CheckPanel(window, self.checks)
        self.panel = HorizonsPanel(self.kept, commands, self.check_panel)
        window.menus["Horizons"].addMenu(self.panel.menu)
        self.dock = self._add_dock()
        model.view.tool_changed.connect(self._show_what_follows)

    def export(self, only: str = "") -> None:
        ExportDialog(self._window, self.kept, only).open()

    def _add_keep_tool(self) -> QAction:
        window = self._window
        tool = KeepTool(window.model, self.kept, self.keeper)
        tool.hovered = window.section.draw_annotations
        AgeLine(window.section, lambda: tool.age)
        candidate = tool.candidate
        accept = window.add_command(
            "Edit",
            "Accept the new horizon",
            candidate.accept,
            keys="Shift+K",
            tip="Keep the horizon that was tracked through the clicks",
        )
        accept.setEnabled(False)
        candidate.changed.connect(lambda: accept.setEnabled(candidate.tracked is not None))
        for view in (window.section, window.map):
            CandidatePoints(view, lambda: candidate.points)
            candidate.changed.connect(view.draw_annotations)
        self.keep_panel = KeepPanel(self.keeper.options, tool, accept)
        return window.add_tool(
            "Keep",
            tool,
            keys="K",
            icon_name="pin-outline",
            tip="click a reflection to keep its horizon",
            panel=self.keep_panel,
        )

    def _add_commands(self, keep: QAction) -> HorizonCommands:
        window, model = self._window, self._window.model
        add = partial(window.add_command, "Horizons", enabled=lambda: model.survey is not None)
        of_kept = partial(add, enabled=lambda: bool(self.kept.all))
        window.menus["Horizons"].addSeparator()
        switch = add(
            "Stratal slice",
            self.maps.toggle_slice,
            keys="H",
            icon_name="layers-triple-outline",
            tip="Slide one horizon through the volume on the map, or go back to the level slice",
            tool_bar="domain",
            enabled=lambda: model.survey is not None and not model.survey.geometry.is_line,
        )
        switch.setIconText("Stratal")
        switch.setCheckable(True)
        for signal in (switch.triggered, window.map.source_changed, self.stratal.changed):
            signal.connect(lambda: switch.setChecked(self.maps.shows_slice))
        tip = "Keep the strongest continuous reflections"
        major = add("Pick major horizons", self.keeper.keep_major, tip=tip)
        window.menus["Horizons"].addSeparator()
        tip = "Read CSV, Charisma, OpendTect, IESX, ZMAP+ or IRAP; the file is never changed"
        importing = add("Import horizons…", self.importer.choose, keys="Ctrl+I", tip=tip)
        offer_flawed_picks(window, self.kept)
        tip = "Write kept horizons for Petrel, OpendTect and others"
        export = of_kept("Export horizons…", self.export, keys="Ctrl+Shift+E", tip=tip)
        tip = "Find loop skips, missed faults, mis-ties, spikes and crossings in its picks"
        check = of_kept("Check the horizon", self._check_selected, keys="Ctrl+K", tip=tip)
        return HorizonCommands(
            keep, major, importing, export, check, self.editing.draw, self.editing.select
        )

    def _add_dock(self) -> QDockWidget:
        window = self._window
        dock, settings = window.add_dock("Horizons", self.panel, RIGHT), window.settings_dock
        window.tabifyDockWidget(settings, dock)
        settings.raise_()

        def show_dock() -> None:
            if window.model.view.tool is None:  # a tool's settings are in the other tab
                window.show_dock(dock)

        def show_settings() -> None:
            if window.model.view.tool:
                settings.raise_()

        self.kept.added.connect(show_dock)
        self.checks.checked.connect(lambda: window.model.view.set_tool(None))
        self.checks.checked.connect(show_dock)
        window.model.view.tool_changed.connect(show_settings)
        window.model.opened.connect(settings.raise_)
        return dock

    def _check_selected(self) -> None:
        if self.kept.selected:
            self.checks.check(self.kept.selected.key)

    def _commands_of(self, key: str) -> Commands:
        kept, keeper = self.kept.find(key), self.keeper
        if kept is None:
            return ()
        others = [each for each in self.kept.all if each is not kept]
        snaps = [(f"Snap to\t{n}", partial(keeper.snap, key, e)) for e, n in EVENT_NAMES.items()]
        pairs = [
            (f"Flatten between it and\t{each.name}", partial(keeper.flatten_on, key, each.key))
            for each in others
        ]
        commands: list[tuple[str, Callable[[], object] | None]] = [
            ("Rename", partial(self._rename, key)),
            ("Colour…", partial(self._recolour, key)),
            (
                "Show on the map",
                None
                if kept.horizon.geometry.is_line
                else partial(self.maps.show_of, key, "Structure"),
            ),
            ("Flatten on it", partial(keeper.flatten_on, key)),
            *pairs,
            *snaps,
            ("Fill its gaps from the RGT", partial(keeper.fill, key)),
            ("Cut it at the faults", partial(keeper.cut, key)),
            (
                "Take it again from the RGT",  # which is itself made from an unconformity
                partial(keeper.take_again, key)
                if kept.extraction and not kept.fill_below
                else None,
            ),
            (
                "Stop steering the RGT" if kept.steers else "Steer the RGT",
                partial(self._steer, key),
            ),
            *unconformity_commands(self.kept, kept),
            ("Check", partial(self.checks.check, key)),
            ("Export…", partial(self.export, key)),
            ("Delete", partial(self.kept.remove, kept)),
        ]
        return tuple((text, callback) for text, callback in commands if callback)

    def _steer(self, key: str) -> None:
        if kept := self.kept.find(key):
            self.kept.steer(kept, not kept.steers)

    def _show_what_follows(self) -> None:
        if isinstance(self._window.model.view.tool, Brush | StickTool | SeedTool | TieTool):
            self.kept.show_tracked()

    def _rename(self, key: str) -> None:
        self.kept.select(key)
        self._window.show_dock(self.dock)
        self.panel.rename()

    def _recolour(self, key: str) -> None:
        self.kept.select(key)
        self.panel.recolour()
