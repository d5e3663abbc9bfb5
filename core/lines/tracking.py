"""From a grid of lines to one set of horizons for them all.

Each line is solved alone, on its own samples and with the guidance that falls on it, so the cost is
linear in the lines and an edit solves one line again. Then the loops are closed.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..faults.weights import Weights
from ..flatten.review import MOST_PLACES, Place
from ..flatten.settings import DEFAULT_SETTINGS, FlattenSettings
from ..flatten.strata import Strata
from ..flatten.tracking import Tracking, track_horizons
from ..slopes.destruction import CELL
from ..survey import SILENT, Axis, Point, Progress, StratalError
from ..survey.cells import CellField
from .closure import Closure, close_loops
from .grid import LineGrid
from .guidance import LineGuidance, split_guidance
from .loops import loop_places
from .nodes import place_nodes
from .profile import LineProfile

_MOVED = 0.25  # periods by which closing the loops must move a choice to have settled it
_MISSED = 0.25  # periods by which a horizon may miss a tie without a warning


class _Alone(NamedTuple):
    """A line as it was solved by itself, for the `LineGuidance.key` that is `key`."""

    key: object
    tracking: Tracking
    profile: LineProfile


@dataclass(frozen=True, eq=False, init=False)
class GridTracking(Tracking):
    """The horizons of a grid, on its `geometry`: equal RGT is the same horizon on every line.

    Make one with `track_lines`. `on_line` gives the same on one line's own samples.
    """

    grid: LineGrid = field(repr=False)
    _alone: dict[int, _Alone] = field(repr=False)
    _closure: Closure = field(repr=False)

    def __init__(
        self,
        grid: LineGrid,
        alone: dict[int, _Alone],
        closure: Closure,
        settings: FlattenSettings,
        warnings: Sequence[str],
    ) -> None:
        fields = vars(self)
        fields.update(grid=grid, _alone=alone, _closure=closure, seconds={})
        fields["strata"] = _joined_strata(grid, alone, closure)
        fields["faults"] = self._joined(lambda t: t.faults) if settings.auto_faults else None
        fields["warnings"] = (*warnings, *_missed(self.strata, settings, grid.period))

    @property
    def solved(self) -> list[int]:
        """The indices of the lines that have live traces."""
        return list(self._alone)

    def on_line(self, line: int) -> Tracking:
        """One of the `solved` lines, on the axes of its own file."""
        alone, strata = self._alone[line].tracking, self._line_strata(line)
        closed = replace(alone, strata=strata)
        vars(closed).update(
            confidence_field=alone.confidence_field, places_to_check=self._places(line, strata)
        )
        return closed

    @cached_property
    def confidence_field(self) -> CellField:
        return self._joined(lambda tracking: tracking.confidence_field)

    @cached_property
    def places_to_check(self) -> tuple[Place, ...]:
        """Those of all the lines, with the loops that will not close."""
        places = [
            _moved(place, self.grid.geometry.spans[n].from_line)
            for n in self._alone
            for place in self._places(n, self._line_strata(n))
        ]
        return tuple(sorted(places, key=lambda place: -place.importance)[:MOST_PLACES])

    def slope_field(self, axis: int) -> CellField:
        return self._joined(lambda tracking: tracking.slope_field(axis))

    def _line_strata(self, line: int) -> Strata:
        volume, span = self.grid.lines[line], self.grid.geometry.spans[line]
        z = self.strata.geometry.z.value(self.strata.positions[0, span.traces]) + span.shift
        positions = volume.geometry.z.index(z).astype(np.float32)[None]
        return replace(self.strata, positions=positions, geometry=volume.geometry, live=volume.live)

    def _places(self, line: int, strata: Strata) -> tuple[Place, ...]:
        def stands(place: Place) -> bool:
            end, z = place.choices[0].point, strata.geometry.z
            trace = strata.geometry.trace_at(end.inline, end.crossline)
            arrives = z.value(strata.samples(*trace, strata.age_at(place.start))[0])
            return bool(abs(arrives - end.z) < _MOVED * self.grid.period)

        places = loop_places(self._closure, line, self.grid.lines[line], strata)
        places += filter(stands, self._alone[line].tracking.places_to_check)
        return tuple(sorted(places, key=lambda place: -place.importance)[:MOST_PLACES])

    def _joined(self, field_of: Callable[[Tracking], CellField | None]) -> CellField:
        """An attribute of each line, on the grid's geometry."""
        geometry = self.grid.geometry
        height = CELL * max(1, int(self.grid.period / geometry.z.step / 8))
        z = geometry.z.value(np.arange(0, geometry.z.count, height) + (height - 1) / 2)
        values = np.zeros((1, geometry.crosslines.count, z.size), np.float32)
        for n, alone in self._alone.items():
            span = geometry.spans[n]
            if cells := field_of(alone.tracking):
                samples = span.geometry.z.index(z + span.shift)
                found = cells.traces(0, np.arange(span.geometry.crosslines.count), samples)
                values[0, span.traces] = found * span.geometry.z.covers(z + span.shift)
        return CellField(values, 1, height, geometry, self.grid.live)


