"""How much of a survey the window takes into memory."""

import math
from dataclasses import dataclass

from ....core.large.budget import default_budget
from ....core.survey import Geometry
from ....core.survey.wording import spell_bytes

WINDOW_BYTES = 600_000_000  # the window with its libraries and kernels, before any survey
SOLVE_FACTOR = 5  # the memory of a solve, in sizes of its samples
LIVE_BYTES = 1_500_000_000  # of samples; an edit to more than this takes too long to feel live
BRISK_BYTES = 100_000_000  # of samples, in the region that is suggested
MOST_CACHE_BYTES = 256_000_000


def sample_bytes(geometry: Geometry) -> int:
    """The size of a cube in memory."""
    return 4 * math.prod(geometry.shape)


def solve_bytes(geometry: Geometry) -> int:
    """The memory that live work on a cube needs."""
    return SOLVE_FACTOR * sample_bytes(geometry)


@dataclass(frozen=True)
class MemoryBudget:
    """`memory` is the window's budget in bytes; None is a share of what is free when asked."""

    memory: int | None = None

    @property
    def room(self) -> int:
        """What is left for seismic. Even a budget too small for the window leaves a little."""
        budget = self.memory or default_budget()
        return max(budget - WINDOW_BYTES, budget // 4)

    @property
    def cache_bytes(self) -> int:
        """For the slices of a survey that stays on disk."""
        return min(self.room // 4, MOST_CACHE_BYTES)

    @property
    def live_bytes(self) -> int:
        """The samples of the largest survey that is read whole without being asked for."""
        return min(self.room // SOLVE_FACTOR, LIVE_BYTES)

    @property
    def brisk_samples(self) -> int:
        """How many samples a suggested region has."""
        return min(self.live_bytes, BRISK_BYTES) // 4

    def fits(self, geometry: Geometry) -> bool:
        return solve_bytes(geometry) <= self.room

    def refusal(self, geometry: Geometry) -> str:
        """Why a region cannot be worked on; empty if it can."""
        if self.fits(geometry):
            return ""
        return (
            f"This region needs {spell_bytes(solve_bytes(geometry))} of memory and there is room "
            f"for {spell_bytes(self.room)}; choose a smaller one, or raise Edit > Memory."
        )
