"""One well from all its files."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...survey import Doubles, StratalError
from ...survey.wording import counted
from ...wells.logs import Log, velocity_log
from ...wells.path import WellPath
from ...wells.time_depth import TimeDepth, consistent_levels
from ...wells.well import Top, Well
from .contents import CHECKSHOTS, LOGS, PATH, TOPS, Contents
from .paths import find_datum, find_path, make_downward
from .questions import Enquiry
from .units import settle_units

_POSSIBLE = 1000.0, 8000.0  # m/s, between checkshots that are far enough apart to tell
_DEEPEST = 20_000.0  # metres


def assemble(
    name: str, files: Sequence[Contents], xy_unit: str, seismic_datum: float, enquiry: Enquiry
) -> Well:
    """The well that `files` describe. They are changed in place, to metres and two-way ms."""
    settle_units(name, files, enquiry)
    for each in files:
        make_downward(each)
        _require_possible_depths(each)
    for each in files:
        if each.has("depth"):
            each.columns.setdefault(_depth_kind(each, name, enquiry), each.columns["depth"])
            del each.columns["depth"]
    datum = find_datum(name, files, enquiry)
    if np.isnan(datum):
        datum = _assumed_datum(name, files, enquiry)
    path = find_path(name, files, datum, xy_unit, enquiry)
    checkshots = _checkshots(name, files, path, datum, seismic_datum, enquiry.warnings)
    logs = _logs(name, files, enquiry.warnings)
    if not checkshots and velocity_log(logs):
        enquiry.warnings.append(
            f"{name} has no checkshots, so its times come from the sonic alone and may be far out."
        )
    tops = _tops(name, files, path, datum, checkshots, enquiry.warnings)
    sources = tuple(dict.fromkeys(each.path for each in files))
    return Well(name, path, checkshots, logs, tops, files=sources)


def _require_possible_depths(file: Contents) -> None:
    for role in filter(file.has, ("md", "tvd", "tvdss", "depth")):
        if (deepest := np.nanmax(np.abs(file.columns[role]), initial=0)) > _DEEPEST:
            raise StratalError(
                f"{file.subject} has a depth of {deepest:,.0f} m, which no well reaches; check "
                f"its columns and units."
            )


def _depth_kind(file: Contents, well: str, enquiry: Enquiry) -> str:
    """What a column that is only called depth holds."""
    if kind := enquiry.given("depth-kind", [file.subject, well]):
        return kind
    at_zero = file.columns["depth"][file.column("twt") == 0]
    if file.kind == CHECKSHOTS and (at_zero == 0).any():
        return enquiry.infer("depth-kind", file.subject, "tvdss", "it is zero where time is")
    reason = "time is zero below the top of the hole" if at_zero.size else "that is usual"
    return enquiry.infer("depth-kind", file.subject, "md", reason)


def _assumed_datum(well: str, files: Sequence[Contents], enquiry: Enquiry) -> float:
    """Sea level. The user must say if depths along the hole have to meet depths below sea level."""
    if all(each.kind == TOPS for each in files) and not any(
        np.isfinite(each.column(role)).any() for each in files for role in ("tvdss", "tvd", "twt")
    ):
        return np.nan
    below_sea = any(each.has("tvdss") and each.kind in (CHECKSHOTS, PATH) for each in files)
    is_open = below_sea and any(each.has("md") or each.has("tvd") for each in files)
    reason = "its files measure depth both from it and from sea level"
    enquiry.infer(
        "datum",
        well,
        "0",
        reason if is_open else "no file states its height above sea level",
        is_open=is_open,
    )
    return 0.0


def _tvdss(file: Contents, path: WellPath, datum: float) -> Doubles:
    """Each row's depth below sea level. Measured depth goes first, since the logs share it."""
    depth = path.at(file.column("md"))[2]
    for other in (file.column("tvdss"), file.column("tvd") - datum):
        depth = np.where(np.isnan(depth), other, depth)
    return depth


