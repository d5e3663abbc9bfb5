"""The Wells menu and panel. Until there is a well, only the command that imports them shows."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PyQt6.QtGui import QAction

from ....core.io.horizons.names import safe_file_name
from ....core.survey import Point, StratalError
from ....core.survey.wording import counted
from ...model.layers import Commands
from ...model.qt import Owned
from ...model.wells.products import WellProducts
from ...model.wells.session import Wells
from ...model.wells.shown import section_corners
from ...model.wells.tying import Tying
from ...tools.traverse import TraverseTool
from ...views.wells.marks import MapWells, SceneWells
from ...views.wells.section import SectionWells
from ...views.wells.tie import TieView
from ..dialogs import choose_output
from ..files.opening import Files
from ..frame.window import Window
from .depth import DepthDialog
from .importing import WellImporter
from .panel import WellsPanel
from .tables import MisfitTable


class WellCommands(Owned):
    """The marks, the tie's view and the dialogs are made when they are first needed."""

    def __init__(
        self,
        window: Window,
        wells: Wells,
        tying: Tying,
        products: WellProducts,
        line: TraverseTool,
        files: Files,
    ) -> None:
        super().__init__(window)
        self.wells, self.tying, self.products = wells, tying, products
        self.importer = WellImporter(window)
        self.marks: SectionWells | None = None
        self.view: TieView | None = None
        self.misfits: MisfitTable | None = None
        self.depth: DepthDialog | None = None
        self._window, self._line = window, line
        self._is_tying = self._has_wells = False
        model = window.model
        window.add_command(
            "File",
            "Import wells…",
            self.importer.choose,
            tip="Add logs, paths, checkshots and tops. A folder of them can be dropped here",
            enabled=lambda: model.survey is not None,
        )
        files.drop_handlers.insert(0, self.importer.take_dropped)
        self._menu = window.menus["Wells"]
        self.panel = WellsPanel(wells, self._add_commands())
        self._heading = window.add_panel("Wells", self.panel, first=True)
        wells.commands = self._commands_of
        wells.changed.connect(self._offer)
        tying.changed.connect(self._show_tie)
        model.opened.connect(lambda: self.depth and self.depth.close())
        self._offer()

    def _add_commands(self) -> dict[str, QAction]:
        """Those that have a button in the panel, by its text."""
        wells, model, kept = self.wells, self._window.model, self.products.kept

        def in_time() -> bool:
            return bool(model.survey and not model.survey.geometry.is_depth)

        def add(
            text: str, act: Callable[[], object], tip: str, needs: Callable[[], object]
        ) -> QAction:
            action = self._window.add_command("Wells", text, act, tip=tip)

            def follow() -> None:
                action.setEnabled(bool(wells.placed and needs()))

            for signal in (
                wells.changed,
                wells.placed_changed,
                kept.changed,
                model.view.layers.toggled,
            ):
                signal.connect(follow)
            follow()
            return action

        def has_tops() -> bool:
            return any(each.tops for each in wells.visible)

        def is_cube() -> bool:
            return bool(model.survey and not model.survey.geometry.is_line)

        def is_one_survey() -> bool:
            return bool(model.survey and not model.survey.geometry.spans)

        buttons = {
            "Well tie": add(
                "Tie a well…", self._tie, "Show the synthetic beside the seismic", in_time
            ),
            "Tie all": add(
                "Tie all wells",
                self._tie_all,
                "Shift and stretch each well, if it beats a wrong trace",
                in_time,
            ),
            "Section": add(
                "Section through the wells",
                self._section,
                "Draw the section through the ticked wells",
                is_cube,
            ),
        }
        self._menu.addSeparator()
        add(
            "Use the tops as ties",
            self._use_tops,
            "Make the horizons pass through the tops",
            has_tops,
        )
        add(
            "Keep the horizons of the tops",
            self.products.keep_tops,
            "Keep and name one horizon for each marker",
            has_tops,
        )
        add(
            "Name horizons after tops",
            self._name,
            "Rename each kept horizon that is near a top",
            lambda: has_tops() and kept.all,
        )
        buttons["Misfits…"] = add(
            "Misfits at the wells…",
            self._list_misfits,
            "List how far each horizon is from its top",
            has_tops,
        )
        self._menu.addSeparator()
        buttons["Paint"] = add(
            "Paint the log",
            lambda: self.products.paint(wells.curve),
            "Spread the log on show along the horizons, as a volume",
            lambda: wells.curve,
        )
        add(
            "Export the painted log…",
            self._export,
            "Write the log on show, painted, as SEG-Y. Not for a grid of 2-D lines",
            lambda: wells.curve and is_one_survey(),
        )
        self._window.menus["Horizons"].addSeparator()
        buttons["Depth…"] = self._window.add_command(
            "Horizons",
            "Convert to depth…",
            self._convert,
            tip="Write the kept horizons and the faults in depth. Not for a grid of 2-D lines",
            enabled=lambda: in_time() and bool(kept.all) and is_one_survey(),
        )
        return buttons

    def _commands_of(self, name: str) -> Commands:
        return (
            ("Go to the well", partial(self._go_to, name)),
            ("Tie…", partial(self.tying.open, name)),
            ("Remove", partial(self.wells.remove, name)),
        )

    def _offer(self) -> None:
        window, has_wells = self._window, bool(self.wells.all)
        for part in (self.panel, self._heading, self._menu.menuAction()):
            if part:
                part.setVisible(has_wells)
        if has_wells and self.marks is None:
            self.marks = SectionWells(window.section, self.wells)
            MapWells(window.map, self.wells)
            SceneWells(window.scene, self.wells)
        if has_wells and not self._has_wells:
            window.show_dock(window.settings_dock)
        if self.misfits and not has_wells:
            self.misfits.close()
        if self.depth:
            self.depth.offer_wells(has_wells)
        self._has_wells = has_wells

    def _go_to(self, name: str) -> None:
        view = self._window.model.view
        for each in self.wells.shown.wells:
            if each.placed.name == name:
                inside = each.points[np.isfinite(each.points).all(axis=1)]
                view.move_to(Point._make(inside[len(inside) // 2].tolist())._replace(z=np.nan))

    def _tie(self) -> None:
        logged = [each for each in self.wells.placed if each.well.logs] or self.wells.placed
        self.tying.open(self.tying.name or logged[0].name)

    def _show_tie(self) -> None:
        """It fills the window at first, since it needs the height."""
        views, is_tying = self._window.views, bool(self.tying.name)
        if is_tying == self._is_tying:
            return
        self._is_tying = is_tying
        if self.view is None:
            self.view = TieView(self._window.model, self.wells, self.tying)
            views.add_view(self.view, views.bottom_row)
        views.set_wanted(self.view, is_tying)
        views.maximise(self.view if is_tying else None)

    def _tie_all(self) -> None:
        banner = self._window.banner
        self.tying.tie_all(lambda sentences: banner.show_note(" ".join(sentences[:8])))

    def _section(self) -> None:
        if (survey := self._window.model.survey) and len(self.wells.visible) > 1:
            self._line.set_corners(section_corners(self.wells.visible, survey.geometry))
        else:
            self._go_to(self.wells.placed[0].name)

    def _use_tops(self) -> None:
        try:
            count = self.wells.use_tops_as_ties()
        except StratalError as error:
            self._window.banner.show_error(str(error))
        else:
            self._window.banner.show_note(f"Made {counted(count, 'tie')} from the tops.")

    def _name(self) -> None:
        count = self.products.name_horizons()
        self._window.banner.show_note(f"Named {counted(count, 'horizon')} after a top nearby.")

    def _list_misfits(self) -> None:
        self.misfits = self.misfits or MisfitTable(self._window, self.wells, self.products)
        self.misfits.show()
        self.misfits.refresh()

    def _export(self) -> None:
        window, curve = self._window, self.wells.curve
        offered = f"{safe_file_name(curve)}.sgy"
        if path := choose_output(window, f"Export {curve}", offered, ["SEG-Y (*.sgy)"])[0]:
            self.products.export_painted(curve, path, window.banner.show_note)

    def _convert(self) -> None:
        self.depth = self.depth or DepthDialog(self._window, self.products)
        self.depth.offer_wells(bool(self.wells.placed))
        self.depth.show()
