"""Several 2-D lines as one survey: where they cross, and how they are balanced.

For the tools that work on one survey, the lines are laid end to end as one long line, with dead
traces between them and their mis-ties taken out. `Geometry.spans` says which traces are whose.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..slopes.period import dominant_period, sample_traces
from ..survey import SILENT, Axis, Doubles, Geometry, Mask, Progress, StratalError, Volume
from ..survey.geometry import LineSpan
from ..survey.wording import listed
from .crossings import Crossing, find_crossings
from .misties import CrossCorrelation, Mistie, corrected, correlate_crossing, solve_misties
from .network import Network

GAP = 64  # dead traces between two lines: more than a brush or a filter reaches


@dataclass(frozen=True)
class Balance:
    """The mis-ties that are taken out of the lines, and the user's say in them.

    misties: one for each line.
    overruled: a line's index and the name of a field of `Mistie`, for each value that was given.
    ignored: the `Crossing.key` of each crossing that ties nothing.
    """

    misties: tuple[Mistie, ...] = ()
    overruled: frozenset[tuple[int, str]] = frozenset()
    ignored: frozenset[tuple[int, int, int]] = frozenset()


@dataclass(frozen=True, eq=False)
class LineGrid:
    """Lines as they were read, which share a vertical unit and a map. Make one with `of`.

    correlations: one for each of the `crossings`.
    period: the dominant one, in the vertical unit.
    levels: the RMS amplitude of each line.
    """

    names: tuple[str, ...]
    lines: tuple[Volume, ...] = field(repr=False)
    crossings: tuple[Crossing, ...] = field(repr=False)
    correlations: tuple[CrossCorrelation, ...] = field(repr=False)
    period: float
    levels: Doubles = field(repr=False)
    balance: Balance

    @classmethod
    def of(
        cls, names: Sequence[str], lines: Sequence[Volume], progress: Progress = SILENT
    ) -> "LineGrid":
        """Find the crossings, and measure and balance the mis-ties. A line may be all dead."""
        live = [line for line in lines if line.live.any()]
        if not live:
            raise StratalError("Every sample of every line is zero; open other files.")
        period = float(np.median([dominant_period(v) * v.geometry.z.step for v in live]))
        crossings = find_crossings(lines, progress.part(0, 0.2, "Finding crossings"))
        measuring, correlations = progress.part(0.2, 1, "Measuring mis-ties"), []
        for n, crossing in enumerate(crossings):
            measuring.update(n / len(crossings))
            correlations.append(correlate_crossing(lines, crossing, period))
        levels = np.array([_level(line) for line in lines])
        measured = tuple(names), tuple(lines), crossings, tuple(correlations), period, levels
        grid = cls(*measured, Balance())
        return grid.with_balance(grid.measured(grid.balance))

    def with_balance(self, balance: Balance) -> "LineGrid":
        return replace(self, balance=balance)

    def overruling(self, line: int, quantity: str, value: float | None) -> Balance:
        """The balance with a line's "shift", "phase" or "gain" as given; None is as measured."""
        balance, given = self.balance, {(line, quantity)}
        if value is None:
            return self.measured(replace(balance, overruled=balance.overruled - given))
        z = self.geometry.z
        low, high = {"shift": (z.first - z.last, z.last - z.first), "phase": (-360, 360)}.get(
            quantity, (1e-30, 1e30)
        )
        if not low <= value <= high:
            raise StratalError(
                f"The {quantity} of {self.names[line]} cannot be {value:g}; give {low:g} to "
                f"{high:g}."
            )
        misties = list(balance.misties)
        misties[line] = misties[line]._replace(**{quantity: value})
        return Balance(tuple(misties), balance.overruled | given, balance.ignored)

    def ignoring(self, crossing: Crossing, ignored: bool) -> Balance:
        """The balance without a crossing, or with it again."""
        others = self.balance.ignored - {crossing.key}
        keys = others | {crossing.key} if ignored else others
        return self.measured(replace(self.balance, ignored=keys))

    @cached_property
    def used(self) -> list[tuple[Crossing, CrossCorrelation]]:
        """The crossings that are not ignored."""
        pairs = zip(self.crossings, self.correlations, strict=True)
        return [pair for pair in pairs if pair[0].key not in self.balance.ignored]

    def applied(self, crossing: Crossing) -> Mistie:
        """How much of a crossing's mis-tie the balance takes out."""
        first, second = (self.balance.misties[n] for n in crossing.lines)
        return second.relative_to(first)

    @cached_property
    def groups(self) -> list[list[int]]:
        """The lines that crossings connect, the largest group first. Dead lines are in none."""
        ends = np.array([crossing.lines for crossing, _ in self.used], np.intp).reshape(-1, 2)
        labels = Network(len(self.lines), *ends.T).groups
        groups = [np.flatnonzero(labels == n).tolist() for n in np.unique(labels[self.levels > 0])]
        return sorted(groups, key=len, reverse=True)

    @cached_property
    def untied(self) -> list[int]:
        """The lines that cross no other."""
        return [group[0] for group in self.groups if len(group) == 1]

    @property
    def warnings(self) -> list[str]:
        """Sentences on lines that are untied, and on crossings whose traces do not match."""
        found, names = [], self.names
        for n in self.untied:
            placed = self.lines[n].geometry.track is not None
            cause = "crosses no other line" if placed else "has no map coordinates"
            remedy = "tie it to another" if placed else "give a navigation file"
            found.append(
                f"{names[n]} {cause}, so it is untied and its horizons are its own; {remedy}."
            )
        found += [
            f"{listed([names[n] for n in group])} cross only one another, so they are untied from "
            f"the other lines; tie one of them to another."
            for group in self.groups[1:]
            if len(group) > 1
        ]
        weak = [" with ".join(names[n] for n in c.lines) for c, r in self.used if not r.is_reliable]
        if weak:
            found.append(
                f"The traces do not match at the crossing of {listed(weak)}, so no mis-tie was "
                f"measured there; check the coordinates, or give the mis-ties."
            )
        return found

    @cached_property
    def geometry(self) -> Geometry:
        """Of the lines laid end to end: at the finest sampling, and over all their records."""
        geometries = [line.geometry for line in self.lines]
        starts = np.cumsum([0, *(each.crosslines.count + GAP for each in geometries)]).tolist()
        spans = tuple(
            LineSpan(self.names[n], starts[n], each, self.balance.misties[n].shift)
            for n, each in enumerate(geometries)
        )
        axes = [each.z for each in geometries]
        top, step = min(z.first for z in axes), min(z.step for z in axes)
        count = math.ceil((max(z.last for z in axes) - top) / step - 1e-6) + 1
        traces, z = Axis(0, 1, starts[-1] - GAP), Axis(top, step, count, axes[0].unit)
        unit = next((each.xy_unit for each in geometries if each.xy_unit), "")
        return Geometry(Axis(1, 1, 1), traces, z, None, _track(spans), xy_unit=unit, spans=spans)

    @cached_property
    def live(self) -> Mask:
        """The live traces (1, trace) of `geometry`."""
        live = np.zeros(self.geometry.shape[:2], bool)
        for span, line in zip(self.geometry.spans, self.lines, strict=True):
            live[:, span.traces] = line.live
        return live

    def balanced(
        self, progress: Progress = SILENT, known: tuple[Balance, Volume] | None = None
    ) -> Volume:
        """The lines on `geometry`, with their mis-ties taken out.

        `known` is another balance and what this gave for it, which saves time.
        """
        geometry = self.geometry
        data = known[1].data.copy() if known else np.zeros(geometry.shape, np.float32)
        for n, (span, line) in enumerate(zip(geometry.spans, self.lines, strict=True)):
            progress.update(n / len(self.lines))
            mistie = self.balance.misties[n]
            if not (known and known[0].misties[n] == mistie):
                data[0, span.traces] = corrected(line.data[0], line.geometry.z, mistie, geometry.z)
        return Volume(data, geometry, self.live)

    def measured(self, balance: Balance) -> Balance:
        """A balance with each value that is not overruled solved for anew."""
        misties = list(solve_misties(self.levels, self.with_balance(balance).used, self.period))
        for n, quantity in balance.overruled:
            misties[n] = misties[n]._replace(**{quantity: getattr(balance.misties[n], quantity)})
        return replace(balance, misties=tuple(misties))


def _level(line: Volume) -> float:
    traces = sample_traces(line).astype(np.float64)
    return float(np.sqrt(np.mean(traces[traces != 0] ** 2))) if traces.any() else 0.0


def _track(spans: Sequence[LineSpan]) -> Doubles | None:
    """NaN on a line with no coordinates. The dead traces stay at the ends of the lines."""
    if all(span.geometry.track is None for span in spans):
        return None
    parts = []
    for span in spans:
        track = span.geometry.track
        track = np.full((span.geometry.crosslines.count, 2), np.nan) if track is None else track
        parts.append(np.pad(track, ((GAP // 2, GAP // 2), (0, 0)), "edge"))
    return np.vstack(parts)[GAP // 2 : -GAP // 2]
