"""Paths, checkshots, tops and wellheads from a table of text."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...survey import Indices, StratalError
from ..text import Table, parse_table
from ..text.headings import unit_of
from ..text.numbers import NULL_VALUES, is_null, is_number
from ..text.vertical import DEPTH, TIME
from .columns import TEXT_ROLES, guessed_roles, headed_roles, parse_roles, role_of
from .contents import CHECKSHOTS, HEAD, PATH, TOPS, Contents, Header, Length
from .questions import Enquiry

MAX_ROWS = 500_000
DEPTHS, TIMES = ("md", "tvdss", "tvd", "depth"), ("twt", "owt", "time")

_REMARK = re.compile(r'^[ \t]*"?[#!]+"?')
_ABSENT = re.compile(r"ER|FO|NR|eroded|faulted out|not reached|absent", re.IGNORECASE)
_NULLS = [null for null in NULL_VALUES if null != 9999]
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_WITH_UNIT = re.compile(
    rf"(?:^|(?<=[\t,;|])|(?<=\d )|(?<=  ))({_NUMBER}) ?(m|ft|ms|s)(?=[\t,;|]| *$| +\d)",
    re.MULTILINE,
)
_BARE_TOP = re.compile(rf" *(?:({_NUMBER}) +([^\W\d].*?)|([^\W\d].*?) +({_NUMBER})) *")


def read_well_table(text: str, path: Path, subject: str, enquiry: Enquiry) -> list[Contents]:
    """The rows of each well in a table. `subject` is the file's name in questions."""
    if text.count("\n") > MAX_ROWS:
        raise StratalError(f"{path.name} has more than the {MAX_ROWS:,} rows of a well's table.")
    text, cell_unit = _without_units(text)
    lines = _with_bare_tops_parted(_uncommented(text.split("\n")))
    table = parse_table("\n".join(lines), path.name)
    above = lines[: table.lines[0] - 1]
    table = _with_headings(table, above)
    table.require_even()
    enquiry.warnings += _skipped_row(table, above)
    roles = _roles(table, subject, enquiry)
    table, roles = _unfolded(table, roles)
    if not (kind := _kind(roles, table)):
        raise StratalError(
            f"{path.name} does not seem to hold a well's path, checkshots or tops; head its "
            f"columns, or give them like --columns {path.name}=md,twt."
        )
    remarks = "\n".join(line for line in above if sum(map(bool, map(role_of, _cells(line)))) < 2)
    header = Header.read(remarks)
    header = header._replace(depth_unit=cell_unit or header.depth_unit)
    if "time" in roles and (
        ways := {*re.findall(r"\b(one|two)[- ]way|\b([ot])wt", remarks.lower())}
    ):
        said = {"owt" if "".join(way)[0] == "o" else "twt" for way in ways}
        roles[roles.index("time")] = said.pop() if len(said) == 1 else "time"
    return [
        _contents(path, kind, table.rows(rows), roles, header._replace(well=name or header.well))
        for name, rows in _rows_by_well(table, roles).items()
    ]


def _without_units(text: str) -> tuple[str, str]:
    """Cells like "507.1m" as numbers, if most rows have them; and their unit of length."""
    units = _WITH_UNIT.findall(text)
    if 2 * len(units) < text.strip().count("\n") + 1:
        return text, ""
    lengths = {unit for _, unit in units} & {"m", "ft"}
    return _WITH_UNIT.sub(r"\1", text), lengths.pop() if len(lengths) == 1 else ""


def _skipped_row(table: Table, above: list[str]) -> list[str]:
    """A warning if the line above the data may be a row whose number is spoilt."""
    if not above or _REMARK.match(above[-1]) or table.delimiter == " ":
        return []
    cells = [cell.strip(' "') for cell in above[-1].split(table.delimiter)]
    is_heading = any(role_of(cell) or unit_of(cell) for cell in cells)
    if (
        is_heading
        or len(cells) != table.counts[0]
        or sum(map(bool, cells)) < min(2, len(cells) - 1)
    ):
        return []
    return [f"{table.source}, line {len(above)}, is not a row of numbers, so it was left out."]


def _uncommented(lines: list[str]) -> list[str]:
    """A table that was cut from the comments of another file has a mark on every row."""

    def is_row(line: str) -> bool:
        cells = _cells(line)
        return len(cells) > 1 and all(map(is_number, cells))

    marked = [n for n, line in enumerate(lines) if _REMARK.match(line)]
    rows = {n for n in marked if is_row(_REMARK.sub("", lines[n]))}
    plain = sum(any(map(is_number, _cells(line))) for line in lines if not _REMARK.match(line))
    if len(rows) <= max(2 * plain, 1):
        return lines
    return [_REMARK.sub("", line) if n in rows else line for n, line in enumerate(lines)]


def _with_bare_tops_parted(lines: list[str]) -> list[str]:
    """Put a tab between a depth and a name that has blanks, where only blanks part the two."""
    rows = [line for line in lines if line.strip() and not _REMARK.match(line)]
    matches = [_BARE_TOP.fullmatch(row) for row in rows[1:]]
    if not (matches and all(matches)) or any(
        re.search(r'[\t;|"]|\d\.\d.* \S*\d\.\d', row) for row in rows
    ):
        return lines
    is_depth_first = all(found and found[1] for found in matches)
    if not is_depth_first and len({len(row.split()) for row in rows[1:]}) < 2:
        return lines
    return [
        "\t".join(filter(None, found.groups())) if (found := _BARE_TOP.fullmatch(line)) else line
        for line in lines
    ]


def _cells(line: str) -> list[str]:
    return [cell for cell in re.split(r'[\s;|"]+|,(?!\d+(?:[\s;"]|$))|(?<=\.\d),', line) if cell]


