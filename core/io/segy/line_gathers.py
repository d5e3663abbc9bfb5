"""CDP gathers along a line, as the standard has them, and the few grids that may overrule that.

Any two of shot, channel, station, offset and CDP form a grid, so here a grid proves little.
"""

import numpy as np

from ...survey import Doubles
from .coordinates import bin_centres, is_path
from .grids import PRESETS, Probe, ProbedGrid
from .headers import CDP, CROSSLINE, INLINE, RECEIVER, SOURCE, Field
from .numbering import Numbering, number_lines
from .plan import holds_gathers

KEYS = CROSSLINE, INLINE, CDP  # the fields that may number a line's traces, in order of trust


def gather_key(probe: Probe, offsets: Doubles) -> Field | None:
    """The field that numbers the gathers along a line."""
    for field in KEYS:
        numbering = number_lines(probe.headers.values(field))
        rows = numbering.placed
        is_dense = 1 < numbering.axis.count <= 5 * probe.total and rows.mean() > 0.8
        if is_dense and _are_gathers(probe, numbering, offsets[rows]):
            return field
    return None


def _are_gathers(probe: Probe, numbering: Numbering, offsets: Doubles) -> bool:
    bins = numbering.index[numbering.placed]
    # A split spread with unsigned offsets has each of them twice, as do two lines in one file.
    may_repeat = probe.has_true_offsets or np.mean(np.diff(bins) == 0) > 0.5
    if holds_gathers(bins, offsets, least=0 if may_repeat else 0.3):
        return True
    # The probe of a large file that is sorted by shot or by offset seldom meets a CDP twice.
    is_probed = probe.total > max(len(probe.headers), 2 * numbering.axis.count)
    is_distinct = len(np.unique(bins + 1j * offsets)) > 0.8 * len(bins)
    return is_probed and is_distinct and bool(np.ptp(offsets))


def is_plainly_a_line(probe: Probe, key: Field) -> bool:
    """Whether the traces of each gather lie at one place, and the gathers follow a line."""
    bins = np.unique(probe.headers.values(key), return_inverse=True)[1]
    for each in probe.coordinates:
        if each.is_expected and is_path(centres := bin_centres(bins, each.points)):
            step = np.median(np.hypot(*np.diff(centres, axis=0).T))
            if np.percentile(np.hypot(*(each.points - centres[bins]).T), 90) < 0.4 * step:
                return True
    return False


def overrules_gathers(grid: ProbedGrid, key: Field, offsets: Doubles) -> bool:
    """Whether a grid may stand against gathers along a line, which the field `key` numbers."""
    if grid.is_expected:
        return True
    if grid.is_stacked:
        return _is_stack_with_leftovers(grid, key, offsets[grid.placed])
    numbers = grid.probe.headers.values(key)[grid.placed]
    pairs = len(np.unique(grid.bins + 1j * numbers))
    has_one_number = pairs < 1.05 * len(np.unique(grid.bins))  # in each of its bins
    if grid.has_other_meaning or not has_one_number:
        return _fits_map(grid) and not _fits_stations(grid)
    if pairs < 1.05 * len(np.unique(numbers)):  # the bins of a cube, numbered right through
        return True
    # The key is a cube's crossline number, if the other field stays the same along each inline.
    is_sorted = np.count_nonzero(np.diff(grid.inlines.index)) < grid.inlines.lines_used
    is_usual = grid.bytes in PRESETS or (is_sorted and grid.fields[0] != key)
    return bool(grid.fill > 0.6 and is_usual) or (grid.fill > 0.2 and _fits_map(grid))


def _is_stack_with_leftovers(grid: ProbedGrid, key: Field, offsets: Doubles) -> bool:
    """A stack may keep the offset and the stations of one trace from each of its gathers."""
    if grid.probe.has_true_offsets and (grid.has_other_meaning or grid.fields[1] != key):
        return False
    design = np.c_[grid.lines[grid.placed], np.ones(len(offsets))]
    misfit = offsets - design @ np.linalg.lstsq(design, offsets)[0]
    follows_grid = misfit.std() < 0.3 * offsets.std()  # as in a stacking chart
    if grid.probe.has_true_offsets:
        return not follows_grid and _fits_map(grid)
    return _fits_map(grid) or (not follows_grid and grid.on_map is not None)


def _fits_map(grid: ProbedGrid) -> bool:
    """Whether the bins are roughly square on the map, unlike those of a feathered streamer."""
    if grid.on_map is None:
        return False
    fit = grid.on_map[1]
    sides = fit.bin_sides * (grid.inlines.axis.step, grid.crosslines.axis.step)
    return bool(fit.skew < 0.1 and sides.max() < 4.5 * sides.min())


def _fits_stations(grid: ProbedGrid) -> bool:
    """Whether it is only the bytes of sources or receivers that put a grid on the map."""
    first, last = SOURCE[0].byte, RECEIVER[1].byte
    is_station = grid.on_map is not None and first <= grid.on_map[0].fields[0].byte <= last
    return is_station and grid.probe.has_true_offsets
