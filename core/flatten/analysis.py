"""What is measured on the seismic alone, and so serves every later edit."""

from dataclasses import dataclass, field, replace
from functools import partial

from ..faults.detect import detect_faults
from ..large.executor import Executor
from ..slopes.estimate import Slopes
from ..survey import AnyVolume, Floats, Progress
from ..survey.lazy import LazyArray, MaybeLazy, WrappedArray
from .bands import Band, split_bands

# The low band reaches far and follows packages of beds. The high band is the more exact.
LOW, MIDDLE, HIGH = range(3)
_TILTS = (-1.5, 0.0, 2.0)


@dataclass(frozen=True, eq=False)
class Analysis:
    """A survey's slopes, its frequency bands and, once asked for, its detected faults.

    `stacked` is the seismic on the solver's cells: (inline cell, crossline cell, coarse sample).
    The arrays are lazy if the volume is, and `executor` runs the steps that take them.
    """

    executor: Executor
    volume: AnyVolume
    slopes: Slopes[MaybeLazy] = field(repr=False)
    stacked: MaybeLazy = field(repr=False)
    bands: list[Band[MaybeLazy]] = field(repr=False)
    detected: MaybeLazy | None = field(default=None, repr=False)

    @classmethod
    def of(
        cls, executor: Executor, volume: AnyVolume, slopes: Slopes[MaybeLazy], progress: Progress
    ) -> "Analysis":
        filtered = executor.stage("bands", lambda: split_bands(executor, slopes, _TILTS, progress))
        return cls(executor, volume, slopes, *filtered)

    @property
    def period(self) -> float:
        """The dominant period, in coarse samples."""
        return self.slopes.coarsening.period

    def on_cells(self, maps: Floats, coarser: int = 1) -> MaybeLazy:
        """Maps (map, inline, crossline) on the solver's cells or `coarser` ones, for a step."""
        if isinstance(self.stacked, LazyArray):
            return WrappedArray(maps, 1, coarser * self.stacked.stride)
        return maps

    def with_faults(self, progress: Progress) -> "Analysis":
        if self.detected is not None:
            return self
        detect = partial(detect_faults, self.executor, self.slopes, progress)
        return replace(self, detected=self.executor.stage("faults", detect))
