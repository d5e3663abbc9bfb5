"""One well's datum, wellhead and path, from whichever of its files give them."""

from collections.abc import Sequence

import numpy as np

from ...survey import Doubles, StratalError
from ...wells.path import WellPath, minimum_curvature
from ...wells.placement import metres_in
from ..text.vertical import METRES
from .contents import CHECKSHOTS, HEAD, LOGS, PATH, TOPS, Contents, Length
from .questions import Enquiry, numbers_in

_SAME_DATUM = 0.5  # metres
_VERTICAL = 0.5  # metres of lost depth, beyond which a hole is known to be deviated


def make_downward(file: Contents) -> None:
    """Turn elevations, which are negative below sea level, into depths."""
    for role in filter(file.has, ("tvdss", "tvd", "depth")):
        values = file.columns[role]
        guide = next((file.columns[r] for r in ("md", "twt") if file.has(r)), np.abs(values))
        known = np.isfinite(values + guide)
        trend = np.cov(values[known], guide[known])[0, 1] if np.unique(guide[known]).size > 1 else 0
        # One point has no trend. If it is farther from the sea than from the datum, it is above it.
        is_upward = trend < 0 if trend else np.nansum(values) < 0
        if not trend and (np.abs(values) > file.column("md")).any():
            is_upward = not is_upward
        if file.kind != HEAD and is_upward:
            file.columns[role] = -values


def find_datum(well: str, files: Sequence[Contents], enquiry: Enquiry) -> float:
    """The height of zero measured depth above sea level, in metres; NaN if nothing tells it."""
    if answer := enquiry.given_for("datum", [well]):
        return numbers_in(answer)[0]
    ranked = sorted(files, key=lambda each: (PATH, HEAD, LOGS, CHECKSHOTS, TOPS).index(each.kind))
    found = [
        (stated.value * METRES[stated.unit], each.subject)
        for each in ranked
        if (stated := each.header.datum)
    ]
    found += [(d, each.subject) for each in ranked if np.isfinite(d := _implied_datum(each))]
    if found:
        datum, source = found[0]
        if others := [pair for pair in found if abs(pair[0] - datum) > _SAME_DATUM]:
            enquiry.warnings.append(
                f"The datum of {well} is {datum:.1f} m in {source}, which was used, and "
                f"{others[0][0]:.1f} m in {others[0][1]}."
            )
        return datum
    if answer := enquiry.given("datum", []):
        return numbers_in(answer)[0]
    for each in files:
        at_zero = next((each.columns[r] for r in ("md", "depth") if each.has(r)), None)
        if each.kind == CHECKSHOTS and at_zero is not None:
            for depth in at_zero[(each.column("twt") == 0) & (at_zero > 0)]:
                reason = f"time is zero at that depth in {each.subject}"
                return float(enquiry.infer("datum", well, f"{depth:.6g}", reason))
    for each in files:
        if (
            each.kind == PATH
            and not each.has("md")
            and np.nanmin(each.column("tvdss"), initial=0) < 0
        ):
            height, reason = -np.nanmin(each.columns["tvdss"]), f"{each.subject} starts there"
            return float(enquiry.infer("datum", well, f"{height:.6g}", reason))
    return np.nan


def find_path(
    well: str, files: Sequence[Contents], datum: float, xy_unit: str, enquiry: Enquiry
) -> WellPath:
    """By a file of the path, or else through the tops or checkshots; vertical if there is none."""
    head = _wellhead(well, files, xy_unit, enquiry)
    surveys = sorted((each for each in files if each.kind == PATH), key=_length, reverse=True)
    if len(surveys) > 1:
        enquiry.warnings.append(f"{well} has several paths; that of {surveys[0].subject} was used.")
    others = [each for each in files if each.kind in (CHECKSHOTS, TOPS) and each.has("md")]
    others.sort(key=lambda each: (each.has("x", "y"), _length(each)), reverse=True)
    for each in [*surveys, *others]:
        if path := _path(each, head, datum, xy_unit):
            if each.kind != PATH and np.ptp(path.md - path.tvdss) > _VERTICAL:
                enquiry.unsurveyed.append(well)
            return path
    places = np.vstack([head, *(np.c_[each.column("x"), each.column("y")] for each in files)])
    x, y = places[np.isfinite(places).all(axis=1).argmax()]
    return WellPath.vertical(x, y, datum)


