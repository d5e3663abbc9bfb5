"""The project's wells: which there are, how they are shown, and the edits to them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

from ....core.survey import StratalError
from ....core.wells.logs import GAMMA, kind_of
from ....core.wells.painting import curve_names
from ....core.wells.placement import MAX_DISTANCE, PlacedWell
from ....core.wells.tops import marker_ties, placed_tops
from ....core.wells.well import TieAdjustment, Well
from ..layers import Commands, Layer
from ..model import Model
from ..qt import Owned, Signal
from .shown import ShownWell, ShownWells, layer_of, show_wells
from .well_set import WellSet

TOPS_LAYER, LOG_LAYER = "well tops", "well log"
WELL_COLOUR, LOG_COLOUR = "#3fe0ff", "#7dff8a"


class Wells(Owned):
    """`curve` is the log on show, and `reach` the metres within which a well is projected.

    `commands` gives the context menu of a well's layer, by its name.
    """

    changed = Signal()  # the wells, or how they are to be shown
    placed_changed = Signal()  # a worker has caught up with that

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.curve, self.reach = "", MAX_DISTANCE
        self.commands: Callable[[str], Commands] = lambda name: ()
        self._shown = ShownWells()
        self._model = model
        model.project.wells.changed.connect(self._follow)
        model.opened.connect(self._forget)

    @property
    def stored(self) -> WellSet:
        return self._model.project.wells.value

    @property
    def all(self) -> tuple[Well, ...]:
        return self.stored.wells

    @property
    def shown(self) -> ShownWells:
        """Nothing until a worker has placed them on the survey that is open now."""
        survey = self._model.survey
        return self._shown if survey and self._shown.geometry is survey.geometry else ShownWells()

    @property
    def visible(self) -> list[ShownWell]:
        return [each for each in self.shown.wells if self._model.view.layers.is_visible(each.layer)]

    @property
    def placed(self) -> list[PlacedWell]:
        """Those that are in the survey and are ticked in the layers, which the commands use."""
        return [each.placed for each in self.visible]

    def show(self, curve: str, reach: float) -> None:
        self.curve, self.reach = curve, reach
        self._follow()

    def add(self, text: str, wells: Iterable[Well]) -> None:
        self._model.project.wells.edit(text, self.stored.with_wells(wells))

    def remove(self, name: str) -> None:
        self._model.project.wells.edit(f"Remove {name}", self.stored.without([name]))

    def adjust(self, text: str, adjustments: Mapping[str, TieAdjustment]) -> None:
        """Give wells other ties, by their names, as one step."""
        tied = (
            replace(well, adjustment=adjustments[well.name])
            for well in self.all
            if adjustments.get(well.name, well.adjustment) != well.adjustment
        )
        self.add(text, tied)

    def use_tops_as_ties(self) -> int:
        """Make a tie of each marker that two wells share, in place of its namesake; how many."""
        if not (ties := marker_ties(placed_tops(self.placed))):
            raise StratalError("No two wells in the survey have a top of the same name.")
        settings = self._model.project.settings
        named = {tie.name: tie for tie in (*settings.value.ties, *ties)}
        settings.change("Use the tops as ties", ties=tuple(named.values()))
        return len(ties)

    def _forget(self) -> None:
        self.curve, self.reach = "", MAX_DISTANCE

    def _follow(self) -> None:
        model, names = self._model, curve_names(self.all)
        if self.curve not in names:
            self.curve = min(names, key=lambda name: kind_of(name) != GAMMA, default="")
        self._list()
        if model.survey and (self.all or self._shown.wells or model.jobs.is_running("wells")):
            work = partial(show_wells, self.all, model.survey.geometry, self.curve, self.reach)
            model.jobs.refresh("wells", work, self._take)
        self.changed.emit()

    def _take(self, shown: ShownWells) -> None:
        self._shown = shown
        self.placed_changed.emit()

    def _list(self) -> None:
        tip = "An unticked well is neither drawn nor used. Right-click for more"
        rows = [
            Layer(layer_of(well.name), well.name, WELL_COLOUR, tip, True, self.commands(well.name))
            for well in self.all
        ]
        if rows:
            rows += [Layer(TOPS_LAYER, "Tops"), Layer(LOG_LAYER, "Log", LOG_COLOUR)]
        if rows or "Wells" in self._model.view.layers.groups:
            self._model.view.layers.set_group("Wells", rows, before="Seeds and ties")
