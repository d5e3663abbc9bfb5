"""The gather under the cursor: before, its scan with the picks, and after."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QSizePolicy

from ...resources import theme
from ..model.domain import Domain
from ..model.gathers.detail import GatherImage, GatherPictures, GatherRequest
from ..model.gathers.session import GatherSession
from ..model.grid import lines_of, nearest_trace
from ..model.model import Model
from ..model.sections import Plane
from .controls import plain_label
from .panes import Pane
from .plot_items import label_axis, line_pen, span
from .section import SectionView
from .view import View

SKELETON, PEG_LEG, APPLIED = theme.CURSOR, "#ff4fa3", "#ff8a1f"
_SYMBOLS: dict[str, dict[str, Any]] = {
    "peak": {"symbol": "o", "size": 6, "pen": theme.NOTE, "brush": None},
    "peg-leg": {"symbol": "x", "size": 10, "pen": None, "brush": PEG_LEG},
    "skeleton": {"symbol": "o", "size": 7, "pen": "k", "brush": SKELETON},
    "deleted": {"symbol": "o", "size": 7, "pen": "w", "brush": "k"},
}
_KEY = (
    f"<small><font color={SKELETON}>●</font> skeleton <font color={theme.NOTE}>○</font> other "
    f"<font color={PEG_LEG}>✕</font> peg-leg <font color={APPLIED}>━</font> applied</small>"
)
_TIP = (
    "The gather under the cursor, or else at the last click. The number beside Before and After "
    "is its semblance: the share of its energy that stacks, from 0 to 1."
)


class GatherView(View):
    """Three panes that share a vertical axis, which follows the section's zoom."""

    def __init__(self, model: Model, session: GatherSession, section: SectionView) -> None:
        self._widget = pg.GraphicsLayoutWidget()
        super().__init__(model, "Gather", self._widget)
        self.pictures: GatherPictures | None = None
        self.title = plain_label(role="title")
        self.panes = Pane(), Pane(), Pane()
        self.marks = {kind: pg.ScatterPlotItem(**look) for kind, look in _SYMBOLS.items()}
        self.marks["applied"] = pg.PlotCurveItem(pen=line_pen(self, APPLIED, 2))
        self._session, self._section = session, section
        self._sharing = False
        self._asked: GatherRequest | None = None
        self._levels = [
            pg.InfiniteLine(angle=0, pen=line_pen(self, theme.CURSOR)) for _ in self.panes
        ]
        self._notes = [pg.TextItem(color=theme.TEXT, fill=theme.RAISED) for _ in self.panes]
        self._key = plain_label(role="muted")
        # A line has no crossline guide to say which gather stays on show.
        self._pin = pg.InfiniteLine(pen=line_pen(self, theme.PLANES[1], dashed=True))
        section.plot.addItem(self._pin, ignoreBounds=True)
        self._lay_out_panes()
        for signal in (model.view.cursor_changed, model.view.position_changed, session.changed):
            signal.connect(self._refresh)
        model.view.display_changed.connect(self._refresh)
        session.opened.connect(self._redraw)
        session.picks_changed.connect(self._redraw)
        section.box.sigYRangeChanged.connect(self._follow_zoom)
        self._refresh()

    @property
    def place(self) -> tuple[float, float] | None:
        """The line numbers of the gather that should be on show."""
        model = self.model
        if self._session.prestack is None or model.view.preview:
            return None
        geometry = self._session.prestack.gathers.geometry
        return lines_of(
            geometry, *nearest_trace(geometry, model.view.cursor or model.view.position)
        )

    @property
    def caption(self) -> str:
        """For a saved picture."""
        return self.title.text()

    def fit(self) -> None:
        for pane in self.panes:
            pane.fit()

    def step(self, steps: int) -> None:
        along_inline = self.model.view.direction is not Plane.CROSSLINE
        self.model.view.step(Plane.CROSSLINE if along_inline else Plane.INLINE, steps)

    def _redraw(self) -> None:
        self._asked = None
        self._refresh()

    def _refresh(self) -> None:
        cursor, place = self.model.view.cursor, self.place
        for line in self._levels:
            line.setVisible(cursor is not None and bool(np.isfinite(cursor.z)))
            if cursor and line.isVisible():
                line.setValue(cursor.z)
        snapshot = self.model.view.snapshot
        self._pin.setVisible(bool(place and snapshot and snapshot.geometry.is_line))
        self._pin.setValue(self.model.view.position.crossline)
        request = place and GatherRequest.of(self._session, place, self.model.view.display)
        if request and request != self._asked:
            self.model.jobs.refresh("gather", request.draw, self._draw)
        self._asked = request

    def _draw(self, pictures: GatherPictures) -> None:
        if (prestack := self._session.prestack) is None:
            return
        is_same_axis = self.pictures is not None and self.pictures.z == pictures.z
        zoom = self.panes[0].box.viewRange()[1] if is_same_axis else span(pictures.z)
        self.pictures, geometry = pictures, prestack.gathers.geometry
        self._sharing = True  # a pane that is shown for the first time would reset the zoom
        inline, crossline = pictures.place
        where = f"Gather {crossline:.10g}"
        self.title.setText(
            where if geometry.is_line else f"Gather {inline:.10g} / {crossline:.10g}"
        )
        shown = pictures.before, pictures.middle, pictures.after
        absent = ("", "", "Not corrected") if pictures.before else ("No live traces", "", "")
        for pane, picture, note, words in zip(self.panes, shown, self._notes, absent, strict=True):
            self._show(pane, picture, pictures)
            note.setText(picture.title if picture else words)
            note.setVisible(bool(picture or words))
        label_axis(self.panes[0].plot.getAxis("left"), Domain(pictures.z).label)
        for kind, item in self.marks.items():
            item.setData(*pictures.marks.get(kind, ([], [])))
        self._key.setVisible(bool(pictures.marks))
        self._sharing = False
        self._share_zoom(None, zoom)
        self.drawn.emit()

    def _show(self, pane: Pane, picture: GatherImage | None, pictures: GatherPictures) -> None:
        if picture is None:
            pane.picture.hide()
            top, bottom = span(pictures.z)
            pane.box.setLimits(yMin=top, yMax=bottom)
            pane.label(" ", offsets=np.empty(0, np.float32))
            return
        pane.show(
            picture.pixels, (picture.across, pictures.z), smooth=self.model.view.display.smooth
        )
        pane.label(picture.label, offsets=picture.offsets)

    def _follow_zoom(self) -> None:
        if self.model.view.datum is None:  # otherwise the section's axis is not time or depth
            self.panes[0].box.setYRange(*self._section.box.viewRange()[1], padding=0)

    def _lay_out_panes(self) -> None:
        self._widget.setBackground(theme.CANVAS)
        self._widget.setMinimumSize(380, 140)
        for target in (self._widget, self._widget.viewport()):
            target.setAcceptDrops(False)
        grid = self._widget.ci.layout
        grid.setContentsMargins(1, 9, 6, 1)
        grid.setSpacing(4)
        for column, pane in enumerate(self.panes):
            self._widget.addItem(pane.plot, 0, column)
            grid.setColumnStretchFactor(column, 1)
            grid.setColumnPreferredWidth(column, 100 if column else 156)
            pane.box.setMouseEnabled(x=False)
            pane.plot.addItem(self._levels[column], ignoreBounds=True)
            self._notes[column].setParentItem(pane.box)
            if column:
                pane.plot.hideAxis("left")
                pane.box.sigYRangeChanged.connect(self._share_zoom)
        self.panes[0].box.sigYRangeChanged.connect(self._share_zoom)
        for kind in ("applied", *_SYMBOLS):
            self.panes[1].plot.addItem(self.marks[kind], ignoreBounds=True)
        self._key.setTextFormat(Qt.TextFormat.RichText)
        self._key.setText(_KEY)
        self._key.setToolTip(f"<qt>{_KEY}</qt>")  # for when the view is too narrow
        self._key.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.title.setToolTip(f"<qt>{_TIP}</qt>")
        self.header.addWidget(self.title)
        self.header.addWidget(self._key, 1)
        self.header.addStretch()

    def _share_zoom(self, _: object, limits: tuple[float, float]) -> None:
        if not self._sharing:
            self._sharing = True
            for pane in self.panes:
                pane.box.setYRange(*limits, padding=0)
            self._sharing = False
