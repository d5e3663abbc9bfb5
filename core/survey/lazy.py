"""Arrays that are too large to hold, and are read or computed a part at a time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray
from typing_extensions import TypeVar

from .arrays import Floats, Indices
from .boxes import Box, extent

Array = NDArray[Any]

SLAB_BYTES = 16_000_000

_NOT_IN_MEMORY = "a lazy array may be larger than memory; index the part that is needed"


class LazyArray(ABC):
    """Stands in for a read-only numpy array. Indexing gives a real one, and nothing else does.

    An index holds whole numbers and slices, and may hold index arrays for both axes of the map:
    the inline axis `axis`, and the crossline axis that follows it. Each element of the map is
    `stride` by `stride` traces.
    """

    def __init__(
        self, shape: tuple[int, ...], dtype: DTypeLike = np.float32, axis: int = 0, stride: int = 1
    ) -> None:
        self.shape, self.dtype, self.axis, self.stride = shape, np.dtype(dtype), axis, stride
        self.ndim, self.size = len(shape), math.prod(shape)
        self.nbytes = self.size * self.dtype.itemsize

    @abstractmethod
    def read(self, box: Box) -> Array:
        """A new array with the part within `box`. Any thread may read.

        The box is not empty, and each slice has a start, a stop and a positive step.
        """

    def gather(self, i: Indices, x: Indices, box: Box) -> Array:
        """As `read`, with one axis for the places (i, x) instead of the two of the map."""
        before, after = box[: self.axis], box[self.axis + 2 :]
        out = np.empty((*extent(before), i.size, *extent(after)), self.dtype)
        every: tuple[Any, ...] = (slice(None),) * self.axis
        slab = i // self._lines_per_slab
        order = np.argsort(slab, kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(slab[order])) + 1):
            rows, columns = (
                slice(int(k.min()), int(k.max()) + 1, 1) for k in (i[places], x[places])
            )
            part = self.read((*before, rows, columns, *after))
            out[*every, places] = part[*every, i[places] - rows.start, x[places] - columns.start]
        return out

    def reader(self, box: Box) -> Callable[[], Array]:
        """What another process needs in order to read `box`."""
        return partial(self.read, box)

    def any(self) -> bool:
        return any(slab.any() for slab in slabs(self))

    def __len__(self) -> int:
        return self.shape[0]

    if not TYPE_CHECKING:  # or the type checker would take this class for one that numpy accepts

        def __array__(self, *_: object, **__: object) -> Array:
            raise TypeError(_NOT_IN_MEMORY)

    def __getitem__(self, key: Any) -> Array:
        keys = _spelled_out(key, self.ndim)
        ends = keys[self.axis], keys[self.axis + 1]
        scattered = not any(isinstance(k, slice) for k in ends) and any(map(np.ndim, ends))
        if scattered:
            keys[self.axis : self.axis + 2] = slice(None), slice(None)
        box = tuple(map(_as_slice, keys, self.shape))
        counts = zip(extent(box), keys, strict=True)
        sizes = [(count,) if isinstance(k, slice) else () for count, k in counts]
        read = partial(self.read, box)
        if scattered:
            i, x = np.broadcast_arrays(*map(_checked, ends, self.shape[self.axis :]))
            sizes[self.axis : self.axis + 2] = [i.shape]
            read = partial(self.gather, i.ravel(), x.ravel(), box)
        shape = sum(sizes, ())
        part = read().reshape(shape) if math.prod(shape) else np.empty(shape, self.dtype)
        return part[()]

    @property
    def _lines_per_slab(self) -> int:
        return max(1, SLAB_BYTES * self.shape[self.axis] // max(self.nbytes, 1))


MaybeLazy = Array | LazyArray

# For classes that hold either kind. `Volume` is in memory, and `Volume[MaybeLazy]` may not be.
FloatsT = TypeVar("FloatsT", bound=MaybeLazy, default=Floats, covariant=True)
ArrayT = TypeVar("ArrayT", bound=MaybeLazy, default=Array, covariant=True)


class WrappedArray(LazyArray):
    """An array in memory that is cut into tiles along with lazy ones."""

    def __init__(self, array: Array, axis: int = 0, stride: int = 1) -> None:
        super().__init__(array.shape, array.dtype, axis, stride)
        self._array = array

    def read(self, box: Box) -> Array:
        return self._array[box].copy()

    def reader(self, box: Box) -> Callable[[], Array]:
        return partial(np.array, self._array[box], order="C")


def lazy(array: MaybeLazy) -> LazyArray:
    """A cube of either kind as a lazy one."""
    return array if isinstance(array, LazyArray) else WrappedArray(array)


def alongside(other: MaybeLazy, array: Array) -> MaybeLazy:
    """An array in memory that is on the map of `other`, made lazy if that is."""
    if isinstance(other, LazyArray):
        return WrappedArray(array, other.axis, other.stride)
    return array


def in_memory(array: MaybeLazy) -> Array:
    """The array, for work that is never streamed. A lazy one raises `TypeError`."""
    if isinstance(array, LazyArray):
        raise TypeError(_NOT_IN_MEMORY)
    return array


def is_lazy(array: object) -> bool:
    """Whether an array is a stand-in."""
    return isinstance(array, LazyArray)


def slabs(array: MaybeLazy) -> Iterator[Array]:
    """An array of either kind, in pieces of a convenient size along its first axis."""
    size = max(1, SLAB_BYTES * len(array) // max(array.nbytes, 1))
    return (array[start : start + size] for start in range(0, len(array), size))


def _spelled_out(key: Any, axes: int) -> list[Any]:
    keys = list(key) if isinstance(key, tuple) else [key]
    at = next((n for n, each in enumerate(keys) if each is Ellipsis), len(keys))
    rest = keys[at + 1 :]
    if at + len(rest) > axes:
        raise IndexError(f"too many indices for {axes} axes")
    return [*keys[:at], *[slice(None)] * (axes - at - len(rest)), *rest]


def _as_slice(key: Any, count: int) -> slice:
    if not isinstance(key, slice):
        if np.ndim(key):
            raise IndexError("index arrays are for the two axes of the map, and for both")
        index = int(_checked(key, count))
        return slice(index, index + 1, 1)
    start, stop, step = key.indices(count)
    if step < 0:
        raise IndexError("a lazy array is read forwards")
    return slice(start, stop, step)


def _checked(key: Any, count: int) -> Indices:
    indices = np.asarray(key)
    if indices.size and not (
        indices.dtype.kind in "iu" and -count <= indices.min() and indices.max() < count
    ):
        raise IndexError(f"indices must be whole numbers within an axis of {count}")
    return indices.astype(np.intp) % count