def _with_headings(table: Table, above: list[str]) -> Table:
    """The reader of tables knows the headings of horizons; those of wells are sought here."""
    if sum(map(bool, map(role_of, table.header))) > 1:
        return table
    filled = [k for k in range(table.width) if any(table.texts(k))]
    for line in reversed(above):
        bare = re.sub(r" +(?=[(\[])", "", line.strip('#!%/ \t"'))
        for pattern in (r"\s*[\t,;|]\s*", r"\s{2,}", r"\s+"):
            cells = [cell.strip('"') for cell in re.split(pattern, bare) if cell]
            if len(cells) == len(filled) and sum(map(bool, map(role_of, cells))) > 1:
                named = dict(zip(filled, cells, strict=True))
                return replace(table, header=tuple(named.get(k, "") for k in range(table.width)))
    return table


def _roles(table: Table, subject: str, enquiry: Enquiry) -> list[str]:
    if order := enquiry.given("columns", [subject]):
        return parse_roles(order, table)
    roles = headed_roles(table)
    if _kind(roles, table):
        return roles
    unheaded = [k for k in table.text_columns() if not roles[k]]
    if {*DEPTHS} & {*roles} and unheaded and table.find("inline") is None:
        roles[unheaded[0]] = "top"
    elif table.find("inline", "crossline") is None and sum(map(bool, roles)) < 2:
        roles = guessed_roles(table)
    if _kind(roles, table):
        order = ",".join(role or "-" for k, role in enumerate(roles) if any(table.texts(k)))
        enquiry.infer("columns", subject, order, "no headings say what they are")
    return roles


def _unfolded(table: Table, roles: list[str]) -> tuple[Table, list[str]]:
    """One station to a row, from a table whose headings repeat because it has several."""
    used = [k for k, role in enumerate(roles) if role]
    names = [roles[k] for k in used]
    width = len(set(names))
    if not names or names != names[:width] * (len(names) // width) or len(names) == width:
        return table, roles
    cells, folds = table.cells[:, used].reshape(-1, width), len(names) // width
    header = tuple(table.heading(k) for k in used[:width])
    lines = table.lines.repeat(folds)
    unfolded = replace(table, cells=cells, header=header, lines=lines, counts=0 * lines + width)
    return unfolded.rows((cells != "").any(axis=1)), names[:width]


def _kind(roles: list[str], table: Table) -> str:
    has = set(roles)
    if table.find("inline", "crossline") is not None and not has & {"well", "md"}:
        return ""  # picks on a survey
    if "top" in has and has & {*DEPTHS, *TIMES}:
        # A horizon's file has a name and a depth too, but the name repeats and no well is given.
        names = table.texts(roles.index("top"))
        return TOPS if "well" in has or 2 * len(set(names)) > len(names) else ""
    if has & {*TIMES} and has & {*DEPTHS}:
        return CHECKSHOTS
    is_list = {"well", "x", "y"} <= has and not {"md", "tvdss"} <= has
    if is_list and len({*table.texts(roles.index("well"))}) == len(table):
        return HEAD
    if "md" in has:
        return PATH if {"inc", "azi"} <= has or has & {"tvd", "tvdss"} else ""
    vertical = [roles.index(role) for role in ("tvdss", "tvd") if role in has]
    if not vertical or not ({"x", "y"} <= has or {"dx", "dy"} <= has):
        return ""
    # A horizon has X, Y and Z too, but its Z does not run one way for most of its rows.
    steps = np.nan_to_num(np.diff(table.numbers(vertical[0])))
    return PATH if abs(steps.sum()) > 0.7 * np.abs(steps).sum() else ""


def _rows_by_well(table: Table, roles: list[str]) -> dict[str, Indices]:
    """A blank name repeats the one above, as in a spreadsheet with merged cells."""
    if "well" not in roles:
        return {"": np.arange(len(table))}
    rows: dict[str, list[int]] = {}
    name = ""
    for row, cell in enumerate(table.texts(roles.index("well"))):
        rows.setdefault(name := _name(cell) or name, []).append(row)
    return {name: np.array(numbers) for name, numbers in rows.items()}


def _contents(path: Path, kind: str, table: Table, roles: list[str], header: Header) -> Contents:
    contents = Contents(path, kind, header)
    for k, role in enumerate(roles):
        if not role or role in TEXT_ROLES or role in contents.columns:
            continue
        values = table.numbers(k)
        contents.columns[role] = np.where(np.isin(values, _NULLS), np.nan, values)
        said = table.preamble.vertical(TIME if role in TIMES else DEPTH).unit
        said = said or header.depth_unit * (role in DEPTHS)
        contents.units[role] = unit_of(table.heading(k)) or said * (role in DEPTHS + TIMES)
    if kind == TOPS:
        names = table.texts(roles.index("top"))
        contents.tops = ["" if is_null(name) else _name(name) for name in names]
        remarks = table.texts(roles.index("quality")) if "quality" in roles else [""] * len(names)
        contents.is_present = [not _ABSENT.fullmatch(remark) for remark in remarks]
    if kind == HEAD or contents.has("datum"):
        x, y = (_first(contents, role) if kind == HEAD else None for role in ("x", "y"))
        datum = _first(contents, "datum") or (_first(contents, "tvdss") if kind == HEAD else None)
        contents.header = header._replace(datum=datum, x=x or header.x, y=y or header.y)
    return contents


def _first(contents: Contents, role: str) -> Length | None:
    value = float(contents.column(role)[0])
    return Length(value, contents.units[role]) if np.isfinite(value) else None


def _name(cell: str) -> str:
    """With single blanks, and without the apostrophe that keeps a spreadsheet from running it."""
    return re.sub(r"^'(?=[=+@-])", "", " ".join(cell.split()))