def _checkshots(
    well: str,
    files: Sequence[Contents],
    path: WellPath,
    datum: float,
    seismic_datum: float,
    warnings: list[str],
) -> TimeDepth | None:
    """From the longest table of checkshots, or else from the times of the tops."""
    timed = [each for each in files if np.isfinite(each.column("twt")).any()]
    if not timed:
        return None
    file = max(timed, key=lambda each: (each.kind == CHECKSHOTS, len(each.columns["twt"])))
    if sum(each.kind == CHECKSHOTS for each in timed) > 1:
        warnings.append(f"{well} has several sets of checkshots; {file.subject} was used.")
    z, t, dropped = consistent_levels(_tvdss(file, path, datum), file.columns["twt"])
    if dropped.size:
        warnings.append(
            f"Time does not rise with depth at {counted(dropped.size, 'level')} of {well} in "
            f"{file.subject}, first at {dropped[0]:.1f} m below sea level; they were left out."
        )
    if z.size and t[0] > 0 and _POSSIBLE[0] < 2000 * (z[0] + seismic_datum) / t[0] < _POSSIBLE[1]:
        z, t = np.r_[-seismic_datum, z], np.r_[0, t]
    if z.size < 2:
        return None
    velocity = 2000 * np.diff(z) / np.diff(t)
    odd = (np.diff(z) > 30) & ((velocity < _POSSIBLE[0]) | (velocity > _POSSIBLE[1]))
    if odd.any():
        warnings.append(
            f"{file.subject} gives {well} a velocity of {velocity[odd][0]:,.0f} m/s below "
            f"{z[:-1][odd][0]:.0f} m; check its units, and whether its times are one-way."
        )
    return TimeDepth(z, t)


def _logs(well: str, files: Sequence[Contents], warnings: list[str]) -> tuple[Log, ...]:
    """Runs of one curve in several files are spliced."""
    logs: dict[tuple[str, str], Log] = {}
    for log in (log for each in files if each.kind == LOGS for log in each.logs):
        key = log.name.casefold(), log.unit.casefold()
        logs[key] = _spliced(logs[key], log) if key in logs else log
    gaps = {log.name: sum(base - top for top, base in log.gaps()) for log in logs.values()}
    if listed := [f"{name} ({length:.3g} m)" for name, length in gaps.items() if length]:
        warnings.append(f"{well} has gaps of null values in {', '.join(listed)}.")
    return tuple(logs.values())


def _spliced(first: Log, second: Log) -> Log:
    """The first, continued by the second above and below it, with a null across any long gap."""
    beyond = (second.md < first.md[0]) | (second.md > first.md[-1])
    md, values = np.r_[first.md, second.md[beyond]], np.r_[first.values, second.values[beyond]]
    order = np.argsort(md)
    return replace(first, md=md[order], values=values[order]).trimmed()


def _tops(
    well: str,
    files: Sequence[Contents],
    path: WellPath,
    datum: float,
    checkshots: TimeDepth | None,
    warnings: list[str],
) -> tuple[Top, ...]:
    tops: list[Top] = []
    for file in (each for each in files if each.kind == TOPS):
        depth = _tvdss(file, path, datum)
        if checkshots:
            depth = np.where(np.isnan(depth), checkshots.depth(file.column("twt")), depth)
        md = np.where(np.isnan(file.column("md")), path.md_at(depth), file.column("md"))
        is_timed = all(each.kind != CHECKSHOTS for each in files)
        twt = [t if is_timed and np.isfinite(t) else None for t in file.column("twt").tolist()]
        rows = list(map(Top, file.tops, md.tolist(), file.is_present, twt))
        usable = [top for top in rows if top.name and np.isfinite(top.md)]
        earlier = {(top.name, round(top.md, 1)) for top in tops}
        tops += [top for top in usable if (top.name, round(top.md, 1)) not in earlier]
        if lacking := len(rows) - len(usable):
            warnings.append(
                f"Left out of {file.subject}: {counted(lacking, 'top')} of {well} with no name or "
                f"no depth."
            )
    if absent := list(dict.fromkeys(top.name for top in tops if not top.is_present)):
        warnings.append(
            f"{well} has tops that are marked as eroded, faulted out or not reached "
            f"({', '.join(absent)}); they are listed, but steer and correct no horizon."
        )
    return tuple(sorted(tops, key=lambda top: top.md))
