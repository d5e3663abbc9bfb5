"""Gathers on a survey's grid, which are read a few at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from ..survey import (
    SILENT,
    Axis,
    Floats,
    Geometry,
    Indices,
    Mask,
    Progress,
    StratalError,
    map_blocks,
)
from ..survey.kernels import kernel

LONGEST_SILENCE = 16  # integer samples can be zero for a while without being muted
SAMPLES_PER_BLOCK = 250_000
BLOCKS_AT_ONCE = 16


@dataclass(frozen=True, eq=False)
class Gather:
    """The traces (offset, sample) of one bin, in order of signed offset.

    `numbers` are the traces' places in their file.
    """

    traces: Floats = field(repr=False)
    offsets: Floats = field(repr=False)
    numbers: Indices = field(repr=False)

    @cached_property
    def unmuted(self) -> Mask:
        return unmuted(self.traces)


def unmuted(traces: Floats) -> Mask:
    """Where traces (trace, sample) are live: all but the zeros at their ends or in long runs."""
    live = np.zeros(traces.shape, bool)
    _mark_live(np.ascontiguousarray(traces, np.float32), live)
    return live


@kernel
def _mark_live(traces: Floats, live: Mask) -> None:
    for n in range(traces.shape[0]):
        last = -LONGEST_SILENCE - 2
        for j in range(traces.shape[1]):
            if traces[n, j] != 0:
                live[n, j] = True
                if 1 < j - last <= LONGEST_SILENCE + 1:
                    live[n, last:j] = True
                last = j


@runtime_checkable
class SplittableReader(Protocol):
    """A reader of traces that another process can use."""

    def piece(self, numbers: Indices) -> Callable[[Indices], Floats]:
        """A reader whose trace n is `numbers[n]`, and which pickles in proportion to them."""


@dataclass(frozen=True, eq=False)
class Gathers:
    """Prestack traces in any order, with any fold.

    geometry: the grid of their stack.
    bins: for each trace, its inline index * crossline count + crossline index.
    offsets: for each trace, the signed distance from source to receiver.
    read_traces: gives the finite (trace, sample) values of the numbered traces, in any thread.
    """

    geometry: Geometry
    bins: Indices = field(repr=False)
    offsets: Floats = field(repr=False)
    read_traces: Callable[[Indices], Floats] = field(repr=False)

    @classmethod
    def from_array(
        cls, samples: ArrayLike, offsets: ArrayLike, geometry: Geometry | None = None
    ) -> "Gathers":
        """Gathers from an array.

        samples: (inline, crossline, offset, sample); the first one or two axes may be left out.
        offsets: the signed distance from source to receiver of each trace of a gather, in m or ft.
        geometry: the grid of their stack. Without it, lines are numbered from 1, and samples are
            4 ms apart from 0 ms.
        """
        data = np.nan_to_num(np.asarray(samples, np.float32), posinf=0, neginf=0)
        distances = np.asarray(offsets, np.float32)
        if not 2 <= data.ndim <= 4 or distances.shape != data.shape[-2:-1]:
            raise StratalError(
                f"Gathers of shape {data.shape} do not fit {distances.size} offsets; order the "
                f"axes (inline, crossline, offset, sample)."
            )
        ni, nx, fold, nz = (1, 1, *data.shape)[-4:]
        geometry = geometry or Geometry(Axis(1, 1, ni), Axis(1, 1, nx), Axis(0, 4, nz, "ms"))
        if geometry.shape != (ni, nx, nz):
            raise StratalError(
                f"Gathers of shape {data.shape} do not fit axes of shape {geometry.shape}."
            )
        traces = data.reshape(-1, nz)
        bins = np.repeat(np.arange(ni * nx), fold)
        return cls(geometry, bins, np.tile(distances, ni * nx), lambda numbers: traces[numbers])

    @cached_property
    def fold(self) -> Indices:
        """The number of traces in each (inline, crossline) bin."""
        ni, nx, _ = self.geometry.shape
        return np.bincount(self.bins, minlength=ni * nx).reshape(ni, nx)

    @cached_property
    def _sorted(self) -> tuple[Indices, Indices]:
        """Trace numbers by bin and offset, and where each bin starts among them."""
        return np.lexsort((self.offsets, self.bins)), np.r_[0, np.cumsum(self.fold)]

    def read(self, bins: ArrayLike) -> list[Gather]:
        """The gathers of some bins. That of an empty bin has no traces."""
        groups = self._groups(bins)
        numbers = np.concatenate(groups)
        empty = np.empty((0, self.geometry.z.count), np.float32)
        traces = self.read_traces(numbers) if numbers.size else empty
        parts = np.split(traces, np.cumsum([group.size for group in groups[:-1]], dtype=int))
        return [Gather(t, self.offsets[n], n) for t, n in zip(parts, groups, strict=True)]

    def piece(self, bins: Indices) -> "Gathers":
        """A line made of some bins, to pickle. Traces that are not in a file go with it."""
        numbers = np.concatenate(self._groups(bins))
        if isinstance(self.read_traces, SplittableReader):
            read = self.read_traces.piece(numbers)
        else:
            read = partial(np.take, self.read_traces(numbers), axis=0)
        line = Geometry(Axis(1, 1, 1), Axis(1, 1, bins.size), self.geometry.z)
        piece_bins = np.repeat(np.arange(bins.size), self.fold.ravel()[bins])
        return Gathers(line, piece_bins, self.offsets[numbers], read)

    def _groups(self, bins: ArrayLike) -> list[Indices]:
        order, starts = self._sorted
        return [order[starts[b] : starts[b + 1]] for b in np.ravel(bins)]

    def at(self, inline: float, crossline: float) -> Gather:
        """The gather nearest to an `inline` and a `crossline` number."""
        return self.read([self.bin_at(inline, crossline)])[0]

    def bin_at(self, inline: float, crossline: float) -> int:
        """The bin nearest to a pair of line numbers."""
        i, x = self.geometry.trace_at(inline, crossline, "The gather")
        return i * self.geometry.crosslines.count + x

    def stream(self, progress: Progress = SILENT) -> Iterator[tuple[Indices, Floats]]:
        """All the traces in their own order, as blocks of (numbers, samples)."""
        size = max(1, SAMPLES_PER_BLOCK // self.geometry.z.count)
        count = self.bins.size
        for first in range(0, count, size * BLOCKS_AT_ONCE):
            stop = min(first + size * BLOCKS_AT_ONCE, count)
            share = progress.part(first / count, stop / count)
            yield from self._read_blocks(np.arange(first, stop), size, share)

    def _read_blocks(
        self, numbers: Indices, size: int, progress: Progress
    ) -> list[tuple[Indices, Floats]]:
        def read(start: int, stop: int) -> tuple[Indices, Floats]:
            return numbers[start:stop], self.read_traces(numbers[start:stop])

        return map_blocks(read, numbers.size, size, progress)

    @property
    def bins_per_block(self) -> int:
        """How many gathers make one block of work."""
        return max(1, SAMPLES_PER_BLOCK // (int(self.fold.max()) * self.geometry.z.count))

    def require_offsets(self) -> None:
        """Refuse gathers in which no bin has two different distances."""
        order, _ = self._sorted
        same_bin = np.diff(self.bins[order]) == 0
        if not (same_bin & (np.diff(np.abs(self.offsets[order])) != 0)).any():
            raise StratalError(
                "The traces of each gather all have the same offset, so there is no move-out to "
                "measure; give the header byte that holds the offsets with --offset-byte."
            )
