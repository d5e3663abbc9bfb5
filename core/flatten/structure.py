"""Carry horizons across faults: measured throws take the place of the slopes in a fault zone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..faults.throws import Throws, measure_throws, update_throws
from ..slopes.destruction import CELL
from ..slopes.estimate import Slopes
from ..survey import SILENT, Floats, Indices, Progress, map_blocks
from ..survey.kernels import kernel
from ..survey.smoothing import smooth
from .analysis import LOW, MIDDLE, Analysis
from .dips import FLOOR, Dips
from .links import Links
from .stack import on_horizons

_STRENGTH = 0.5  # of a sure throw, against the cleanest slope
_OUTLIER = 3.0  # samples
_SURROUNDINGS = 2.5, 2.5, 2.0  # cells
_EROSION_SURFACE = 4.0, 4.0, 0.7  # cells
_DISCORDANCE = 0.075  # samples a trace
_PATCH = 1.5, 1.5, 4.0  # bins and cells
_CHAOS = 0.12  # misfit above the line's usual
_HOLD = 0.01  # links weaker than this keep the offset that they have


@dataclass(frozen=True, eq=False)
class Structure:
    """Slopes, faults and throws on the solver's cells, which are 2 by 2 bins.

    `intact` is (inline cell, crossline cell, slope cell), and 0 on a fault. `throws` are those met
    going along the inline axis, and along the crossline axis, across the `zones` of the bins.
    """

    dips: Dips
    intact: Floats
    zones: Floats
    throws: tuple[Throws, ...]

    @classmethod
    def of(
        cls,
        analysis: Analysis,
        bins: Floats,
        progress: Progress = SILENT,
        like: "Structure | None" = None,
    ) -> "Structure":
        """From the fault weights on the bins. `like`, for other weights, only saves time."""
        dips = Dips.of(analysis.slopes, bins, progress.part(0, 0.2)).halved(progress.part(0.2, 0.4))
        even = np.pad(bins, [(0, n % 2) for n in bins.shape[:2]] + [(0, 0)], "edge")
        intact: Floats = even[::2, ::2] + even[1::2, ::2] + even[::2, 1::2] + even[1::2, 1::2]
        intact /= 4
        zones = np.minimum(bins, _imaged(analysis.slopes)) if min(bins.shape[:2]) == 1 else bins
        orders = (1, 0, 2), (0, 1, 2)  # that make each axis the second

        def measure(axis: int, _: int) -> Throws:
            order = orders[axis]
            bands = [analysis.bands[band].signal.transpose(order) for band in (LOW, MIDDLE)]
            inputs = zones.transpose(order), bands, dips.shift[axis].transpose(order)
            if like is None:
                return measure_throws(*inputs, dips.stride // 2, progress.muted)
            changed = (zones != like.zones).transpose(order).any(axis=(1, 2))
            return update_throws(
                like.throws[axis], changed, *inputs, dips.stride // 2, progress.muted
            )

        throws = map_blocks(measure, 2, 1, progress.part(0.4, 1))
        for own, order, weight in zip(throws, orders, dips.weight, strict=True):
            _cut(
                own.cells, own.depths, own.weight, intact.transpose(order), weight.transpose(order)
            )
        return cls(dips, intact, zones, tuple(throws))

    @cached_property
    def conformable(self) -> Floats:
        """On the grid of `intact`: low on faults and at angular unconformities, and else 1."""
        return np.square(np.square(self.intact)) * _parallel(self.dips)

    def changed_from(self, other: "Structure") -> Floats:
        """1 in the cells within some twenty traces of a fault that differs, and 0 elsewhere."""
        changed = (np.abs(self.intact - other.intact) > 0.05).astype(np.float32)
        return np.sign(smooth(changed, _SURROUNDINGS)) if changed.any() else changed

    def links(
        self,
        depths: Floats,
        turn: int,
        *,
        within: Floats | None = None,
        progress: Progress = SILENT,
    ) -> Links:
        """What slopes and throws ask of horizons, at a solver's turn counted from 0.

        After the first turn, links with no slope to speak of keep their offsets. After the second,
        a throw that the horizons do not make is taken to be wrong. Outside the cells `within`,
        horizons keep their shape.
        """
        links = self.dips.links(depths, progress)
        if turn:
            links.gap[:] *= links.weight / (links.weight + np.float32(_HOLD))
        if within is not None:
            links.gap[:] *= on_horizons(within, depths)[:, None, None]
        doubt = 1 / _OUTLIER if turn > 1 else 0.0
        for axis, own in enumerate(self.throws):
            arrays = depths, links.weight[:, 0, axis], links.gap[:, 0, axis]
            lines = [a if axis else a.transpose(0, 2, 1) for a in arrays]
            sureness = own.weight
            if within is not None:
                cell = (own.depths[:, 0] // CELL).astype(int).clip(0, within.shape[2] - 1)
                sureness = sureness * within[own.cells[:, 1 - axis], own.cells[:, axis], cell]
            _cross(own.cells, own.depths, own.reach, sureness, doubt, *lines)
        return links


def _imaged(slopes: Slopes) -> Floats:
    """0 in the gaps and chaotic patches of a line, which must be jumped as faults are."""
    misfit = np.nan_to_num(np.fmax(*slopes.misfit), nan=0.5)
    misfit = smooth(misfit, _PATCH) / smooth(np.ones_like(misfit), _PATCH)
    return np.asarray(misfit < np.quantile(misfit, 0.3) + _CHAOS, np.float32)


def _parallel(dips: Dips) -> Floats:
    """1 where the beds a period above and a period below dip alike, over a wide area."""
    turn = np.zeros_like(dips.shift)
    turn[..., 2:-2] = dips.shift[..., 4:] - dips.shift[..., :-4]
    cover = smooth(np.ones_like(turn[0]), _EROSION_SURFACE)
    angle = np.hypot(*(smooth(own, _EROSION_SURFACE) for own in turn)) / (cover * dips.stride)
    return np.asarray(1 / (1 + np.square(np.square(angle / _DISCORDANCE))))


@kernel
def _cut(cells: Indices, ends: Floats, sureness: Floats, intact: Floats, weight: Floats) -> None:
    """The way from one side of a throw to the other is fault zone, however thinly it was marked."""
    for n in range(len(cells)):
        line, near, far = cells[n, 0], cells[n, 1], cells[n, 2]
        kept = max(1 - 10 * sureness[n], 0)
        for x in range(near + 1, far):
            depth = ends[n, 0] + (ends[n, 1] - ends[n, 0]) * (x - near) / (far - near)
            c = int(np.floor(depth / CELL))
            if 0 <= c < intact.shape[2]:
                intact[line, x, c] = min(intact[line, x, c], kept)
                for link in (x - 1, x):
                    weight[line, link, c] = min(weight[line, link, c], kept + 30 * FLOOR)


@kernel
def _cross(
    cells: Indices,
    ends: Floats,
    reach: Floats,
    sureness: Floats,
    doubt: float,
    depths: Floats,
    weight: Floats,
    gap: Floats,
) -> None:
    """The links between the two cells share what is missing, in proportion to their weakness."""
    for n in range(len(cells)):
        line, near, far = cells[n, 0], cells[n, 1], cells[n, 2]
        for k in range(len(depths)):
            if depths[k, line, near] < reach[n, 0]:
                continue
            if depths[k, line, near] >= reach[n, 1]:
                break
            missing = ends[n, 1] - ends[n, 0] - (depths[k, line, far] - depths[k, line, near])
            strength = _STRENGTH * sureness[n] / (1 + (doubt * missing) ** 2) ** 2
            resistance = 0.0
            for x in range(near, far):
                missing -= gap[k, line, x]
                resistance += 1 / weight[k, line, x]
            missing *= strength / (strength + 1 / resistance)
            for x in range(near, far):
                gap[k, line, x] += missing / (weight[k, line, x] * resistance)
                weight[k, line, x] += strength
