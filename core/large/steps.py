"""Steps: functions of whole arrays that declare how they may be run on parts of them.

A step is written, typed and called as a plain function of arrays in memory. `Executor.run` also
takes lazy arrays in their place. It then calls the step on one part of them at a time, and gives
lazy arrays back. So there is one implementation of each step.

Arrays may lie within tuples, lists and dataclasses. Those that are in memory go whole to every
part. A step may change the arrays that it is given only if its callers use what it returns.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, ParamSpec

from typing_extensions import TypeVar

from ..survey.lazy import MaybeLazy

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
LazyResult = TypeVar("LazyResult", default=MaybeLazy)
Margins = int | tuple[int, int]


@dataclass(frozen=True)
class Tiling:
    """What `tiled` declares."""

    inline_axes: int | tuple[int, ...]
    stride: float | Callable[..., float]
    halo: Margins | Callable[..., Margins]
    copies: float | Callable[..., float]


@dataclass(frozen=True)
class Layering:
    """What `layered` declares."""

    copies: float


@dataclass(frozen=True)
class Step(Generic[Arguments, Result, LazyResult]):
    """A function at the top of a module, where workers find it by name, and how to split it."""

    function: Callable[..., Any]
    split: Tiling | Layering

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        result: Result = self.function(*args, **kwargs)
        return result

    @property
    def name(self) -> str:
        return f"{self.function.__module__}:{self.function.__qualname__}"


def tiled(
    *,
    inline_axes: int | tuple[int, ...],
    stride: float | Callable[..., float],
    halo: Margins | Callable[..., Margins] = 0,
    copies: float | Callable[..., float] = 1,
    returns: type[LazyResult] | None = None,
) -> Callable[[Callable[Arguments, Result]], Step[Arguments, Result, LazyResult]]:
    """Declare a step whose result at one place depends only on what lies near it on the map.

    `stride`, `halo` and `copies` are measured by the first lazy array among the arguments. Each
    may be a function, which is given the step's arguments by name.

    inline_axes: the inline axis of the arrays that the step returns, or of each in turn.
    stride: the width of a cell of those arrays: 1 on the same map, 2 on cells twice as wide.
    halo: the cells that a result depends on to each side, or (before, after).
    copies: the memory that the step allocates.
    returns: the type that `Executor.run` gives, unless that is one array.

    An argument with a method `on_tile(tile)` is replaced by what that returns.
    """
    return lambda function: Step(function, Tiling(inline_axes, stride, halo, copies))


def layered(
    *, copies: float = 1
) -> Callable[[Callable[Arguments, Result]], Step[Arguments, Result, MaybeLazy]]:
    """Declare a step that takes each horizon alone. Horizons are the first axis of every array.

    It allocates `copies` of its first lazy array, and returns one array on the same map.
    """
    return lambda function: Step(function, Layering(copies))
