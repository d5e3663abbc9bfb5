"""What a method is given, and how its horizons become `Strata`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ..faults.weights import AnyWeights
from ..large.executor import Executor
from ..large.steps import tiled
from ..large.tiles import MapShape
from ..survey import AnyVolume, Axis, Floats, Indices, Mask, Progress, StratalError, map_blocks
from ..survey.cells import read_cells
from ..survey.lazy import MaybeLazy, in_memory
from ..survey.volume import Samples
from .analysis import Analysis
from .constraints.slopes import confined
from .constraints.tie_misfits import Pins, pin
from .control_points import ControlPoints
from .settings import FlattenSettings, Seed
from .strata import Strata
from .structure import Structure
from .surfaces import SPACING, coarsen_mask, respace, uncross, widen_to

_PIN_REACH = 40  # traces over which one point of a tie can disturb others


@dataclass(frozen=True, eq=False)
class Problem:
    """A survey's analysis and the interpreter's guidance. Seeds are array indices.

    A method returns horizons (horizon, inline cell, crossline cell) in coarse samples, on the
    solver's cells. With `bounds`, a top and a base on those cells, it solves one package alone.
    """

    analysis: Analysis
    settings: FlattenSettings
    weights: AnyWeights | None
    seeds: tuple[tuple[int, int], ...]
    ties: list[ControlPoints]
    preview: Callable[[Strata], None] | None = None
    bounds: Floats | None = None
    # Of the whole survey, by whether they have the interpreter's faults. Its packages share them.
    _structures: dict[bool, Structure] = field(default_factory=dict)

    @property
    def executor(self) -> Executor:
        return self.analysis.executor

    @property
    def samples(self) -> int:
        return int(self.analysis.slopes.supertraces.traces.shape[2])

    @property
    def detected(self) -> MaybeLazy | None:
        return self.analysis.detected if self.settings.auto_faults else None

    @property
    def is_line(self) -> bool:
        """Whether the solver's cells form a single row."""
        return min(self._grid.cells(2 * self.analysis.slopes.coarsening.stride)) == 1

    def stride(self, horizons: MaybeLazy) -> int:
        """Traces across each cell of some horizons."""
        return self._stride(horizons.shape[1:])

    def live(self, stride: int) -> Mask:
        """The cells of `stride` traces that have any seismic within the bounds."""
        live = coarsen_mask(self.analysis.volume.live, stride)
        return live if self.bounds is None else live & (self.bounds[1] > self.bounds[0] + 1)

    def limits(self, i: Indices, x: Indices) -> Floats:
        """The top and base (2, cell) of what is solved, on some of the solver's cells."""
        if self.bounds is None:
            return np.array([[0], [self.samples]], np.float32)
        return self.bounds[:, i, x]

    def structure(self, edited: bool, progress: Progress) -> Structure:
        """The slopes within the bounds, with the detected faults and, if `edited`, the weights."""
        if edited not in self._structures:
            faults = self.weights if edited else None, self.detected
            self._structures[edited] = Structure.of(
                self.executor, self.analysis.slopes, *faults, progress
            )
        whole = self._structures[edited]
        if self.bounds is None:
            return whole
        dips = self.executor.run(confined, whole.dips, self.analysis.on_cells(self.bounds))
        return replace(whole, dips=dips)

    def coupling(self, horizons: MaybeLazy) -> float:
        """Epsilon squared, per cell and horizon in place of per trace and sample."""
        return ((self.settings.epsilon or 0) * self.stride(horizons) / SPACING) ** 2

    def respace(self, horizons: MaybeLazy, seeded: bool = True) -> MaybeLazy:
        """Horizons chosen anew, to resolve every bed, and if `seeded` those at later seeds."""
        stride = self.stride(horizons)
        seeds = np.zeros(horizons.shape[1:], bool)
        for i, x in self.seeds[1:] if seeded else ():
            seeds[i // stride, x // stride] = True
        ordered = self.executor.run(uncross, horizons)
        return respace(self.executor, ordered, self.limits, self.live(stride), seeds)

    def show(self, horizons: MaybeLazy) -> None:
        """Let the caller see horizons that are not final."""
        if self.preview:
            ordered = uncross(in_memory(horizons).copy())
            self.preview(self.strata(_by_trace(ordered, self._decimation)))

    def on_traces(self, horizons: MaybeLazy, pins: Pins, progress: Progress) -> MaybeLazy:
        """`Strata.positions` at every trace, through the ties. This may change `horizons`."""
        return self.executor.run(
            _on_traces,
            horizons,
            self._grid,
            self.stride(horizons),
            pins,
            self._decimation,
            progress,
        )

    def strata(self, by_trace: Samples, unconformities: tuple[int, ...] = ()) -> Strata[Samples]:
        """Name each horizon by its time or depth at the first seed."""
        volume, count = self.analysis.volume, by_trace.shape[2]
        stride = self._stride(by_trace.shape[:2])
        z, (i, x) = volume.geometry.z, self.seeds[0]
        levels = z.value(read_cells(by_trace, stride, i, x, np.arange(count)))
        ages = Axis(float(levels[0]), float(np.ptp(levels)) / (count - 1), count, z.unit)
        return Strata(by_trace, ages, volume.geometry, volume.live, stride, levels, unconformities)

    @property
    def _decimation(self) -> int:
        return self.analysis.slopes.coarsening.decimation

    @property
    def _grid(self) -> MapShape:
        return MapShape(*self.analysis.volume.live.shape)

    def _stride(self, cells: tuple[int, ...]) -> int:
        stride = 1
        while cells != self._grid.cells(stride):
            stride *= 2
        return stride


def _pin_reach(pins: Pins, stride: int, **_: object) -> int:
    return 2 + _PIN_REACH // stride * bool(pins)


@tiled(inline_axes=0, stride=lambda stride, **_: 1 / stride, copies=2.3 * 16, halo=_pin_reach)
def _on_traces(
    horizons: Floats, grid: MapShape, stride: int, pins: Pins, decimation: int, progress: Progress
) -> Floats:
    horizons = widen_to(horizons, grid, stride)
    pin(uncross(horizons), pins, progress)
    return _by_trace(horizons, decimation)


def _by_trace(horizons: Floats, decimation: int) -> Floats:
    """Horizons as (inline, crossline, horizon), in the survey's samples."""
    count, ni, nx = horizons.shape
    out = np.empty((ni, nx, count), np.float32)

    def turn(start: int, stop: int) -> None:
        for i in range(start, stop):
            np.multiply(horizons[:, i].copy().T, np.float32(decimation), out=out[i])

    map_blocks(turn, ni, 32)
    return out


def seed_traces(volume: AnyVolume, seeds: tuple[Seed, ...]) -> tuple[tuple[int, int], ...]:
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
