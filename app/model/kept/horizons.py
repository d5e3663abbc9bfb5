"""The horizons that the interpreter has kept or imported. Every change to them can be undone."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count

import numpy as np

from ....core.flatten.sequences.unconformity import Fill
from ....core.horizons.colours import horizon_colour
from ....core.horizons.horizon import Horizon
from ....core.survey import Floats
from ..datasets import BrowsedDataset, RegionDataset
from ..grid import holds
from ..layers import Commands, Layer
from ..model import Model
from ..pictures.snapshot import ShownPicks
from ..qt import Owned, Signal
from .horizon import KeptHorizon
from .patches import PaddedMap, merged, within
from .revision import Revision

LINES, SURFACES = "Kept horizons", "Kept surfaces in 3-D"
LONGEST_NAME = 80
PREVIEW = "New horizon"
IN_HAND = "#2bff00"  # of a preview, a proposal, a stroke or a selection; no horizon or fault has it
# Red and green come last: a check marks suspect picks and suggestions with them.
_COLOURS = tuple(horizon_colour(n) for n in (0, 1, 4, 6, 5, 7, 9, 8, 3, 2))


class KeptHorizons(Owned):
    """`all` of them, and the `selected` one that commands act on.

    `commands` gives the context menu of a horizon's layers, by its key. On a large survey each is
    `stored` on the lines that it covers, and in a region `all` has just what lies there.
    """

    changed = Signal()  # the horizons, or which is selected
    added = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.all: tuple[KeptHorizon, ...] = ()
        self._cuts: dict[str, tuple[Floats, Horizon]] = {}  # by key: the stored map, and its cut
        self.commands: Callable[[str], Commands] = lambda key: ()
        self._model = model
        self._selected = ""
        self._preview: Floats | None = None
        self._unticked: list[str] = []
        self._list()
        model.opened.connect(self._follow)
        model.project.horizons.changed.connect(self._follow)
        model.survey_changed.connect(self._cut_again)
        model.view.layers.toggled.connect(self._offer)
        model.view.layers.picked.connect(self._row_picked)

    @property
    def stored(self) -> tuple[KeptHorizon, ...]:
        return self._model.project.horizons.value

    @property
    def selected(self) -> KeptHorizon | None:
        return self.find(self._selected) or next(iter(self.all), None)

    def find(self, key: str) -> KeptHorizon | None:
        return next((kept for kept in self.all if kept.key == key), None)

    def select(self, key: str) -> None:
        if key != self._selected:
            self._selected = key
            self.changed.emit()

    def add(self, text: str, new: Iterable[KeptHorizon]) -> None:
        """Add horizons as one step, each with a name and a colour of its own."""
        after = self.stored
        for kept in new:
            used = [each.colour for each in after]
            horizon = replace(kept.horizon, name=_unique(kept.name, after))
            if isinstance(survey := self._model.survey, RegionDataset):
                horizon = replace(
                    horizon, geometry=replace(horizon.geometry, z=survey.whole.geometry.z)
                )
            after += (replace(kept, horizon=horizon, colour=min(_COLOURS, key=used.count)),)
        if len(after) > len(self.stored):
            self._selected = after[len(self.stored)].key
            self.make_room()
            self._edit(text, after)
            self.added.emit()

    def update(self, text: str, kept: KeptHorizon) -> None:
        """Replace the horizon that has the same key, as far as it is in `all`."""
        after = (
            self._changed(each, kept) if each.key == kept.key else each for each in self.stored
        )
        self._edit(text, tuple(after))

    def set_z(self, text: str, kept: KeptHorizon, z: Floats) -> None:
        self.revise(text, replace(kept, horizon=replace(kept.horizon, z=z)))

    def revise(self, text: str, kept: KeptHorizon) -> None:
        """As `update`, where only the picks and the extraction differ. Undo then stores little."""
        before = next(each for each in self.stored if each.key == kept.key)
        after = self._changed(before, kept)
        if after.z.shape != before.z.shape:  # it has grown into another region
            self.update(text, kept)
        elif revisions := Revision.pair(before, after):
            self._model.project.history.edit(text, self._apply, *revisions)

    def steer(self, kept: KeptHorizon, steers: bool) -> None:
        """Tie the RGT to a horizon, or free it."""
        if steers:
            self.show_tracked()
        text = f"{'Steer' if steers else 'Stop steering'} by {kept.name}"
        self.update(text, replace(kept, steers=steers))

    def declare(self, key: str, fill_below: Fill | None) -> None:
        """Make a horizon an unconformity, with a fill for the package below; None undoes that."""
        if (kept := self.find(key)) is None or kept.fill_below == fill_below:
            return
        self.show_tracked()
        verb = "Undeclare" if fill_below is None else "Fill below" if kept.fill_below else "Declare"
        self.update(f"{verb} {kept.name}", replace(kept, fill_below=fill_below))

    def set_preview(self, z: Floats | None) -> None:
        """Draw a map of picks that is not kept yet, or stop."""
        if z is not None or self._preview is not None:
            self._preview = z
            if z is not None:
                self.make_room()
            self._follow()

    def rename(self, kept: KeptHorizon, name: str) -> None:
        name = _unique(name.strip() or kept.name, self._others(kept))
        if name != kept.name:
            horizon = replace(kept.horizon, name=name)
            self.update(f"Rename {kept.name}", replace(kept, horizon=horizon))

    def remove(self, kept: KeptHorizon) -> None:
        self._edit(f"Delete {kept.name}", self._others(kept))

    def _follow(self) -> None:
        self.all = tuple(filter(None, map(self._seen, self.stored)))
        if not self.stored and self._preview is None and self._unticked:
            unticked, self._unticked = self._unticked, []
            self._model.view.layers.forget(unticked)
        self._list()
        self._offer()
        self.changed.emit()

    def _edit(self, text: str, after: tuple[KeptHorizon, ...]) -> None:
        self._model.project.horizons.edit(text, after)

    def _apply(self, revision: Revision) -> None:
        self._model.project.horizons.restore(tuple(map(revision.applied_to, self.stored)))

    def _others(self, kept: KeptHorizon) -> tuple[KeptHorizon, ...]:
        return tuple(each for each in self.stored if each.key != kept.key)

    def _cut_again(self) -> None:
        self._cuts.clear()
        self._follow()

    def _seen(self, kept: KeptHorizon) -> KeptHorizon | None:
        """A stored horizon on the grid of the samples in memory; None if it has no picks there."""
        survey = self._model.survey
        if (
            survey is None
            or isinstance(survey, BrowsedDataset)
            or kept.horizon.geometry == survey.geometry
        ):
            return kept
        whole, part = self._cuts.get(kept.key, (None, kept.horizon))
        if whole is not kept.z:  # or else a check of it would be lost
            self._cuts[kept.key] = kept.z, (part := within(kept.horizon, survey.geometry))
        if np.isnan(part.z).all():
            return None
        extraction = (
            kept.extraction
            if kept.extraction and holds(survey.geometry, kept.extraction.through)
            else None
        )
        return replace(kept, horizon=replace(part, name=kept.name), extraction=extraction)

    def _changed(self, stored: KeptHorizon, kept: KeptHorizon) -> KeptHorizon:
        if kept.horizon.geometry == stored.horizon.geometry:
            return kept
        if (seen := self.find(kept.key)) and seen.z is kept.z:
            horizon = replace(stored.horizon, name=kept.name)
        else:
            horizon = merged(stored.horizon, kept.horizon)
        return replace(kept, horizon=horizon, extraction=kept.extraction or stored.extraction)

    def make_room(self) -> None:
        """Untick the evenly spread horizons, among which a kept one would be lost."""
        self._unticked += self._model.view.layers.give_way("Horizons", "Surfaces in 3-D")

    def show_tracked(self) -> None:
        """Tick again the lines that `make_room` unticked: only they show what an edit does."""
        lines = {row.key for row in self._model.view.layers.groups.get("Horizons", ())}
        if keys := lines.intersection(self._unticked):
            self._unticked = [key for key in self._unticked if key not in keys]
            self._model.view.layers.forget(keys)

    def _list(self) -> None:
        lines, surfaces = [], []
        for kept in self.all:
            (line, surface), commands = kept.layers, self.commands(kept.key)
            tip = "Right-click for what can be done with it"
            lines.append(Layer(line, kept.name, kept.colour, tip, True, commands))
            if not kept.horizon.geometry.is_line:
                surfaces.append(Layer(surface, kept.name, kept.colour, tip, False, commands))
        self._model.view.layers.set_group(LINES, lines, before="Horizons")
        self._model.view.layers.set_group(SURFACES, surfaces, before="Surfaces in 3-D")

    def _offer(self) -> None:
        model = self._model
        visible = model.view.layers.is_visible
        browsed = model.survey.geometry if isinstance(model.survey, BrowsedDataset) else None
        maps = (PaddedMap(k.horizon, browsed) if browsed else k.z for k in self.all)
        picks = tuple(
            ShownPicks(k.name, z, k.colour, *map(visible, k.layers))
            for k, z in zip(self.all, maps, strict=True)
        )
        if self._preview is not None:
            has_surface = min(self._preview.shape) > 1
            picks += (ShownPicks(PREVIEW, self._preview, IN_HAND, True, has_surface),)
        model.view.set_picks(picks)

    def _row_picked(self, layer: str) -> None:
        for kept in self.all:
            if layer in kept.layers:
                self.select(kept.key)


def _unique(name: str, others: Iterable[KeptHorizon]) -> str:
    name = " ".join(name.split())[:LONGEST_NAME] or "Horizon"
    taken = {other.name.casefold() for other in others}
    names = (f"{name} ({n})" if n > 1 else name for n in count(1))
    return next(each for each in names if each.casefold() not in taken)
