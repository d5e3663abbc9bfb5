"""The share that each line has of what was drawn on a grid of lines."""

import zlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..faults.weights import Weights
from ..flatten.sequences.unconformity import Unconformity
from ..flatten.settings import FlattenSettings, Seed, Tie
from ..horizons.horizon import Horizon
from ..survey import Geometry, Point
from ..survey.geometry import LineSpan


class LineGuidance(NamedTuple):
    """Settings and fault weights on one line's own axes. A tie may have a single point there.

    tie_numbers: the index of each of its ties among those of the whole grid.
    """

    settings: FlattenSettings
    weights: Weights | None
    tie_numbers: tuple[int, ...]

    @property
    def solved_with(self) -> FlattenSettings:
        """Without the ties that have only one point on the line."""
        ties = tuple(tie for tie in self.settings.ties if len(tie.points) > 1)
        return replace(self.settings, ties=ties)

    @property
    def key(self) -> tuple[str, int | None]:
        """Equal for guidance that gives the line the same horizons."""
        marks = zlib.crc32(self.weights.marks.data) if self.weights else None
        return repr(self.solved_with), marks


def split_guidance(
    geometry: Geometry, settings: FlattenSettings, weights: Weights | None
) -> tuple[list[LineGuidance], list[str]]:
    """The guidance of each line of a grid's `geometry`, and a sentence on any that is left out."""
    ties: list[dict[int, Tie]] = [{} for _ in geometry.spans]
    warnings = []
    for number, (name, points) in enumerate(settings.ties):
        lines = geometry.line_of([point.crossline for point in points])
        for n in np.unique(lines):
            span = geometry.spans[n]
            moved = [span.to_line(points[k]) for k in np.flatnonzero(lines == n)]
            if kept := _within(moved, span.geometry):
                ties[n][number] = Tie(name, kept)
            if len(kept) < len(moved):
                warnings.append(f'Points of tie "{name}" are off the record of {span.name}.')
    shares = []
    for n, span in enumerate(geometry.spans):
        seeds = (Point(*seed, 0) for seed in settings.seeds if geometry.line_of(seed[1]) == n)
        on_line = tuple(Seed(*span.to_line(seed)[:2]) for seed in seeds)
        share = replace(settings, seeds=on_line, ties=tuple(ties[n].values()))
        share = replace(share, unconformities=_unconformities_on(settings, span))
        marks = weights and _weights_on(weights, geometry, n)
        shares.append(LineGuidance(share, marks, tuple(ties[n])))
    return shares, warnings


def _within(points: list[Point], geometry: Geometry) -> tuple[Point, ...]:
    _, traces, z = np.transpose(points)
    inside = geometry.crosslines.covers(traces) & geometry.z.covers(z)
    return tuple(points[k] for k in np.flatnonzero(inside))


def _unconformities_on(settings: FlattenSettings, span: LineSpan) -> tuple[Unconformity, ...]:
    found = []
    for each in settings.unconformities:
        z = each.horizon.z[:, span.traces] + np.float32(span.shift)
        if np.isfinite(z).any():
            found.append(replace(each, horizon=Horizon(each.horizon.name, z, span.geometry)))
    return tuple(found)


def _weights_on(weights: Weights, geometry: Geometry, line: int) -> Weights | None:
    span = geometry.spans[line]
    marks = weights.marks[:, span.traces]
    if not marks.any():
        return None
    samples = np.rint(geometry.z.index(span.geometry.z.values - span.shift)).astype(np.intp)
    return Weights(np.ascontiguousarray(marks.take(samples, axis=2, mode="clip")))
