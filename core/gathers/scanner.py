"""A scan fitted to one survey: its wavelet, its mute, its model and its water layer."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage

from ..horizons.horizon import Horizon
from ..slopes.period import dominant_period
from ..survey import Floats, Geometry, Indices, StratalError, Volume
from .gather import Gather, Gathers
from .moveout import Moveout, curvatures, odd, residual_of
from .picks import Peaks, WaterLayer, pick_panel
from .scan import Panel, scan_gather
from .settings import DEFAULT_SETTINGS, RmoSettings
from .velocity import ModelVelocity, two_way_times

WATER_VELOCITY = 1480.0
FOOT = 0.3048
TRIALS_PER_PERIOD = 8  # of move-out at the far offset
FEWEST_TRIALS, MOST_TRIALS = 16, 128
TYPICAL_GATHERS = 24
_FEWEST_SAMPLES = 8
_SHALLOWEST = 10  # ms of water


@dataclass(frozen=True, eq=False)
class Scanner:
    """Scans and picks any gather of a survey.

    `trials` are rising residuals. `resolution` is, at each sample, the residual that moves the
    farthest live offset by one period. `seabed` is in the vertical axis's unit or, if it is a
    number, in ms.
    """

    gathers: Gathers
    settings: RmoSettings
    moveout: Moveout
    trials: Floats = field(repr=False)
    resolution: Floats = field(repr=False)
    seabed: Floats | float | None = field(repr=False)
    water_velocity: float
    warnings: tuple[str, ...]

    @property
    def edits_peg_legs(self) -> bool:
        return self.seabed is not None

    @property
    def typical_resolution(self) -> float:
        return float(np.median(self.resolution))

    def scan(self, bins: Indices, gathers: list[Gather]) -> Iterator[tuple[Panel, Peaks]]:
        """The panel and the peaks of each of the gathers of some bins, one at a time."""
        moveout, measure = self.moveout, self.settings.measure
        depth, period = moveout.from_datum, moveout.period
        for gather, coefficients, water in zip(
            gathers, moveout.coefficients(bins), self._water_layers(bins), strict=True
        ):
            curvature = curvatures(coefficients, gather.offsets)
            panel = scan_gather(gather, curvature, depth, self.trials, period, measure)
            yield panel, pick_panel(panel, self.trials, period, measure, water)

    def _water_layers(self, bins: Indices) -> list[WaterLayer | None]:
        if self.seabed is None or self.moveout.velocity is None:
            return [None] * bins.size
        z = self.gathers.geometry.z
        rms = self.moveout.velocity.at(bins)
        if not isinstance(self.seabed, np.ndarray):
            seconds = np.full(bins.size, self.seabed / 1000)
        else:
            seconds = self.seabed.ravel()[bins] * (
                1e-3 if z.unit == "ms" else 2 / self.water_velocity
            )
        return [
            WaterLayer(float(time), self.water_velocity, times, model)
            for time, times, model in zip(seconds, two_way_times(rms, z), rms, strict=True)
        ]


def prepare_scan(
    gathers: Gathers,
    settings: RmoSettings = DEFAULT_SETTINGS,
    *,
    velocity: ModelVelocity | None = None,
    water: float | Horizon | None = None,
) -> Scanner:
    """Look at a few gathers, to choose the scan's windows and trials.

    `water` is the water layer's two-way time in ms, or the seabed in the gathers' vertical unit.
    """
    geometry = gathers.geometry
    gathers.require_offsets()
    if geometry.z.count < _FEWEST_SAMPLES:
        raise StratalError(
            f"The traces have {geometry.z.count} samples, which is too few to measure move-out; "
            f"give gathers with at least {_FEWEST_SAMPLES}."
        )
    if velocity is not None:
        require_same_grid(velocity.geometry, geometry, "The model velocity")
    seabed = _seabed(water, geometry)
    bins, typical = typical_gathers(gathers)
    period = gather_period(typical)
    moveout = Moveout(geometry, velocity, period, _far_offsets(typical, period))
    resolution = (period / np.maximum(moveout.far_shifts(bins), 1e-6)).astype(np.float32)
    live = np.any([gather.unmuted.sum(axis=0) > 2 for gather in typical], axis=0)
    trials = _trials(settings, float(np.quantile(resolution[live], 0.3)) if live.any() else 1.0)

    warnings = []
    if velocity is None:
        seabed = None
        warnings.append(
            "There is no model velocity, so residual curvature is scanned and peg-leg editing is "
            "off; give a velocity and the water time to keep multiples out."
        )
    elif seabed is None:
        warnings.append(
            "There is no water time, so peg-leg editing is off; for marine data give the water "
            "time or a seabed horizon to keep multiples out."
        )
    elif isinstance(seabed, float) and 0 < seabed < _SHALLOWEST:
        warnings.append(
            f"A water time of {seabed:g} ms is too short to make a peg-leg; if that is in seconds, "
            f"give {1000 * seabed:g}."
        )
    water_velocity = settings.water_velocity or _water_velocity(velocity, geometry, bins)
    return Scanner(
        gathers, settings, moveout, trials, resolution, seabed, water_velocity, tuple(warnings)
    )


def require_same_grid(other: Geometry, geometry: Geometry, what: str) -> None:
    """Refuse anything that is not sampled as the gathers are. A line's own number is free."""
    pairs = [
        ("crosslines", other.crosslines, geometry.crosslines),
        ("samples", other.z, geometry.z),
    ]
    if not (other.is_line and geometry.is_line):
        pairs.insert(0, ("inlines", other.inlines, geometry.inlines))
    for name, axis, wanted in pairs:
        if axis.count != wanted.count or not np.allclose(axis.values, wanted.values, 0, 1e-3):
            raise StratalError(
                f"{what} is on another grid, with {name} {axis} by {axis.step:g} where the "
                f"gathers have {wanted} by {wanted.step:g}; resample it to the gathers' grid."
            )


