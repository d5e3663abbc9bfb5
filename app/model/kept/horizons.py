"""The horizons that the interpreter has kept or imported. Every change to them can be undone."""

import uuid
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from ....core.horizons.colours import horizon_colour
from ....core.horizons.horizon import Horizon
from ....core.horizons.snap import Event
from ....core.survey import Floats, Point
from ..document import Document
from ..layers import Commands, Layer
from ..qt import Owned, Signal
from ..snapshot import ShownPicks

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

    `commands` gives the context menu of a horizon's layers, by its key.
    """

    changed = Signal()  # the horizons, or which is selected
    added = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.all: tuple[Kept, ...] = ()
        self.commands: Callable[[str], Commands] = lambda key: ()
        self._document = document
        self._selected = ""
        self._unticked: list[str] = []
        self._list()
        document.survey_changed.connect(lambda: self.show(()))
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
        after = self.all
        for kept in new:
            used = [each.colour for each in after]
            horizon = replace(kept.horizon, name=_unique(kept.name, after))
            after += (replace(kept, horizon=horizon, colour=min(_COLOURS, key=used.count)),)
        if len(after) > len(self.all):
            self._selected = after[len(self.all)].key
            self.make_room()
            self._edit(text, after)
            self.added.emit()

    def update(self, text: str, kept: Kept) -> None:
        """Replace the horizon that has the same key."""
        self._edit(text, tuple(kept if each.key == kept.key else each for each in self.all))

    def set_z(self, text: str, kept: Kept, z: Floats) -> None:
        self.update(text, replace(kept, horizon=replace(kept.horizon, z=z)))

    def rename(self, kept: Kept, name: str) -> None:
        name = _unique(name.strip() or kept.name, [each for each in self.all if each is not kept])
        if name != kept.name:
            horizon = replace(kept.horizon, name=name)
            self.update(f"Rename {kept.name}", replace(kept, horizon=horizon))

    def remove(self, kept: Kept) -> None:
        self._edit(f"Delete {kept.name}", tuple(each for each in self.all if each is not kept))

    def show(self, horizons: tuple[Kept, ...]) -> None:
        """Replace the horizons, with no step to undo."""
        self.all = horizons
        if not horizons and self._unticked:
            unticked, self._unticked = self._unticked, []
            self._document.layers.forget(unticked)
        self._list()
        self._offer()
        self.changed.emit()

    def _edit(self, text: str, after: tuple[Kept, ...]) -> None:
        self._document.history.edit(text, self.show, self.all, after)

    def make_room(self) -> None:
        """Untick the evenly spread horizons, among which a kept one would be lost."""
        self._unticked += self._document.layers.give_way("Horizons", "Surfaces in 3-D")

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
        picks = tuple(ShownPicks(k.name, k.z, k.colour, *map(visible, k.layers)) for k in self.all)
        if picks or (document.snapshot and document.snapshot.picks):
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
