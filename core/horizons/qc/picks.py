"""A horizon's picks: their waveforms, which are neighbours, and which are judged as one."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import ndimage, sparse, spatial

from ...survey import SILENT, AnyVolume, Floats, Indices, Mask, Progress, Volume, map_blocks
from ...survey.volume import is_loaded
from ..spread import spread
from ..windows import windows
from . import tuning

TRACES_PER_BLOCK = 2000
_CHUNK = 8  # tiles: groups are numbered in squares, so that a chunked store is read in order


@dataclass(frozen=True, eq=False)
class Picks:
    """Picks at array indices (i, x), in the order of the map.

    `samples` are fractional sample indices. `misfit` is samples below the RGT's horizon, and
    `period` the dominant period in samples.
    """

    volume: AnyVolume = field(repr=False)
    period: float
    i: Indices = field(repr=False)
    x: Indices = field(repr=False)
    samples: Floats = field(repr=False)
    misfit: Floats = field(repr=False)

    @property
    def count(self) -> int:
        return int(self.i.size)

    @property
    def lag(self) -> float:
        """Samples between the values of a waveform."""
        return self.period / tuning.STEPS

    def moved(self, moves: Floats) -> "Picks":
        """The same picks, each lower by so many samples."""
        return replace(self, samples=self.samples + moves, misfit=self.misfit + moves)

    def distance(self, first: Indices, second: Indices) -> Floats:
        """Traces between picks."""
        across, along = self.i[first] - self.i[second], self.x[first] - self.x[second]
        return np.asarray(np.hypot(across, along, dtype=np.float32))

    def waveforms(self, which: Indices, margin: int = 0) -> Floats:
        """Amplitudes (..., lag) around some picks.

        They cover the correlation window and `margin` lags more on each side. Of a survey on disk,
        only these picks' traces are read.
        """
        half = round(tuning.WINDOW * tuning.STEPS) + margin
        volume = self.volume
        traces = self.i[which] * volume.live.shape[1] + self.x[which]
        offsets = np.arange(-half, half + 1) * self.lag
        if is_loaded(volume):
            return windows(volume, traces, self.samples[which], offsets)
        wanted, numbers = np.unique(traces, return_inverse=True)
        part = Volume.from_array(volume.data[np.divmod(wanted, volume.live.shape[1])])
        return windows(part, numbers.reshape(traces.shape), self.samples[which], offsets)

    def on_map(self, values: Floats | Mask) -> Floats:
        """A value for each pick as (inline, crossline), with NaN elsewhere."""
        out = np.full(self.volume.live.shape, np.nan, np.float32)
        out[self.i, self.x] = values
        return out

    def interpolated(self, values: Floats, unknown: Mask) -> Floats:
        """A value for each pick, with the `unknown` ones filled in from those around them."""
        return spread(self.on_map(np.where(unknown, np.float32(np.nan), values)))[self.i, self.x]

    def along_lines(self, leap: int) -> Iterator[Indices]:
        """Pairs (2, n) of picks that are `leap` picks apart: on inlines, then on crosslines.

        The lines of a grid of 2-D lines lie end to end, and no pair joins two of them.
        """
        geometry = self.volume.geometry
        for line in (geometry.line_of(self.x) if geometry.spans else self.i, self.x):
            order = np.argsort(line, kind="stable").astype(np.int32)
            pairs = np.array([order[:-leap], order[leap:]])
            yield np.asarray(pairs[:, line[pairs[0]] == line[pairs[1]]])

    def off_lines(self) -> Iterator[Indices]:
        """Pairs (2, n) of each scattered pick, or one on an oblique line, with its four nearest."""
        beside = np.zeros(self.count, np.intp)
        for pairs in self.along_lines(1):
            beside += np.bincount(pairs[:, self.distance(*pairs) <= 4].ravel(), None, self.count)
        lonely, count = np.flatnonzero(beside == 0), min(5, self.count)
        if lonely.size and count > 1:
            places = np.column_stack([self.i, self.x])
            nearest = np.asarray(spatial.KDTree(places).query(places[lonely], count)[1])[:, 1:]
            yield np.array([lonely.repeat(count - 1), nearest.ravel()], np.int32)

    def at_crossings(self) -> Indices:
        """Pairs (2, n) of picks on different 2-D lines of a grid, within two traces on the map."""
        geometry, none = self.volume.geometry, np.empty((2, 0), np.intp)
        if not geometry.spans or geometry.track is None:
            return none
        steps = np.hypot(*np.diff(geometry.track, axis=0).T)
        placed = np.flatnonzero(np.isfinite(geometry.track[self.x, 0]))
        if not (placed.size and (steps > 0).any()):
            return none
        tree, reach = (
            spatial.KDTree(geometry.track[self.x[placed]]),
            2 * np.median(steps[steps > 0]),
        )
        pairs = placed[tree.query_pairs(float(reach), output_type="ndarray").T]
        return np.asarray(pairs[:, np.not_equal(*geometry.line_of(self.x[pairs]))])

    def neighbours(self) -> Indices:
        """Pairs (2, n) of picks that are no further apart than their usual spacing allows."""
        pairs = np.hstack([*self.along_lines(1), *self.off_lines()])
        distance, nearest = self.distance(*pairs), np.full(self.count, np.inf, np.float32)
        for end in pairs:
            np.minimum.at(nearest, end, distance)
        return pairs[:, distance <= 2.1 * np.median(nearest)]

    def jumps(self, pairs: Indices) -> Floats:
        """Samples by which the second of each pair lies below the first, beyond the picks' dip.

        `pairs` follow each other along lines. The dip is the median of seven of them.
        """
        distance = self.distance(*pairs)
        rise = self.samples[pairs[1]] - self.samples[pairs[0]]
        return np.asarray(rise - distance * ndimage.median_filter(rise / distance, 7))


@dataclass(frozen=True, eq=False)
class Groups:
    """Picks that are close on the map and in misfit, and so on one loop of the waveform.

    `of` gives each pick's group. `members` is (group, n): some of its picks, evenly spread, with
    repeats in a small one. `misfit` is the mean, in samples.
    """

    of: Indices
    sizes: Indices
    members: Indices
    misfit: Floats

    @classmethod
    def from_picks(cls, picks: Picks) -> "Groups":
        level = np.rint(picks.misfit / (tuning.LEVEL * picks.period)).astype(np.intp)
        key = level - level.min()
        tile = tile_size(picks.count)
        side = _CHUNK * tile
        for part in (picks.x % side // tile, picks.i % side // tile):
            key += (key.max() + 1) * part
        for part in (picks.x // side, picks.i // side):
            key += (key.max() + 1) * part
        _, of, sizes = np.unique(key, return_inverse=True, return_counts=True)
        within = (np.arange(tuning.MEMBERS) + 0.5) / tuning.MEMBERS * sizes[:, None]
        starts = np.cumsum(sizes) - sizes
        members = np.argsort(of, kind="stable")[starts[:, None] + within.astype(np.intp)]
        return cls(of, sizes, members, (np.bincount(of, picks.misfit) / sizes).astype(np.float32))

    @property
    def count(self) -> int:
        return int(self.sizes.size)

    def stacks(self, picks: Picks, margin: int, progress: Progress = SILENT) -> Floats:
        """Each group's mean waveform (group, lag)."""

        def stack(start: int, stop: int) -> Floats:
            return np.asarray(picks.waveforms(self.members[start:stop], margin).mean(axis=1))

        size = TRACES_PER_BLOCK // tuning.MEMBERS
        return np.concatenate(map_blocks(stack, self.count, size, progress))


def tile_size(picks: int) -> int:
    """Traces across a group. A horizon of very many picks has larger ones, and so fewer links."""
    return tuning.TILE * (2 if picks > tuning.MANY_PICKS else 1)


def components(count: int, pairs: Indices) -> Indices:
    """For each of `count` nodes, the number of the connected set that `pairs` (2, n) put it in."""
    graph = sparse.coo_array((np.ones(pairs.shape[1], bool), tuple(pairs)), shape=(count, count))
    return np.asarray(sparse.csgraph.connected_components(graph, directed=False)[1], np.intp)


def connected_sets(chosen: Mask, pairs: Indices) -> list[Indices]:
    """The numbers of the chosen nodes, in the sets that the pairs among them join."""
    numbers = np.flatnonzero(chosen)
    if not numbers.size:
        return []
    sets = components(chosen.size, pairs[:, chosen[pairs].all(axis=0)])[numbers]
    order = np.argsort(sets, kind="stable")
    return np.split(numbers[order], np.flatnonzero(np.diff(sets[order])) + 1)
