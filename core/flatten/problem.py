"""What a method is given, and how its horizons become `Strata`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..slopes.estimate import Slopes
from ..survey import Axis, Floats, Mask, StratalError, Volume
from .analysis import Analysis
from .settings import FlattenSettings
from .stack import SPACING, coarsen_mask, flat_stack, respace, uncross, widen
from .strata import Strata
from .structure import Structure


@dataclass(frozen=True, eq=False)
class Problem:
    """A survey, its slopes and the interpreter's guidance.

    A method returns horizons (horizon, inline cell, crossline cell) in the bins' samples, on the
    grid of traces, of bins, or of cells that are a power of two wider. `intact` is
    (inline bin, crossline bin, slope cell), and 0 on a fault.
    """

    analysis: Analysis
    intact: Floats
    settings: FlattenSettings
    seeds: tuple[tuple[int, int], ...]
    preview: Callable[[Strata], None] | None = None

    @property
    def volume(self) -> Volume:
        return self.analysis.volume

    @property
    def slopes(self) -> Slopes:
        return self.analysis.slopes

    @cached_property
    def structure(self) -> Structure:
        return Structure.of(self.analysis, self.intact)

    def level_horizons(self) -> Floats:
        """Where the global methods start."""
        return flat_stack(self.grid(self.structure.dips.stride), self.samples)

    @property
    def samples(self) -> int:
        return int(self.slopes.bins.traces.shape[2])

    def stride(self, depths: Floats) -> int:
        """Traces across each cell of a stack."""
        stride = 1
        while depths.shape[1:] != self.grid(stride):
            stride *= 2
        return stride

    def grid(self, stride: int) -> tuple[int, int]:
        ni, nx = self.volume.live.shape
        return -(-ni // stride), -(-nx // stride)

    def live(self, stride: int) -> Mask:
        return coarsen_mask(self.volume.live, stride)

    def coupling(self, depths: Floats) -> float:
        """Epsilon squared, per cell and horizon of a stack in place of per trace and sample."""
        return ((self.settings.epsilon or 0) * self.stride(depths) / SPACING) ** 2

    def respace(self, depths: Floats) -> Floats:
        stride = self.stride(depths)
        seeds = np.zeros(depths.shape[1:], bool)
        for i, x in self.seeds:
            seeds[i // stride, x // stride] = True
        return respace(uncross(depths), self.samples, self.live(stride), seeds)

    def show(self, depths: Floats) -> None:
        """Let the caller see horizons that are not final."""
        if self.preview:
            self.preview(self.strata(depths.copy()))

    def on_traces(self, depths: Floats) -> Floats:
        while (stride := self.stride(depths)) > 1:
            depths = widen(depths, self.grid(stride // 2))
        return depths

    def strata(self, depths: Floats) -> Strata:
        """Name each horizon by its time or depth at the first seed. This uses `depths` up."""
        stride, z = self.stride(depths), self.volume.geometry.z
        uncross(depths)
        depths *= self.slopes.bins.binning.decimation
        i, x = self.seeds[0]
        levels = z.value(depths[:, i // stride, x // stride])
        ages = Axis(levels[0], np.ptp(levels) / (levels.size - 1), levels.size, z.unit)
        by_trace = np.ascontiguousarray(depths.transpose(1, 2, 0))
        return Strata(by_trace, ages, self.volume.geometry, self.volume.live, stride, levels)


def seed_traces(volume: Volume, settings: FlattenSettings) -> tuple[tuple[int, int], ...]:
    """Array indices of the seeds; with none, of the live trace nearest the centre."""
    seeds = []
    for seed in settings.seeds:
        seeds.append(volume.geometry.trace_at(*seed, "The seed"))
        if not volume.live[seeds[-1]]:
            raise StratalError(
                f"The seed at inline {seed[0]:g}, crossline {seed[1]:g} is on a dead trace; "
                "move it onto the seismic."
            )
    if not seeds:
        ni, nx = volume.live.shape
        i, x = np.ogrid[:ni, :nx]
        distance = np.hypot(i - ni // 2, x - nx // 2) + (ni + nx) * ~volume.live
        seeds.append(divmod(int(distance.argmin()), nx))
    return tuple(dict.fromkeys(seeds))
