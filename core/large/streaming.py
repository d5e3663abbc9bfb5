"""Run a step on one tile or group of horizons at a time, and store the arrays that it returns.

Dask's `map_overlap` takes about as long, but holds a tile's neighbours for their margins. On a map
of 12 by 12 tiles it takes 12 times the memory, and that grows with the survey, while here it stays
that of one tile (benchmarks/libraries.py).
"""

import dataclasses
import inspect
import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..survey import SILENT, Progress, map_blocks
from ..survey.boxes import Box
from ..survey.lazy import Array, LazyArray
from .steps import Layering, Step, Tiling
from .stored import Edges, Stored, write_block
from .tiles import GRAIN, MapShape, Tile, plan_tiles
from .workers import Workers

Arguments = dict[str, Any]


def bind(step: Step[..., Any, Any], *args: object, **kwargs: object) -> Arguments:
    """A step's arguments by name, with its defaults."""
    bound = inspect.signature(step.function).bind(*args, **kwargs)
    bound.apply_defaults()
    return dict(bound.arguments)


def lazy_arrays(value: object) -> list[LazyArray]:
    """Those within tuples, lists and dataclasses, in order."""
    return _leaves(value, LazyArray)


def stream(step: Step[..., Any, Any], arguments: Arguments, workers: Workers, stem: Path) -> Any:
    """The step's result, with each array `Stored` in a folder whose name starts as `stem` does."""
    split = step.split
    parts: Sequence[_OnTile | _OnLayers] = (
        _tiles(split, arguments, workers)
        if isinstance(split, Tiling)
        else _layers(split, arguments, workers)
    )
    sent = arguments | ({"progress": None} if "progress" in arguments else {})
    tasks = [
        _StepTask(step.name, {k: _map(v, part.cut) for k, v in sent.items()}, part, stem, n)
        for n, part in enumerate(parts)
    ]
    results = workers.run(tasks, arguments.get("progress", SILENT))
    blocks = [_leaves(result, _Block) for result in results]

    def whole(block: Any) -> Stored | None:
        if not isinstance(block, _Block):
            return None
        edges = _edges([of_task[block.number] for of_task in blocks])
        return Stored(_folder(stem, block.number), edges, block.dtype, block.axis, block.stride)

    return _map(results[0], whole)


def _tiles(tiling: Tiling, arguments: Arguments, workers: Workers) -> list["_OnTile"]:
    def declared(value: Any) -> Any:
        return value(**arguments) if callable(value) else value

    arrays = lazy_arrays([*arguments.values()])
    first, halo = arrays[0], declared(tiling.halo)
    before, after = (halo, halo) if isinstance(halo, int) else halo
    grid = MapShape(*(first.stride * count for count in first.shape[first.axis :][:2]))
    size = _bytes(arrays, declared(tiling.copies))
    traces = grid.inlines * grid.crosslines * workers.task_bytes / size
    margins = before * first.stride, after * first.stride
    stride = round(declared(tiling.stride) * first.stride)
    grain = max(GRAIN, stride, *(array.stride for array in arrays))
    tiles = plan_tiles(grid, margins, traces, workers.slots, grain)
    return [_OnTile(tile, tiling.inline_axes, stride, first.stride) for tile in tiles]


