"""The memory and scratch space that flattening a survey takes.

The factors were measured with `benchmarks/large.py`, and rounded up.
"""

from typing import NamedTuple

from ..large.budget import (
    LEAST_LOCAL_BYTES,
    PROGRAM_BYTES,
    SCHEDULER_BYTES,
    WORKER_BYTES,
    require_memory,
)
from ..large.tiles import MapShape
from ..slopes.supertraces import Coarsening
from ..survey import Geometry
from ..survey.blocks import thread_count
from .settings import FlattenSettings, Method

# Bytes for each sample of the supertraces, which are a quarter as many as the survey's or fewer.
_SOLVING = {Method.MULTISCALE: 48, Method.GAUSS_NEWTON: 48, Method.LBFGS: 68, Method.PAINTING: 52}
_SCRATCH = 38
_EVIDENCE = 4  # samples for each byte that is held while faults are found
_WEIGHTS = 4  # more of each, with fault weights
_PACKAGES = 10  # more of each, with unconformities

# Bytes for each trace.
_TABLES = 12  # always held
_MAPS = 40  # while a horizon is found and written
_TIES = 100  # while a tie's correction is spread, or an unconformity's gaps are filled
_SURFACE = 16  # for each unconformity

_THREAD_BYTES = 12_000_000
_BUFFERS = 120_000_000  # for writing and drawing
_SMALLEST_TILE = 128  # supertraces across, with the margins that the longest links need
_TILE = 24  # bytes for each sample of its supertraces
_FEWEST_LINES = 16


class MemoryEstimate(NamedTuple):
    """Bytes of memory: `in_memory` with no scratch, and `least` with `scratch` bytes on disk.

    They are equal for a method or a survey that cannot be streamed. `fixed` is the part of `least`
    that tiles cannot use, and `tile` what the smallest tile takes.
    """

    in_memory: int
    least: int
    scratch: int
    fixed: int
    tile: int = 0

    def check(self, budget: int, name: str, method: Method, *, local: bool = False) -> None:
        """Refuse a budget that is too small, for any `local` cluster too, with the choices."""
        least, choices = self.least, ["allow more memory", "crop or decimate it"]
        if local and self.scratch:
            worker = max(LEAST_LOCAL_BYTES, SCHEDULER_BYTES + WORKER_BYTES + self.tile)
            least = max(least, self.fixed + worker)
            choices.append("leave out --scheduler")
        if method != Method.MULTISCALE:
            choices.append("use the default method")
        require_memory(least, budget, f"Flattening {name} by the {method} method", choices)


def flattening_memory(
    geometry: Geometry, coarsening: Coarsening, settings: FlattenSettings, *, weights: bool = False
) -> MemoryEstimate:
    """For reading a survey, tracking its horizons and writing the results."""
    ni, nx, nz = geometry.shape
    rows, columns = MapShape(ni, nx).cells(coarsening.stride)
    length = -(-nz // coarsening.decimation)
    traces, coarse = ni * nx, rows * columns * length
    fixed = PROGRAM_BYTES + _TABLES * traces + _THREAD_BYTES * thread_count()
    extra = _WEIGHTS * weights + _PACKAGES * bool(settings.unconformities)
    fixed += _SURFACE * len(settings.unconformities) * traces
    solving = (_SOLVING[settings.method] + extra) * coarse
    in_memory = fixed + (4 + weights) * traces * nz + solving
    if (
        settings.method != Method.MULTISCALE
        or min(rows, columns) == 1
        or max(ni, nx) < _FEWEST_LINES
    ):
        return MemoryEstimate(in_memory, in_memory, 0, fixed)
    tile = min(rows, _SMALLEST_TILE) * min(columns, _SMALLEST_TILE)
    # A tile of the seismic itself needs margins about half as wide.
    tile *= max(_TILE * length, 2 * coarsening.stride**2 * nz)
    guided = bool(settings.ties or settings.unconformities)
    maps = max(max(_MAPS, _TIES * guided) * traces, coarse // _EVIDENCE) + _BUFFERS
    least = min(fixed + max(tile, maps), in_memory)
    return MemoryEstimate(in_memory, least, (_SCRATCH + extra) * coarse, fixed, tile)
