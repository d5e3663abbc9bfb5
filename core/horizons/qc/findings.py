"""What a check of a horizon found, and mending by it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from ...survey import Floats, Indices, Mask, Point
from ..horizon import Horizon


class Kind(StrEnum):
    """What is wrong with a patch."""

    LOOP_SKIP = "loop skip"
    MIS_TIE = "mis-tie"
    SPIKE = "spike"
    CROSSING = "crossing"


@dataclass(frozen=True, eq=False)
class Patch:
    """Neighbouring picks that are wrong in the same way, at array indices (i, x).

    `place` is one of them near the middle. `shift` is the median move that mends them, in the
    vertical unit and positive down. `crosses` names a horizon that they cross; if that one is at
    fault, the shift is zero and these picks are not suspect.
    """

    kind: Kind
    place: Point
    shift: float
    i: Indices = field(repr=False)
    x: Indices = field(repr=False)
    crosses: str = ""

    @property
    def size(self) -> int:
        return int(self.i.size)


@dataclass(frozen=True, eq=False)
class Findings:
    """Maps (inline, crossline) that judge each pick of a horizon, and its patches, largest first.

    `misfit` is the pick less the RGT's horizon, in the vertical unit; it includes the RGT's own
    drift. `likeness` is the correlation of the waveform with that at the good picks around.
    Both are NaN on dead traces. `suggested` is the pick itself wherever it is not `suspect`.
    """

    horizon: Horizon
    misfit: Floats = field(repr=False)
    likeness: Floats = field(repr=False)
    suspect: Mask = field(repr=False)
    suggested: Floats = field(repr=False)
    patches: tuple[Patch, ...] = field(repr=False)

    def mend(
        self, patches: Iterable[Patch] | None = None, *, onto: Horizon | None = None
    ) -> Horizon:
        """A new horizon with some patches, or all, moved as suggested.

        `onto` is a version of the horizon in which others have been mended already.
        """
        horizon = onto or self.horizon
        z = horizon.z.copy()
        for patch in self.patches if patches is None else patches:
            z[patch.i, patch.x] = self.suggested[patch.i, patch.x]
        return replace(horizon, z=z)

    def shows_on_inline(self, patch: Patch) -> bool:
        """Whether the inline through a patch's place shows more of it than the crossline does."""
        i, x = self.horizon.geometry.trace_at(patch.place.inline, patch.place.crossline)
        picked = np.isfinite(self.horizon.z)
        on_inline = (patch.i == i).sum(), picked[i].sum()
        return bool(on_inline >= ((patch.x == x).sum(), picked[:, x].sum()))

    @property
    def picks(self) -> int:
        return int(np.isfinite(self.horizon.z).sum())
