"""Finite samples from any source, on the vertical axis that a crop keeps."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock

import numpy as np

from ..survey import Floats, Indices, Mask, StratalError
from ..survey.boxes import WHOLE, Box
from ..survey.wording import counted
from .decimation import decimate
from .scan import ChunkedCube, Numbers, TraceSource, marked_traces

_UNDEFINED = 0.99e30  # interpretation packages write 1e30 or the largest float for "no value"
_NOTING = Lock()


class SampleReader:
    """Reads the samples `z` of a source, and notes those that had to be set to zero.

    A `window` is a run of the kept samples. Each read returns which traces are not all zero.
    """

    def __init__(self, path: Path, source: TraceSource, z: slice) -> None:
        self._path, self._source, self.z = path, source, z
        self._undefined: Numbers | None = None  # for each trace, the samples that were set to zero

    def __getstate__(self) -> dict[str, object]:
        """A copy in another process keeps its own notes."""
        return vars(self) | {"_undefined": None}

    @property
    def warnings(self) -> list[str]:
        if (counts := self._undefined) is None:
            return []
        return [
            f"Set to zero: {counted(int(counts.sum()), 'sample')} with no value (NaN, "
            f"infinite or 1e30) in {marked_traces(counts > 0)}."
        ]

    def traces(self, samples: Floats, numbers: Indices, window: slice = WHOLE) -> Mask:
        """Fill (trace, sample) with the traces at positions in the file."""
        return self._fill(
            samples, lambda part: self._source.samples(numbers, part), lambda: numbers, window
        )

    def tile(
        self, samples: Floats, tile: Box, numbers: Callable[[], Numbers], window: slice = WHOLE
    ) -> Mask:
        """Fill (inline, crossline, sample) with part of the whole grid of a `ChunkedCube`."""
        source = self._source
        assert isinstance(source, ChunkedCube)
        return self._fill(samples, lambda part: source.box((*tile, part)), numbers, window)

    def _fill(
        self,
        samples: Floats,
        read: Callable[[slice], Numbers],
        numbers: Callable[[], Numbers],
        window: slice,
    ) -> Mask:
        with reading(self._path), np.errstate(all="ignore"):
            if self.z.step == 1:
                kept = range(self.z.start, self.z.stop)[window]
                samples[:] = read(slice(kept.start, kept.stop))
                return self._zero_undefined(samples, numbers)
            whole = read(WHOLE).astype(np.float32)
            self._zero_undefined(whole, numbers)
            fewer = decimate(whole.reshape(-1, whole.shape[-1]), self.z)
            samples[:] = fewer[:, window].reshape(samples.shape)
            return np.asarray(samples.any(axis=-1))

    def _zero_undefined(self, samples: Floats, numbers: Callable[[], Numbers]) -> Mask:
        # One quick pass finds the few traces that may be silent or hold undefined values.
        energy = np.einsum("...j,...j->...", samples, samples)
        live = np.asarray((energy > 0) & (energy < np.inf))
        if live.all():
            return live
        rows = np.nonzero(~live)
        odd = samples[rows]
        undefined = ~(np.abs(odd) < _UNDEFINED)
        if undefined.any():
            odd[undefined] = 0
            samples[rows] = odd
            self._note(numbers()[rows], undefined.sum(axis=1))
        live[rows] = odd.any(axis=1)
        return live

    def _note(self, numbers: Numbers, counts: Numbers) -> None:
        """Traces are read many times, and a window may show only some of their samples."""
        with _NOTING:
            known = self._undefined
            if known is None:
                known = np.zeros(self._source.count, np.uint8)
            kind = np.promote_types(known.dtype, np.min_scalar_type(counts.max()))
            known = known.astype(kind, copy=False)
            np.maximum.at(known, numbers, counts.astype(kind))
            self._undefined = known


def has_signal(traces: Floats) -> Mask:
    """Which (trace, sample) rows hold anything but zeros and undefined values."""
    with np.errstate(invalid="ignore"):
        sizes = np.abs(traces)
        return np.asarray(((sizes > 0) & (sizes < _UNDEFINED)).any(axis=1))


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a failure of the disk into a sentence."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        raise StratalError(f"Cannot read {path}: {cause}; check the name and access.") from error
