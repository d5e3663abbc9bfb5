"""Lines and points on the section and the map: the slider's horizon, and what a check found."""

from collections.abc import Callable

import numpy as np
import pyqtgraph as pg

from ....core.horizons.colours import horizon_colour
from ....core.survey import Point
from ....resources import theme
from ...model.kept.checks import Checks
from ..plot_items import Curves, Dots
from ..plot_view import PlotView
from ..section import SectionView

SLIDER_COLOUR = "#ffffff"  # no kept horizon has it
CERTAIN, POSSIBLE, SUGGESTED = horizon_colour(2), "#00e5ff", horizon_colour(3)  # red, cyan, green


class AgeLine:
    """The horizon of the RGT that `age` gives, if any, on the section."""

    def __init__(self, view: SectionView, age: Callable[[], float | None]) -> None:
        self._view = view
        self._age = age
        self._curve = Curves(view.plot)
        view.add_annotation(self)

    def draw(self) -> None:
        snapshot, path, age = self._view.snapshot, self._view.path, self._age()
        if snapshot and snapshot.strata and path and age is not None:
            levels = snapshot.domain.horizons(snapshot.strata, path.i, path.x, [age])[:, 0]
            self._curve.show([(SLIDER_COLOUR, path.axis.values, levels)])
        else:
            self.clear()

    def clear(self) -> None:
        self._curve.show([])


class SuspectPicks:
    """The suspect picks of the selected horizon on the section, and where they would move to."""

    def __init__(self, view: SectionView, checks: Checks) -> None:
        self._view = view
        self._checks = checks
        self._dots = Dots(view.plot, 5, edged=False)
        view.add_annotation(self)
        checks.changed.connect(view.draw_annotations)

    def draw(self) -> None:
        snapshot, path = self._view.snapshot, self._view.path
        check, kept = self._checks.current, self._checks.kept.selected
        visible = kept and self._view.model.view.layers.is_visible(kept.layers[0])
        if not (snapshot and path and check and visible):
            self.clear()
            return
        certain, possible = check.certain[path.i, path.x], check.possible[path.i, path.x]
        marks = (
            (POSSIBLE, possible, check.z),
            (CERTAIN, certain, check.z),
            (SUGGESTED, certain | possible, check.suggested),
        )
        self._dots.show(
            [
                (colour, path.axis.values[on], snapshot.levels_of(z, path.i[on], path.x[on]))
                for colour, on, z in marks
            ]
        )

    def clear(self) -> None:
        self._dots.show([])


class PatchRing:
    """A ring around the middle of the patch that is being looked at."""

    def __init__(self, view: PlotView, checks: Checks) -> None:
        self._view = view
        self._checks = checks
        pen = pg.mkPen(theme.CURSOR, width=2)
        self._ring = pg.ScatterPlotItem([0], [0], size=26, pen=pen, brush=None)
        self._ring.setZValue(7)
        self._ring.hide()
        view.plot.addItem(self._ring, ignoreBounds=True)
        view.add_annotation(self)
        checks.changed.connect(view.draw_annotations)

    def draw(self) -> None:
        patch, check = self._checks.patch, self._checks.current
        place = None
        if patch and check and patch in check.findings.patches and self._shows(patch.place):
            trace = check.findings.horizon.geometry.trace_at(*patch.place[:2])
            place = self._view.place_of(patch.place._replace(z=float(check.z[trace])))
        self._ring.setVisible(place is not None and bool(np.isfinite(place).all()))
        if place and self._ring.isVisible():
            self._ring.setPos(*place)

    def clear(self) -> None:
        self._ring.hide()

    def _shows(self, point: Point) -> bool:
        view = self._view
        if isinstance(view, SectionView) and view.path and view.snapshot:
            return view.path.nearest(view.snapshot.geometry, point)[1] < 1
        return True
