"""The throw along one fault."""

import numpy as np
import pyqtgraph as pg

from ....core.survey import Geometry
from ....resources import theme
from ...model.domain import Domain
from ...model.faults.finder import ListedFault
from ..plot_items import label_axis, line_pen, style_axis


class ThrowPlot(pg.PlotWidget):  # type: ignore[misc]
    """A dot for each node, in its colour in 3-D, and a line through each stick's median.

    A fault of one stick has its throws against time or depth instead.
    """

    def __init__(self) -> None:
        super().__init__(background=theme.CANVAS, enableMenu=False)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setMinimumHeight(150)
        self.curve = pg.PlotCurveItem(pen=line_pen(self, theme.TEXT))
        self.dots = pg.ScatterPlotItem(size=6, pen=None)
        self.addItem(self.curve)
        self.addItem(self.dots)
        for side in ("left", "bottom"):
            style_axis(self.getAxis(side))

    def show_fault(self, fault: ListedFault, geometry: Geometry) -> None:
        sticks, throws = fault.measured.fault.sticks, fault.measured.throws
        every, strike = np.concatenate(throws), 1 - fault.wires.axis
        along = strike if len(sticks) > 1 and not geometry.is_line else 2
        places = [np.array(stick.points)[:, along] for stick in sticks]
        line = np.array([np.concatenate(places), every])
        colours = [pg.mkBrush(*colour) for colour in fault.throw_scale.paint(every).tolist()]
        self.dots.setData(*line, brush=colours)
        if along == strike:
            line = np.array(
                [[each.mean() for each in places], [np.median(each) for each in throws]]
            )
        self.curve.setData(*line[:, np.argsort(line[0])])
        label_axis(self.getAxis("bottom"), ("Inline", "Crossline", Domain(geometry.z).label)[along])
        label_axis(self.getAxis("left"), f"Throw ({geometry.z.unit})")
        self.setRange(
            xRange=(line[0].min(), line[0].max()), yRange=(min(every.min(), 0), every.max())
        )
