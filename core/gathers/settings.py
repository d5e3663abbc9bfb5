"""What a user can ask of the residual move-out analysis."""

import math
from dataclasses import dataclass
from enum import StrEnum

from ..survey import StratalError


class Measure(StrEnum):
    """How well a trial move-out stacks."""

    POWER = "power"
    SEMBLANCE = "semblance"
    AVO = "avo"  # power, with amplitude free to change with offset, even in sign


@dataclass(frozen=True, kw_only=True)
class RmoSettings:
    """The scan, the editing of its picks, and the smoothing of their field.

    Velocities are in percent of the model's. Without a model, one percent stands for a quarter
    of the dominant period in move-out at the farthest live offset.

    - `measure`: of a trial move-out: "power", "semblance", or "avo" where polarity changes.
    - `slowest`, `fastest`: the ends of the scan.
    - `gate`: a pick must persist over this many gathers.
    - `max_dip`: in ms (or m) per gather; None is a third of the dominant period.
    - `max_change`: of a pick's velocity from one gather to the next.
    - `max_jump`: from the picks above and below; None is 5 with peg-leg editing and 3 without.
    - `line_step`: analyse every Nth line.
    - `smoothing`: the width of the field's smoother, in gathers.
    - `water_velocity`: in the model's unit; None is 1480 m/s, or the same in ft/s.
    """

    measure: Measure = Measure.POWER
    slowest: float = -10.0
    fastest: float = 8.0
    gate: int = 19
    max_dip: float | None = None
    max_change: float = 1.0
    max_jump: float | None = None
    line_step: int = 1
    smoothing: int = 9
    water_velocity: float | None = None

    def __post_init__(self) -> None:
        if self.measure not in list(Measure):
            choices = ", ".join(Measure)
            raise StratalError(f"There is no measure {self.measure!r}; choose from {choices}.")
        if not -40 <= self.slowest < 0 < self.fastest <= 40:
            raise StratalError(
                f"The scan runs from {self.slowest:g}% to {self.fastest:g}%; start it below 0 "
                f"and end it above, within 40% either way."
            )
        for name in ("gate", "line_step", "smoothing"):
            if not 1 <= (count := getattr(self, name)) <= 10_000:
                words = name.replace("_", " ")
                raise StratalError(f"The {words} is {count}; give a number from 1 to 10000.")
        for name in ("max_dip", "max_change", "max_jump", "water_velocity"):
            if (value := getattr(self, name)) is not None and not 0 < value < math.inf:
                words = name.replace("_", " ")
                raise StratalError(f"The {words} is {value:g}; give a number above 0.")


DEFAULT_SETTINGS = RmoSettings()
