"""Settling the units of one well's files, and bringing them to metres and two-way ms."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ...survey import Doubles
from ...wells.logs import DENSITY, SONIC, Log, kind_of, standard_unit, velocity_log
from ..text.vertical import METRES
from .contents import HEAD, LOGS, PATH, TOPS, Contents
from .questions import Enquiry
from .tables import DEPTHS, TIMES

_AVERAGE_VELOCITIES = 1400.0, 6000.0  # m/s, from the datum to a checkshot
_SONIC_AGREEMENT = 1.25  # the ratio within which checkshots follow the integrated sonic
_LONGEST_IN_SECONDS = 20


def settle_units(well: str, files: Sequence[Contents], enquiry: Enquiry) -> None:
    """Turn each file's depths into metres, and its times into a column "twt" in ms.

    Logs come first, since their depth unit and their sonic are the evidence for the other files.
    """
    stated = {each: _stated_unit(each) for each in files}
    usual = next(filter(None, stated.values()), "")
    logs: list[Log] = []
    for each in sorted(
        files, key=lambda each: (each.kind != LOGS, each.kind == TOPS, _time_role(each) == "")
    ):
        unit = enquiry.given("depth-unit", [each.subject, well], stated[each])
        if _time_role(each):
            unit = _settle_times(each, well, unit, usual, logs, enquiry)
        elif not unit and each.kind != HEAD:
            unit = _depth_unit(each, usual, logs, enquiry)
        usual = usual or unit
        _to_metres(each, unit or usual or "m", overrules=unit != stated[each])
        each.logs = [_with_unit(log, each.subject, well, enquiry) for log in each.logs]
        logs += each.logs


def _stated_unit(file: Contents) -> str:
    units = (file.units.get(role, "") for role in DEPTHS)
    return next((unit for unit in units if unit in METRES), "")


def _time_role(file: Contents) -> str:
    return next((role for role in TIMES if np.isfinite(file.column(role)).any()), "")


def _to_metres(file: Contents, unit: str, *, overrules: bool) -> None:
    for role in filter(file.has, (*DEPTHS, "dx", "dy")):
        stated = file.units[role] if file.units[role] in METRES and not overrules else unit
        file.columns[role] = file.columns[role] * METRES[stated]
    file.logs = [replace(log, md=log.md * METRES[unit]) for log in file.logs]
    if (datum := file.header.datum) and not datum.unit:
        file.header = file.header._replace(datum=datum._replace(unit=unit))


def _depth_unit(file: Contents, usual: str, logs: Sequence[Log], enquiry: Enquiry) -> str:
    """That of the well's other files, unless only the other unit takes a path to the logs' end."""
    if file.kind == PATH and logs and file.has("md"):
        ratio = np.nanmax(file.columns["md"]) / max(log.md[-1] for log in logs)
        fits = [unit for unit in ("m", "ft") if 0.9 < ratio * METRES[unit] < 1.3]
        if fits and fits[0] != usual:
            return enquiry.infer("depth-unit", file.subject, fits[0], "it then ends with the logs")
    reason = "the well's other files use it" if usual else "nothing suggests feet"
    return enquiry.infer("depth-unit", file.subject, usual or "m", reason)


def _settle_times(
    file: Contents, well: str, unit: str, usual: str, logs: Sequence[Log], enquiry: Enquiry
) -> str:
    """Make the column "twt", and give the depth unit, which the velocities help to tell."""
    role, subjects = _time_role(file), [file.subject, well]
    times = file.columns[role]
    times = -times if np.nanmedian(times) < 0 else times
    stated = file.units[role] if file.units[role] in ("s", "ms") else ""
    if not (time_unit := enquiry.given("time-unit", subjects, stated)):
        time_unit = "s" if np.nanmax(times) < _LONGEST_IN_SECONDS else "ms"
        enquiry.infer("time-unit", file.subject, time_unit, "the numbers are of that size")
    times = times * (1000 if time_unit == "s" else 1)
    way = enquiry.given("time-kind", subjects, {"twt": "two-way", "owt": "one-way"}.get(role, ""))
    if not (unit and way):
        unit, way = _by_velocity(file, times, unit, way, usual, velocity_log(logs), enquiry)
    file.columns["twt"] = times * (2 if way == "one-way" else 1)
    return unit


def _by_velocity(
    file: Contents,
    times: Doubles,
    unit: str,
    way: str,
    usual: str,
    sonic: Log | None,
    enquiry: Enquiry,
) -> tuple[str, str]:
    """The depth unit and the kind of time that give the velocities of the sonic, or of any rock."""
    depths = next(
        (np.abs(file.columns[r]) for r in ("tvdss", "tvd", "md", "depth") if file.has(r)),
        times * np.nan,
    )
    along = next((file.columns[role] for role in ("md", "depth") if file.has(role)), depths)
    readings = list(
        product([unit] if unit else ["m", "ft"], [way] if way else ["two-way", "one-way"])
    )
    scaled = {(u, w): (METRES[u], times * (2 if w == "one-way" else 1)) for u, w in readings}
    fits = [
        r for r, (m, twt) in scaled.items() if sonic and _follows(sonic, m * along, m * depths, twt)
    ]
    reason = "that agrees with the sonic" if fits else "that gives the velocities of rocks"
    fits = fits or [r for r, (m, twt) in scaled.items() if _is_plausible(m * depths, twt)]
    if not fits:  # they are warned of once they are checkshots
        fits, reason = [(unit or usual or "m", way or "two-way")], "that is usual"
    fits = [reading for reading in fits if reading[0] == usual] or fits
    for k, (question, known) in enumerate((("depth-unit", unit), ("time-kind", way))):
        if not known:
            is_open = len({reading[k] for reading in fits}) > 1 and file.kind != TOPS
            why = "either gives the velocities of rocks" if is_open else reason
            enquiry.infer(question, file.subject, fits[0][k], why, is_open=is_open)
    return fits[0]


def _is_plausible(depths: Doubles, twt: Doubles) -> bool:
    known = np.flatnonzero(np.isfinite(depths) & np.isfinite(twt))
    if not known.size:
        return False
    first = known[np.argmin(twt[known])]
    start = depths[first] if twt[first] == 0 else 0
    deep = known[twt[known] > 0.1 * twt[known].max()]
    average = 2000 * (depths[deep] - start) / twt[deep]
    low, high = np.percentile(average, [10, 90]) if deep.size else (0, 0)
    return bool(_AVERAGE_VELOCITIES[0] <= low and high <= _AVERAGE_VELOCITIES[1])


def _follows(sonic: Log, md: Doubles, depths: Doubles, twt: Doubles) -> bool:
    """Whether checkshots have about the sonic's velocity over the depths that they share."""
    logged = np.isfinite(sonic.values)
    shared = (md >= sonic.md[logged][0]) & (md <= sonic.md[logged][-1]) & np.isfinite(twt + depths)
    if shared.sum() < 2 or not np.ptp(twt[shared]):
        return False
    logged &= (sonic.md >= md[shared].min()) & (sonic.md <= md[shared].max())
    velocity = 2000 * np.ptp(depths[shared]) / np.ptp(twt[shared])
    ratio = velocity * np.mean(1 / sonic.values[logged]) if logged.any() else 0
    return bool(1 / _SONIC_AGREEMENT < ratio < _SONIC_AGREEMENT)


