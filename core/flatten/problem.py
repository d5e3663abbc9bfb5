"""What a method is given, and how its horizons become `Strata`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..faults.cells import intact_cells
from ..faults.weights import Weights
from ..survey import Axis, Floats, Mask, Progress, StratalError, Volume, map_blocks
from ..survey.cells import read_cells
from .analysis import Analysis
from .anchors import Anchors
from .settings import FlattenSettings, Seed
from .stack import SPACING, coarsen_mask, flat_stack, respace, uncross, widen
from .strata import Strata
from .structure import Structure


@dataclass(frozen=True, eq=False)
class Problem:
    """A survey's analysis and the interpreter's guidance. Seeds are array indices.

    A method returns horizons (horizon, inline cell, crossline cell) in the bins' samples, on the
    bins or on the solver's cells.
    """

    analysis: Analysis
    settings: FlattenSettings
    weights: Weights | None
    seeds: tuple[tuple[int, int], ...]
    ties: list[Anchors]
    preview: Callable[[Strata], None] | None = None

    @property
    def samples(self) -> int:
        return int(self.analysis.slopes.bins.traces.shape[2])

    @property
    def detected(self) -> Floats | None:
        return self.analysis.detected if self.settings.auto_faults else None

    def intact(self) -> Floats:
        """Fault weights (inline bin, crossline bin, slope cell), drawn and detected."""
        return intact_cells(self.analysis.slopes.bins, self.weights, self.detected)

    def structure(self, progress: Progress, like: Structure | None = None) -> Structure:
        return Structure.of(self.analysis, self.intact(), progress, like)

    def level_horizons(self, stride: int) -> Floats:
        return flat_stack(self._grid(stride), self.samples)

    def stride(self, depths: Floats) -> int:
        """Traces across each cell of a stack."""
        stride = 1
        while depths.shape[1:] != self._grid(stride):
            stride *= 2
        return stride

    def live(self, stride: int) -> Mask:
        return coarsen_mask(self.analysis.volume.live, stride)

    def coupling(self, depths: Floats) -> float:
        """Epsilon squared, per cell and horizon of a stack in place of per trace and sample."""
        return ((self.settings.epsilon or 0) * self.stride(depths) / SPACING) ** 2

    def respace(self, depths: Floats) -> Floats:
        """Horizons chosen anew, so as to resolve every bed, and above all those at later seeds."""
        stride = self.stride(depths)
        seeds = np.zeros(depths.shape[1:], bool)
        for i, x in self.seeds[1:]:
            seeds[i // stride, x // stride] = True
        return respace(uncross(depths), self.samples, self.live(stride), seeds)

    def show(self, depths: Floats) -> None:
        """Let the caller see horizons that are not final."""
        if self.preview:
            self.preview(self.strata(uncross(depths.copy())))

    def on_traces(self, depths: Floats) -> Floats:
        """With a cell for every trace, and no horizons that cross. This may change `depths`."""
        while (stride := self.stride(depths)) > 1:
            depths = widen(depths, self._grid(stride // 2))
        return uncross(depths)

    def strata(self, depths: Floats) -> Strata:
        """Name each horizon by its time or depth at the first seed."""
        volume, stride = self.analysis.volume, self.stride(depths)
        decimation = np.float32(self.analysis.slopes.bins.binning.decimation)
        count, ni, nx = depths.shape
        by_trace = np.empty((ni, nx, count), np.float32)

        def turn(start: int, stop: int) -> None:
            for i in range(start, stop):
                np.multiply(depths[:, i].copy().T, decimation, out=by_trace[i])

        map_blocks(turn, ni, 32)
        z, (i, x) = volume.geometry.z, self.seeds[0]
        levels = z.value(read_cells(by_trace, stride, i, x, np.arange(count)))
        ages = Axis(float(levels[0]), float(np.ptp(levels)) / (count - 1), count, z.unit)
        return Strata(by_trace, ages, volume.geometry, volume.live, stride, levels)

    def _grid(self, stride: int) -> tuple[int, int]:
        ni, nx = self.analysis.volume.live.shape
        return -(-ni // stride), -(-nx // stride)


def seed_traces(volume: Volume, seeds: tuple[Seed, ...]) -> tuple[tuple[int, int], ...]:
    """Array indices of the seeds; with none, of the live trace nearest the centre."""
    traces = []
    for inline, crossline in seeds:
        traces.append(volume.geometry.trace_at(inline, crossline, "The seed"))
        if not volume.live[traces[-1]]:
            raise StratalError(
                f"The seed at inline {inline:g}, crossline {crossline:g} is on a dead trace; "
                "move it onto the seismic."
            )
    if not traces:
        ni, nx = volume.live.shape
        i, x = np.ogrid[:ni, :nx]
        distance = np.hypot(i - ni // 2, x - nx // 2) + (ni + nx) * ~volume.live
        traces.append(divmod(int(distance.argmin()), nx))
    return tuple(dict.fromkeys(traces))