def track_lines(
    grid: LineGrid,
    settings: FlattenSettings = DEFAULT_SETTINGS,
    *,
    weights: Weights | None = None,
    previous: GridTracking | None = None,
    progress: Progress = SILENT,
) -> GridTracking:
    """Find every horizon of a grid of lines.

    settings, weights: as for `track_horizons`, on the grid's `geometry`. A tie may join lines.
    previous: an earlier result for the same lines. It saves time, and does not change the result.

    RGT equals balanced time or depth at the first seed, or else in the middle of the longest line.
    Each group of lines that nothing joins to the others has such a place of its own.
    """
    start = time.perf_counter()
    shares, warnings = split_guidance(grid.geometry, settings, weights)
    live = sorted(n for group in grid.groups for n in group)
    alone = {}
    for n, part in zip(live, progress.part(0, 0.92).steps(len(live)), strict=True):
        last = previous._alone.get(n) if previous else None
        last = last if previous and last and previous.grid.lines[n] is grid.lines[n] else None
        alone[n] = _solve(grid, n, shares[n], last, part)
        warnings += [f"{grid.names[n]}: {sentence}" for sentence in alone[n].tracking.warnings]
    stations, ties = place_nodes(grid, settings, shares)
    profiles = {n: each.profile for n, each in alone.items()}
    closing = progress.part(0.92, 1, "Closing the loops")
    closure = close_loops(profiles, stations, ties, grid.period, closing)
    tracking = GridTracking(grid, alone, closure, settings, warnings)
    tracking.seconds.update(slopes=0.0, solve=time.perf_counter() - start)
    return tracking


def _solve(
    grid: LineGrid, line: int, guidance: LineGuidance, last: _Alone | None, progress: Progress
) -> _Alone:
    key, settings = guidance.key, guidance.solved_with
    if last and last.key == key:
        return last
    progress.part(0, 1, "Finding horizons").update(0)
    try:
        tracking = track_horizons(
            grid.lines[line],
            settings,
            weights=guidance.weights,
            previous=last.tracking if last else None,
            progress=progress.muted,
        )
    except StratalError as error:
        raise StratalError(f"{grid.names[line]}: {error}") from error
    return _Alone(key, tracking, LineProfile.of(tracking, settings.ties, grid.period))


def _joined_strata(grid: LineGrid, alone: dict[int, _Alone], closure: Closure) -> Strata:
    """Between the lines, the horizons stay as they are at the nearest end."""
    geometry, levels = grid.geometry, closure.levels
    positions = np.empty((1, geometry.crosslines.count, levels.size), np.float32)
    positions[:] = geometry.z.index(levels)
    nearest = geometry.line_of(geometry.crosslines.values)
    unconformities = set()
    for n, (_, tracking, profile) in alone.items():
        span, traces = geometry.spans[n], np.flatnonzero(nearest == n)
        z = closure.horizons(n)
        for stored in tracking.strata.unconformities:
            unconformities.add(int(np.abs(z - profile.z[:, [stored + 1]]).mean(axis=0).argmin()))
        samples = geometry.z.index(z - span.shift)
        positions[0, traces] = samples.take(traces - span.start, axis=0, mode="clip")
    step = float(np.ptp(levels)) / (levels.size - 1)
    ages = Axis(float(levels[0]), step, levels.size, geometry.z.unit)
    return Strata(positions, ages, geometry, grid.live, 1, levels, tuple(sorted(unconformities)))


def _missed(strata: Strata, settings: FlattenSettings, period: float) -> list[str]:
    """A sentence for each tie on several lines that its horizon does not pass through."""
    geometry, warnings = strata.geometry, []
    for name, given in settings.ties:
        points = [point for point in given if strata.live[0, geometry.crosslines.nearest(point[1])]]
        _, traces, z = np.reshape(points, (-1, 3)).T
        if np.unique(geometry.line_of(traces)).size > 1:
            some = points[:: 1 + len(points) // 50]
            age = np.median([strata.age_at(point) for point in some])
            off = np.abs(geometry.z.value(strata.samples(0, np.rint(traces), age)[:, 0]) - z)
            if off.max() > _MISSED * period:
                warnings.append(
                    f'The horizon misses tie "{name}" by {off.max():.3g} {geometry.z.unit} at '
                    f"{geometry.trace_name(1, traces[off.argmax()])}; check it at the crossings."
                )
    return warnings


def _moved(place: Place, move: Callable[[Point], Point]) -> Place:
    first, second = (choice._replace(point=move(choice.point)) for choice in place.choices)
    return replace(
        place, centre=move(place.centre), start=move(place.start), choices=(first, second)
    )