def _layers(layering: Layering, arguments: Arguments, workers: Workers) -> list["_OnLayers"]:
    arrays = lazy_arrays([*arguments.values()])
    count = len(arrays[0])
    fitting = count * workers.task_bytes / _bytes(arrays, layering.copies)
    size = max(int(min(fitting, -(-count // workers.slots))), 1)
    layers = (slice(start, min(start + size, count), 1) for start in range(0, count, size))
    return [_OnLayers(group, arrays[0].stride) for group in layers]


def _bytes(arrays: list[LazyArray], copies: float) -> float:
    return sum(array.nbytes for array in arrays) + copies * arrays[0].nbytes


@dataclass(frozen=True)
class _Block:
    """An array that a task has stored, and where it lies among the blocks of the whole."""

    number: int
    shape: tuple[int, ...]
    dtype: str
    axis: int
    stride: int
    corner: tuple[int, ...]


@dataclass(frozen=True)
class _OnTile:
    """A cell of the results is `stride` traces wide, and one of the first array `input_stride`."""

    tile: Tile
    inline_axes: int | tuple[int, ...]
    stride: int
    input_stride: int

    def cut(self, value: Any) -> Any:
        if isinstance(value, LazyArray):
            return _Input(value.reader(self.tile.box(value)))
        return value.on_tile(self.tile) if hasattr(value, "on_tile") else None

    def keep(self, number: int, array: Array) -> tuple[Array, _Block]:
        axes, stride = self.inline_axes, self.stride
        axis = axes if isinstance(axes, int) else axes[number]
        for span, cells in zip(self.tile, array.shape[axis : axis + 2], strict=True):
            # A tile is rounded up to whole cells of its first array, so it may be too wide.
            excess = -(-(span.stop - span.start) // stride) - cells
            if not 0 <= excess < max(self.input_stride / stride, 1):
                raise ValueError(
                    f"result {number} has the shape {array.shape}, which is not a map at axis "
                    f"{axis} with the declared stride of {stride} traces on {self.tile}"
                )
        kept = array[*[slice(None)] * axis, *(span.kept(stride) for span in self.tile)]
        corner = [0] * array.ndim
        corner[axis : axis + 2] = (span.first // stride for span in self.tile)
        return kept, _Block(number, kept.shape, kept.dtype.str, axis, stride, tuple(corner))


@dataclass(frozen=True)
class _OnLayers:
    layers: slice
    stride: int

    def cut(self, value: Any) -> Any:
        if not isinstance(value, LazyArray):
            return None
        box: Box = (self.layers, *(slice(0, count, 1) for count in value.shape[1:]))
        return _Input(value.reader(box))

    def keep(self, number: int, array: Array) -> tuple[Array, _Block]:
        corner = self.layers.start, *[0] * (array.ndim - 1)
        return array, _Block(
            number, array.shape, array.dtype.str, array.ndim - 2, self.stride, corner
        )


@dataclass(frozen=True)
class _Input:
    read: Callable[[], Array]


@dataclass(frozen=True)
class _StepTask:
    """Reads a part of each array, calls the step, and stores what it keeps of the results."""

    name: str
    arguments: dict[str, Any]
    part: _OnTile | _OnLayers
    folder: Path
    number: int

    def __call__(self, progress: Progress) -> Any:
        result = pkgutil.resolve_name(self.name)(**self._read(progress))
        arrays = _leaves(result, np.ndarray)

        def store(number: int, _: int) -> _Block:
            kept, block = self.part.keep(number, arrays[number])
            write_block(_folder(self.folder, number), self.number, kept)
            return block

        blocks = iter(map_blocks(store, len(arrays), 1, progress.muted))
        return _map(result, lambda value: next(blocks) if isinstance(value, np.ndarray) else None)

    def _read(self, progress: Progress) -> dict[str, Any]:
        inputs = _leaves([*self.arguments.values()], _Input)
        arrays = iter(map_blocks(lambda n, _: inputs[n].read(), len(inputs), 1, progress.muted))
        arguments = {
            name: _map(argument, lambda value: next(arrays) if isinstance(value, _Input) else None)
            for name, argument in self.arguments.items()
        }
        return arguments | ({"progress": progress} if "progress" in arguments else {})


def _folder(stem: Path, number: int) -> Path:
    return stem.with_name(f"{stem.name}-{number}")


def _edges(blocks: list[_Block]) -> Edges:
    corners = np.array([block.corner for block in blocks])
    ends = corners + [block.shape for block in blocks]
    return tuple(tuple(np.union1d(a, b).tolist()) for a, b in zip(corners.T, ends.T, strict=True))


def _map(value: Any, change: Callable[[Any], Any]) -> Any:
    """A copy of nested data, with each part for which `change` gives something replaced."""
    if (changed := change(value)) is not None:
        return changed
    if isinstance(value, tuple | list):
        parts = [_map(part, change) for part in value]
        return type(value)(*parts) if hasattr(value, "_fields") else type(value)(parts)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        names = (field.name for field in dataclasses.fields(value))
        return dataclasses.replace(value, **{n: _map(getattr(value, n), change) for n in names})
    return value


def _leaves(value: Any, kind: type) -> list[Any]:
    found = []

    def note(part: Any) -> Any:
        if not isinstance(part, kind):
            return None
        found.append(part)
        return part

    _map(value, note)
    return found
