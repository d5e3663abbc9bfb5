"""What the project keeps of its wells."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ....core.io.wells.questions import Answers
from ....core.wells.well import Well


@dataclass(frozen=True)
class WellSet:
    """Wells with different names, and what the user said of their files, for when more are added.

    `seismic_datum` is the height of time zero above sea level, in metres.
    """

    wells: tuple[Well, ...] = ()
    answers: Answers = field(default_factory=dict)
    seismic_datum: float = 0.0

    def find(self, name: str) -> Well | None:
        return next((well for well in self.wells if well.name == name), None)

    def with_wells(self, wells: Iterable[Well]) -> "WellSet":
        """Each in place of its namesake, or else at the end."""
        named = {well.name: well for well in (*self.wells, *wells)}
        return replace(self, wells=tuple(named.values()))

    def without(self, names: Iterable[str]) -> "WellSet":
        gone = set(names)
        return replace(self, wells=tuple(well for well in self.wells if well.name not in gone))
