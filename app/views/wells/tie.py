"""The view of a tie: impedance, interval velocity, and the synthetic beside the seismic."""

from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtWidgets import QPushButton

from ....core.survey import Axis, Doubles
from ....core.wells.tie import WellTie
from ....resources import theme
from ...model.model import Model
from ...model.wells.session import LOG_COLOUR, WELL_COLOUR, Wells
from ...model.wells.tying import OpenTie, Tying
from ..controls import NumberBox, icon_button, narrow_combo, plain_label, plain_tip, show_texts
from ..panes import Pane
from ..plot_items import Curves, Labels, label_axis, line_pen, style_axis
from ..view import View

_MARGIN = 60.0  # ms above and below the logs
_REPEATS = 5  # traces of the synthetic in the section
_HINT = "Drag a dashed line to stretch the well."


class TieView(View):
    """Four panes that share two-way time, and the wavelet. `knots` are the lines that drag."""

    def __init__(self, model: Model, wells: Wells, tying: Tying) -> None:
        self._widget = pg.GraphicsLayoutWidget()
        super().__init__(model, "Well tie", self._widget)
        self._wells, self._tying = wells, tying
        self._drawn: OpenTie | None = None
        self.panes = Pane(), Pane(), Pane(), Pane()
        self.knots: list[Any] = []
        self._curves = [
            Curves(pane.plot, width) for pane, width in zip(self.panes, (1, 2, 2, 1), strict=True)
        ]
        self._tops = Labels(self.panes[3].plot, (1, 0.5))
        self._wavelet = pg.PlotItem(enableMenu=False)
        self.status = plain_label(wrap=True)
        self.well = narrow_combo("The well to tie", 9)
        self.shift = NumberBox(-1000, 1000, step=1, decimals=1)
        self.phase = NumberBox(-180, 180, step=15)
        self.buttons = {text: QPushButton(text) for text in ("Find shift", "Stretch", "Reset")}
        self._lay_out_header()
        self._lay_out_panes()
        tying.changed.connect(self._refresh)
        self._refresh()

    def step(self, steps: int) -> None:
        names = [well.name for well in self._wells.all]
        if self._tying.name in names:
            self._tying.open(names[(names.index(self._tying.name) + steps) % len(names)])

    def fit(self) -> None:
        if self._drawn and (tie := self._drawn.tie).window.size:
            times = tie.axis.value(tie.window[[0, -1]]) + np.r_[-_MARGIN, _MARGIN]
            self.panes[0].box.setYRange(*times.clip(tie.axis.first, tie.axis.last), padding=0)

    def _refresh(self) -> None:
        tying, before = self._tying, self._drawn
        show_texts(self.well, [well.name for well in self._wells.all])
        self.well.setCurrentText(tying.name)
        for control in (self.shift, self.phase, *self.buttons.values()):
            control.setEnabled(tying.current is not None)
        self.buttons["Find shift"].setEnabled(bool(tying.current and tying.automatic))
        self.status.setText(tying.problem or self._scores())
        self.status.setStyleSheet(f"color: {theme.ERROR};" if tying.problem else "")
        self._widget.ci.setVisible(tying.current is not None)
        if (current := tying.current) and current is not before:
            self._drawn = current
            self._draw(current)
            if not before or (before.well.name, before.tie.axis) != (tying.name, current.tie.axis):
                self.fit()

    def _scores(self) -> str:
        if not self._tying.current:
            return ""
        words = f"Correlation {self._tying.current.tie.correlation:.2f}."
        if automatic := self._tying.automatic:
            shifted, stretched = automatic.displaced
            words += (
                f" A wrong trace scores {np.median(shifted):.2f} (at best {shifted.max():.2f}) "
                f"when shifted, and {np.median(stretched):.2f} ({stretched.max():.2f}) when "
                f"stretched."
            )
        return f"{words} {_HINT}"

    def _draw(self, current: OpenTie) -> None:
        tie, (log, velocity, traces, _) = current.tie, self.panes
        self.shift.show_value(tie.adjustment.shift)
        self.phase.show_value(tie.adjustment.phase)
        impedance = tie.impedance / np.nanmedian(tie.impedance)
        self._curves[0].show([(LOG_COLOUR, impedance, tie.adjustment.apply(tie.twt))])
        log.box.setXRange(*np.nanpercentile(impedance, [0.2, 99.8]))
        times, speeds = tie.adjustment.apply(tie.knots), np.divide(tie.interval_velocities(), 1000)
        colours = theme.MUTED, theme.ACCENT
        stairs = [
            (c, v.repeat(2), times.repeat(2)[1:-1]) for c, v in zip(colours, speeds, strict=True)
        ]
        self._curves[1].show(stairs)
        velocity.box.setXRange(0.9 * np.min(speeds), 1.1 * np.max(speeds))
        synthetic, seismic = (_balanced(each, tie) for each in (tie.synthetic, tie.trace))
        wiggles = (theme.TEXT, 1, seismic), (WELL_COLOUR, 0, synthetic)
        self._curves[2].show([(c, at + 0.16 * each, tie.axis.values) for c, at, each in wiggles])
        traces.box.setXRange(-0.6, 1.6, padding=0)
        self._draw_section(current, synthetic)
        self._draw_knots(times)
        lags = tie.axis.step * (np.arange(tie.wavelet.size) - tie.wavelet.size // 2)
        self._wavelet.plot(tie.wavelet, lags, pen=line_pen(self, WELL_COLOUR, 2), clear=True)

    def _draw_section(self, current: OpenTie, synthetic: Doubles) -> None:
        """The synthetic is set into the seismic at the well."""
        well, tie, beside = current
        half, size = len(beside) // 2, tie.trace[tie.window].std() if tie.window.size else 0
        left, right = (beside[:half], beside[half + 1 :]) if half else [beside.repeat(8, 0)] * 2
        image = np.vstack([left, np.tile(size * synthetic, (_REPEATS, 1)), right])
        grey = (127.5 + 42 * image / (size or 1)).clip(0, 255).astype(np.uint8)
        pixels = np.stack([grey, grey, grey, np.full_like(grey, 255)], axis=-1)
        middle, ends = (len(image) - 1) / 2, (tie.axis.first, tie.axis.last)
        self.panes[3].show(pixels, (Axis(0, 1, len(image)), tie.axis))
        lines: list[Any] = [
            (WELL_COLOUR, [middle + side * _REPEATS / 2] * 2, ends) for side in (-1, 1)
        ]
        times = tie.adjustment.apply(tie.curve.time(well.path.at([top.md for top in well.tops])[2]))
        labels, last = [], -np.inf
        for top, twt in zip(well.tops, times.tolist(), strict=True):
            lines.append((theme.CURSOR, (middle + _REPEATS / 2, len(image)), (twt, twt)))
            if twt - last > tie.axis.step * max(tie.window.size, 1) / 30:
                labels.append((theme.CURSOR, top.name[:20], len(image) - 0.5, last := twt))
        self._curves[3].show(lines)
        self._tops.show(labels)

    def _draw_knots(self, times: Doubles) -> None:
        plot = self.panes[2].plot
        while len(self.knots) > times.size:
            plot.removeItem(self.knots.pop())
        while len(self.knots) < times.size:
            pen, hover = line_pen(self, theme.ACCENT, dashed=True), line_pen(self, theme.ACCENT, 4)
            line = pg.InfiniteLine(angle=0, movable=True, pen=pen, hoverPen=hover)
            line.sigDragged.connect(partial(self._dragged, len(self.knots), False))
            line.sigPositionChangeFinished.connect(partial(self._dragged, len(self.knots), True))
            plot.addItem(line, ignoreBounds=True)
            self.knots.append(line)
        for line, twt in zip(self.knots, times.tolist(), strict=True):
            if not line.moving:
                line.setValue(twt)

    def _dragged(self, knot: int, is_over: bool, line: Any) -> None:
        (self._tying.drag if is_over else self._tying.preview)(knot, line.value())

    def _lay_out_header(self) -> None:
        tying, close = self._tying, icon_button("close", "Close the tie")
        self.header.addWidget(self.well)
        boxes = (
            ("shift", self.shift, " ms", "Positive if the seismic is later than the checkshots"),
            ("phase", self.phase, "°", "Of the wavelet; at 0, a rise in impedance is a peak"),
        )
        for name, box, unit, tip in boxes:
            box.setSuffix(unit)
            box.setToolTip(plain_tip(tip))
            box.valueChanged.connect(lambda value, name=name: tying.change(**{name: value}))
            self.header.addWidget(plain_label(name.capitalize(), "muted"))
            self.header.addWidget(box)
        actions = (
            (tying.find_shift, "Find the bulk shift, of up to 50 ms, and the phase"),
            (tying.stretch, "Stretch by at most 12 ms, and no interval by more than 10%"),
            (tying.reset, "Go back to the times of the checkshots"),
        )
        for button, (action, tip) in zip(self.buttons.values(), actions, strict=True):
            button.setToolTip(tip)
            button.clicked.connect(lambda _, action=action: action())
            self.header.addWidget(button)
        self.header.addStretch()
        self.header.addWidget(close)
        self.well.activated.connect(lambda: tying.open(self.well.currentText()))
        close.clicked.connect(lambda: tying.open(""))

    def _lay_out_panes(self) -> None:
        self._widget.setBackground(theme.CANVAS)
        self._widget.setAcceptDrops(False)
        names = "Impedance / median", "V interval (km/s)", "", "Synthetic in the section"
        for n, (pane, name, stretch) in enumerate(
            zip(self.panes, names, (5, 4, 5, 6), strict=True)
        ):
            self._widget.addItem(pane.plot, 0, n)
            self._widget.ci.layout.setColumnStretchFactor(n, stretch)
            pane.label(name, "" if n else "Two-way time (ms)")
            pane.box.setMouseEnabled(x=False)
            if n:
                pane.plot.hideAxis("left")
                pane.box.setYLink(self.panes[0].box)
        self.panes[2].plot.getAxis("bottom").setTicks([[(0, "Synthetic"), (1, "Seismic")]])
        self.panes[3].plot.getAxis("bottom").setTicks([[]])
        self._widget.addItem(self._wavelet, 0, 4)
        self._widget.ci.layout.setColumnStretchFactor(4, 3)
        self._wavelet.hideButtons()
        self._wavelet.invertY(True)
        self._wavelet.setMouseEnabled(False, False)
        for side, name in (("left", ""), ("bottom", "Wavelet (ms)")):
            style_axis(self._wavelet.getAxis(side))
            label_axis(self._wavelet.getAxis(side), name)
        self._wavelet.getAxis("bottom").setTicks([[]])
        self._wavelet.getAxis("bottom").setHeight(38)
        self.status.setContentsMargins(8, 3, 8, 3)
        self.status.setMinimumWidth(1)
        if column := self.layout():
            column.addWidget(self.status)


def _balanced(trace: Doubles, tie: WellTie) -> Doubles:
    """With an RMS of 1 in the window, and clipped at four times that."""
    size = trace[tie.window].std() if tie.window.size else 0
    return np.asarray((trace / (size or 1)).clip(-4, 4))