def typical_gathers(gathers: Gathers) -> tuple[Indices, list[Gather]]:
    """Some live gathers of good fold from all over the survey, and their bins."""
    fold = gathers.fold.ravel()
    full = np.flatnonzero(fold >= np.median(fold[fold > 0]))
    order = np.random.default_rng(0).permutation(full)
    order = np.r_[order, np.setdiff1d(np.flatnonzero(fold), full)]
    found: dict[int, Gather] = {}
    for start in range(0, order.size, TYPICAL_GATHERS):
        bins = order[start : start + TYPICAL_GATHERS]
        found |= {b: g for b, g in zip(bins, gathers.read(bins), strict=True) if g.traces.any()}
        if len(found) > TYPICAL_GATHERS // 2:
            break
    if not found:
        raise StratalError("Every trace of the gathers is zero; give a file that holds seismic.")
    return np.array(list(found)), list(found.values())


def gather_period(gathers: list[Gather]) -> float:
    """The dominant period in samples, from the nearer traces, which move-out has not stretched."""
    live = [gather.traces.any(axis=1) for gather in gathers]
    near = [
        g.traces[on & (np.abs(g.offsets) <= np.median(np.abs(g.offsets[on])))]
        for g, on in zip(gathers, live, strict=True)
    ]
    return dominant_period(Volume.from_array(np.concatenate(near)))


def _far_offsets(gathers: list[Gather], period: float) -> Floats:
    reach = np.array([(np.abs(g.offsets)[:, None] * g.unmuted).max(axis=0) for g in gathers])
    far = np.maximum(np.quantile(reach, 0.75, axis=0), max(0.1 * reach.max(), 1e-3))
    far = np.maximum.accumulate(far)  # a bottom mute says nothing of the move-out above it
    return np.asarray(ndimage.uniform_filter1d(far, odd(6 * period), mode="nearest"), np.float32)


def _trials(settings: RmoSettings, resolution: float) -> Floats:
    """Even steps that pass through zero, and a little beyond both ends of the scan."""
    low, high = float(residual_of(settings.fastest)), float(residual_of(settings.slowest))
    wanted = TRIALS_PER_PERIOD * (high - low) / resolution
    count = int(np.clip(wanted + 3, FEWEST_TRIALS, MOST_TRIALS))
    step = (high - low) / (count - 3)
    return ((np.arange(count) + round(low / step) - 1) * step).astype(np.float32)


def _seabed(water: float | Horizon | None, geometry: Geometry) -> Floats | float | None:
    """Check the water layer, and fill a horizon's holes from the nearest pick."""
    if water is None:
        return None
    if not isinstance(water, Horizon):
        if not 0 <= water < 20_000:
            raise StratalError(
                f"The water time is {water:g} ms; give the seabed's two-way time, or 0 on land."
            )
        return float(water)
    holes = ~np.isfinite(water.z)
    if water.z.shape != geometry.shape[:2] or holes.all():
        raise StratalError("The seabed has no picks on the gathers' grid; give one of this survey.")
    nearest = ndimage.distance_transform_edt(holes, return_distances=False, return_indices=True)
    return np.asarray(water.z[tuple(nearest)], np.float32)


def _water_velocity(velocity: ModelVelocity | None, geometry: Geometry, bins: Indices) -> float:
    """No marine RMS velocity in m/s stays above 4500, and none in ft/s is below it."""
    in_feet = geometry.z.unit == "ft" or (velocity is not None and velocity.at(bins).min() > 4500)
    return WATER_VELOCITY / FOOT if in_feet else WATER_VELOCITY
