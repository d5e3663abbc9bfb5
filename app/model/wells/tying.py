"""The tie of the well that is being looked at, and the automatic tie of all."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ....core.survey import AnyVolume, Doubles, StratalError
from ....core.wells.automatic_tie import AutomaticTie, tie_placed
from ....core.wells.placement import PlacedWell, place_well
from ....core.wells.tie import WellTie, open_tie, seismic_along
from ....core.wells.well import UNTIED, TieAdjustment, Well
from ..jobs import Job
from ..model import Model
from ..qt import Owned, Signal
from .session import Wells

_BESIDE = 12  # traces on each side of the well


class OpenTie(NamedTuple):
    """A tie whose synthetic has been computed, and the seismic (trace, sample) round its well."""

    well: Well
    tie: WellTie
    beside: Doubles


class Tying(Owned):
    """`name` is the well being tied, if any. `current` is its tie, or `problem` says why not.

    `automatic` is what the search finds for it, with the scores of wrong traces, once known.
    """

    changed = Signal()

    def __init__(self, model: Model, wells: Wells) -> None:
        super().__init__(model)
        self.name = self.problem = ""
        self.current: OpenTie | None = None
        self.automatic: AutomaticTie | None = None
        self._model, self._wells = model, wells
        self._searched: tuple[object, ...] = ()
        wells.changed.connect(self._follow)
        model.samples_changed.connect(self._follow)

    def open(self, name: str) -> None:
        """Look at the tie of a well; an empty name ends that."""
        self.name, self.current = name, None
        self._follow()

    def preview(self, knot: int, twt: float) -> None:
        """Show what dragging a knot to a time would give. Where it is impossible, say so."""
        if not (current := self.current):
            return
        try:
            tie = replace(current.tie, adjustment=current.well.adjustment).dragged(knot, twt)
        except StratalError as error:
            self.problem = str(error)
            self.changed.emit()
            return
        self._model.jobs.refresh("tie", partial(_computed, current._replace(tie=tie)), self._take)

    def drag(self, knot: int, twt: float) -> None:
        self._edit("Stretch", lambda tie: tie.dragged(knot, twt).adjustment)

    def change(self, **fields: float) -> None:
        """Set the `shift` or the `phase`."""
        self._edit("Shift", lambda tie: replace(tie.adjustment, **fields))  # type: ignore[arg-type]

    def find_shift(self) -> None:
        if automatic := self.automatic:
            self._edit("Shift", lambda _: automatic.shifted.adjustment)

    def reset(self) -> None:
        self._edit("Untie", lambda _: UNTIED)

    def stretch(self) -> None:
        """From the shift and phase that the well has."""
        if current := self.current:
            name = current.well.name
            self._model.jobs.start(
                "stretch",
                "",
                lambda _: {name: current.tie.stretched().adjustment},
                partial(self._wells.adjust, f"Stretch {name}"),
            )

    def tie_all(self, done: Callable[[list[str]], object]) -> None:
        """Tie each well as far as the seismic supports, and give `done` a sentence on each."""

        def take(found: tuple[dict[str, TieAdjustment], list[str]]) -> None:
            self._wells.adjust("Tie the wells", found[0])
            done(found[1])

        if survey := self._model.survey:
            work = partial(_tie_all, self._wells.placed, survey.volume)
            self._model.jobs.start("tie wells", "Tying wells", work, take)

    def _edit(self, verb: str, change: Callable[[WellTie], TieAdjustment]) -> None:
        if not (self.current and (well := self._wells.stored.find(self.name))):
            return
        try:
            adjustment = change(replace(self.current.tie, adjustment=well.adjustment))
        except StratalError as error:
            self._model.warned.emit([str(error)])
        else:
            self._wells.adjust(f"{verb} {self.name}", {self.name: adjustment})
        self._follow()  # also to take back a preview

    def _follow(self) -> None:
        jobs, survey, well = (
            self._model.jobs,
            self._model.survey,
            self._wells.stored.find(self.name),
        )
        if not (well and survey):
            if self.name or self._searched:
                self.name, self.current, self.automatic, self._searched = "", None, None, ()
                for key in ("tie", "search tie"):
                    jobs.cancel(key)
                self.changed.emit()
            return
        volume, reach = survey.volume, self._wells.reach
        jobs.refresh("tie", partial(_open, well, volume, reach), self._take)
        if (inputs := (well.path, well.logs, well.checkshots, volume, reach)) != self._searched:
            self._searched, self.automatic = inputs, None
            jobs.start("search tie", "", partial(_search, well, volume, reach), self._found)
        self.changed.emit()

    def _take(self, result: OpenTie | str) -> None:
        if isinstance(result, str):
            self.current, self.problem = None, result
        elif result.well.name == self.name:
            self.current, self.problem = result, ""
        self.changed.emit()

    def _found(self, automatic: AutomaticTie | None) -> None:
        self.automatic = automatic
        self.changed.emit()


def _computed(opened: OpenTie) -> OpenTie:
    _ = opened.tie.synthetic  # here, and not on the main thread
    return opened


def _open(well: Well, volume: AnyVolume, reach: float) -> OpenTie | str:
    try:
        placed = place_well(well, volume.geometry, reach)
        beside = seismic_along(placed, volume, min(_BESIDE, volume.geometry.crosslines.count // 2))
        return _computed(OpenTie(well, open_tie(placed, volume), beside))
    except StratalError as error:
        return str(error)


def _search(well: Well, volume: AnyVolume, reach: float, _: Job) -> AutomaticTie | None:
    try:
        return tie_placed(
            place_well(replace(well, adjustment=UNTIED), volume.geometry, reach), volume
        )
    except StratalError:  # `_open` says why
        return None


def _tie_all(
    wells: list[PlacedWell], volume: AnyVolume, job: Job
) -> tuple[dict[str, TieAdjustment], list[str]]:
    adjustments, sentences = {}, []
    for n, placed in enumerate(wells):
        job.progress.update(n / len(wells))
        try:
            tie = tie_placed(placed, volume)
        except StratalError as error:
            sentences.append(str(error))
            continue
        if not tie.is_significant:
            sentences.append(f"{placed.name} ties no better than a wrong trace, and is unchanged.")
            continue
        adjustments[placed.name] = found = tie.adjustment
        used = tie.stretched if found.stretch else tie.shifted
        sentences.append(
            f"{placed.name}: shift {found.shift:+.1f} ms, phase {found.phase:+.0f}°"
            f"{', stretched' * bool(found.stretch)}, correlation {used.correlation:.2f}."
        )
    return adjustments, sentences
