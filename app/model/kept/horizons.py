"""The horizons that the interpreter has kept or imported. Every change to them can be undone."""

import uuid
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

import numpy as np

from ....core.horizons.colours import horizon_colour
from ....core.horizons.horizon import Horizon
from ....core.horizons.snap import Event
from ....core.survey import Floats, Point
from ..document import Document
from ..grid import holds
from ..layers import Commands, Layer
from ..pictures.snapshot import ShownPicks
from ..qt import Owned, Signal
from .patches import Spread, cut_to, merged

LINES, SURFACES = "Kept horizons", "Kept surfaces in 3-D"
LONGEST_NAME = 80
# Red and green come last: a check marks suspect picks and suggestions with them.
_COLOURS = tuple(horizon_colour(n) for n in (0, 1, 4, 6, 5, 7, 9, 8, 3, 2))


@dataclass(frozen=True)
class Recipe:
    """How a horizon was taken from the RGT, so that it can be taken again after an edit."""

    through: Point
    snap: Event | None
    fault_gaps: bool


@dataclass(frozen=True, eq=False)
class Kept:
    """A horizon, with its `recipe` or the `file` that it came from. Its versions share a `key`."""

    horizon: Horizon
    colour: str = ""
    recipe: Recipe | None = None
    file: Path | None = None
    key: str = field(default_factory=lambda: uuid.uuid4().hex[:8])

    @property
    def name(self) -> str:
        return self.horizon.name

    @property
    def z(self) -> Floats:
        return self.horizon.z

    @property
    def layers(self) -> tuple[str, str]:
        """The keys of its line and its surface."""
        return f"kept/{self.key}", f"kept surface/{self.key}"


