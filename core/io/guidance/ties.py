"""Ties from a file: a ties table, well tops, or a horizon in any format."""

import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...disk.atomic import atomic_path
from ...flatten.settings import Tie
from ...horizons.horizon import Horizon
from ...survey import Doubles, Geometry, Point, StratalError
from ..horizons.columns import Columns, guess_columns, named_columns
from ..horizons.labels import headed_name, headed_well
from ..horizons.names import name_cell, spreadsheet_cell
from ..horizons.read import open_horizon_file
from ..horizons.table_picks import guess_note, lacking, place_rows
from ..text import Table

MAX_POINTS = 300  # in a tie that is drawn and edited point by point
MAX_DENSE_POINTS = 100_000  # about doubles the time of a solve
MAX_TIES = 500


class TieFile(NamedTuple):
    """The ties in a file, and sentences for the user on what was inferred or left out."""

    ties: tuple[Tie, ...]
    warnings: tuple[str, ...]


def read_ties(
    path: str | Path, geometry: Geometry, *, dense: bool = False, columns: Columns | None = None
) -> TieFile:
    """Rows that share a name lie on one horizon; so do all the rows of a file with no names.

    A tie is thinned to `MAX_POINTS` or, if `dense`, to an equal share of `MAX_DENSE_POINTS`.
    """
    path = Path(path)
    file = open_horizon_file(path)
    if isinstance(file.content, Table):
        groups, warnings = _table_points(file.content, geometry, path.stem, columns)
        warnings = [*file.notes, *warnings]
    elif columns:
        raise _no_columns(path)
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


def tie_table(path: Path, geometry: Geometry) -> tuple[Table, Columns]:
    """A file's rows and the columns that they seem to have, for the user to choose others."""
    if not isinstance(table := open_horizon_file(path).content, Table):
        raise _no_columns(path)
    return table, guess_columns(table, geometry)


def _no_columns(path: Path) -> StratalError:
    return StratalError(f"{path.name} is a grid, which has no columns; import it as it is.")


def write_ties(path: Path, ties: Iterable[Tie], geometry: Geometry | None = None) -> None:
    """Write the CSV file that `read_ties` reads. A grid of lines needs its `geometry`."""
    grid = geometry if geometry and geometry.spans else None

    def cells(point: Point) -> list[str]:
        if grid is None:
            return [f"{value:.10g}" for value in point]
        span = grid.span_at(point.crossline)
        return [name_cell(span.name), *(f"{value:.10g}" for value in span.to_line(point)[1:])]

    header = "horizon,line,trace,z" if grid else "horizon,inline,crossline,z"
    rows = [",".join([spreadsheet_cell(tie.name), *cells(p)]) for tie in ties for p in tie.points]
    with atomic_path(path) as partial:
        partial.write_text("\n".join([header, *rows, ""]), "utf-8")


def _horizon_points(horizon: Horizon) -> Doubles:
    geometry = horizon.geometry
    i, x = np.nonzero(np.isfinite(horizon.z))
    return np.column_stack(
        [geometry.inlines.value(i), geometry.crosslines.value(x), horizon.z[i, x]]
    )


def _table_points(
    table: Table, geometry: Geometry, default_name: str, chosen: Columns | None
) -> tuple[dict[str, Doubles], list[str]]:
    columns = chosen or _columns(table, geometry)
    if columns.z is None or not columns.can_locate(geometry):
        needs = (
            "the columns horizon, inline, crossline and z, or x and y in place of the line numbers"
        )
        raise lacking(table, needs)
    picks = place_rows(table, columns, geometry)
    warnings = list(picks.notes)
    if not chosen and columns != named_columns(table, geometry):
        warnings.insert(0, guess_note(table, columns))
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
    groups = {name: points[labels == n] for name, n in numbers.items()}
    if not chosen and headed_name(table) is None:
        _require_unmerged(table, columns, groups.values(), geometry)
    return groups, warnings


def _columns(table: Table, geometry: Geometry) -> Columns:
    if not table.header and table.width == 4 and not table.text_columns():
        raise StratalError(
            f"The first column of {table.source} could be a horizon's number or a position; "
            f"add a header, such as horizon,inline,crossline,z, or choose the columns."
        )
    return guess_columns(table, geometry)


def _require_unmerged(
    table: Table, columns: Columns, groups: Iterable[Doubles], geometry: Geometry
) -> None:
    """Refuse ties whose points lie one above another, as the tops of a well do."""
    from scipy.spatial import KDTree  # slow to import

    well = headed_well(table)
    is_merged = (
        columns.name is None and well is not None and len(set(table.texts(well))) < len(table)
    )
    steps = geometry.inlines.step, geometry.crosslines.step, geometry.z.step
    stacked = []
    for indices in (points / steps for points in groups if len(points) > 1):
        some = indices[:: 1 + len(indices) // 1000]
        traces, rows = map(np.asarray, KDTree(indices[:, :2]).query(some[:, :2], 2))
        samples = np.abs(indices[rows, 2] - some[:, 2:]).max(axis=1)
        stacked += (samples > 3 + 3 * traces[:, 1]).tolist()
    if is_merged or 2 * sum(stacked) > len(stacked):
        raise StratalError(
            f"{table.source} has several tops at one place, and no column says which is which; "
            f'head their names with "horizon", or choose the columns.'
        )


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
