"""Plain plots of one picture, for previews and gathers."""

from typing import Any

import numpy as np
import pyqtgraph as pg

from ...core.survey import Axis, Floats
from ..model.pictures.colours import Pixels
from .plot_items import Picture, label_axis, span, style_axis, to_image

OFFSET_TICKS = (0.2, 0.5, 0.8)
LONG_OFFSET = 10_000  # three such numbers do not fit under a narrow pane


class Pane:
    """A plot whose vertical axis runs down. `plot` is its pyqtgraph item."""

    def __init__(self, plot: Any = None) -> None:
        self.plot = plot or pg.PlotItem(enableMenu=False)
        self.box = self.plot.getViewBox()
        self.picture = Picture()
        self.axes: tuple[Axis, Axis] | None = None
        self.plot.hideButtons()
        self.box.invertY(True)
        self.box.disableAutoRange()
        self.box.addItem(self.picture, ignoreBounds=True)
        for side in ("left", "bottom"):
            style_axis(self.plot.getAxis(side))
        self.plot.getAxis("left").setWidth(56)
        self.plot.getAxis("bottom").setHeight(38)

    def show(self, pixels: Pixels, axes: tuple[Axis, Axis], *, smooth: bool = True) -> None:
        """Draw pixels (across, down). Each axis keeps its zoom for as long as it is the same."""
        self.picture.show_image(to_image(pixels.swapaxes(0, 1)), *axes, smooth=smooth)
        self.picture.show()
        before, self.axes = self.axes, axes
        (left, right), (top, bottom) = map(span, axes)
        self.box.setLimits(xMin=left, xMax=right, yMin=top, yMax=bottom)
        if before is None or before[0] != axes[0]:
            self.box.setXRange(left, right, padding=0)
        if before is None or before[1] != axes[1]:
            self.box.setYRange(top, bottom, padding=0)

    def label(self, across: str, down: str = "", offsets: Floats | None = None) -> None:
        """Name the axes. Evenly spaced traces are marked with their `offsets`."""
        label_axis(self.plot.getAxis("bottom"), across)
        if down:
            label_axis(self.plot.getAxis("left"), down)
        ticks = None
        if offsets is not None:
            long = ((offsets <= -LONG_OFFSET / 10) | (offsets >= LONG_OFFSET)).any()
            shares = np.array(OFFSET_TICKS)[:: 2 if long else 1]
            marked = np.unique((shares * offsets.size).astype(int))[: offsets.size]
            ticks = [[(n, f"{offsets[n]:.0f}") for n in marked.tolist()]]
        self.plot.getAxis("bottom").setTicks(ticks)

    def fit(self) -> None:
        if self.axes:
            self.box.setRange(xRange=span(self.axes[0]), yRange=span(self.axes[1]), padding=0)
