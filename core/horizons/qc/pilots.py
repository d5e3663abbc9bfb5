"""Pilot waveforms: what the seismic looks like at the good picks around each place."""

from dataclasses import dataclass

import numpy as np
from scipy import spatial

from ...survey import SILENT, Floats, Indices, Mask, Progress, map_blocks
from . import tuning
from .correlation import correlate
from .picks import TRACES_PER_BLOCK, Groups, Picks


@dataclass(frozen=True, eq=False)
class LocalPilots:
    """A waveform (group, lag) for each group of picks. `group` gives each pick's."""

    waveforms: Floats
    group: Indices

    @classmethod
    def from_groups(
        cls, picks: Picks, groups: Groups, good: Mask, progress: Progress = SILENT
    ) -> "LocalPilots":
        """The mean of the stacks of the nearest `good` groups."""
        stacks = groups.stacks(picks, 0, progress)
        good = good & stacks.any(axis=1)
        # A group of a few stray picks makes a poor pilot.
        chosen = np.flatnonzero(good & (3 * groups.sizes >= np.median(groups.sizes[groups.of])))
        chosen = chosen if chosen.size else np.arange(groups.count)
        centres = np.column_stack([k[groups.members].mean(axis=1) for k in (picks.i, picks.x)])
        ranks = list(range(1, min(tuning.PILOT_GROUPS, chosen.size) + 1))
        nearest = chosen[spatial.KDTree(centres[chosen]).query(centres, ranks)[1]]
        mean = sum(stacks[column] for column in nearest.T) / len(ranks)
        return cls(np.asarray(mean, np.float32), groups.of)

    def correlation(
        self, picks: Picks, which: Indices, margin: int = 0, progress: Progress = SILENT
    ) -> Floats:
        """The correlation of some picks with their pilots, at the best lag within `margin`."""
        order = np.argsort(self.group[which], kind="stable")  # reads a square at a time
        out = np.empty(which.size, np.float32)

        def fill(start: int, stop: int) -> None:
            part = which[order[start:stop]]
            found = correlate(self.waveforms[self.group[part]], picks.waveforms(part, margin))
            out[order[start:stop]] = found.max(axis=1)

        map_blocks(fill, which.size, TRACES_PER_BLOCK, progress)
        return out
