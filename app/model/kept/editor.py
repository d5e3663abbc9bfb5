"""Editing the picks of the selected horizon by hand."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ....core.horizons.editing.drawing import PickPath, carry_edit, draw_picks
from ....core.horizons.editing.patches import erase_picks, move_to_next_event, smooth_picks
from ....core.horizons.editing.tracking import track_area
from ....core.horizons.horizon import Horizon
from ....core.horizons.snap import Event, event_along
from ....core.survey import Mask, Volume
from ..model import Model
from ..qt import Owned, Signal
from .horizon import KeptHorizon
from .horizons import KeptHorizons
from .keeping import Keeper, Solved


@dataclass(frozen=True)
class EditOptions:
    """Whether drawing and tracking `snap`, and for how many traces a drawn line is carried."""

    snap: bool = True
    carry: int = 8


class HorizonEditor(Owned):
    """Each edit is made in the background, in its turn, and is one step to undo.

    `area` is the traces that are selected, or None. It stays after an edit, so that a patch can be
    moved twice, or moved and then smoothed.
    """

    changed = Signal()  # the options or the area

    def __init__(self, model: Model, kept: KeptHorizons, keeper: Keeper) -> None:
        super().__init__(model)
        self.kept = kept
        self.options = EditOptions()
        self.area: Mask | None = None
        self.keeper = keeper
        model.survey_changed.connect(partial(self.select, None))

    def set_options(self, options: EditOptions) -> None:
        self.options = options
        self.changed.emit()

    def select(self, area: Mask | None) -> None:
        self.area = area if area is not None and area.any() else None
        self.changed.emit()

    def draw(self, path: PickPath, *, clicked: bool) -> None:
        options = self.options

        def work(volume: Volume, kept: KeptHorizon) -> Horizon:
            event = _event_of(volume, kept) if options.snap else None
            drawn = draw_picks(volume, kept.horizon, path, event, clicked=clicked)
            if volume.geometry.is_line or not options.carry:
                return drawn
            return carry_edit(volume, kept.horizon, drawn, event, options.carry)

        self._edit("Draw on", work)

    def erase(self, area: Mask | None = None) -> None:
        """In an area, or else in the selected one."""
        if (chosen := self.area if area is None else area) is not None:
            self._edit("Erase from", lambda _, kept: erase_picks(kept.horizon, chosen))

    def move(self, *, down: bool) -> None:
        if (area := self.area) is None:
            return

        def work(volume: Volume, kept: KeptHorizon) -> Horizon:
            event = _event_of(volume, kept)
            return move_to_next_event(volume, kept.horizon, area, event, down=down)

        self._edit(f"{'Lower' if down else 'Raise'} a patch of", work)

    def smooth(self) -> None:
        if (area := self.area) is not None:
            self._edit("Smooth", lambda _, kept: smooth_picks(kept.horizon, area))

    def track(self) -> None:
        """Afresh in the selected area or, with none, into all the gaps."""
        area, snap = self.area, self.options.snap

        def work(solved: Solved, kept: KeptHorizon) -> KeptHorizon:
            event = _event_of(solved.volume, kept) if snap else None
            where = np.isnan(kept.z) if area is None else area
            horizon = track_area(solved.volume, solved.guide_for(kept), kept.horizon, where, event)
            return replace(kept, horizon=horizon)

        if selected := self.kept.selected:
            self.keeper.reshape_when_solved("Track", selected.key, work)

    def _edit(self, verb: str, work: Callable[[Volume, KeptHorizon], Horizon]) -> None:
        if selected := self.kept.selected:
            self.keeper.reshape(
                verb, selected.key, lambda volume, kept: replace(kept, horizon=work(volume, kept))
            )


def _event_of(volume: Volume, kept: KeptHorizon) -> Event:
    """The event that it was snapped to or, if none, the one that it follows most closely."""
    if kept.extraction and kept.extraction.snap:
        return kept.extraction.snap
    return event_along(volume, np.arange(kept.z.size), kept.z)
