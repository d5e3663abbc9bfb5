"""What the editing tools have in hand: the gesture under way, and the fault and tie being built."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple, TypeVar

from ...core.faults.sticks import Fault
from ...core.faults.strokes import Stroke
from ...core.flatten.settings import Seed, Tie
from ...core.horizons.colours import horizon_colour
from ...core.survey import Point
from ...resources import theme
from .model import Model
from .qt import Owned, Signal

Named = TypeVar("Named", Fault, Tie)

SEEDS_LAYER = "seeds"
ON_SLICE = (0.5, 0.5, 1.5)  # traces and samples by which a node may be off a slice, and be on it
FAULT_COLOURS = ("#ff6e5e", "#ffd166", "#4dd0e1", "#f48fb1", "#aed581", "#9fa8ff")


def fault_layer(fault: Fault) -> str:
    """The key of a fault's row in the layers."""
    return f"fault/{fault.name}"


def tie_layer(tie: Tie) -> str:
    """The key of a tie's row in the layers."""
    return f"tie/{tie.name}"


def fault_colour(n: int) -> str:
    """Of the nth fault."""
    return FAULT_COLOURS[n % len(FAULT_COLOURS)]


def tie_colour(n: int) -> str:
    """Of the nth tie."""
    return horizon_colour(3 * n + 6)


def new_name(stem: str, named: Iterable[Fault | Tie], first: int = 1) -> str:
    """`stem` with the lowest number, from `first` on, that makes it new."""
    taken = {each.name for each in named}
    return next(name for n in count(first) if (name := f"{stem} {n}") not in taken)


def renamed(item: Named, name: str, others: Sequence[Named]) -> Named:
    """The name gets a number if one of the others has it."""
    if any(each.name == name for each in others):
        name = new_name(name, others, 2)
    return replace(item, name=name) if isinstance(item, Fault) else item._replace(name=name)


class PendingEdit(NamedTuple):
    """What a gesture under way would make, which is drawn in place of the project's."""

    faults: tuple[Fault, ...] | None = None
    seeds: tuple[Seed, ...] | None = None
    ties: tuple[Tie, ...] | None = None


class Figure(NamedTuple):
    """A stick or a tie to draw. The one `in_hand` takes the next click."""

    colour: str
    points: tuple[Point, ...]
    in_hand: bool
    name: str = ""


class Sketch(Owned):
    """Never undone or saved. A `fault` or `tie` of None has the next click start one."""

    changed = Signal()
    brushed = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.model = model
        self.draft = PendingEdit()
        self.fault: str | None = None
        self.stick: int | None = None
        self.tie: str | None = None
        self.stroke: Stroke | None = None  # a single point while the brush hovers
        self.painting = False
        model.survey_changed.connect(self._forget)
        for signal in (model.project.faults.changed, model.project.settings.changed):
            signal.connect(self.changed)
        model.view.layers.toggled.connect(self.changed)

    def show_draft(self, draft: PendingEdit) -> None:
        self.draft = draft
        self.changed.emit()

    def show_stroke(self, stroke: Stroke | None, *, painting: bool = False) -> None:
        self.stroke, self.painting = stroke, painting
        self.brushed.emit()

    def take_fault(self, name: str | None, stick: int | None = None) -> None:
        self.fault, self.stick = name, stick
        self.changed.emit()

    def take_tie(self, name: str | None) -> None:
        self.tie = name
        self.changed.emit()

    def reveal(self, layer: str) -> None:
        """Tick the layer that is being drawn on, or the drawing would seem to do nothing."""
        if not self.model.view.layers.is_visible(layer):
            self.model.view.layers.set_visible([layer], True)

    def shown_faults(self) -> list[tuple[str, Fault]]:
        """The colour of each fault that is ticked, and the fault."""
        visible = self.model.view.layers.is_visible
        faults = enumerate(self.draft.faults or self.model.project.faults.value.faults)
        return [(fault_colour(n), fault) for n, fault in faults if visible(fault_layer(fault))]

    def shown_sticks(self) -> list[Figure]:
        return [
            Figure(colour, stick.points, (fault.name, n) == (self.fault, self.stick))
            for colour, fault in self.shown_faults()
            for n, stick in enumerate(fault.sticks)
        ]

    def shown_ties(self) -> list[Figure]:
        return [
            Figure(tie_colour(n), tie.points, tie.name == self.tie, tie.name)
            for n, tie in enumerate(self.draft.ties or self.model.project.settings.value.ties)
            if self.model.view.layers.is_visible(tie_layer(tie))
        ]

    def shown_seeds(self) -> list[tuple[str, Seed]]:
        """The first, at which RGT equals time or depth, has a colour of its own."""
        seeds = self.draft.seeds or self.model.project.settings.value.seeds
        if not self.model.view.layers.is_visible(SEEDS_LAYER):
            return []
        return [(theme.SEED if n else theme.CURSOR, seed) for n, seed in enumerate(seeds)]

    def _forget(self) -> None:
        self.draft, self.fault, self.stick, self.tie, self.stroke = (
            PendingEdit(),
            None,
            None,
            None,
            None,
        )
        self.changed.emit()