class KeptHorizons(Owned):
    """`all` of them, and the `selected` one that commands act on.

    `commands` gives the context menu of a horizon's layers, by its key. On a large survey each is
    `stored` on the lines that it covers, and in a region `all` has just what lies there.
    """

    changed = Signal()  # the horizons, or which is selected
    added = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.all: tuple[Kept, ...] = ()
        self.stored: tuple[Kept, ...] = ()
        self._cuts: dict[str, tuple[Floats, Floats]] = {}  # by key: the stored map, and its cut
        self.commands: Callable[[str], Commands] = lambda key: ()
        self._document = document
        self._selected = ""
        self._unticked: list[str] = []
        self._list()
        document.opened.connect(lambda: self.show(()))
        document.survey_changed.connect(self._cut_again)
        document.layers.toggled.connect(self._offer)
        document.layers.picked.connect(self._row_picked)

    @property
    def selected(self) -> Kept | None:
        return self.find(self._selected) or next(iter(self.all), None)

    def find(self, key: str) -> Kept | None:
        return next((kept for kept in self.all if kept.key == key), None)

    def select(self, key: str) -> None:
        if key != self._selected:
            self._selected = key
            self.changed.emit()

    def add(self, text: str, new: Iterable[Kept]) -> None:
        """Add horizons as one step, each with a name and a colour of its own."""
        after = self.stored
        for kept in new:
            used = [each.colour for each in after]
            horizon = replace(kept.horizon, name=_unique(kept.name, after))
            if (survey := self._document.survey) and survey.whole:
                horizon = replace(
                    horizon, geometry=replace(horizon.geometry, z=survey.whole.geometry.z)
                )
            after += (replace(kept, horizon=horizon, colour=min(_COLOURS, key=used.count)),)
        if len(after) > len(self.stored):
            self._selected = after[len(self.stored)].key
            self.make_room()
            self._edit(text, after)
            self.added.emit()

    def update(self, text: str, kept: Kept) -> None:
        """Replace the horizon that has the same key, as far as it is in `all`."""
        after = (
            self._changed(each, kept) if each.key == kept.key else each for each in self.stored
        )
        self._edit(text, tuple(after))

    def set_z(self, text: str, kept: Kept, z: Floats) -> None:
        self.update(text, replace(kept, horizon=replace(kept.horizon, z=z)))

    def rename(self, kept: Kept, name: str) -> None:
        name = _unique(name.strip() or kept.name, self._others(kept))
        if name != kept.name:
            horizon = replace(kept.horizon, name=name)
            self.update(f"Rename {kept.name}", replace(kept, horizon=horizon))

    def remove(self, kept: Kept) -> None:
        self._edit(f"Delete {kept.name}", self._others(kept))

    def show(self, horizons: tuple[Kept, ...]) -> None:
        """Replace the horizons, with no step to undo."""
        self.stored = horizons
        self.all = tuple(filter(None, map(self._seen, horizons)))
        if not horizons and self._unticked:
            unticked, self._unticked = self._unticked, []
            self._document.layers.forget(unticked)
        self._list()
        self._offer()
        self.changed.emit()

    def _edit(self, text: str, after: tuple[Kept, ...]) -> None:
        self._document.history.edit(text, self.show, self.stored, after)

    def _others(self, kept: Kept) -> tuple[Kept, ...]:
        return tuple(each for each in self.stored if each.key != kept.key)

    def _cut_again(self) -> None:
        self._cuts.clear()
        self.show(self.stored)

    def _seen(self, kept: Kept) -> Kept | None:
        """A stored horizon on the grid of the samples in memory; None if it has no picks there."""
        survey = self._document.survey
        if survey is None or survey.browser or kept.horizon.geometry == survey.geometry:
            return kept
        whole, z = self._cuts.get(kept.key, (None, kept.z))
        if whole is not kept.z:  # or else a check of it would be lost
            self._cuts[kept.key] = kept.z, (z := cut_to(kept.horizon, survey.geometry))
        if np.isnan(z).all():
            return None
        recipe = (
            kept.recipe if kept.recipe and holds(survey.geometry, kept.recipe.through) else None
        )
        return replace(kept, horizon=Horizon(kept.name, z, survey.geometry), recipe=recipe)

    def _changed(self, stored: Kept, kept: Kept) -> Kept:
        if kept.horizon.geometry == stored.horizon.geometry:
            return kept
        if (seen := self.find(kept.key)) and seen.z is kept.z:
            horizon = replace(stored.horizon, name=kept.name)
        else:
            horizon = merged(stored.horizon, kept.horizon)
        return replace(kept, horizon=horizon, recipe=kept.recipe or stored.recipe)

    def make_room(self) -> None:
        """Untick the evenly spread horizons, among which a kept one would be lost."""
        self._unticked += self._document.layers.give_way("Horizons", "Surfaces in 3-D")

    def show_tracked(self) -> None:
        """Tick again the lines that `make_room` unticked: only they show what an edit does."""
        lines = {row.key for row in self._document.layers.groups.get("Horizons", ())}
        if keys := lines.intersection(self._unticked):
            self._unticked = [key for key in self._unticked if key not in keys]
            self._document.layers.forget(keys)

    def _list(self) -> None:
        lines, surfaces = [], []
        for kept in self.all:
            (line, surface), commands = kept.layers, self.commands(kept.key)
            tip = "Right-click for what can be done with it"
            lines.append(Layer(line, kept.name, kept.colour, tip, True, commands))
            if not kept.horizon.geometry.is_line:
                surfaces.append(Layer(surface, kept.name, kept.colour, tip, False, commands))
        self._document.layers.set_group(LINES, lines, before="Horizons")
        self._document.layers.set_group(SURFACES, surfaces, before="Surfaces in 3-D")

    def _offer(self) -> None:
        document = self._document
        visible = document.layers.is_visible
        browsed = document.survey.geometry if document.survey and document.survey.browser else None
        maps = (Spread(k.horizon, browsed).as_array() if browsed else k.z for k in self.all)
        picks = tuple(
            ShownPicks(k.name, z, k.colour, *map(visible, k.layers))
            for k, z in zip(self.all, maps, strict=True)
        )
        document.set_picks(picks)

    def _row_picked(self, layer: str) -> None:
        for kept in self.all:
            if layer in kept.layers:
                self.select(kept.key)


def _unique(name: str, others: Iterable[Kept]) -> str:
    name = " ".join(name.split())[:LONGEST_NAME] or "Horizon"
    taken = {other.name.casefold() for other in others}
    names = (f"{name} ({n})" if n > 1 else name for n in count(1))
    return next(each for each in names if each.casefold() not in taken)
