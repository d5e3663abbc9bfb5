"""Slices of a survey that stays on disk, through a cache of bounded size."""

import math
import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ....core.io.lazy_survey import lazy_volume
from ....core.io.survey_file import SurveyFile
from ....core.survey import SILENT, Floats, Indices, Progress, StratalError, map_blocks
from ....core.survey.boxes import Box, extent
from ....core.survey.memory import release_freed_memory

# The traces in a time slice: at once, within a moment, and at best.
LEVEL_TRACES = 4_000, 60_000, 4_000_000
MOST_READ_BYTES = 4_000_000_000  # for one time slice
_BLOCK_BYTES = 8_000_000  # of the file, between checks for Cancel

Key = tuple[range, ...]  # the inlines, crosslines and samples of a piece


class Level(NamedTuple):
    """A time or depth slice on every `stride`th line. It is NaN where there is no trace."""

    amplitudes: Floats
    stride: int


class Browser:
    """Keeps the boxes that were last read, up to `cache_bytes`.

    A time slice of SEG-Y reads every trace, so it comes at each of `strides` in turn, together
    with its neighbours. The main thread may call only what says that it reads nothing.
    """

    def __init__(self, file: SurveyFile, cache_bytes: int) -> None:
        self.file, self.cache_bytes = file, cache_bytes
        self.volume = lazy_volume(file)
        self._shape = file.geometry.shape
        self._stamp = file.stamp
        self._pieces: OrderedDict[Key, Floats] = OrderedDict()  # the last used is last
        self._trace: Key = ()
        self._lock = threading.Lock()
        self._reading = threading.Lock(), threading.Lock()  # two views often want one section
        self.strides = self._choose_strides()

    @property
    def held_bytes(self) -> int:
        with self._lock:
            return sum(piece.nbytes for piece in self._pieces.values())

    def forget(self) -> None:
        """Empty the cache. This reads nothing."""
        with self._lock:
            self._pieces.clear()

    def line(self, axis: int, index: int) -> Floats:
        """The inline (axis 0) or crossline (axis 1) of an array index, as (trace, sample)."""
        key = [range(count) for count in self._shape]
        key[axis] = self._run(axis, index, math.prod(self._shape) // self._shape[axis])
        with self._reading[axis]:
            piece = self._piece(tuple(key), SILENT)
        return np.asarray(piece.take(index - key[axis].start, axis))

    def traces(self, i: Indices, x: Indices) -> Floats:
        """Any traces, which are not cached."""
        with self.reading():
            return self.volume.data[i, x]

    def typical_traces(self) -> Floats:
        """The live traces of the middle inline or, if that is dead, of another."""
        filled = np.flatnonzero(self.volume.live.any(axis=1))
        for share in (4, 2, 6, 1, 7, 3, 5, 0) if filled.size else ():
            section = self.line(0, int(filled[filled.size * share // 8]))
            if section.any():
                return np.asarray(section[section.any(axis=1)])
        return np.empty((0, self._shape[2]), np.float32)

    def read_trace(self, i: int, x: int) -> None:
        """Bring a trace into the cache, in place of the last."""
        key = range(i, i + 1), range(x, x + 1), range(self._shape[2])
        self._piece(key, SILENT)
        with self._lock:  # or hovering would fill the cache with thousands of tiny pieces
            if self._trace != key:
                self._pieces.pop(self._trace, None)
            self._trace = key

    def read_level(self, sample: int, stride: int, progress: Progress = SILENT) -> None:
        """Bring a time or depth slice into the cache."""
        self._piece(self.level_key(sample, stride), progress)
        release_freed_memory()

    def level(self, sample: int) -> Level | None:
        """The finest version of a slice that is in the cache. This reads nothing."""
        for stride in reversed(self.strides):
            if (piece := self._cached(key := self.level_key(sample, stride))) is not None:
                present = self.volume.live[_box(key)[:2]]
                return Level(np.where(present, piece[..., sample - key[2].start], np.nan), stride)
        return None

    def stride_held(self, sample: int) -> int | None:
        """The stride of `level`. This reads nothing."""
        with self._lock:
            held = [s for s in self.strides if self.level_key(sample, s) in self._pieces]
        return min(held, default=None)

    def amplitude(self, i: int, x: int, sample: int) -> float | None:
        """One sample, if it is in the cache. This reads nothing."""
        with self._lock:
            for (rows, columns, samples), piece in reversed(self._pieces.items()):
                if i in rows and x in columns and sample in samples:
                    return float(piece[rows.index(i), columns.index(x), samples.index(sample)])
        return None

    def lattice(self, stride: int) -> tuple[range, ...]:
        """The inlines and crosslines of a slice, each in the middle of those that it stands for."""
        return tuple(range(min(stride, count) // 2, count, stride) for count in self._shape[:2])

    def level_key(self, sample: int, stride: int) -> Key:
        rows, columns = self.lattice(stride)
        return rows, columns, self._run(2, sample, len(rows) * len(columns))

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Read only the file that was opened. A store would give zeros for chunks that are gone."""
        self._check_file()
        try:
            yield
        finally:
            self._check_file()

    def _check_file(self) -> None:
        path = self.file.path
        try:
            stamp = self.file.stamp
        except StratalError:
            raise StratalError(
                f"{path.name} is no longer at {path.parent}, or cannot be read; put it back or "
                f"connect its disk, and go on. Your work is safe, and can be saved."
            ) from None
        if stamp != self._stamp:
            raise StratalError(
                f"{path.name} has changed since it was opened; save your work and open it again."
            )

    def _run(self, axis: int, index: int, samples_each: int) -> range:
        """The slices that are read with one: as many as come at no cost, and fit a piece."""
        room = max(1, self.cache_bytes // (4 if axis == 2 else 8) // (4 * samples_each))
        chunk = min(self.file.chunk_shape[axis], self._shape[axis])
        size = math.ceil(chunk / math.ceil(chunk / room))
        base = index - index % chunk
        start = base + (index - base) // size * size
        return range(start, min(start + size, base + chunk, self._shape[axis]))

    def _choose_strides(self) -> tuple[int, ...]:
        """From coarse to fine. A coarse slice that gains nothing over the finest is left out."""
        traces = math.prod(self._shape[:2])
        most = max(self.cache_bytes // 16, 1)
        strides = [math.ceil(math.sqrt(traces / min(count, most))) for count in LEVEL_TRACES]
        while not self.file.is_chunked and self._cost(strides[-1]) > MOST_READ_BYTES:
            strides[-1] += 1
        cheaper = {each for each in strides if 2 * self._cost(each) < self._cost(strides[-1])}
        # From a store, a coarse slice brings many more neighbours than a fine one has room for.
        helpful = strides[1:] if self.file.is_chunked else strides[2:]
        return tuple(sorted({*helpful, *cheaper}, reverse=True))

    def _cost(self, stride: int) -> int:
        """About how many bytes one time slice reads."""
        chunk = self.file.chunk_shape
        sides = zip(self._shape[:2], chunk, strict=False)
        return 4 * math.prod(chunk) * math.prod(math.ceil(n / max(stride, c)) for n, c in sides)

    def _cached(self, key: Key) -> Floats | None:
        with self._lock:
            if key in self._pieces:
                self._pieces.move_to_end(key)
            return self._pieces.get(key)

    def _piece(self, key: Key, progress: Progress) -> Floats:
        if (piece := self._cached(key)) is not None:
            return piece
        with self.reading():
            piece = self._read(_box(key), progress)
        with self._lock:
            self._pieces[key] = piece
            self._make_room(key)
        return piece

    def _make_room(self, newest: Key) -> None:
        """Sections give way down to a third of the cache: they are far quicker to read again."""
        pieces, lattices = self._pieces, [self.lattice(stride) for stride in self.strides]
        excess = sum(piece.nbytes for piece in pieces.values()) - self.cache_bytes
        levels = [key for key in pieces if key != newest and key[:2] in lattices]
        sections = [key for key in pieces if key != newest and key[:2] not in lattices]
        while excess > 0 and (levels or sections):
            crowded = 3 * sum(pieces[key].nbytes for key in sections) > self.cache_bytes
            excess -= pieces.pop((sections if crowded or not levels else levels).pop(0)).nbytes

    def _read(self, box: Box, progress: Progress) -> Floats:
        piece = np.empty(extent(box), np.float32)
        rows, chunk = range(self._shape[0])[box[0]], self.file.chunk_shape

        def read(start: int, stop: int) -> None:
            (inlines,) = _box((rows[start:stop],))
            piece[start:stop] = self.file.read_box(inlines, *box[1:], progress=progress.muted)

        size = max(_BLOCK_BYTES // (4 * piece.shape[1] * self._shape[2]), 1)
        if self.file.is_chunked:
            size = math.ceil(chunk[0] / rows.step)
        map_blocks(read, len(rows), size, progress)
        return piece


def _box(key: Key) -> Box:
    return tuple(slice(each.start, each.stop, each.step) for each in key)
