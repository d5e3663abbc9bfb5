"""A smooth surface through the ragged paths of a grown fault.

The solver may put a step a cell or two from its fault, to either side in turn. So each place takes
the gently curved patch that best fits the evidence around it, by least squares in a Gaussian
window. The evidence is then weighted by its distance from that surface, and the fit repeated.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage

from ..survey import Doubles, Indices, Mask
from .evidence import UNIT, Evidence
from .growth import CAP, GrownFault, by_section

_WINDOW = 2.0, 30.0  # sections and rows: standard deviations
_DISTANCES = 2.0, 1.8, 1.2  # cells at which evidence fades, in each round
_STEP_SHARE = 0.1  # against a break, which is sharper
_REACH = np.arange(-3, 4)  # cells
_STIFFNESS = 0.15  # the penalty on curvature down the dip, which a short fault cannot measure
_END_ROWS = 20  # or a fifth of a short record
_MARGIN = 24  # rows by which a tip may be carried on
_TIP = 1.0  # the step plus the break that carries it


@dataclass(frozen=True, eq=False)
class FittedFault:
    """The fractional cell (section, row) that a fault lies after, on the given sections and rows.

    It is there from row `tops` to row `bottoms` of each section, as indices of `rows`. `broken` is
    the mean of `Evidence.breaks` on it, with 1 for `UNIT`.
    """

    sections: Indices
    rows: Indices
    cells: Doubles = field(repr=False)
    tops: Indices
    bottoms: Indices
    broken: float


def fit_surface(evidence: Evidence, fault: GrownFault) -> FittedFault:
    """The surface of a fault whose steps are still in the evidence."""
    paths = fault.paths
    sections = np.arange(paths[0].section, paths[-1].section + 1)
    first = max(min(path.top for path in paths) - _MARGIN, 0)
    stop = min(max(path.rows[-1] for path in paths) + _MARGIN + 1, evidence.steps.shape[3])
    rows = np.arange(first, stop)
    around = _Surroundings(evidence, fault.axis, sections, rows)
    cells, on_path = np.zeros((2, sections.size, rows.size))
    for path in paths:
        at = path.section - sections[0], path.rows - first
        cells[at], on_path[at] = path.cells, 1
    inside = _between(*_tips(on_path > 0), rows.size)
    cells = around.refit(_local_fit(cells, on_path * around.trust), inside, _DISTANCES[0])
    step, broken = around.on(cells)
    tops, bottoms = _tips(_carried_on(inside, step + broken - _TIP))
    for distance in _DISTANCES[1:]:
        cells = around.refit(cells, _between(tops, bottoms, rows.size), distance)
    return FittedFault(
        sections, rows, cells, tops, bottoms, float(around.on(cells)[1][inside].mean())
    )


@dataclass(frozen=True, eq=False)
class _Surroundings:
    """The evidence near a surface. A step of either sense counts, as a match may be wrong."""

    evidence: Evidence
    axis: int
    sections: Indices
    rows: Indices

    @property
    def trust(self) -> Doubles:
        """Of each row. Near the record's end, one side's beds have left it and steps go upright."""
        count = self.evidence.steps.shape[3]
        return np.asarray(((count - self.rows) / min(_END_ROWS, count / 5)).clip(0, 1) ** 4)

    def refit(self, cells: Doubles, inside: Mask, distance: float) -> Doubles:
        near, nearness, step, broken = self._read(cells, distance)
        weight = nearness * (_STEP_SHARE * step + broken.clip(0) ** 2 / CAP) + 1e-6
        total = weight.sum(axis=2)
        return _local_fit((weight * near).sum(axis=2) / total, total * inside * self.trust)

    def on(self, cells: Doubles) -> tuple[Doubles, Doubles]:
        """The largest step within two cells of a surface, and the break right on it."""
        _, nearness, step, broken = self._read(cells, 0.7)
        on_it = (broken * nearness).sum(axis=2) / (nearness.sum(axis=2) + 1e-9)
        return step[..., 1:-1].max(axis=2), on_it

    def _read(self, cells: Doubles, distance: float) -> tuple[Indices, Doubles, Doubles, Doubles]:
        """The cells (section, row, n) to either side, their nearness, their steps and breaks."""
        both = self.evidence.steps, self.evidence.breaks
        steps, breaks = (by_section(a[self.axis], self.axis) for a in both)
        near = (np.rint(cells).astype(np.intp)[..., None] + _REACH).clip(0, steps.shape[1] - 1)
        at = self.sections[:, None, None], near, self.rows[:, None]
        nearness = np.exp(-0.5 * ((near - cells[..., None]) / distance) ** 2)
        step, broken = np.abs(steps[at] / UNIT), breaks[at] / UNIT
        return near, nearness, step.clip(0, CAP), broken.clip(-1, CAP)


def _local_fit(values: Doubles, weights: Doubles) -> Doubles:
    """Local regression of values (section, row): linear along the strike, and quadratic down dip.

    Far from any weight, it gives the surface that fits them all.
    """
    s, t = np.indices(values.shape) / np.array(_WINDOW)[:, None, None]
    basis = np.stack([np.ones_like(s), s, t, t * t])
    products = weights * basis[:, None] * np.concatenate([basis, values[None]])
    along, down = (np.exp(-0.5 * (k[:, None] - k) ** 2) for k in (s[:, 0], t[0]))
    local = along @ products @ down
    moments = (local + 1e-2 * products.mean(axis=(2, 3), keepdims=True)).transpose(2, 3, 0, 1)
    # One section, or one row, leaves a slope free.
    normal = moments[..., :4] + moments[..., :1, :1] * np.diag([0, 1e-7, 1e-7, _STIFFNESS])
    fits = np.linalg.solve(normal, moments[..., 4:])[..., 0]
    return np.asarray((fits * basis.transpose(1, 2, 0)).sum(axis=2))


def _tips(inside: Mask) -> tuple[Indices, Indices]:
    """The first and last row of each section, smoothed along the strike."""
    known = np.flatnonzero(inside.any(axis=1))
    ends = inside.argmax(axis=1), inside.shape[1] - 1 - inside[:, ::-1].argmax(axis=1)
    filled = (np.interp(np.arange(len(inside)), known, end[known]) for end in ends)
    steady = (ndimage.median_filter(end, 9, mode="reflect") for end in filled)
    tops, bottoms = (np.rint(ndimage.gaussian_filter1d(end, 2)).astype(np.intp) for end in steady)
    return tops, bottoms


def _between(tops: Indices, bottoms: Indices, count: int) -> Mask:
    return (np.arange(count) >= tops[:, None]) & (np.arange(count) <= bottoms[:, None])


def _carried_on(inside: Mask, gain: Doubles) -> Mask:
    """With the rows above and below added, as far as makes the sum of their `gain` largest.

    A fault's throw dies out before its tip. Little evidence is enough there, since the surface is
    no longer free to seek it.
    """
    gain = np.where(inside, 1e-6, ndimage.uniform_filter1d(gain, 3, axis=0))
    sums = np.pad(gain.cumsum(axis=1), ((0, 0), (1, 0)))
    above = np.pad(inside.cumsum(axis=1) == 0, ((0, 0), (1, 0)), constant_values=True)
    tops = np.where(above, sums, np.inf).argmin(axis=1)
    below = np.pad(
        inside[:, ::-1].cumsum(axis=1)[:, ::-1] == 0, ((0, 0), (0, 1)), constant_values=True
    )
    return _between(tops, np.where(below, sums, -np.inf).argmax(axis=1) - 1, inside.shape[1])
