"""What a file says of its Z, and bringing Z into a survey's unit. Time is never taken for depth."""

from typing import NamedTuple

import numpy as np

from ...survey import Axis, Doubles, StratalError

TIME, DEPTH = "time", "depth"
METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048}
DOMAIN_OF = {"ms": TIME, "s": TIME, **dict.fromkeys(METRES, DEPTH)}


class Vertical(NamedTuple):
    """`domain` is `TIME`, `DEPTH` or empty; `unit` is in `DOMAIN_OF`, "samples" or empty.

    `label` is the heading or the words that say so. What `is_ambiguous` may not be meant of Z: a
    title, a unit that may be that of X and Y, or a mark that programs write whatever the data.
    """

    domain: str = ""
    unit: str = ""
    label: str = ""
    is_one_way: bool = False
    is_ambiguous: bool = False


UNSTATED = Vertical()


def in_domain(stated: Vertical, axis: Axis, source: str, notes: list[str]) -> Vertical:
    """What holds of Z on an axis. Depths for a survey in time are refused, as is the reverse."""
    ours = DOMAIN_OF.get(axis.unit, stated.domain)
    if stated.domain in ("", ours):
        return stated
    clash = (
        f"Z in {source} is in {stated.domain} ({stated.label[:60]!r}), but the survey is in {ours}"
    )
    if not stated.is_ambiguous:
        raise StratalError(
            f"{clash}; export it in {ours}, or set the survey's vertical unit if that is wrong."
        )
    if not stated.unit:
        notes.append(f"{clash}; those words may mean something else, so Z was read as {axis.unit}.")
    return UNSTATED


def in_survey_unit(
    z: Doubles, axis: Axis, stated: Vertical, source: str, notes: list[str]
) -> Doubles:
    """Z in the unit of `axis`, positive down. Seconds and the sign are inferred from its range."""
    if (unit := stated.unit) == "samples":
        notes.append(f"Z in {source} was read as sample numbers, counted from 0.")
        return axis.value(z)
    known = z[np.isfinite(z)]
    scale = 1.0
    if axis.unit == "ms":
        # Nobody picks a whole horizon in the first hundredth of the record.
        tiny = np.percentile(np.abs(known), 90) < 0.01 * abs(axis.last) and known.any()
        like_seconds = tiny and np.median(np.abs(known)) < 30
        if unit == "s" or (like_seconds and not unit):
            scale = 1000.0
            notes.append(f"Z in {source} was read as seconds.")
        elif like_seconds:
            notes.append(
                f"Z in {source} looks like seconds, but was read as the ms that it states."
            )
        if stated.is_one_way:
            scale *= 2
            notes.append(f"Z in {source} is one-way time, so it was doubled.")
    elif unit in METRES and axis.unit in METRES and unit != axis.unit:
        scale = METRES[unit] / METRES[axis.unit]
        sizes = np.abs(known)
        if stated.is_ambiguous and axis.covers(scale * sizes).sum() < axis.covers(sizes).sum():
            scale = 1.0
        else:
            notes.append(f"Z in {source} was converted from {unit} to {axis.unit}.")
    if (
        np.median(known) < 0
        and axis.covers(-scale * known).sum() > axis.covers(scale * known).sum()
    ):
        scale = -scale
        notes.append(f"Z in {source} is negative downwards, so its sign was changed.")
    return z * scale
