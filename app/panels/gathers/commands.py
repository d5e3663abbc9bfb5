"""The commands, the tool, the panel and the view that appear when gathers are open."""

from functools import partial

from PyQt6.QtCore import QByteArray
from PyQt6.QtGui import QAction

from ...model.gathers.session import CORRECT, EXPORT, GatherSession
from ...model.kept.horizons import KeptHorizons
from ...model.loading import LOAD
from ...model.qt import Owned
from ...model.sketch import Sketch
from ...tools.picks import PickBrush
from ...views.gather import GatherView
from ..dialogs import choose_folder
from ..editing.brushes import Brushes
from ..frame.window import Window
from .checks import SKELETON_LAYER
from .panel import GathersPanel

_HINT = "Drag over picks to delete them, or with Ctrl to bring them back. Then re-apply."


class GatherWork(Owned):
    """`view` is made when the first gathers are opened."""

    def __init__(
        self,
        window: Window,
        session: GatherSession,
        sketch: Sketch,
        kept: KeptHorizons,
        brushes: Brushes,
    ) -> None:
        super().__init__(window)
        self._window = window
        self.session = session
        self.view: GatherView | None = None
        self._rows: QByteArray | None = None  # the heights of the views before the gathers
        self.panel = GathersPanel(window, session, kept, *self._add_commands())
        self._heading = window.add_panel("Gathers", self.panel)
        self.brush = PickBrush(sketch, session)
        settings = brushes.panel_for(self.brush, _HINT)
        settings.rows.setRowVisible(settings.strength, False)
        settings.reach.setMinimumWidth(100)
        self._tool = window.add_tool(
            "Delete picks",
            self.brush,
            keys="G",
            icon_name="playlist-remove",
            tip="brush wrong picks out of the velocity skeleton",
            panel=settings,
            enabled=lambda: session.skeleton is not None,
        )
        window.model.view.tool_changed.connect(self._reveal_skeleton)
        window.model.solutions.tracking_changed.connect(self._give_way)
        session.opened.connect(self._show)
        window.closing.connect(partial(self._lend_height, False))
        self._show()

    def _add_commands(self) -> tuple[QAction, QAction]:
        window, session = self._window, self.session
        running = window.model.jobs.is_running
        correct = window.add_command(
            "Gathers",
            "Correct gathers",
            session.correct,
            keys="Ctrl+G",
            tip="Correct every gather, and stack them",
            enabled=lambda: session.prestack is not None and not running(LOAD),
        )
        window.add_command(
            "Gathers",
            "Remove the correction",
            session.remove_correction,
            tip="Go back to the stack of the gathers as they were read",
            enabled=lambda: session.outcome is not None,
        )
        export = window.add_command(
            "Gathers",
            "Export gathers…",
            self._choose_folder,
            tip="Write the corrected gathers, their stack, the velocities and the QC to a folder",
            enabled=lambda: (
                session.outcome is not None and not (running(EXPORT) or running(CORRECT))
            ),
        )
        return correct, export

    def _show(self) -> None:
        window, is_open = self._window, self.session.prestack is not None
        for part in (self.panel, self._heading, self._tool, window.menus["Gathers"].menuAction()):
            if part:
                part.setVisible(is_open)
        if SKELETON_LAYER in window.model.view.layers.choices:
            window.model.view.layers.forget([SKELETON_LAYER])
        if is_open:
            window.show_dock(window.settings_dock)
        if is_open and self.view is None:
            self.view = GatherView(window.model, self.session, window.section)
            window.views.add_view(self.view, window.views.bottom_row)
            window.views.bottom_row.setSizes([5000, 5000])
        self._lend_height(is_open)
        if self.view:
            window.views.set_wanted(self.view, is_open)
            window.model.jobs.changed.emit()  # commands ask again whether they apply

    def _lend_height(self, wanted: bool) -> None:
        """Gathers need a tall lower row, which the next cube should not inherit."""
        views = self._window.views
        if wanted and self._rows is None:
            self._rows = views.saveState()
            views.setSizes([3500, 6500])
        elif not wanted and self._rows is not None:
            views.restoreState(self._rows)
            self._rows = None

    def _give_way(self) -> None:
        """Picks would pass for horizons, so they go unless the user has asked for them."""
        if self._window.model.solutions.tracking:
            self._window.model.view.layers.give_way("Gathers")

    def _reveal_skeleton(self) -> None:
        model = self._window.model
        if model.view.tool is self.brush:
            model.view.layers.set_visible([SKELETON_LAYER], True)

    def _choose_folder(self) -> None:
        window, session = self._window, self.session
        if session.prestack is None or session.outcome is None:
            return
        names = session.outcome.file_names
        if not (folder := choose_folder(window, "the gathers", names)):
            return
        note = f"Wrote {', '.join(names)} in {folder}."
        if not session.up_to_date:
            note += " They are as last applied, without the changes since."
        session.export(folder, partial(window.banner.show_note, note))
