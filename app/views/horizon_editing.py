"""What editing a horizon draws on the section and the map: the trail, the area, manual picks."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core.survey import Mask, Point
from ...resources import theme
from ..model.kept.editor import HorizonEditor
from ..model.kept.horizons import IN_HAND
from ..model.kept.trail import Trail
from .map import MapView
from .plot_items import Curves, Dots, span
from .plot_view import PlotView
from .section import SectionView

WHITE, DARK = "#ffffff", "#000000"
_MOST_DOTS = 2000


class EditState(NamedTuple):
    """The tool in use: its trail, whether that erases, and whether it closes round an area."""

    trail: Trail | None
    erasing: bool
    encloses: bool

    @property
    def colour(self) -> str:
        return theme.PAINTED if self.erasing else IN_HAND


class SectionEdits:
    """Manual picks have a dark core. The selected traces lie between two lines."""

    def __init__(
        self, view: SectionView, editor: HorizonEditor, state: Callable[[], EditState | None]
    ) -> None:
        self._view, self._editor, self._state = view, editor, state
        self._thin, self._wide = Curves(view.plot, 1), Curves(view.plot, 3)
        self._thin.setZValue(2)
        view.add_annotation(self)

    def draw(self) -> None:
        snapshot, path, state = self._view.snapshot, self._view.path, self._state()
        kept, area = self._editor.kept.selected, self._editor.area
        if not (
            snapshot and path and state and kept and kept.z.shape == snapshot.geometry.shape[:2]
        ):
            self.clear()
            return
        across, levels = path.axis.values, snapshot.levels_of(kept.z, path.i, path.x)
        manual = kept.horizon.manual_picks[path.i, path.x]
        thin, wide = [(DARK, across, np.where(manual, levels, np.nan))], []
        chosen = np.zeros(across.size, bool) if area is None else area[path.i, path.x]
        trail = state.trail
        if (
            trail
            and trail.section
            and np.array_equal((trail.section.i, trail.section.x), (path.i, path.x))
        ):
            if state.encloses:
                chosen = trail.drawn
            else:
                picks = trail.picks()
                drawn = snapshot.domain.levels(picks.i, picks.x, picks.z[:, None])[:, 0]
                wide.append((state.colour, across[trail.drawn], drawn))
        wide.append((state.colour, across, np.where(chosen, levels, np.nan)))
        for edge in path.axis.value(np.flatnonzero(np.diff(chosen)) + 0.5):
            thin.append((state.colour, np.full(2, edge), np.array(span(snapshot.domain.axis))))
        self._thin.show(thin)
        self._wide.show(wide)

    def clear(self) -> None:
        self._thin.show([])
        self._wide.show([])


class MapEdits:
    """The trail, and white dots round the manual picks."""

    def __init__(
        self, view: MapView, editor: HorizonEditor, state: Callable[[], EditState | None]
    ) -> None:
        self._view, self._editor, self._state = view, editor, state
        self._trail, self._start = Curves(view.plot), Dots(view.plot, 7)
        self._manual = Dots(view.plot, 2, edged=False)
        self._trail.setZValue(4)
        self._outlined: Mask | None = None
        view.add_annotation(self)

    def draw(self) -> None:
        snapshot, state, kept = self._view.snapshot, self._state(), self._editor.kept.selected
        if not (snapshot and state and kept):
            self.clear()
            return
        if kept.horizon.manual is not self._outlined:
            self._outlined, geometry = kept.horizon.manual, kept.horizon.geometry
            i, x = np.nonzero(_outline(kept.horizon.manual_picks))
            i, x = (index[:: 1 + index.size // _MOST_DOTS] for index in (i, x))
            self._manual.show([(WHITE, geometry.crosslines.value(x), geometry.inlines.value(i))])
        points = state.trail.points if state.trail and state.trail.section is None else []
        inline, crossline, _ = np.reshape(points + points[: state.encloses], (-1, 3)).T
        self._trail.show([(state.colour, crossline, inline)])
        self._start.show([(state.colour, crossline[:1], inline[:1])])

    def clear(self) -> None:
        self._outlined = None
        for items in (self._trail, self._start, self._manual):
            items.show([])


class CandidatePoints:
    """The clicks through which a new horizon is tracked; on a section, those that lie in it."""

    def __init__(self, view: PlotView, points: Callable[[], tuple[Point, ...]]) -> None:
        self._view, self._points = view, points
        self._dots = Dots(view.plot, 9, on_top=True)
        view.add_annotation(self)

    def draw(self) -> None:
        view, points = self._view, self._points()
        if isinstance(view, SectionView) and (path := view.path) and (snapshot := view.snapshot):
            points = tuple(p for p in points if path.nearest(snapshot.geometry, p)[1] < 1)
        across, down = np.reshape(list(filter(None, map(view.place_of, points))), (-1, 2)).T
        self._dots.show([(WHITE, across, down)])

    def clear(self) -> None:
        self._dots.show([])


def _outline(area: Mask) -> Mask:
    """The traces of an area that have a neighbour outside it."""
    padded = np.pad(area, 1)
    inside = padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
    return np.asarray(area & ~inside)
