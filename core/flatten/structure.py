"""The slopes and fault weights that the solvers work from."""

import math
from dataclasses import dataclass

import numpy as np

from ..faults.cells import fault_weights
from ..faults.weights import AnyWeights
from ..large.executor import Executor
from ..large.steps import tiled
from ..slopes.estimate import Slopes
from ..survey import Floats, Progress
from ..survey.lazy import MaybeLazy
from ..survey.smoothing import smooth
from .constraints.slopes import Dips

_EROSION_SURFACE = 4.0, 4.0, 0.7  # cells
_DISCORDANCE = 0.075  # samples a trace


@dataclass(frozen=True, eq=False)
class Structure:
    """Slopes and faults on the solver's cells, which are 2 by 2 supertraces.

    The arrays are (inline cell, crossline cell, slope cell). `fault_weight` is 0 on a fault.
    `parallel` is low at angular unconformities, and else 1. `marks`, if the interpreter made any,
    is 1 under the brush and -1 under the eraser.
    """

    dips: Dips[MaybeLazy]
    fault_weight: MaybeLazy
    parallel: MaybeLazy
    marks: MaybeLazy | None

    @classmethod
    def of(
        cls,
        executor: Executor,
        slopes: Slopes[MaybeLazy],
        weights: AnyWeights | None,
        detected: MaybeLazy | None,
        progress: Progress,
    ) -> "Structure":
        """From the interpreter's weights and the detected faults, as `fault_weights` takes them."""
        fine, marks = executor.run(
            fault_weights, slopes.supertraces, weights, detected, progress.part(0, 0.2)
        )
        dips, cells, marks = executor.run(_on_cells, fine, marks, slopes, progress.part(0.2, 1))
        return cls(dips, cells, executor.run(_parallel, dips.shift, dips.stride), marks)


@tiled(
    inline_axes=(1, 1, 0, 0),
    stride=2,
    copies=5,
    halo=2,
    returns=tuple[Dips[MaybeLazy], MaybeLazy, MaybeLazy | None],
)
def _on_cells(
    fine: Floats, marks: Floats | None, slopes: Slopes, progress: Progress
) -> tuple[Dips, Floats, Floats | None]:
    dips = Dips.of(slopes, fine, progress.part(0, 0.5)).halved(progress.part(0.5, 1))
    return dips, _halved(fine), None if marks is None else _halved(marks)


def _halved(fine: Floats) -> Floats:
    even = np.pad(fine, [(0, n % 2) for n in fine.shape[:2]] + [(0, 0)], "edge")
    cells: Floats = even[::2, ::2] + even[1::2, ::2] + even[::2, 1::2] + even[1::2, 1::2]
    cells /= 4
    return cells


@tiled(inline_axes=0, stride=1, copies=4, halo=math.ceil(2 * _EROSION_SURFACE[0]))
def _parallel(shift: Floats, stride: int) -> Floats:
    """1 where the beds a period above and a period below dip alike, over a wide area."""
    turn = np.zeros_like(shift)
    turn[..., 2:-2] = shift[..., 4:] - shift[..., :-4]
    cover = smooth(np.ones_like(turn[0]), _EROSION_SURFACE)
    angle = np.hypot(*(smooth(component, _EROSION_SURFACE) for component in turn)) / (
        cover * stride
    )
    return np.asarray(1 / (1 + np.square(np.square(angle / _DISCORDANCE))))