def _implied_datum(file: Contents) -> float:
    """TVD less TVDSS, or MD less TVDSS at the shallowest row, above which the hole is vertical."""
    if not file.has("tvdss") or file.kind == HEAD:
        return np.nan
    tvdss = file.columns["tvdss"]
    if np.isfinite(heights := file.column("tvd") - tvdss).any():
        return float(np.nanmedian(heights))
    heights = file.column("md") - tvdss
    known = np.flatnonzero(np.isfinite(heights))
    return float(heights[known[file.column("md")[known].argmin()]]) if known.size else np.nan


def _wellhead(
    well: str, files: Sequence[Contents], xy_unit: str, enquiry: Enquiry
) -> tuple[float, float]:
    def on_map(length: Length) -> float:
        return length.value * _to_map_unit(length.unit, xy_unit)

    ranked = sorted(files, key=lambda each: each.kind not in (PATH, HEAD))
    places = [(on_map(h.x), on_map(h.y)) for h in (each.header for each in ranked) if h.x and h.y]
    stated = ",".join(map(repr, places[0])) if places else ""
    x, y = numbers_in(enquiry.given("location", [well], stated)) or (np.nan, np.nan)
    return x, y


def _to_map_unit(unit: str, xy_unit: str) -> float:
    return METRES[unit] / METRES[xy_unit] if unit in METRES and xy_unit in METRES else 1.0


def _length(file: Contents) -> int:
    return len(file.column("md"))


def _path(file: Contents, head: tuple[float, float], datum: float, xy_unit: str) -> WellPath | None:
    """Positions that a file states are taken as they are; angles give those that it does not."""
    per_metre, md = 1 / metres_in(xy_unit), file.column("md")
    tvdss = file.columns["tvdss"] if file.has("tvdss") else file.column("tvd") - datum
    if file.has("x", "y"):
        x, y = (file.columns[r] * _to_map_unit(file.units[r], xy_unit) for r in ("x", "y"))
        if np.isfinite(head[0]) and np.nanmax(np.hypot(x, y), initial=0) < np.hypot(*head) / 10:
            x, y = head[0] + x, head[1] + y  # offsets from the wellhead
    else:
        x, y = (
            start + per_metre * file.columns.get(role, np.zeros(md.size))
            for start, role in zip(head, ("dx", "dy"), strict=True)
        )
    is_located = file.has("x", "y") or file.has("dx", "dy")
    if file.has("md", "inc", "azi") and not (is_located and np.isfinite(tvdss).any()):
        start = (x[0], y[0]) if is_located else head
        md, offsets = _from_angles(file)
        x, y = (start[k] + per_metre * offsets[:, k] for k in (0, 1))
        return WellPath(md, x, y, offsets[:, 2] - datum)
    known = np.isfinite(tvdss) & (np.isfinite(x + y) | np.isnan(x + y).all())
    if not file.has("md"):
        md[known] = _lengths(x[known] / per_metre, y[known] / per_metre, tvdss[known], datum)
    md, rows = np.unique(np.where(known, md, np.nan), return_index=True)
    md, rows = md[np.isfinite(md)], rows[np.isfinite(md)]
    if file.kind == PATH and (np.abs(np.diff(tvdss[rows])) > 1.05 * np.diff(md) + 1).any():
        raise StratalError(
            f"In {file.subject}, vertical depth changes faster than measured depth; check its "
            f"columns and units."
        )
    return WellPath(md, x[rows], y[rows], tvdss[rows]) if rows.size else None


def _from_angles(file: Contents) -> tuple[Doubles, Doubles]:
    md, inclination, azimuth = (file.columns[role] for role in ("md", "inc", "azi"))
    azimuth = np.where(inclination == 0, np.nan_to_num(azimuth), azimuth)
    md, rows = np.unique(
        np.where(np.isfinite(inclination + azimuth), md, np.nan), return_index=True
    )
    md, rows = md[np.isfinite(md)], rows[np.isfinite(md)]
    if not (md > 0).any() or not 0 <= inclination[rows].min() <= inclination[rows].max() <= 180:
        raise StratalError(
            f"{file.subject} needs stations below the datum, with inclinations of 0 to 180 "
            f"degrees; check its columns."
        )
    return minimum_curvature(md, inclination[rows], azimuth[rows])


def _lengths(x: Doubles, y: Doubles, tvdss: Doubles, datum: float) -> Doubles:
    """Measured depths along points in metres, below a vertical stretch from the datum."""
    steps = np.linalg.norm(np.diff(np.nan_to_num([x, y, tvdss])), axis=0)
    return np.asarray(tvdss[:1] + datum + np.r_[0, steps.cumsum()][: tvdss.size])