def _with_unit(log: Log, file: str, well: str, enquiry: Enquiry) -> Log:
    """A sonic or density log with a unit that is known. Other logs are left as they are."""
    if (kind := kind_of(log.name)) not in (SONIC, DENSITY):
        return log
    question, stated = f"{kind}-unit", standard_unit(log.unit)
    units = ("us/ft", "us/m") if kind == SONIC else ("g/cm3", "kg/m3")
    low, middle, high = np.nanpercentile(log.values, [5, 50, 95])
    # Rocks have 40 to 200 µs/ft, which is 130 to 660 µs/m.
    likely = units[int(middle > 100 if kind == DENSITY else high > 215 and low > 125)]
    is_open = kind == SONIC and low > 130 and high <= 215
    if unit := enquiry.given(question, [file, well], stated if stated in units else ""):
        if unit != likely and not is_open:
            enquiry.warnings.append(
                f"{log.name} in {file} was read as {unit}, though its values of about "
                f"{middle:.4g} suit {likely}; if so, give --{question} {file}={likely}."
            )
        return log if unit == stated else replace(log, unit=unit)
    reason = f"its values are about {middle:.4g}" + ", which either may be" * bool(is_open)
    return replace(log, unit=enquiry.infer(question, file, likely, reason, is_open=bool(is_open)))
