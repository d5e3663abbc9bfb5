"""Traces in a file of their own. Unlike a map of the file, they take no resident memory."""

from threading import Lock
from typing import IO

import numpy as np

from ..survey import Floats, Indices


class TraceStore:
    """Stands in for a (trace, sample) array that is indexed by trace numbers, from any thread."""

    def __init__(self, file: IO[bytes], length: int) -> None:
        self._file, self._length, self._lock = file, length, Lock()

    def __setitem__(self, numbers: Indices, traces: Floats) -> None:
        with self._lock:
            for number, trace in zip(numbers.tolist(), traces, strict=True):
                self._file.seek(4 * self._length * number)
                self._file.write(trace.astype(np.float32).tobytes())

    def __getitem__(self, numbers: Indices) -> Floats:
        traces = np.empty((len(numbers), self._length), np.float32)
        with self._lock:
            for number, trace in zip(numbers.tolist(), traces, strict=True):
                self._file.seek(4 * self._length * number)
                trace[:] = np.frombuffer(self._file.read(4 * self._length), np.float32)
        return traces
