"""The map of live traces and the section of the import dialog."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QTransform
from PyQt6.QtWidgets import QVBoxLayout

from ....core.io.survey_file import SurveyFile
from ....core.survey import Geometry, Indices, Mask
from ....resources import theme
from ...model.inspection import Preview
from ...model.pictures.display import Display, Magnitudes
from ...model.qt import Signal
from ...views.controls import plain_label
from ...views.panes import Pane
from ...views.plot_items import line_pen, to_image

# No trace, outside the crop, all zero, live.
COLOURS = (theme.RAISED, theme.FAINT, theme.ERROR, theme.PLANES[1])
KEY = {"live": COLOURS[3], "all zero": COLOURS[2], "cropped": COLOURS[1]}
MOST_DOTS = 2000


class _Plot(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(background=theme.CANVAS, enableMenu=False)
        self.pane = Pane(self.getPlotItem())
        self.pane.plot.layout.setContentsMargins(2, 8, 10, 2)
        self.setMinimumSize(220, 150)
        self._note = plain_label(role="muted", wrap=True)
        self._note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        QVBoxLayout(self).addWidget(self._note)

    def blank(self, why: str = "") -> None:
        self.pane.plot.hide()
        self._note.setText(why)
        self._note.show()

    def _reveal(self) -> None:
        self.pane.plot.show()
        self._note.hide()


class SectionPreview(_Plot):
    """One section in grey, clipped to its own amplitudes."""

    preview: Preview | None = None

    def show_preview(self, preview: Preview | None) -> None:
        self.preview = preview
        if preview is None:
            self.blank("There is nothing to show with these settings.")
            return
        scale = Display().scale(Magnitudes(preview.samples))
        self._reveal()
        self.pane.show(scale.paint(preview.samples), preview.axes)
        self.pane.label(*preview.labels, preview.offsets)


class TraceMap(_Plot):
    """The whole file by X and Y, or else by line numbers. `states` index `COLOURS`."""

    clicked = Signal(float, float)  # inline and crossline

    def __init__(self) -> None:
        super().__init__()
        self.states: Indices | None = None
        self._geometry: Geometry | None = None
        self._dots = pg.ScatterPlotItem(size=6, pen=None)
        self._line = pg.PlotCurveItem(pen=line_pen(self, theme.CANVAS, 2))
        for item in (self._dots, self._line):
            self.pane.plot.addItem(item)
        self.pane.box.invertY(False)
        self.pane.plot.getAxis("left").setWidth(76)
        for side in ("left", "bottom"):
            axis = self.pane.plot.getAxis(side)
            axis.tickStrings = lambda values, *_: [f"{value:.10g}" for value in values]
            axis.setStyle(maxTextLevel=0)
        self.scene().sigMouseClicked.connect(self._clicked)

    def show_traces(self, whole: SurveyFile, file: SurveyFile | None, live: Mask | None) -> None:
        """`live` is on the grid of `file`, the crop; None until the traces have been read."""
        geometry = self._geometry = whole.geometry
        self.states = states = whole.present.astype(np.intp)
        if file:
            i, x = (
                np.rint(every.index(kept.values)).astype(np.intp)
                for every, kept in (
                    (geometry.inlines, file.geometry.inlines),
                    (geometry.crosslines, file.geometry.crosslines),
                )
            )
            states[np.ix_(i, x)] = file.present * (3 if live is None else 2 + live)
        self._reveal()
        self.pane.picture.setVisible(not geometry.is_line)
        self._dots.setVisible(geometry.is_line)
        (self._show_line if geometry.is_line else self._show_area)(states, geometry)
        on_map = geometry.has_coordinates
        self.pane.label(*(("X", "Y") if on_map else ("Crossline", "Inline")))
        self.pane.box.setAspectLocked(on_map)
        corners = [[geometry.inlines.first], [geometry.inlines.last]], geometry.crosslines.values
        across, up = ((each.min() - 0.5, each.max() + 0.5) for each in self._place(*corners))
        self.pane.box.setRange(xRange=across, yRange=up, padding=0.08)

    def mark_inline(self, inline: float | None) -> None:
        self._line.setVisible(inline is not None)
        if self._geometry and inline is not None:
            axis = self._geometry.crosslines
            self._line.setData(*self._place([inline] * 2, [axis.first, axis.last]))

    def _place(self, inline: Any, crossline: Any) -> tuple[Any, Any]:
        if self._geometry and self._geometry.has_coordinates:
            return self._geometry.to_map(inline, crossline)
        across, up = np.broadcast_arrays(crossline, inline)
        return across, up

    def _show_area(self, states: Indices, geometry: Geometry) -> None:
        table = np.array([QColor(colour).getRgb() for colour in COLOURS], np.uint8)
        picture = self.pane.picture
        image = to_image(table[states])
        picture.show_image(image, geometry.crosslines, geometry.inlines, smooth=False)
        if turn := geometry.transform:
            onto_map = QTransform(*turn.per_crossline, *turn.per_inline, *turn.origin)
            picture.setTransform(picture.transform() * onto_map)

    def _show_line(self, states: Indices, geometry: Geometry) -> None:
        x = np.flatnonzero(states[0])
        x = x[:: -(-x.size // MOST_DOTS)]
        brushes = [pg.mkBrush(colour) for colour in COLOURS]
        places = self._place(geometry.inlines.first, geometry.crosslines.value(x))
        self._dots.setData(*places, brush=[brushes[state] for state in states[0, x]])

    def _clicked(self, event: Any) -> None:
        if (geometry := self._geometry) is None:
            return
        at = self.pane.box.mapSceneToView(event.scenePos())
        inline, crossline = at.y(), at.x()
        if geometry.track is not None:
            nearest = np.hypot(*(geometry.track - (at.x(), at.y())).T).argmin()
            inline, crossline = geometry.inlines.first, geometry.crosslines.value(nearest)
        elif geometry.transform:
            inline, crossline = geometry.transform.to_lines(at.x(), at.y())
        self.clicked.emit(float(inline), float(crossline))
