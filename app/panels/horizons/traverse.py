"""The arbitrary line's tool, and its trace on the map."""

import numpy as np

from ....resources import theme
from ...model.sections import SectionPath
from ...tools.traverse import TraverseTool
from ...views.controls import plain_label
from ...views.plot_items import Curves, Dots, Labels
from ..form import Form
from ..frame.window import Window

HELP = (
    "Click corners on the map, or drag a straight line; a double click ends it. "
    "Drag a corner to move it, and Ctrl+click to remove it. I or C goes back to the grid."
)


class ArbitraryLine:
    """The line shows while it is the section's, or is being drawn."""

    def __init__(self, window: Window) -> None:
        self._model = model = window.model
        self.tool = TraverseTool(model)
        self.tool.changed = window.map.draw_annotations
        self._line = Curves(window.map.plot)
        self._corners = Dots(window.map.plot, 9)
        self._start = Labels(window.map.plot, (0.5, 1.4))
        panel = Form()
        panel.add_row("", plain_label(HELP, "muted", wrap=True))
        command = window.add_tool(
            "Arbitrary line",
            self.tool,
            keys="A",
            icon_name="map-marker-path",
            tip="draw on the map the line that the section follows",
            panel=panel,
            enabled=lambda: bool(model.view.snapshot and not model.view.snapshot.geometry.is_line),
        )
        command.setIconText("Line")
        command.triggered.connect(lambda: self.tool.set_corners(self.tool.corners))
        model.view.position_changed.connect(window.map.draw_annotations)
        window.map.add_annotation(self)

    def draw(self) -> None:
        model = self._model
        wanted = model.view.tool is self.tool or isinstance(model.view.direction, SectionPath)
        if not (wanted and self.tool.corners):
            self.clear()
            return
        inline, crossline = np.transpose(self.tool.corners)
        self._line.show([(theme.NOTE, crossline, inline)])
        self._corners.show([(theme.NOTE, crossline, inline)])
        self._start.show([(theme.NOTE, "0", crossline[0], inline[0])])

    def clear(self) -> None:
        for items in (self._line, self._corners, self._start):
            items.show([])
