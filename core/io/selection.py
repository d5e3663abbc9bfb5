"""The traces that a conversion copies, exactly as they are stored, in tiles of bounded size."""

from collections.abc import Callable
from dataclasses import replace
from threading import Lock
from typing import NamedTuple

import numpy as np

from ..survey import Floats, Indices, Progress, map_blocks
from ..survey.boxes import Box, cut_box
from ..survey.wording import counted
from .reading import reading
from .scan import Numbers, number_type, trace_blocks
from .segy.original import HeaderSource, Original
from .segy.samples import Bytes
from .survey_file import SurveyFile

_BLOCK_BYTES = 8_000_000


class Traces(NamedTuple):
    """Header bytes, of which there may be none, and samples with any NaN left in."""

    headers: Bytes
    samples: Floats


class Selection:
    """Everything within the crop; with no crop of the lines, also the traces that have no place.

    `table` holds positions in the source: by (inline, crossline) with -1 where there is no trace,
    or for gathers by the rows of `bins`. `spare` lists the strays, duplicates and fillers.
    """

    def __init__(self, file: SurveyFile) -> None:
        self.file = file
        self.bins = file.traces.by_bin() if file.kind == "gathers" else None
        self.table: Numbers = file.trace_numbers if self.bins is None else self.bins.numbers
        self.source = file.source if isinstance(file.source, HeaderSource) else None
        kept, flat = np.zeros(file.trace_count, bool), self.table.reshape(-1)
        for part in trace_blocks(flat.size):
            kept[flat[part][flat[part] >= 0]] = True
        is_whole = self.source and file.geometry.shape[:2] == file.full_geometry.shape[:2]
        is_whole = is_whole and not file.settings.line
        self.spare = np.flatnonzero(~kept) if is_whole else np.empty(0, np.intp)
        self.count = file.kept_count + len(self.spare)
        is_all = self.count == file.trace_count
        self._ranks = None if is_all else np.cumsum(kept, dtype=number_type(len(kept)))
        self.original = self._original(slice(None) if is_all else kept)
        self._lock, self._rounded, self._overflowed, self._worst = Lock(), 0, 0, 0.0

    @property
    def warnings(self) -> list[str]:
        """Sentences on the samples read so far that 4-byte IEEE floats cannot hold."""
        found, remedy = [], f"keep {self.file.path.name} if that matters."
        if self._rounded:
            found.append(
                f"Rounded to 4-byte floats: {counted(self._rounded, 'sample')}, by at most "
                f"{self._worst:.2g}; {remedy}"
            )
        if self._overflowed:
            found.append(
                f"Too large for 4-byte floats, and written as infinite: "
                f"{counted(self._overflowed, 'sample')}; {remedy}"
            )
        return found

    @property
    def block_traces(self) -> int:
        return max(1, _BLOCK_BYTES // (240 + 4 * self.file.full_geometry.z.count))

    def positions(self, numbers: Numbers) -> Numbers:
        """Where traces of the source come in the output; -1 stays."""
        if self._ranks is None:
            return numbers
        return np.where(numbers < 0, -1, self._ranks[numbers] - 1)

    def each_tile(
        self, shape: tuple[int, ...], work: Callable[[Box], None], progress: Progress
    ) -> None:
        """Call `work` for each part of `table`, on every core."""
        parts = [part for _, part in cut_box(tuple(map(range, self.table.shape)), shape)]
        map_blocks(lambda index, _: work(parts[index]), len(parts), 1, progress)

    def read(self, numbers: Indices) -> Traces:
        """Traces by their positions in the source, which are quickest in rising order."""
        file, z = self.file, self.file.reader.z
        with reading(file.path):
            if self.source:
                headers, exact = self.source.whole_traces(numbers)
            else:
                headers, exact = np.empty((len(numbers), 0), np.uint8), file.source.samples(numbers)
        if z.step > 1:  # filtered, and so no longer the samples of the file
            samples, gains = file.read_traces(numbers), self.gains(numbers)
            np.divide(samples, gains, out=samples, where=gains > 0)  # the headers still give them
            return Traces(headers, samples)
        return Traces(headers, self._as_singles(exact[:, z]))

    @property
    def has_gains(self) -> bool:
        return self.source is not None and self.source.has_gains

    def gains(self, numbers: Indices) -> Floats:
        """(trace, 1) factors from the samples that `read` gives to those of the survey."""
        if self.source is None or not self.has_gains:
            return np.ones((len(numbers), 1), np.float32)
        with reading(self.file.path):
            return self.source.trace_gains(numbers)[:, None]

    def _as_singles(self, exact: Numbers) -> Floats:
        with np.errstate(all="ignore"):
            singles = exact.astype(np.float32, copy=False)
            if np.can_cast(exact.dtype, np.float32):
                return singles
            differs = (singles.astype(exact.dtype) != exact) & ~np.isnan(exact)
            errors = np.abs(singles[differs].astype(np.longdouble) - exact[differs])
        is_finite = np.isfinite(errors)
        with self._lock:
            self._rounded += int(is_finite.sum())
            self._overflowed += int((~is_finite).sum())
            self._worst = max(self._worst, float(errors[is_finite].max(initial=0)))
        return singles

    def _original(self, kept: Numbers | slice) -> Original | None:
        if self.source is None:
            return None
        file = self.file
        with reading(file.path):
            original = self.source.original()
        given = file.settings.first_sample, file.settings.sample_interval
        is_moved = original.shifts is not None and given != (None, None)
        if file.geometry.z != file.full_geometry.z or is_moved:
            return replace(original, sample_count=0, shifts=None)
        return replace(original, shifts=None if original.shifts is None else original.shifts[kept])
