"""Finding the whole traces of a file that is cut short, broken inside or uneven."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...survey import Indices, Progress, StratalError, map_blocks
from ...survey.wording import counted
from .headers import HEADER_BYTES, SAMPLE_COUNT, SAMPLE_INTERVAL, Field, Headers
from .layout import FileHeader
from .samples import width
from .traces import TraceFile

_SEARCH_BYTES = 4_000_000
_ALIKE = 0.65  # the share of bytes that two headers of one file have in common, at least


def sound_traces(
    file: TraceFile, header: FileHeader, warnings: list[str], progress: Progress
) -> TraceFile:
    """The file's whole traces, with a sentence for any bytes that are not among them."""
    end = file.path.stat().st_size - file.trailer_bytes
    probed = file.headers(file.probe(64, 4))
    mark = _mark(probed, file.sample_count)
    if mark and any(np.ptp(probed.values(each)) for each in (mark, SAMPLE_COUNT)):
        first = Headers(probed.raw[:1], file.byte_order)
        file = _recovered(file, *_find_headers(file, first, mark, end, progress), end, warnings)
    if file.extents is None and header.sample_count not in (0, file.sample_count):
        warnings.append(
            f"The binary header says {header.sample_count:,} samples to a trace, but the traces "
            f"are read as {file.sample_count:,} long."
        )
    stop = file.start + file.count * file.stride if file.extents is None else file.extents[-1].sum()
    if stop < end:
        warnings.append(_about_the_end(file, int(stop), end))
    return file


def _mark(probed: Headers, sample_count: int) -> Field | None:
    """A field by which to recognise a header, if the first one can be trusted."""
    is_filled_in = probed.first(SAMPLE_COUNT) == sample_count
    for field in (SAMPLE_INTERVAL, SAMPLE_COUNT):
        values = probed.values(field)
        if len(values) > 1 and values[0] and (is_filled_in or values[0] == values[1]):
            return field
    return None


def _find_headers(
    file: TraceFile, first: Headers, mark: Field, end: int, progress: Progress
) -> tuple[Indices, Indices]:
    """The position of everything that resembles the first header, and its sample count."""
    model = first.raw[0]
    high, low = model[mark.span]

    def search(start: int, stop: int) -> Indices:
        size = stop - start + HEADER_BYTES - 1
        data = np.fromfile(file.path, np.uint8, size, offset=file.start + start)
        windows = sliding_window_view(data, HEADER_BYTES)
        at = np.flatnonzero((windows[:, mark.byte - 1] == high) & (windows[:, mark.byte] == low))
        at = at[: len(data) // 24]  # more than that are not headers, and would use much memory
        at = at[(windows[at] == model).mean(axis=1) > _ALIKE]
        counts = Headers(windows[at], file.byte_order).values(SAMPLE_COUNT).astype(np.intp)
        return np.column_stack([file.start + start + at, counts])

    places = end - file.start - HEADER_BYTES + 1
    positions, counts = np.concatenate(map_blocks(search, places, _SEARCH_BYTES, progress)).T
    # The first header's count may be wrong throughout, in which case it stands for the true one.
    return positions, np.where((counts == counts[0]) | (counts == 0), file.sample_count, counts)


def _recovered(
    file: TraceFile, positions: Indices, counts: Indices, end: int, warnings: list[str]
) -> TraceFile:
    """Keep each trace that ends where another begins."""
    is_in_step = (positions - file.start) % file.stride == 0
    ends_in_step = (end - file.start) % file.stride == 0 or end - positions[-1] < 2 * file.stride
    if is_in_step.all() and ends_in_step:  # only odd headers, which line numbers will judge
        return file
    sizes = file.header_bytes + counts * width(file.sample_format)
    is_whole = np.isin(positions + sizes, positions)
    is_whole[np.flatnonzero(positions + sizes <= end)[-1:]] = True
    if is_whole.mean() < 0.5:
        raise StratalError(
            f"Most traces of {file.path.name} are not as long as {file.sample_count:,} "
            f"{file.sample_format} samples; give the sample count and format, or export it again."
        )
    extents, counts = np.column_stack([positions, sizes])[is_whole], counts[is_whole]
    if len(extents) * counts.max() > 20 * counts.sum():
        raise StratalError(
            f"The traces of {file.path.name} have from {counts.min():,} to {counts.max():,} "
            f"samples; export it again with traces of one length."
        )
    if np.ptp(counts):
        warnings.append(
            f"Traces have from {counts.min():,} to {counts.max():,} samples; the shorter ones are "
            f"padded with zeros."
        )
    gaps = extents[:, 0] - np.r_[file.start, extents[:-1].sum(axis=1)]
    if len(breaks := np.flatnonzero(gaps > 0)):
        warnings.append(
            f"The file is damaged in {counted(len(breaks), 'place')}, the first after trace "
            f"{breaks[0]:,}; left out: {counted(gaps[breaks].sum(), 'byte')} of broken traces."
        )
    return replace(file, count=len(extents), sample_count=int(counts.max()), extents=extents)


def _about_the_end(file: TraceFile, stop: int, end: int) -> str:
    spare = np.fromfile(file.path, np.uint8, min(end - stop, HEADER_BYTES), offset=stop)
    last = file.headers(np.array([file.count - 1])).raw[0, : len(spare)]
    size = counted(end - stop, "byte")
    if last.any() and np.mean(spare[last > 0] == last[last > 0]) > 0.3:
        return (
            f"The file is cut short: trace {file.count + 1:,} has only {size} of "
            f"{file.stride:,} and is left out; copy the file again for any that should follow."
        )
    return f"Left out: {size} of trailing data after the last whole trace, number {file.count:,}."
