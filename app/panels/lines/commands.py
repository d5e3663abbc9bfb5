"""All that the window gains with a grid of 2-D lines. None of it shows for any other survey."""

from PyQt6.QtCore import QSignalBlocker

from ....core.lines.crossings import Crossing, trace_spacing
from ...model.kept.horizons import KeptHorizons
from ...model.layers import Layer
from ...model.lines.balancing import Balancer
from ...model.lines.turning import go_to_line, go_to_trace, next_turn, shown_line
from ...model.qt import Owned
from ...views.controls import narrow_combo, show_texts
from ...views.lines.base_map import BaseMapView
from ...views.lines.crossing_marks import CROSSINGS, CrossingMarks
from ...views.plot_items import span
from ..frame.window import RIGHT, Window
from .panel import MistiesPanel

CLOSE_UP = 160  # traces that are shown about a crossing that was chosen in the table


class LineCommands(Owned):
    """The base map, the Mis-ties panel, the choice of line, and turning at a crossing."""

    def __init__(self, window: Window, balancer: Balancer, kept: KeptHorizons) -> None:
        super().__init__(window)
        self._window, self._balancer, self._view = window, balancer, window.model.view
        self._wanted: tuple[float, float, float] | None = None  # see `_arrive`
        self._levels: tuple[float, ...] | None = None  # the section's, before it went there
        self._kept = kept
        self.base_map: BaseMapView | None = None  # made for the first grid
        self.marks = CrossingMarks(window.section, balancer)
        self.choice = narrow_combo("The line in the section; X and Z step through them", 18)
        window.section.header.insertWidget(0, self.choice)
        self.panel = MistiesPanel(self._view, balancer, self._visit)
        self.dock = window.add_dock("Mis-ties", self.panel, RIGHT)
        window.tabifyDockWidget(window.settings_dock, self.dock)
        window.settings_dock.raise_()
        self._turn_command = window.add_command(
            "View",
            "Turn onto the crossing line",
            self._turn,
            keys="O",
            tip="In a grid of 2-D lines, go on from the crossing that is nearest the mouse",
        )
        self.choice.activated.connect(lambda line: go_to_line(self._view, line))
        window.section.drawn.connect(self._arrive)
        window.model.opened.connect(self._start)
        self._view.position_changed.connect(self._show_line)
        self._view.extent_changed.connect(self.offer)
        balancer.changed.connect(self._show_line)
        window.saved_layout.was_reset.connect(self.offer)
        self.offer()

    def offer(self) -> None:
        """Show what a grid needs, or hide it. A saved layout may have shown the panel."""
        geometry = self._view.snapshot.geometry if self._view.snapshot else None
        is_grid = bool(geometry and geometry.spans)
        has_map = bool(is_grid and geometry and geometry.has_coordinates)
        views = self._window.views
        if has_map and self.base_map is None:
            self.base_map = BaseMapView(self._window.model, self._balancer, self._kept)
            views.add_view(self.base_map, views.top_row)
        if self.base_map:
            views.set_wanted(self.base_map, has_map)
        for each in (self.choice, self.dock, self.dock.toggleViewAction(), self._turn_command):
            if each is not None:  # an empty combo box is false
                each.setVisible(is_grid)
        tip = "Where other lines cross the section; O turns onto the nearest"
        rows = [Layer(CROSSINGS, "Crossings", tip=tip)] if is_grid else []
        self._view.layers.set_group("Lines", rows, before="Faults")

    def _start(self) -> None:
        self._wanted = None
        if grid := self._balancer.grid:
            go_to_line(self._view, min(map(min, grid.groups)))
            self._window.views.share_top_row()

    def _show_line(self) -> None:
        grid, line = self._balancer.grid, shown_line(self._view)
        if grid and line is not None:
            untied = grid.untied
            with QSignalBlocker(self.choice):
                names = [name + " (untied)" * (n in untied) for n, name in enumerate(grid.names)]
                show_texts(self.choice, names)
                self.choice.setCurrentIndex(line)

    def _turn(self) -> None:
        """Keep the crossing at its place on the screen, and the scale on the ground."""
        grid, section = self._balancer.grid, self._window.section
        if grid is None or (line := shown_line(self._view)) is None:
            return
        if (turn := next_turn(self._view, grid)) is None:
            self._window.banner.show_note(f"{grid.names[line]} crosses no other line.")
            return
        here, there = (grid.geometry.spans[n] for n in (line, turn.onto))
        self._wanted = None
        if section.zoom and here.geometry.track is not None and there.geometry.track is not None:
            left, right = section.zoom.across
            traces = (right - left) / here.geometry.crosslines.step
            traces *= trace_spacing(here.geometry.track) / trace_spacing(there.geometry.track)
            share = (float(here.number(turn.trace)) - left) / (right - left)
            self._wanted = turn.onto_trace, traces, share if 0 <= share <= 1 else 0.5
        self._go(turn.onto_trace)

    def _visit(self, crossing: Crossing) -> None:
        if grid := self._balancer.grid:
            trace = grid.geometry.spans[crossing.lines[0]].start + crossing.traces[0]
            self._wanted = trace, CLOSE_UP, 0.5
            self._go(trace)

    def _go(self, trace: float) -> None:
        section = self._window.section
        self._levels = section.zoom.down if section.zoom else None
        self._view.set_cursor(None)
        go_to_trace(self._view, trace)
        self._arrive()

    def _arrive(self) -> None:
        """Once its line is drawn, show a trace among so many, at a share of the view's width."""
        section, path = self._window.section, self._window.section.path
        if self._wanted and path and section.axes and path.x[0] <= self._wanted[0] <= path.x[-1]:
            (trace, count, share), self._wanted = self._wanted, None
            first = trace - path.x[0] - share * count
            across = path.axis.value([first, first + count]).tolist()
            section.zoom_to(across, self._levels or span(section.axes[1]))
