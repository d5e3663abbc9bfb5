"""The places on a grid's lines at which horizons are named, or must agree."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

from ..flatten.problem import seed_traces
from ..flatten.settings import FlattenSettings
from .closure import Station, TiePoint
from .grid import LineGrid
from .guidance import LineGuidance


def place_nodes(
    grid: LineGrid, settings: FlattenSettings, shares: Sequence[LineGuidance]
) -> tuple[list[Station], list[list[TiePoint]]]:
    """The stations and the ties that `close_loops` takes, given each line's share of guidance."""
    nodes, misties = count(), grid.balance.misties
    seeded = [int(grid.geometry.line_of(seed.crossline)) for seed in settings.seeds]
    stations = []
    for group in sorted(grid.groups, key=lambda group: not set(seeded[:1]) & set(group)):
        longest = max(group, key=lambda n: grid.lines[n].live.sum())
        line = next((n for n in seeded if n in group), longest)
        seed = seed_traces(grid.lines[line], shares[line].settings.seeds)[0][1]
        stations.append(Station(line, seed, next(nodes), misties[line].shift))
    given = {line for line, quantity in grid.balance.overruled if quantity != "gain"}
    for crossing, correlation in grid.used:
        # What the balance leaves is shared, so that a horizon is on one reflection on both lines.
        left = correlation.residual_shift(grid.applied(crossing), grid.period)
        left, node = 0.0 if given & set(crossing.lines) else left, next(nodes)
        for line, trace, share in zip(*crossing, (-0.5, 0.5), strict=True):
            stations.append(Station(line, trace, node, misties[line].shift + share * left))
    points = _tie_points(grid, shares)
    for tie in (tie for tie in points if len(tie) > 1):
        tie[:] = [each._replace(station=each.station._replace(node=next(nodes))) for each in tie]
        stations += [point.station for point in tie]
    return stations, points


def _tie_points(grid: LineGrid, shares: Sequence[LineGuidance]) -> list[list[TiePoint]]:
    """One point of each tie on each line: the line's own solve holds the others to it."""
    ties = defaultdict(list)
    for line in sorted(n for group in grid.groups for n in group):
        axis, shift = grid.lines[line].geometry.crosslines, grid.balance.misties[line].shift
        for tie, (_, points) in zip(
            shares[line].tie_numbers, shares[line].settings.ties, strict=True
        ):
            _, number, z = sorted(points)[len(points) // 2]
            ties[tie].append(TiePoint(Station(line, axis.nearest(number), -1, shift), z - shift))
    return list(ties.values())
