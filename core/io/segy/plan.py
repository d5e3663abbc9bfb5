"""What a file holds, and which header fields place its traces."""

from dataclasses import dataclass

import numpy as np

from ...survey import Doubles, Indices
from .headers import Field, Pair


@dataclass(frozen=True)
class Plan:
    """The fields to scan. A line has no `inline`, or a constant one, and may have no `crossline`.

    If `may_be_grid`, the line numbers give way to any grid that the coordinates form. If
    `is_certain`, the user named their fields, or they are in the expected place and fit the map.
    """

    kind: str
    inline: Field | None = None
    crossline: Field | None = None
    offset: Field | None = None
    coordinates: Pair | None = None
    may_be_grid: bool = False
    warning: str = ""
    is_certain: bool = False

    @property
    def fields(self) -> list[Field]:
        every = self.inline, self.crossline, self.offset, *(self.coordinates or ())
        return [field for field in every if field]


def holds_gathers(bins: Indices, offsets: Doubles, *, least: float = 0.6) -> bool:
    """Whether bins repeat, and offsets tell apart more than the share `least` of their traces."""
    places = len(np.unique(bins))
    traces = len(np.unique(bins + 1j * offsets))
    return traces >= 1.4 * places and traces > least * len(bins)
