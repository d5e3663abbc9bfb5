"""Ties from a file: a ties table, well tops, or a horizon in any format."""

import unicodedata
from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...disk.atomic import atomic_path
from ...flatten.settings import Tie
from ...horizons.horizon import Horizon
from ...survey import Doubles, Geometry, Point, StratalError
from ..horizons.columns import Columns, guess_columns
from ..horizons.names import spreadsheet_cell
from ..horizons.read import open_horizon_file
from ..text import Table, place_picks

MAX_POINTS = 300  # in a tie that is drawn and edited point by point
MAX_DENSE_POINTS = 100_000  # about doubles the time of a solve
MAX_TIES = 500

# A table of well tops names the well too, and "name" may be either, so it comes last.
_NAMES = ("horizon", "horizon name", "surface", "top", "top name", "marker", "formation", "pick")


class TieFile(NamedTuple):
    """The ties in a file, and sentences for the user on what was inferred or left out."""

    ties: tuple[Tie, ...]
    warnings: tuple[str, ...]


def read_ties(path: str | Path, geometry: Geometry, *, dense: bool = False) -> TieFile:
    """Rows that share a name lie on one horizon; so do all the rows of a file with no names.

    A tie is thinned to `MAX_POINTS` or, if `dense`, to an equal share of `MAX_DENSE_POINTS`.
    """
    path = Path(path)
    file = open_horizon_file(path)
    if isinstance(file.content, Table):
        groups, warnings = _table_points(file.content, geometry, path.stem)
        warnings = [*file.notes, *warnings]
    else:
        imported = file.place(geometry)
        groups = {horizon.name: _horizon_points(horizon) for horizon in imported.horizons}
        warnings = list(imported.notes)
    ties = []
    for name, points in groups.items():
        if len(points) < 2:
            warnings.append(f"Tie {name!r} has fewer than two points in the survey; it is unused.")
            continue
        used = points
        if len(points) > MAX_POINTS:
            share = max(MAX_DENSE_POINTS // len(groups), MAX_POINTS)
            used = _one_to_a_trace(points, geometry, share) if dense else _well_spread(points)
        if len(used) < len(points):
            warnings.append(
                f"Tie {name!r} uses {len(used):,} well-spread points of its {len(points):,}."
            )
        ties.append(Tie(name, tuple(dict.fromkeys(map(Point._make, used.tolist())))))
    if not ties:
        raise StratalError(
            f"No horizon in {path.name} has two points in the survey; give the rows that lie on "
            f"one horizon the same name."
        )
    return TieFile(tuple(ties), tuple(warnings))


def tie_along(horizon: Horizon) -> Tie:
    """A tie of the horizon's name, through at most `MAX_POINTS` of its picks, well spread."""
    points = _horizon_points(horizon)
    if len(points) < 2:
        raise StratalError(f"A tie needs two picks; fill the gaps of {horizon.name} first.")
    used = _well_spread(points) if len(points) > MAX_POINTS else points
    return Tie(horizon.name, tuple(map(Point._make, used.tolist())))


def write_ties(path: Path, ties: Iterable[Tie]) -> None:
    """Write the CSV file that `read_ties` reads."""
    rows = [
        ",".join([spreadsheet_cell(tie.name), *(f"{value:.10g}" for value in point)])
        for tie in ties
        for point in tie.points
    ]
    with atomic_path(path) as partial:
        partial.write_text("\n".join(["horizon,inline,crossline,z", *rows, ""]), "utf-8")


def _horizon_points(horizon: Horizon) -> Doubles:
    geometry = horizon.geometry
    i, x = np.nonzero(np.isfinite(horizon.z))
    return np.column_stack(
        [geometry.inlines.value(i), geometry.crosslines.value(x), horizon.z[i, x]]
    )


def _table_points(
    table: Table, geometry: Geometry, default_name: str
) -> tuple[dict[str, Doubles], list[str]]:
    columns = _columns(table, geometry)
    if columns.z is None or not columns.can_locate(geometry):
        raise StratalError(
            f"{table.source} needs the columns horizon, inline, crossline and z, or x and y in "
            f"place of the line numbers; name them in its first row."
        )
    table.require_even()
    roles = {role: k for role, k in asdict(columns).items() if k is not None and role != "name"}
    values = {role: table.numbers(k) for role, k in roles.items()}
    picks = place_picks(geometry, **values, unit=table.unit(columns.z), source=table.source)
    warnings = list(picks.notes)
    if blank := int(np.isnan(picks.z).sum()):
        warnings.append(f"{table.source} has no Z on {blank:,} of its rows, which were left out.")
    names = [default_name] * len(table) if columns.name is None else table.texts(columns.name)
    spelling = {name: unicodedata.normalize("NFKC", " ".join(name.split())) for name in set(names)}
    names = [spelling[name] for name in names]
    if "" in names:
        raise table.error(names.index(""), "the horizon has no name; give every row one")
    numbers = {name: n for n, name in enumerate(dict.fromkeys(names))}
    if len(numbers) > MAX_TIES:
        raise StratalError(
            f"{table.source} names {len(numbers):,} horizons, and {MAX_TIES} are allowed; give "
            f"the rows that lie on one horizon the same name."
        )
    first: dict[str, str] = {}
    for name in numbers:
        if (twin := first.setdefault(name.casefold(), name)) != name:
            warnings.append(f"{twin!r} and {name!r} differ in letter case, and so are two ties.")
    labels = np.where(picks.inside, [numbers[name] for name in names], -1)
    points = np.column_stack([picks.inline, picks.crossline, picks.z])
    return {name: points[labels == n] for name, n in numbers.items()}, warnings


def _columns(table: Table, geometry: Geometry) -> Columns:
    name = table.find(*_NAMES, "name")
    if not table.header and table.width == 4 and table.is_numeric(0):
        raise StratalError(
            f"The first column of {table.source} could be a horizon's number or a position; "
            f"add a header, such as horizon,inline,crossline,z."
        )
    columns = guess_columns(table, geometry)
    # Well tops often give both; "z" and "depth" are then the one that a time survey cannot use.
    time = None if geometry.is_depth else table.find("twt", "twt picked", "twt auto", "time")
    z = columns.z if time is None else time
    if z == table.find("md", "measured depth"):  # along the hole, and so not a position
        z = None
    return replace(columns, name=columns.name if name is None else name, z=z)


def _one_to_a_trace(points: Doubles, geometry: Geometry, most: int) -> Doubles:
    """The first point on each trace, and a random choice of those if they are still too many."""
    i, x = geometry.inlines.index(points[:, 0]), geometry.crosslines.index(points[:, 1])
    ni, nx, _ = geometry.shape
    traces = np.rint(i).clip(0, ni - 1) * nx + np.rint(x).clip(0, nx - 1)
    first = np.unique(traces, return_index=True)[1]
    chosen = np.random.default_rng(0).permutation(first)[:most]
    return np.asarray(points[np.sort(chosen)])


def _well_spread(points: Doubles) -> Doubles:
    """`MAX_POINTS` of them, each next one as far as possible from those already taken."""
    pool = points[np.random.default_rng(0).permutation(len(points))[: 40 * MAX_POINTS]]
    distance, chosen = np.full(len(pool), np.inf), []
    for _ in range(MAX_POINTS):
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, np.hypot(*(pool - pool[chosen[-1]]).T[:2]))
    return pool[chosen]
