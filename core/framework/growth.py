"""From evidence to separate surfaces, each grown from a seed, one section at a time.

On a section, a fault is the path x(t) down some run of rows that maximises

    sum over its rows t of  min(step, CAP) + BREAK min(break, CAP) - 1 - cost(x(t) - x(t - 1))

with `step` counted in the fault's own sense, and both in the units of `Evidence`. Dynamic
programming finds the path and its two ends at once, as in the local alignment of sequences, so a
fault is carried across a weak stretch if there is enough of it beyond. The path on the next section
must lie near this one. A finished surface takes its evidence with it, and so is found only once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage

from ..survey import Floats, Indices, Progress
from ..survey.kernels import kernel
from .evidence import UNIT, Bytes, Evidence

CAP = 3.0
_BREAK = 0.5
# For a move of -2 to 5 cells towards the downthrown side, where a normal fault leans. The solver
# may turn a leaning fault into a staircase, so even long moves are allowed.
_MOVE_COSTS = np.array([3.0, 1.0, 0.0, 0.2, 1.0, 2.5, 4.0, 5.5], np.float32)
_UNFOUNDED = 5.0  # times more for a move with no evidence, lest a path cross to another fault
_SWERVE = 0.25  # for each row, times the square of its cells from where the strike was leading
_SEED = 1.9  # step + BREAK break, as the mean of nine rows
_FIRST_SCORE = 15.0  # of the path through a seed
_LEAST_SCORE = 4.0  # of any other
_CORRIDOR = 2  # cells from the path on the last section
_WIDEST = 40  # cells, to which the corridor widens beyond that path's ends
_STRIKE_SECTIONS = 6
_RELAY = 0.4  # of the scores on both sides
_RELAY_DRIFT = 0.6  # cells a section, beyond the usual
_TIP = 0.08  # of the seed's score
_SKIPPED = 2  # sections in a row on which a surface may have no path
_CLEARED = 3  # cells to each side of a finished surface


@dataclass(frozen=True, eq=False)
class FaultPath:
    """A fault on one section: at row `top + n` it lies after cell `cells[n]`."""

    section: int
    top: int
    cells: Indices = field(repr=False)
    score: float

    @property
    def rows(self) -> Indices:
        return self.top + np.arange(self.cells.size)


@dataclass(frozen=True, eq=False)
class GrownFault:
    """Paths on successive sections, which run along `axis` of the map.

    `sense` is 1 if the downthrown side is that of the higher indices, and else -1.
    """

    axis: int
    sense: int
    paths: list[FaultPath]

    @property
    def score(self) -> float:
        return sum(path.score for path in self.paths)


def grow_faults(evidence: Evidence, progress: Progress) -> Iterator[GrownFault]:
    """Every surface, from the strongest seed down. Its steps are zeroed once it has been given."""
    seeds = _seeds(evidence)
    for n, (i, x, row) in enumerate(seeds):
        sizes = np.abs(evidence.steps[:, i, x, row]) / UNIT
        if sizes.max() < 1:
            continue
        progress.update(n / len(seeds))
        # An oblique fault crosses both kinds of section, and is best followed on one of them.
        grown = [_grow(evidence, axis, i, x, row) for axis in (0, 1) if sizes[axis] > 0.6]
        if (best := max(grown, key=lambda fault: fault.score)).paths:
            yield best
            _clear(evidence.steps, best)


def by_section(cube: Bytes, axis: int) -> Bytes:
    """A view (section, cell, row) of a cube, with sections that run along `axis`."""
    return cube if axis else cube.swapaxes(0, 1)


def _seeds(evidence: Evidence) -> list[tuple[int, int, int]]:
    """The (inline cell, crossline cell, row) where evidence is strong and tall, the best first."""
    found = []
    for i in range(evidence.steps.shape[1]):
        steps, breaks = (
            ndimage.uniform_filter1d(a[:, i], 9, output=np.float32) / UNIT
            for a in (evidence.steps, evidence.breaks)
        )
        tall = (np.abs(steps) + _BREAK * breaks).max(axis=0)
        crests = (tall >= _SEED) & (tall == ndimage.maximum_filter(tall, (3, 9)))
        found += [(-tall[x, row], i, x, row) for x, row in np.argwhere(crests).tolist()]
    return [seed[1:] for seed in sorted(found)]


def _grow(evidence: Evidence, axis: int, i: int, x: int, row: int) -> GrownFault:
    steps, breaks = (by_section(a[axis], axis) for a in (evidence.steps, evidence.breaks))
    start, cell = (i, x) if axis else (x, i)
    sense = 1 if steps[start, cell, row] > 0 else -1

    def follow(section: int, last: FaultPath, drift: float = 0.0) -> FaultPath:
        cells = np.empty(steps.shape[2], np.intp)
        step, broken = (np.ascontiguousarray(a[section]) for a in (steps, breaks))
        top, stop, score = _best_path(step, broken, sense, last.top, last.cells, drift, cells)
        return FaultPath(section, top, cells[top:stop], score)

    paths = [follow(start, FaultPath(start, row, np.array([cell]), 0))]
    if paths[0].score < _FIRST_SCORE:
        return GrownFault(axis, sense, [])
    for sections in (range(start - 1, -1, -1), range(start + 1, len(steps))):
        paths.reverse()
        for section in sections:
            missed = abs(section - paths[-1].section) - 1
            if missed > _SKIPPED:
                break
            drift = _drift(paths[-_STRIKE_SECTIONS:]) * (section - paths[-1].section)
            if (path := follow(section, paths[-1], drift)).score > _LEAST_SCORE * (1 + missed):
                paths.append(path)
    return GrownFault(axis, sense, _segment(paths, start))


def _segment(paths: list[FaultPath], start: int) -> list[FaultPath]:
    """The paths around section `start`, up to any relay: where they fade and shift sideways."""
    scores, sections = np.array([(path.score, path.section) for path in paths]).T
    before, after = np.maximum.accumulate(scores), np.maximum.accumulate(scores[::-1])[::-1]
    spans = [paths[max(n - 3, 0) : n + 4] for n in range(len(paths))]
    drifts = np.array([_drift(span) for span in spans])
    shifted = np.abs(drifts - np.median(drifts)) > _RELAY_DRIFT
    faded = shifted & (scores < _RELAY * np.minimum(before, after))
    # Past a tip, a path may creep on along the remains of a stronger fault.
    faded |= np.minimum(before, after) < _TIP * scores[sections == start]
    ends = np.flatnonzero(faded)
    first = ends[sections[ends] < start].max(initial=-1) + 1
    return paths[first : ends[sections[ends] > start].min(initial=len(paths))]


def _drift(paths: Sequence[FaultPath]) -> float:
    """The cells a section by which a fault moves, from the first of some paths to the last."""
    first, last = paths[0], paths[-1]
    top = max(first.top, last.top)
    here, there = last.cells[top - last.top :], first.cells[top - first.top :]
    if first is last or not (shared := min(here.size, there.size)):
        return 0.0
    return int((here[:shared] - there[:shared]).sum()) / shared / (last.section - first.section)


def _clear(steps: Bytes, fault: GrownFault) -> None:
    """Steps of the other sense are left, since they belong to an antithetic fault."""
    along, other = (by_section(steps[k], fault.axis) for k in (fault.axis, 1 - fault.axis))
    for path in fault.paths:
        cells = path.cells[:, None] + np.arange(-_CLEARED, _CLEARED + 1)
        near = path.section, cells.clip(0, along.shape[1] - 1), path.rows[:, None]
        along[near] *= np.sign(along[near]) != fault.sense
        other[near] = 0


@kernel
def _best_path(
    steps: Bytes, breaks: Bytes, sense: int, first: int, guide: Indices, drift: float, out: Indices
) -> tuple[int, int, float]:
    """The best path that keeps near `guide`, whose first row is `first`, and shares a row with it.

    On those rows it is expected `drift` cells from the guide. Gives its first row, the row after
    its last, and its score. `out` gets its cell on each of its rows.
    """
    count, rows = steps.shape
    left = np.empty(rows, np.intp)  # the cell of each row's first column
    gain = np.full((rows, 2 * _WIDEST + 1), -np.inf, np.float32)
    for t in range(rows):
        n = min(max(t - first, 0), guide.size - 1)
        reach = min(_CORRIDOR + 2 * abs(t - first - n), _WIDEST)
        left[t] = guide[n] - _WIDEST
        for x in range(max(guide[n] - reach, 0), min(guide[n] + reach + 1, count)):
            step, broken = sense * steps[x, t] / UNIT, breaks[x, t] / UNIT
            swerve = _SWERVE * (x - guide[n] - drift) ** 2 * (t - first == n)
            gain[t, x - left[t]] = min(step, CAP) + _BREAK * min(broken, CAP) - 1 - swerve
    extra, moves = _continuations(gain, left, sense)
    best, row = -np.inf, first
    for t in range(first, first + guide.size):
        for k in range(_WIDEST - _CORRIDOR, _WIDEST + _CORRIDOR + 1):
            through = gain[t, k] + extra[0, t, k] + extra[1, t, k]
            if through > best:
                best, row, out[t] = through, t, left[t] + k
    top = bottom = row
    while extra[0, top, out[top] - left[top]] > 0:
        out[top - 1] = out[top] + moves[0, top, out[top] - left[top]]
        top -= 1
    while extra[1, bottom, out[bottom] - left[bottom]] > 0:
        out[bottom + 1] = out[bottom] + moves[1, bottom, out[bottom] - left[bottom]]
        bottom += 1
    return top, bottom + 1, best


@kernel
def _continuations(gain: Floats, left: Indices, sense: int) -> tuple[Floats, Bytes]:
    """The most that a path can add above, and below, each (row, column); and its first move."""
    rows, width = gain.shape
    extra, moves = np.zeros((2, rows, width), np.float32), np.zeros((2, rows, width), np.int8)
    for side in range(2):
        way = 2 * side - 1
        for n in range(1, rows):
            t = rows - 1 - n if side else n
            for k in range(width):
                if gain[t, k] == -np.inf:
                    continue
                for choice in range(_MOVE_COSTS.size):
                    move = (choice - 2) * way * sense
                    j = k + left[t] - left[t + way] + move
                    if 0 <= j < width:
                        cost = _MOVE_COSTS[choice] * (1 + _UNFOUNDED * (gain[t, k] < 0))
                        total = gain[t + way, j] + extra[side, t + way, j] - cost
                        if total > extra[side, t, k]:
                            extra[side, t, k], moves[side, t, k] = total, move
    return extra, moves
