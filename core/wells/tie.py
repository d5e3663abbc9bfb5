"""A well's synthetic beside the seismic, and the shifts and stretches that align them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import ndimage

from ..survey import AnyVolume, Axis, Doubles, Indices, Mask, StratalError
from .alignment import bounded_stretch, correlation, shifts_and_phases
from .logs import impedance_log
from .path import descending
from .placement import PlacedWell, nearest_traces
from .synthetic import convolved, estimate_wavelet, reflectivity, rotated
from .time_depth import TimeDepth
from .well import UNTIED, TieAdjustment

POSSIBLE_VELOCITIES = 1400.0, 7500.0  # m/s: from below water's to above dolomite's
SHORTEST_WINDOW = 100.0  # ms
_KNOT_SPACING = 100.0  # ms
_LOCAL_SAMPLES = 12  # the radius within which neighbouring traces are compared
_ALIKE = 0.4, 0.7  # the correlations at which a neighbour starts to count, and counts fully


@dataclass(frozen=True)
class TieLimits:
    """The freedom of an automatic tie.

    shift: the largest bulk shift, in ms.
    stretch: the largest further move of any time, in ms.
    strain: the largest change of an interval's time, as a fraction.
    window: the calibrated times between which the logs are used, in ms.
    """

    shift: float = 50.0
    stretch: float = 12.0
    strain: float = 0.1
    window: tuple[float, float] = (-np.inf, np.inf)

    def __post_init__(self) -> None:
        if not (0 <= self.shift <= 1000 and 0 <= self.stretch <= 100 and 0 <= self.strain <= 0.5):
            raise StratalError(
                "A tie may shift by 0 to 1000 ms, and stretch by 0 to 100 ms and 0 to 50%; "
                "give limits within those."
            )


DEFAULT_LIMITS = TieLimits()


@dataclass(frozen=True, eq=False)
class WellTie:
    """A well's synthetic beside the seismic, as its `adjustment` aligns them.

    axis: the two-way times of `trace` and `synthetic`, in ms.
    trace: the seismic along the hole, averaged with the neighbouring traces.
    curve: the well's calibrated time against depth, before the adjustment.
    twt, impedance: the log, against that time.
    """

    axis: Axis
    trace: Doubles = field(repr=False)
    curve: TimeDepth = field(repr=False)
    twt: Doubles = field(repr=False)
    impedance: Doubles = field(repr=False)
    adjustment: TieAdjustment = UNTIED

    @cached_property
    def _reflectivity(self) -> tuple[Doubles, Mask]:
        return reflectivity(self.adjustment.apply(self.twt), self.impedance, self.axis)

    @cached_property
    def window(self) -> Indices:
        """The samples that are compared: those that are logged, and not muted."""
        live = np.flatnonzero(self.trace)
        logged = np.flatnonzero(self._reflectivity[1])
        return logged[(live[0] <= logged) & (logged <= live[-1])] if live.size else live

    @cached_property
    def wavelet(self) -> Doubles:
        """Estimated from the seismic in the window, and rotated by the adjustment's phase."""
        span = slice(self.window[0], self.window[-1] + 1) if self.window.size else slice(None)
        wavelet = estimate_wavelet(self.trace[span], self._reflectivity[0][span], self.axis.step)
        return rotated(wavelet, self.adjustment.phase)

    @cached_property
    def synthetic(self) -> Doubles:
        """The reflectivity convolved with the wavelet, on `axis`."""
        return convolved(self._reflectivity[0], self.wavelet)

    @property
    def correlation(self) -> float:
        """Of the synthetic with the seismic in the window, from -1 to 1."""
        return correlation(self.synthetic[self.window], self.trace[self.window])

    @property
    def knots(self) -> Doubles:
        """The calibrated times, in ms, at which the stretch is given or would be."""
        if self.adjustment.stretch:
            return np.array([knot for knot, _ in self.adjustment.stretch])
        logged = self.twt[np.isfinite(self.impedance)]
        top, base = logged[[0, -1]].clip(self.axis.first, self.axis.last)
        return np.linspace(top, base, 1 + max(round((base - top) / _KNOT_SPACING), 1))

    def interval_velocities(self) -> tuple[Doubles, Doubles]:
        """Between each two `knots`, in m/s: as calibrated, and as stretched."""
        knots = self.knots
        before = self.curve.velocities(knots)
        return before, before * np.diff(knots) / np.diff(self.adjustment.apply(knots))

    def adjusted(self, adjustment: TieAdjustment) -> "WellTie":
        """The tie with another `adjustment`, or an error if no rock has the velocity it needs."""
        tie = replace(self, adjustment=adjustment)
        times = adjustment.apply(tie.knots)
        if (np.diff(times) <= 0).any() or (np.diff(tie.knots) <= 0).any():
            raise StratalError("That would make time run backwards down the well; stretch less.")
        if (wrong := _impossible(*tie.interval_velocities())).any():
            k, (slowest, fastest) = int(wrong.argmax()), POSSIBLE_VELOCITIES
            raise StratalError(
                f"That needs {tie.interval_velocities()[1][k]:,.0f} m/s from {times[k]:.0f} to "
                f"{times[k + 1]:.0f} ms, and rocks have {slowest:,.0f} to {fastest:,.0f} m/s; "
                f"stretch less."
            )
        return tie

    def dragged(self, knot: int, twt: float) -> "WellTie":
        """The tie with one of its `knots` moved to the seismic's time `twt`, in ms."""
        knots, shift = self.knots, self.adjustment.shift
        moves = self.adjustment.apply(knots) - knots - shift
        moves[knot] = twt - knots[knot] - shift
        return self.adjusted(replace(self.adjustment, stretch=_pairs(knots, moves)))

    def fitted(self, limits: TieLimits = DEFAULT_LIMITS) -> tuple["WellTie", "WellTie"]:
        """The tie with a bulk shift and phase within `limits`, and the same with its stretch.

        Where the checkshots are poor, the right shift may fit no better than a wrong cycle until it
        is stretched. So of the shifts that fit about as well, the one that stretches best is taken.
        """
        plain, step = replace(self, adjustment=UNTIED), self.axis.step
        rivals = shifts_and_phases(plain.synthetic, self.trace, plain.window, limits.shift / step)
        ties = [replace(self, adjustment=TieAdjustment(lag * step, phase)) for lag, phase in rivals]
        pairs = [(tie, tie.stretched(limits)) for tie in ties]
        return max(pairs, key=lambda pair: pair[1].correlation)

    def stretched(self, limits: TieLimits = DEFAULT_LIMITS) -> "WellTie":
        """The tie with the best stretch within `limits` that gives possible velocities."""
        plain, step = replace(self, adjustment=replace(self.adjustment, stretch=())), self.axis.step
        knots = plain.knots
        samples = self.axis.index(knots + self.adjustment.shift)
        moves = step * bounded_stretch(
            plain.synthetic, self.trace, plain.window, samples, limits.stretch / step, limits.strain
        )
        for share in (1, 0.5, 0.25):
            stretch = _pairs(knots, share * moves)
            tie = replace(self, adjustment=replace(self.adjustment, stretch=stretch))
            if not _impossible(*tie.interval_velocities()).any():
                return tie if tie.correlation > plain.correlation else plain
        return plain


