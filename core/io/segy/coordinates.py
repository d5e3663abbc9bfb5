"""Finding map coordinates in trace headers, and fitting them to line numbers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...survey import Doubles, Indices, MapTransform, Mask
from ..import_settings import ImportSettings
from .headers import HEADER_BYTES, RECEIVER, SOURCE, Field, Headers, Pair, fields_at, overlap

USUAL_BYTES = (181, 185), (73, 77), (81, 85)
_MAX_CANDIDATES = 24


class Coordinates(NamedTuple):
    """Two fields that may be X and Y, and their unscaled (trace, 2) values."""

    fields: Pair
    points: Doubles
    is_expected: bool  # the user, the text header or custom puts coordinates there

    @property
    def is_large(self) -> bool:
        """Whether the values have the size of projected coordinates, and not of line numbers."""
        return bool(np.median(np.abs(self.points)) > 1e5) and self.fields[0].byte % 4 == 1


class GridFit(NamedTuple):
    """A transform, and the share of points that lie within half a bin of it."""

    transform: MapTransform
    agreement: float

    @property
    def bin_sides(self) -> Doubles:
        sides = self.transform.per_inline, self.transform.per_crossline
        return np.array([np.hypot(*side) for side in sides])

    @property
    def skew(self) -> float:
        """The cosine of the angle between inlines and crosslines."""
        product = np.dot(self.transform.per_inline, self.transform.per_crossline)
        return float(abs(product) / self.bin_sides.prod())


def coordinate_candidates(
    headers: Headers, settings: ImportSettings, stated: dict[str, int]
) -> list[Coordinates]:
    """Pairs of fields whose values could be coordinates, likeliest first.

    The source's fields also stand for the midpoints, where there are receivers too.
    """
    few = Headers(headers.raw[:: 1 + len(headers) // 200], headers.byte_order)
    is_used = few.raw.max(axis=0).tobytes()
    found = []
    for fields, is_expected in _pairs(settings, stated):
        if not (any if is_expected else all)(any(is_used[field.span]) for field in fields):
            continue
        points = _points(few, fields)
        is_given = settings.coordinate_format and is_expected
        if points.any() and (is_given or _is_plausible(points, fields[0].form, is_expected)):
            found.append(Coordinates(fields, _points(headers, fields), is_expected))
    points_at = {each.fields: each.points for each in found}
    if {SOURCE, RECEIVER} <= points_at.keys() and are_stations(
        *map(points_at.__getitem__, (SOURCE, RECEIVER))
    ):
        midpoints = Coordinates(SOURCE, (points_at[SOURCE] + points_at[RECEIVER]) / 2, True)
        found.insert([each.fields for each in found].index(RECEIVER) + 1, midpoints)
        spread = np.median(np.abs(points_at[SOURCE] - points_at[RECEIVER]))
        if spread < 0.1 * np.median(np.abs(midpoints.points)):  # so no other pair lies across them
            found = [c for c in found if c.is_expected or not overlap(c.fields, SOURCE + RECEIVER)]
    return found[:_MAX_CANDIDATES]


def are_stations(sources: Doubles, receivers: Doubles) -> bool:
    """Whether both sets of (x, y) are filled in, and not the two halves of one pair of fields."""
    return bool((sources.any(axis=0) & receivers.any(axis=0)).any())


def _points(headers: Headers, fields: Pair) -> Doubles:
    return np.column_stack([headers.values(field) for field in fields])


def _pairs(settings: ImportSettings, stated: dict[str, int]) -> Iterator[tuple[Pair, bool]]:
    if 0 in (settings.x_byte, settings.y_byte):
        return
    side = 8 if settings.coordinate_format == "ieee64" else 4
    if settings.x_byte or settings.y_byte:
        x = settings.x_byte or max((settings.y_byte or 0) - side, 1)
        places = {(x, settings.y_byte or x + side): True}
    else:
        told = [(stated["x"], stated["y"])] if "x" in stated and "y" in stated else []
        places = dict.fromkeys([*told, *USUAL_BYTES], True)
        for gap in (4, 8):
            for x in (*range(1, HEADER_BYTES, 4), *range(3, HEADER_BYTES, 4)):
                places.setdefault((x, x + gap), False)
    for (x, y), is_expected in places.items():
        # Floats come first: their bits also pass for integers, but seldom the reverse.
        for form in ("ibm", "ieee", "int32", "ieee64", "int16"):
            wanted = settings.coordinate_format or form
            is_usual = form != "int16" and (is_expected or y - x == (8 if form == "ieee64" else 4))
            fits = fields_at(x, form) and fields_at(y, form)
            if fits and form == wanted and (is_usual or settings.coordinate_format):
                yield (Field(x, form), Field(y, form)), is_expected


def _is_plausible(points: Doubles, form: str, is_expected: bool) -> bool:
    ranked = np.sort(points[points.any(axis=1)], axis=0)
    low, middle, high = ranked[np.arange(1, 4) * len(ranked) // 4]
    smaller, larger = np.sort(np.abs(middle))
    if (high - low).max() > 5e8:  # junk
        return False
    if form == "int32":
        spread = (ranked[-1] - ranked[0]).max()
        is_shifted = spread > 65535 and not (points % 256).any(axis=0).all()
        return is_expected or bool(smaller >= 1000 and spread and not is_shifted)
    if form == "ibm":  # small IBM values are far more often IEEE values, or integers
        return bool(smaller >= 1e4 and 1e5 <= larger < 2e7)
    return bool((smaller == 0 or smaller > 0.1) and 1 < larger < 2e9)


def fit_grid(lines: Doubles, points: Doubles, steps: tuple[float, float]) -> GridFit | None:
    """The transform from (inline, crossline) to (x, y), unmoved by a few wrong points.

    Returns None if the points do not spread in two directions.
    """
    known = np.asarray(points.any(axis=1))
    known = known if known.sum() < len(known) - 1 else np.ones_like(known)  # one may be the origin
    if known.sum() < 3:
        return None
    lines, points = lines[known], points[known]
    centre, middle = lines.mean(axis=0), np.median(points, axis=0)
    design, relative = np.c_[lines - centre, np.ones(len(lines))], points - middle
    distance = np.hypot(*relative.T)
    good = distance <= 10 * np.median(distance)
    for _ in range(4):
        solution, _, rank, _ = np.linalg.lstsq(design[good], relative[good])
        misfit = np.hypot(*(design @ solution - relative).T)
        good = misfit <= 4 * np.median(misfit) + 1e-9 * distance[good].max()
    sides = solution[:2] * np.array(steps)[:, None]
    longest, shortest = np.linalg.svd(sides, compute_uv=False)
    if rank < 3 or not shortest > 2e-3 * longest:
        return None
    origin = middle + solution[2] - centre @ solution[:2]
    transform = MapTransform(*((float(x), float(y)) for x, y in (origin, *solution[:2])))
    return GridFit(transform, float(np.mean(misfit < 0.5 * shortest)))


def best_fit(
    candidates: list[Coordinates], lines: Doubles, rows: Mask, steps: tuple[float, float]
) -> tuple[Coordinates, GridFit] | None:
    """The candidate that puts the line numbers of `rows` on a regular grid, square if possible."""
    fits = []
    for candidate in candidates:
        fit = fit_grid(lines[rows], candidate.points[rows], steps)
        if fit is None or fit.agreement < 0.8 or _repeats(candidate.points[rows], lines[rows]):
            continue
        if candidate.is_expected and fit.skew < 0.02:
            return candidate, fit
        sides = fit.bin_sides * steps
        if candidate.is_expected or (
            fit.skew < 0.1 and max(2, sides.max() / 20) < sides.min() < 1e6
        ):
            fits.append((candidate, fit))
    return min(fits, key=lambda found: round(found[1].skew, 1), default=None)


def bin_centres(bins: Indices, points: Doubles) -> Doubles:
    """The mean (x, y) of each bin. `bins` numbers them from 0, with none missing."""
    return np.column_stack([np.bincount(bins, each) / np.bincount(bins) for each in points.T])


def _repeats(points: Doubles, lines: Doubles) -> bool:
    """Whether supposed coordinates are just the line numbers."""
    return any(np.array_equal(column, numbers) for column in points.T for numbers in lines.T)


def is_path(points: Doubles) -> bool:
    """Whether successive points walk along a line, without jumping back or turning about."""
    points = points[points.any(axis=1)]
    steps = np.diff(points, axis=0)
    steps = steps[steps.any(axis=1)]
    if len(steps) < max(2, 0.3 * len(points)):
        return False
    lengths = np.hypot(*steps.T)
    reach = np.hypot(*np.ptp(points, axis=0))
    return bool(lengths.sum() < 2.5 * reach)
