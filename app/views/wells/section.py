"""Wells, their tops and a log on the section."""

from typing import Any, NamedTuple

import numpy as np

from ....core.survey import Doubles
from ....core.wells.tops import top_key
from ....resources import theme
from ...model.domain import Flattened
from ...model.wells.session import LOG_COLOUR, LOG_LAYER, TOPS_LAYER, WELL_COLOUR, Wells
from ...model.wells.shown import ShownWell
from ..plot_items import Curves, Labels
from ..section import SectionView
from ..sketch.levels import shown_points
from .marks import observe

# In pixels: a log's track, half a top's tick, and the height and letter width of a name.
TRACK, TICK, LINE_HEIGHT, LETTER = 46, 9, 16, 8
_ON_THE_LINE = 20.0  # metres

Label = tuple[str, str, float, float]


class _Projected(NamedTuple):
    """A well on the section's axes, with the colour, name and place of each top."""

    name: str
    across: Doubles
    levels: Doubles
    log: Doubles
    tops: list[Label]


class SectionWells:
    """Each well within reach is projected, and its name gives the distance.

    A well keeps the levels of its own traces, so a flattened section is a correlation panel, in
    which the tops of one marker are joined.
    """

    def __init__(self, view: SectionView, wells: Wells) -> None:
        self._view, self._wells = view, wells
        self._edges = Curves(view.plot, 4)  # dark, so that the lines show on bright seismic
        self._lines = Curves(view.plot, 2)
        self.links = Curves(view.plot, 1)
        self.projected: list[_Projected] = []
        self._names = Labels(view.plot, (0.5, 0.5))
        self._tops = Labels(view.plot, (1, 0.5)), Labels(view.plot, (0, 0.5))  # left, and right
        observe(view, self, wells)
        view.box.sigRangeChanged.connect(self._lay_out)
        view.box.sigResized.connect(self._lay_out)

    def draw(self) -> None:
        self.projected = list(filter(None, map(self._project, self._wells.visible)))
        markers: dict[str, list[Label]] = {}
        for top in (top for well in self.projected for top in well.tops):
            markers.setdefault(top_key(top[1]), []).append(top)
        links: list[Any] = [
            (tops[0][0], *np.transpose(sorted(t[2:] for t in tops))) for tops in markers.values()
        ]
        snapshot = self._view.snapshot
        self.links.show(links if snapshot and isinstance(snapshot.domain, Flattened) else [])
        self._lay_out()

    def clear(self) -> None:
        self.projected = []
        self.links.show([])
        self._lay_out()

    def _project(self, well: ShownWell) -> _Projected | None:
        snapshot, path, reach = self._view.snapshot, self._view.path, self._wells.reach
        if not (snapshot and path):
            return None
        across, distance = well.along(path, snapshot.geometry)
        if (nearest := distance.min()) > reach:
            return None
        across, tops = np.where(distance <= reach, across, np.nan), []
        is_visible = self._view.model.view.layers.is_visible
        levels = shown_points(snapshot, [top.point for top, _, _ in well.tops])[:, 2]
        for (top, colour, row), level in zip(well.tops, levels.tolist(), strict=True):
            if is_visible(TOPS_LAYER) and np.isfinite(across[row] + level):
                tops.append((colour, top.name[:24], float(across[row]), level))
        name = well.placed.name + f", {nearest:,.0f} m off" * bool(nearest > _ON_THE_LINE)
        log = well.log if is_visible(LOG_LAYER) else well.log * np.nan
        return _Projected(name, across, shown_points(snapshot, well.points)[:, 2], log, tops)

    def _lay_out(self) -> None:
        """Tracks, ticks and names are sized in pixels, so they follow the zoom."""
        if not (self.projected or self._lines.lines):
            return
        box = self._view.box
        (left, right), (top, bottom) = box.viewRange()
        wide, high = (right - left) / max(box.width(), 1), (bottom - top) / max(box.height(), 1)
        room, lines = _Room(wide, high), list[Any]()
        names: list[Label] = []
        sides: tuple[list[Label], list[Label]] = [], []
        for name, across, levels, log, tops in self.projected:
            start = 3 if np.nanmax(across) + TRACK * wide < right else -3 - TRACK
            lines += [(WELL_COLOUR, across, levels)]
            lines += [(LOG_COLOUR, across + (start + TRACK * log) * wide, levels)]
            lines += [(c, x + np.r_[-TICK, TICK] * wide, (y, y)) for c, _, x, y in tops]
            seen = np.flatnonzero((across >= left) & (across <= right) & (levels >= top))
            if not seen.size:
                continue
            half = LETTER * len(name) / 2 * wide
            x = min(max(across[seen[0]], left + half), right - half)
            y = levels[seen[0]] + LINE_HEIGHT / 2 * high
            while not room.take(name, x, y, 0.5):  # go below the name of a neighbour
                y += LINE_HEIGHT * high
            names.append((WELL_COLOUR, name, x, y))
            longest = max((len(text) for _, text, _, _ in tops), default=0)
            on_right = bool(np.nanmin(across) - (LETTER * longest + TICK) * wide < left)
            offset = wide * (max(start + TRACK, TICK) if on_right else min(start, -TICK))
            for colour, text, x, y in tops:
                if room.take(text, x + offset, y, 1 - on_right):
                    sides[on_right].append((colour, text, x + offset, y))
        self._edges.show([(theme.CANVAS, x, y) for _, x, y in lines])
        self._lines.show(lines)
        self._names.show(names)
        for labels, side in zip(self._tops, sides, strict=True):
            labels.show(side)


class _Room:
    """The places that names have taken, on axes where a pixel is `wide` by `high`."""

    def __init__(self, wide: float, high: float) -> None:
        self._wide, self._high = wide, high
        self._taken: list[tuple[float, float, float]] = []

    def take(self, text: str, x: float, y: float, anchor: float) -> bool:
        """Claim a place if it is free. `anchor` is the share of the text that is left of `x`."""
        width = LETTER * len(text) * self._wide
        start, stop = x - anchor * width, x + (1 - anchor) * width
        near = LINE_HEIGHT * self._high
        if any(a < stop and start < b and abs(y - level) < near for a, b, level in self._taken):
            return False
        self._taken.append((start, stop, y))
        return True
