"""A well. Its depths are in metres and its times in two-way ms, whatever its files used."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..survey import Doubles
from .logs import Log, velocity_log
from .path import WellPath
from .time_depth import TimeDepth, calibrate_sonic


class Top(NamedTuple):
    """A marker in a well.

    name: the horizon that it marks.
    md: its measured depth, in metres.
    is_present: false if its file says that it is eroded, faulted out or not reached.
    twt: in a well with no checkshots but the times of its tops, the one that it has, in ms.
    """

    name: str
    md: float
    is_present: bool = True
    twt: float | None = None


@dataclass(frozen=True)
class TieAdjustment:
    """How a well's calibrated time t becomes the seismic's time, t + shift + u(t).

    shift: in ms; positive if the seismic is later than the checkshots.
    phase: the wavelet's rotation in degrees, w cos(phase) - H[w] sin(phase), where H is the Hilbert
        transform and w is a peak for a rise in impedance.
    stretch: pairs (t, u) in ms, with rising t. u is linear between them and constant beyond.
    """

    shift: float = 0.0
    phase: float = 0.0
    stretch: tuple[tuple[float, float], ...] = ()

    def apply(self, twt: Doubles) -> Doubles:
        """The seismic's time, in ms, for calibrated times `twt`."""
        knots, moves = np.transpose(self.stretch or ((0.0, 0.0),))
        return np.asarray(twt + self.shift + np.interp(twt, knots, moves))


UNTIED = TieAdjustment()


@dataclass(frozen=True, eq=False)
class Well:
    """One borehole, which nobody changes.

    name: as its files give it.
    path: where the hole runs.
    checkshots: two-way time against depth as it was measured, or None.
    logs: its curves, against measured depth.
    tops: its markers, from the top down.
    adjustment: the tie to the seismic.
    files: those that it was read from.
    """

    name: str
    path: WellPath = field(repr=False)
    checkshots: TimeDepth | None = field(default=None, repr=False)
    logs: tuple[Log, ...] = field(default=(), repr=False)
    tops: tuple[Top, ...] = field(default=(), repr=False)
    adjustment: TieAdjustment = UNTIED
    files: tuple[Path, ...] = field(default=(), repr=False)

    @cached_property
    def calibrated(self) -> TimeDepth | None:
        """The sonic calibrated to the checkshots, or either alone; None if there is neither."""
        velocity = velocity_log(self.logs)
        return (
            calibrate_sonic(velocity, self.path, self.checkshots) if velocity else self.checkshots
        )

    @cached_property
    def time_depth(self) -> TimeDepth | None:
        """The seismic's time against depth: the calibrated time with the tie's adjustment."""
        if not (curve := self.calibrated):
            return None
        twt = np.union1d(curve.twt.round(6), [knot for knot, _ in self.adjustment.stretch])
        return TimeDepth(curve.depth(twt), self.adjustment.apply(twt))

    @property
    def total_depth(self) -> float:
        """The deepest measured depth, in metres, of the path, a log or a top."""
        ends = [*(log.md[-1] for log in self.logs), *(top.md for top in self.tops)]
        if self.path.md.size == 1 and self.checkshots:
            ends.append(self.path.md_at(self.checkshots.tvdss[-1]))
        return float(np.nanmax([self.path.md[-1], *ends]))
