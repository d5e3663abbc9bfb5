"""Run a function of whole arrays on parts of arrays that are too large to hold.

A function that is marked `tiled` or `layered` is simply called when its arrays are in memory. When
they are lazy, it is called on a part of them at a time, by the workers of the open workspace, and
the arrays that it returns are stored in scratch. So there is one implementation of each step.

Arrays may lie within tuples, lists and dataclasses. Those that are in memory go whole to every
part. A function may change the arrays that it is given only if its callers use what it returns.
"""

import dataclasses
import functools
import inspect
import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from ..survey import SILENT, Progress, map_blocks
from ..survey.boxes import Box
from ..survey.lazy import Array, LazyArray
from .stored import Edges, Stored, write_block
from .tiles import GRAIN, MapShape, Tile, plan_tiles
from .workspace import Workspace, active_workspace

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Function = Callable[Arguments, Result]
Margins = int | tuple[int, int]


def tiled(
    *,
    gives: int | tuple[int, ...] = 0,
    copies: float | Callable[..., float] = 1,
    halo: Margins | Callable[..., Margins] = 0,
    coarser: int = 1,
) -> Callable[[Function[Arguments, Result]], Function[Arguments, Result]]:
    """For a function whose result at one place depends only on what lies near it on the map.

    It reaches `halo` cells, or so many before and after, or what `halo(**arguments)` says. It
    allocates `copies` arrays, which may be a function too. Both are measured by its first lazy
    array. `gives` is the inline axis of the arrays that it returns, or of each. If their cells
    may be wider than four traces, `coarser` says how many of the first array's they span.

    An argument with a method `on_tile(tile)` is replaced by what that returns.
    """

    def run(space: Workspace, call: _Call) -> Any:
        first, workers = call.arrays[0], space.workers
        reach = halo(**call.arguments) if callable(halo) else halo
        before, after = (reach, reach) if isinstance(reach, int) else reach
        grid = MapShape(*(first.stride * count for count in first.shape[first.axis :][:2]))
        size = call.bytes(copies(**call.arguments) if callable(copies) else copies)
        traces = grid.inlines * grid.crosslines * workers.task_bytes / size
        margins = before * first.stride, after * first.stride
        stride = coarser * first.stride
        grain = max(GRAIN, stride, *(array.stride for array in call.arrays))
        tiles = plan_tiles(grid, margins, traces, workers.slots, grain)
        known = stride if coarser > 1 else None
        return call.run(space, [_OnTile(tile, gives, known) for tile in tiles])

    return functools.partial(_streamed, run)


def layered(
    *, copies: float = 1
) -> Callable[[Function[Arguments, Result]], Function[Arguments, Result]]:
    """For a function that takes each horizon alone. Horizons are the first axis of every array.

    It allocates `copies` of its first lazy array, and returns arrays on that one's grid.
    """

    def run(space: Workspace, call: _Call) -> Any:
        first, workers = call.arrays[0], space.workers
        count = len(first)
        size = int(min(count * workers.task_bytes / call.bytes(copies), -(-count // workers.slots)))
        starts = range(0, count, max(size, 1))
        layers = [slice(start, min(start + starts.step, count), 1) for start in starts]
        return call.run(space, [_OnLayers(own, first.stride) for own in layers])

    return functools.partial(_streamed, run)


def _streamed(
    run: Callable[[Workspace, "_Call"], Any], function: Function[Arguments, Result]
) -> Function[Arguments, Result]:
    @functools.wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        space = active_workspace()
        if space is None or not _leaves((args, [*kwargs.values()]), LazyArray):
            return function(*args, **kwargs)
        bound = inspect.signature(function).bind(*args, **kwargs)
        bound.apply_defaults()
        name = f"{function.__module__}:{function.__qualname__}"
        return cast(Result, run(space, _Call(name, dict(bound.arguments))))

    return call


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
    tile: Tile
    gives: int | tuple[int, ...]
    stride: int | None

    def cut(self, value: Any) -> Any:
        if isinstance(value, LazyArray):
            return _Input(value.reader(self.tile.box(value)))
        return value.on_tile(self.tile) if hasattr(value, "on_tile") else None

    def keep(self, number: int, array: Array) -> tuple[Array, _Block]:
        axis = self.gives if isinstance(self.gives, int) else self.gives[number]
        # A tile is rounded up to whole cells of its first array, so it may be a little too wide.
        longer = int(np.argmax(array.shape[axis : axis + 2]))
        span = self.tile[longer]
        traces = (span.stop - span.start) / array.shape[axis + longer]
        stride = self.stride or 2 ** round(np.log2(traces))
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
class _Call:
    """A function, by name, and its arguments."""

    name: str
    arguments: dict[str, Any]

    @functools.cached_property
    def arrays(self) -> list[LazyArray]:
        return _leaves([*self.arguments.values()], LazyArray)

    def bytes(self, copies: float) -> float:
        return sum(array.nbytes for array in self.arrays) + copies * self.arrays[0].nbytes

    def run(self, space: Workspace, parts: Sequence[_OnTile | _OnLayers]) -> Any:
        folder = space.new_folder()
        progress = self.arguments.get("progress", SILENT)
        arguments = self.arguments | ({"progress": None} if "progress" in self.arguments else {})
        tasks = [
            _Task(self.name, {k: _map(v, part.cut) for k, v in arguments.items()}, part, folder, n)
            for n, part in enumerate(parts)
        ]
        results = space.workers.run(tasks, progress)
        blocks = [_leaves(result, _Block) for result in results]

        def whole(block: Any) -> Stored | None:
            if not isinstance(block, _Block):
                return None
            edges = _edges([own[block.number] for own in blocks])
            place = _folder(folder, block.number)
            return space.temporary(Stored(place, edges, block.dtype, block.axis, block.stride))

        return _map(results[0], whole)


@dataclass(frozen=True)
class _Task:
    """Reads a part of each array, calls the function, and stores what it keeps of the results."""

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
            name: _map(own, lambda value: next(arrays) if isinstance(value, _Input) else None)
            for name, own in self.arguments.items()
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