def open_tie(placed: PlacedWell, volume: AnyVolume, limits: TieLimits = DEFAULT_LIMITS) -> WellTie:
    """A well beside its seismic, with the adjustment that it has; an error if it cannot be tied."""
    well, axis = placed.well, volume.geometry.z
    if volume.geometry.is_depth:
        raise StratalError(f"{well.name} is not tied, since the survey is in depth already.")
    if not (log := impedance_log(well.logs)) or not well.calibrated:
        raise StratalError(f"{well.name} has no sonic or impedance log, so it is not tied.")
    twt = well.calibrated.time(well.path.at(log.md)[2])
    down = descending(twt) & (limits.window[0] <= twt) & (twt <= limits.window[1])
    *lines, inside = placed.lines_at(axis.values)
    trace = composite(volume, *nearest_traces(volume.geometry, *lines)) * inside
    tie = WellTie(axis, trace, well.calibrated, twt[down], log.values[down], well.adjustment)
    if (length := replace(tie, adjustment=UNTIED).window.size * axis.step) < SHORTEST_WINDOW:
        raise StratalError(
            f"The logs of {well.name} meet live seismic over {length:g} ms, and a tie needs "
            f"{SHORTEST_WINDOW:g} ms, so it is not tied."
        )
    return tie


def seismic_along(placed: PlacedWell, volume: AnyVolume, beside: int = 0) -> Doubles:
    """(trace, sample): the seismic along a hole, with up to `beside` crosslines on each side.

    Each sample comes from the trace that the hole is nearest to at that time. It is zero where the
    hole, or its neighbour, is outside the survey.
    """
    geometry = volume.geometry
    *lines, inside = placed.lines_at(geometry.z.values)
    i, x = nearest_traces(geometry, *lines)
    x = x + np.arange(-beside, beside + 1)[:, None]
    inside = inside & (x >= 0) & (x < geometry.crosslines.count)
    return along_traces(volume, i, x.clip(0, geometry.crosslines.count - 1)) * inside


def composite(volume: AnyVolume, i: Indices, x: Indices) -> Doubles:
    """As `along_traces`, but averaged with the neighbouring traces, which lowers the noise.

    Neighbours count in opposite pairs, so that a dip shifts nothing, and only where both are like
    the trace, so that the other side of a fault is kept out.
    """
    ni, nx, _ = volume.geometry.shape
    di, dx = np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
    traces = along_traces(volume, (i + di).clip(0, ni - 1), (x + dx).clip(0, nx - 1))
    exists = (i + di >= 0) & (i + di < ni) & (x + dx >= 0) & (x + dx < nx)
    products, energy = ndimage.gaussian_filter1d([traces * traces[4], traces**2], _LOCAL_SAMPLES)
    alike = exists * products / np.sqrt(energy * energy[4] + 1e-300)
    weights = np.interp(np.minimum(alike, alike[::-1]), _ALIKE, (0, 1))
    return np.asarray((weights * traces).sum(axis=0) / np.maximum(weights.sum(axis=0), 1))


def along_traces(volume: AnyVolume, i: Indices, x: Indices) -> Doubles:
    """Sample k of the trace with array indices (i[..., k], x[..., k]). Each trace is read once."""
    _, nx, nz = volume.geometry.shape
    numbers, which = np.unique(i * nx + x, return_inverse=True)
    traces = np.asarray(volume.data[numbers // nx, numbers % nx], np.float64)
    return np.asarray(traces[which.reshape(np.shape(x)), np.arange(nz)])


def _impossible(before: Doubles, after: Doubles) -> Mask:
    """Velocities beyond those of rocks, unless the checkshots gave worse."""
    slowest, fastest = POSSIBLE_VELOCITIES
    return (after < np.minimum(slowest, before) - 0.5) | (after > np.maximum(fastest, before) + 0.5)


def _pairs(knots: Doubles, moves: Doubles) -> tuple[tuple[float, float], ...]:
    return tuple(zip(knots.tolist(), moves.tolist(), strict=True))
