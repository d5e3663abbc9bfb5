"""What a check of a horizon found, and mending by it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from ...survey import Floats, Indices, Mask, Point
from ..horizon import Horizon


class Kind(StrEnum):
    """What is wrong with a patch."""

    LOOP_SKIP = "loop skip"
    MISSED_FAULT = "missed fault"
    MIS_TIE = "mis-tie"
    SPIKE = "spike"
    CROSSING = "crossing"


class Grade(StrEnum):
    """How well the seismic at a patch bears out that it is wrong."""

    CERTAIN = "certain"
    POSSIBLE = "possible"


@dataclass(frozen=True, eq=False)
class Patch:
    """Neighbouring picks that are wrong in the same way, at array indices (i, x).

    `place` is one of them near the middle. `z` is where each would be once mended, and `shift`
    their median move, in the vertical unit and positive down. `correlations` are the means of
    their waveforms' correlation with the good picks' nearby: as picked, and once mended. `crosses`
    names a horizon that they cross; if that one is at fault, the shift is zero and these picks are
    not suspect. A possible patch may contain certain ones, and its `z` then mends those too.
    """

    kind: Kind
    grade: Grade
    place: Point
    shift: float
    correlations: tuple[float, float]
    i: Indices = field(repr=False)
    x: Indices = field(repr=False)
    z: Floats = field(repr=False)
    crosses: str = ""

    @property
    def size(self) -> int:
        return int(self.i.size)


@dataclass(frozen=True, eq=False)
class Findings:
    """Maps (inline, crossline) that judge each pick of a horizon, and its patches.

    `misfit` is the pick less the RGT's horizon, in the vertical unit; it includes the RGT's own
    drift. `correlation` is that of the waveform with the good picks' nearby. Both are NaN on dead
    traces. `suspect` marks the picks of all patches, and `certain` those of the certain ones.
    `suggested` is the horizon with those mended, and so the pick itself wherever it is not
    `certain`. Certain patches come first, and within a grade the largest.
    """

    horizon: Horizon
    misfit: Floats = field(repr=False)
    correlation: Floats = field(repr=False)
    suspect: Mask = field(repr=False)
    certain: Mask = field(repr=False)
    suggested: Floats = field(repr=False)
    patches: tuple[Patch, ...] = field(repr=False)

    def graded(self, grade: Grade) -> tuple[Patch, ...]:
        """The patches of one grade."""
        return tuple(patch for patch in self.patches if patch.grade == grade)

    def mend(
        self, patches: Iterable[Patch] | None = None, *, onto: Horizon | None = None
    ) -> Horizon:
        """A new horizon with some patches moved as suggested: by default, all the certain ones.

        `patches` are some of `self.patches`, of either grade. `onto` is a version of the horizon in
        which others have been mended already.
        """
        horizon = onto or self.horizon
        z = horizon.z.copy()
        chosen = self.graded(Grade.CERTAIN) if patches is None else patches
        for patch in sorted(chosen, key=lambda patch: patch.grade == Grade.POSSIBLE):
            at = patch.i, patch.x
            # A pick that a possible patch has moved already is past its certain mend.
            open_to = (z[at] == self.horizon.z[at]) | (z[at] == self.suggested[at])
            z[at] = np.where(open_to & (patch.z != self.horizon.z[at]), patch.z, z[at])
        return replace(horizon, z=z)

    @cached_property
    def proposed(self) -> Floats:
        """The picks with every patch mended, the possible ones too."""
        return self.mend(self.patches).z

    def shows_on_inline(self, patch: Patch) -> bool:
        """Whether the inline through a patch's place shows more of it than the crossline does."""
        i, x = self.horizon.geometry.trace_at(patch.place.inline, patch.place.crossline)
        picked = np.isfinite(self.horizon.z)
        on_inline = (patch.i == i).sum(), picked[i].sum()
        return bool(on_inline >= ((patch.x == x).sum(), picked[:, x].sum()))

    @property
    def picks(self) -> int:
        return int(np.isfinite(self.horizon.z).sum())
