"""Assembles the stratal views and kept horizons, and gives them their commands."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtWidgets import QCheckBox, QComboBox

from ....core.horizons.snap import Event
from ...model.kept.checks import Checks
from ...model.kept.horizons import Commands, KeptHorizons
from ...model.kept.keeping import Keeper, KeepOptions
from ...model.kept.part import kept_part
from ...model.qt import Owned
from ...model.stratal import Stratal
from ...tools.keep import KeepTool
from ...views.controls import plain_label
from ...views.stratal.marks import AgeLine
from ..form import Form
from ..window import RIGHT, Window
from .check import CheckPanel
from .exporting import ExportDialog
from .importing import Importer
from .maps import HorizonMaps
from .panel import HorizonsPanel
from .saved_views import ViewsPart
from .traverse import ArbitraryLine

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


class Horizons(Owned):
    """The whole feature; `window.findChild(Horizons)` finds it."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        document = window.document
        self.kept = KeptHorizons(document)
        self.keeper = Keeper(document, window.flattener, self.kept)
        self.checks = Checks(document, self.kept, self.keeper)
        self.stratal = Stratal(document, self.kept)
        self.maps = HorizonMaps(window, self.stratal, self.keeper, self.checks)
        self.importer = Importer(window, self.kept)
        self.keep_panel = KeepPanel(self.keeper.options)
        self.kept.commands = self._commands_of
        document.parts["horizons"] = kept_part(self.kept)
        self._add_keep_tool()
        self.line = ArbitraryLine(window)
        ViewsPart(window, self.stratal, self.keeper, self.line.tool)
        self._add_commands()
        self.check_panel = CheckPanel(window, self.checks)
        self.panel = HorizonsPanel(self.kept, window.commands, self.check_panel)
        window.menus["Horizons"].addMenu(self.panel.menu)
        self._add_dock()

    def export(self, only: str = "") -> None:
        ExportDialog(self._window, self.kept, only).open()

    def _add_keep_tool(self) -> None:
        window = self._window
        tool = KeepTool(window.document, self.kept, self.keeper)
        tool.hovered = window.section.draw_overlays
        AgeLine(window.section, lambda: tool.age)
        window.add_tool(
            "Keep",
            tool,
            keys="K",
            icon_name="pin-outline",
            tip="click a reflection to keep its horizon",
            panel=self.keep_panel,
        )

    def _add_commands(self) -> None:
        window, document = self._window, self._window.document
        add = partial(window.add_command, "Horizons", enabled=lambda: document.survey is not None)
        of_kept = partial(add, enabled=lambda: bool(self.kept.all))
        window.menus["Horizons"].addSeparator()
        switch = add(
            "Stratal slice",
            self.maps.toggle_slice,
            keys="H",
            icon_name="layers-triple-outline",
            tip="Slide one horizon through the volume on the map, or go back to the level slice",
            tool_bar="domain",
            enabled=lambda: document.survey is not None and not document.survey.geometry.is_line,
        )
        switch.setIconText("Stratal")
        switch.setCheckable(True)
        for signal in (switch.triggered, window.map.source_changed, self.stratal.changed):
            signal.connect(lambda: switch.setChecked(self.maps.shows_slice))
        tip = "Keep the strongest continuous reflections"
        add("Pick major horizons", self.keeper.keep_major, tip=tip)
        window.menus["Horizons"].addSeparator()
        tip = "Read CSV, Charisma, OpendTect, IESX, ZMAP+ or IRAP; the file is never changed"
        add("Import horizons…", self.importer.choose, keys="Ctrl+I", tip=tip)
        tip = "Write kept horizons for Petrel, OpendTect and others"
        of_kept("Export horizons…", self.export, keys="Ctrl+Shift+E", tip=tip)
        tip = "Find loop skips, mis-ties, spikes and crossings in the selected horizon"
        of_kept("Check the horizon", self._check_selected, keys="Ctrl+K", tip=tip)

    def _add_dock(self) -> None:
        window = self._window
        dock, settings = window.add_dock("Horizons", self.panel, RIGHT), window.docks["Settings"]
        window.tabifyDockWidget(settings, dock)
        settings.raise_()

        def show_dock() -> None:
            if window.document.tool is None:  # a tool's settings are in the other tab
                dock.show()
                dock.raise_()

        def show_settings() -> None:
            if window.document.tool:
                settings.raise_()

        self.kept.added.connect(show_dock)
        self.checks.checked.connect(lambda: window.document.set_tool(None))
        self.checks.checked.connect(show_dock)
        window.document.tool_changed.connect(show_settings)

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
            ("Track it again", partial(keeper.track_again, key) if kept.recipe else None),
            ("Check", partial(self.checks.check, key)),
            ("Export…", partial(self.export, key)),
            ("Delete", partial(self.kept.remove, kept)),
        ]
        return tuple((text, callback) for text, callback in commands if callback)

    def _rename(self, key: str) -> None:
        self.kept.select(key)
        dock = self._window.docks["Horizons"]
        dock.show()
        dock.raise_()
        self.panel.rename()

    def _recolour(self, key: str) -> None:
        self.kept.select(key)
        self.panel.recolour()
