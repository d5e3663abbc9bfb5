"""What the table and the base map say of each crossing."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ....core.lines.grid import LineGrid
from ....core.lines.misties import CrossCorrelation, Mistie


class Quantity(NamedTuple):
    """`value` is of a crossing's correlation and of the mis-tie that the balance takes out there.

    In `unit`, "z" stands for that of the vertical axis.
    """

    name: str
    heading: str
    unit: str
    format: str
    tip: str
    value: Callable[[CrossCorrelation, Mistie], float]

    def label(self, grid: LineGrid) -> str:
        unit = grid.geometry.z.unit if self.unit == "z" else self.unit
        return f"{self.name} ({unit})" if unit else self.name

    def at(self, grid: LineGrid, crossing: int) -> float:
        """NaN for a mis-tie where the traces do not match."""
        correlation = grid.correlations[crossing]
        if self is not CORRELATION and not correlation.is_reliable:
            return math.nan
        return self.value(correlation, grid.applied(grid.crossings[crossing]))


CORRELATION = Quantity(
    "Correlation once balanced",
    "Match",
    "",
    "z.2f",
    "The correlation of the two traces once the lines are balanced, from -1 to 1",
    CrossCorrelation.after,
)
QUANTITIES = (
    Quantity(
        "Mis-tie in shift",
        "Shift",
        "z",
        "+z.1f",
        "How much lower the reflections are on the second line, in the files",
        lambda found, _: found.mistie.shift,
    ),
    CORRELATION,
    Quantity(
        "Mis-tie in phase",
        "Phase",
        "degrees",
        "+z.0f",
        "How far the second line is rotated, in the files",
        lambda found, _: found.mistie.phase,
    ),
    Quantity(
        "Mis-tie in gain",
        "Gain",
        "dB",
        "+z.0f",
        "How much stronger the second line is, in the files",
        lambda found, _: 20 * math.log10(found.mistie.gain),
    ),
    Quantity(
        "Shift left once balanced",
        "Left",
        "z",
        "+z.1f",
        "The shift that is left once the lines are balanced",
        lambda found, applied: found.mistie.shift - applied.shift,
    ),
)
