"""The slopes, faults and throws that the solvers work from."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..large.streaming import tiled
from ..slopes.estimate import Slopes
from ..survey import SILENT, Floats, Progress
from ..survey.lazy import is_lazy
from ..survey.smoothing import smooth
from .analysis import LOW, MIDDLE, Analysis
from .crossings import Crossings, add_throws, measure_crossings
from .dips import Dips
from .links import Links
from .stack import on_horizons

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

    `intact` is (inline cell, crossline cell, slope cell), and 0 on a fault. `conformable`, on the
    same grid, is low on faults and at angular unconformities, and else 1. `throws` are those met
    going along the inline axis, and along the crossline axis, across the `zones` of the bins.
    """

    dips: Dips
    intact: Floats
    conformable: Floats
    zones: Floats
    throws: tuple[Crossings, ...]

    @classmethod
    def of(
        cls,
        analysis: Analysis,
        bins: Floats,
        progress: Progress = SILENT,
        like: "Structure | None" = None,
    ) -> "Structure":
        """From the fault weights on the bins. `like`, for other weights, only saves time."""
        dips, intact = _on_cells(bins, analysis.slopes, progress.part(0, 0.4))
        zones = np.minimum(bins, _imaged(analysis.slopes)) if min(bins.shape[:2]) == 1 else bins
        bands = [analysis.bands[band].signal for band in (LOW, MIDDLE)]
        known = (like.zones, like.throws) if like and not is_lazy(zones) else None
        throws = measure_crossings(
            dips.shift, dips.stride, zones, bands, known, progress.part(0.4, 1)
        )
        weight, intact, conformable = _cut_by(intact, dips, throws)
        return cls(replace(dips, weight=weight), intact, conformable, zones, throws)

    def changed_from(self, other: "Structure") -> Floats:
        """1 in the cells within some twenty traces of a fault that differs, and 0 elsewhere."""
        return _near_changes(self.intact, other.intact)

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
        links = _slope_links(depths, self.dips, turn > 0, within, progress)
        throws = self.throws if within is None else [own.within(within) for own in self.throws]
        return add_throws(depths, links, throws, 1 / _OUTLIER if turn > 1 else 0.0)


@tiled(gives=(1, 1, 0), copies=5, halo=2)
def _on_cells(bins: Floats, slopes: Slopes, progress: Progress) -> tuple[Dips, Floats]:
    dips = Dips.of(slopes, bins, progress.part(0, 0.5)).halved(progress.part(0.5, 1))
    even = np.pad(bins, [(0, n % 2) for n in bins.shape[:2]] + [(0, 0)], "edge")
    intact: Floats = even[::2, ::2] + even[1::2, ::2] + even[::2, 1::2] + even[1::2, 1::2]
    intact /= 4
    return dips, intact


@tiled(gives=(1, 0, 0), copies=9, halo=math.ceil(2 * _EROSION_SURFACE[0]))
def _cut_by(
    intact: Floats, dips: Dips, throws: tuple[Crossings, ...]
) -> tuple[Floats, Floats, Floats]:
    """The slopes' weights and `intact`, lowered in place across the throws, and `conformable`."""
    for own, weight in zip(throws, dips.weight, strict=True):
        own.cut(intact, weight)
    return dips.weight, intact, np.square(np.square(intact)) * _parallel(dips)


@tiled(copies=4, halo=math.ceil(2 * _SURROUNDINGS[0]))
def _near_changes(intact: Floats, before: Floats) -> Floats:
    changed = (np.abs(intact - before) > 0.05).astype(np.float32)
    return np.sign(smooth(changed, _SURROUNDINGS)) if changed.any() else changed


@tiled(gives=3, copies=9, halo=(0, 1))
def _slope_links(
    depths: Floats, dips: Dips, hold: bool, within: Floats | None, progress: Progress
) -> Links:
    links = dips.links(depths, progress)
    if hold:
        links.gap[:] *= links.weight / (links.weight + np.float32(_HOLD))
    if within is not None:
        links.gap[:] *= on_horizons(within, depths)[:, None, None]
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
