"""What the columns of a well's table hold: by their headings, or else by their numbers."""

import re

import numpy as np

from ...survey import Doubles, StratalError
from ..text import Table
from ..text.headings import key_of

_DATUM = "(r?kb|rt|df|bkb|brt)?"
# Each role, and the headings that have it, without case, punctuation or unit.
ROLES = {
    "well": r"(common)?well(bore)?(name|id|identifier)?|uwi|borehole(name)?",
    "top": r"(well)?(surface|horizon|marker|formation|fm|pick|top|zone|strat\w*)s?(top)?(name)?",
    "md": rf"(top)?(md|measureddepth|measdepth|depthmd|ahd|alongholedepth|mdepth)(top)?{_DATUM}m?",
    "tvdss": r"tvd(ss|msl|srd|sd|subsea)m?|sstvd|(depth)?subsea(depth)?|z|depthss|elev(ation)?",
    "tvd": rf"(tvd|trueverticaldepth|verticaldepth){_DATUM}m?",
    "depth": r"(top)?depth?s?(top)?",
    "x": r"(surface|utm|map)?(x|easting)|xutm|utme",
    "y": r"(surface|utm|map)?(y|northing)|yutm|utmn",
    "dx": r"dx|ew|eastwest|east|(x|e|ew|east)offset|offset(x|east)",
    "dy": r"dy|ns|northsouth|north|(y|n|ns|north)offset|offset(y|north)",
    "inc": r"(inc|dev|drift|holeangle|angle)[a-z]*",
    "azi": r"(grid|true|hole|h)?az[a-z]*|direction|bearing",
    "twt": r"twtt?(picked|auto|time)?|(two|2)way(travel)?(time)?|timetwt",
    "owt": r"owtt?(picked|time)?|(one|1)way(travel)?(time)?|timeowt",
    "time": r"(travel|vertical|corrected)?times?|t",
    "datum": r"(e?kb|rkb|rt|df|kellybushing|(well)?datum)(elev(ation)?|value)?",
    "quality": r"qlf|qual(ity|ifier)?",
    "name": r"name",
}
TEXT_ROLES = ("well", "top", "quality", "name")


def role_of(heading: str) -> str:
    """The key of `ROLES` that a heading has; else empty. "Depth (MD)" is a measured depth."""
    key = key_of(heading.lstrip("#!% "))
    role = next((role for role, words in ROLES.items() if re.fullmatch(words, key)), "")
    if role in ("depth", "time", "tvd"):
        asides = map(role_of, re.findall(r"[a-z-]{2,}", heading.casefold().partition("(")[2]))
        return next((each for each in asides if each in ("md", "tvdss", "twt", "owt")), role)
    return role


def headed_roles(table: Table) -> list[str]:
    """The role of each column by its heading. A role that does not suit the cells is dropped."""
    roles = [role_of(table.heading(k)) for k in range(table.width)]
    for k, role in enumerate(roles):
        if role == "top" and table.is_numeric(k) and not {"md", "depth", "tvd", "tvdss"} & {*roles}:
            roles[k] = "depth"  # "Formation, Top"
        elif role and role not in TEXT_ROLES and not table.has_values(k):
            roles[k] = ""
    grid = [k for k, role in enumerate(roles) if role == "azi" and _is_grid(table.heading(k))]
    roles = [
        "" if role == "azi" and grid and k not in grid else role for k, role in enumerate(roles)
    ]
    renamed = {"name": "top" if {"md", "depth", "tvd", "tvdss"} & {*roles} else "well"}
    offsets = [table.numbers(k) for k, role in enumerate(roles) if role in ("dx", "dy")]
    if offsets and min(np.nanmin(np.abs(each)) for each in offsets) > 20_000:
        renamed |= {"dx": "x", "dy": "y"}  # "East" and "North" may be either
    if "md" not in roles and {"tvd", "tvdss", "inc"} & {*roles}:
        renamed["depth"] = "md"
    return [renamed.get(role, role) if renamed.get(role) not in roles else "" for role in roles]


def parse_roles(order: str, table: Table) -> list[str]:
    """From a user's list such as "md,-,twt", which passes over columns that are empty."""
    given = [word.strip().casefold() for word in order.split(",")]
    filled = [k for k in range(table.width) if any(table.texts(k))]
    if len(given) > len(filled) or any(word not in (*ROLES, "-") for word in given):
        raise StratalError(
            f"{table.source} has {len(filled)} columns, which cannot be {order!r}; list them from "
            f"{', '.join(list(ROLES)[:-1])}, with - for one to pass over."
        )
    chosen = dict(zip(filled, given, strict=False))
    return [chosen.get(k, "").strip("-") for k in range(table.width)]


def guessed_roles(table: Table) -> list[str]:
    """The roles in a table with no headings, by the layouts that are usual; else all empty."""
    words = table.text_columns()
    numeric = [k for k in range(table.width) if table.has_values(k)]
    roles = dict(zip(numeric, _numeric_roles([table.numbers(k) for k in numeric]), strict=False))
    # A well's name repeats down the rows more than a marker's does.
    changes = {k: sum(np.asarray(table.cells[1:, k] != table.cells[:-1, k])) for k in words[:2]}
    if len(changes) == 2 and len(table) < 2:
        return [""] * table.width  # a sentence with a number in it
    if len(changes) == 2:
        roles |= zip(sorted(changes, key=changes.__getitem__), ("well", "top"), strict=True)
    elif words:
        repeats = 2 * changes[words[0]] < len(table) - 1
        roles[words[0]] = "well" if repeats and len(numeric) > 1 else "top"
    return [roles.get(k, "") for k in range(table.width)]


def _numeric_roles(columns: list[Doubles]) -> list[str]:
    if len(columns) < 2:
        return ["depth"]
    mapped = [k for k, c in enumerate(columns) if np.nanmin(np.abs(c)) > max(20_000, 3 * _span(c))]
    if len(mapped) == 2 and len(columns) in (3, 4):
        others = [k for k in range(len(columns)) if k not in mapped]
        # Measured depth is positive, and gains at least as much as the vertical depth.
        others.sort(
            key=lambda k: (np.nanmax(columns[k]) > 0) * _span(columns[k]) + np.nanmax(columns[k])
        )
        roles = dict(zip([*mapped, *others], ("x", "y", "tvdss", "md"), strict=False))
        return [roles[k] for k in range(len(columns))]
    if 2 * np.unique(columns[0]).size <= columns[0].size:
        return []  # depths do not repeat as a horizon's line numbers do
    largest = [float(np.nanmax(np.abs(column))) for column in columns]
    if len(columns) == 2 and _move_together(*columns):
        return ["time", "depth"] if largest[0] < 20 < largest[1] else ["depth", "time"]
    if len(columns) == 3 and largest[0] > 20 and largest[1] <= 180 and largest[2] <= 360:
        return ["md", "inc", "azi"]
    if len(columns) == 3 and all(_move_together(columns[0], other) for other in columns[1:]):
        return ["md", "tvdss", "time"]
    return []


def _span(values: Doubles) -> float:
    return float(np.nanmax(values) - np.nanmin(values))


def _move_together(first: Doubles, second: Doubles) -> bool:
    rises = np.diff(np.abs(second[np.argsort(np.abs(first))]))
    return bool(rises.size and np.mean(rises >= 0) >= 0.75)


def _is_grid(heading: str) -> bool:
    return re.search(r"grid|gn$", key_of(heading)) is not None
