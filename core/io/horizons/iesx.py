"""IESX card images of horizons and faults: fixed columns between a PROFILE line and EOD."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...horizons.horizon import Horizon
from ...survey import StratalError
from ..text import Table
from ..text.headings import vertical_of
from ..text.numbers import is_number
from ..text.preamble import Preamble
from ..text.rows import NumberColumn, format_rows
from ..text.table import Cells
from ..text.vertical import TIME, Vertical
from .names import header_name
from .points import Points
from .table_picks import holds_sticks

_PROFILE = re.compile(r"\s*PROFILE\s+(.*?)\s*(?:TYPE\s+(\d)(.*))?", re.IGNORECASE)
_FAULT = "2"  # the TYPE of its profile
_CHUNK = 20_000

Card = Callable[[str, str], tuple[str, ...]]  # cells, from a line and its profile's details


def iesx_bytes(horizon: Horizon) -> Iterator[bytes]:
    """An IESX file, with X and Y zero if the survey has none."""
    inline, crossline, x, y, z = Points.of(horizon)
    if ((crossline > 99_999) | (crossline < -9999) | (np.abs(inline) > 999_999)).any():
        raise StratalError("These line numbers are too long for IESX; choose another format.")
    geometry, name = horizon.geometry, header_name(horizon.name, 16)
    units = f"{geometry.xy_unit or 'm'} {geometry.z.unit}"
    yield f"PROFILE {name:<17}{'TYPE 1  4':<55}{'3d_ci7m.ifdf':<17}{units}\n".encode()
    yield b"SNAPPING PARAMETERS 5     0 1\n"
    yield from format_rows(
        *(NumberColumn(np.nan_to_num(values), geometry.xy_decimals + 1, 16) for values in (x, y)),
        "  0 14",
        NumberColumn(z, 2, 9),
        *[NumberColumn(crossline, 2, 10)] * 2,
        NumberColumn(crossline, 0, 5),
        " 3.4028235E+38 I",  # no amplitude
        NumberColumn(inline, 0, 7),
        " XX\n",
    )
    yield b"EOD\n"


def parse_iesx(text: str, source: str) -> Table:
    """The 3-D and 2-D points of every horizon in an IESX file."""
    header = "Horizon", "X", "Y", "Z", "Crossline", "Inline", "Line name"
    if (table := _profiles(text, source, header, _point, are_faults=False)) is None:
        raise holds_sticks(source)
    kept = [k for k in range(len(header)) if k < 5 or (table.cells[:, k] != "").any()]
    names = tuple(header[k] for k in kept)
    return replace(
        table, header=names, cells=table.cells[:, kept], counts=np.full(len(table), len(kept))
    )


def parse_iesx_faults(text: str, source: str) -> Table:
    """The nodes of every fault in an IESX file."""
    header = "Fault", "X", "Y", "Z", "Stick"
    if (table := _profiles(text, source, header, _node, are_faults=True)) is None:
        raise StratalError(f"{source} does not hold fault sticks; import it as a horizon.")
    return table


def _profiles(
    text: str, source: str, header: tuple[str, ...], parse: Card, *, are_faults: bool
) -> Table | None:
    """The rows of the profiles of one kind; None if there are only those of the other."""
    name, details, is_wanted, has_others = "", "", not are_faults, False
    cells: list[str] = []
    blocks, lines, units = [], [], set()
    for number, line in enumerate(text.split("\n"), 1):
        # OpendTect starts a point's line with the EOD of the point before.
        card = line[3:] if line[:3].upper() == "EOD" else line
        if profile := card[:1] != " " and _PROFILE.fullmatch(card[:200].rstrip()):
            name, details = profile[1], (profile[3] or "").lower()
            is_wanted = (profile[2] == _FAULT) == are_faults
            has_others |= not is_wanted
            units |= {_vertical(details)} if is_wanted else set()
        elif not is_wanted or _is_extra(card):
            continue
        elif point := parse(card, details):
            cells += name, *point
            lines.append(number)
        elif lines:
            raise StratalError(
                f"{source}, line {number}: it is not an IESX point; correct or delete the line."
            )
        if len(cells) > _CHUNK:
            blocks.append(_trimmed(cells))
            cells = []
    if not lines and has_others:
        return None
    if not lines:
        raise StratalError(f"{source} has no IESX points; export it as 3d_ci7m or 2d_ci7m.")
    if len(units) > 1:
        raise StratalError(f"The profiles in {source} differ in their unit of Z; export one kind.")
    table = np.concatenate([*blocks, _trimmed(cells)]).reshape(-1, len(header))
    counts = np.full(len(lines), len(header))
    return Table(source, header, "\t", table, counts, np.array(lines), Preamble(tuple(units)))


def _vertical(details: str) -> Vertical:
    """A profile's line ends with the unit of X and Y, and then that of Z."""
    units = details.rpartition("ifdf")[2].split()[-2:]
    if units[-1:] == ["ms"]:  # it is written whatever the domain, and may stand over seconds
        return Vertical(TIME, label="ms", is_ambiguous=True)
    return vertical_of(units[1]) if len(units) == 2 else Vertical()


def _trimmed(cells: list[str]) -> Cells:
    return np.array(list(map(str.strip, cells)), np.dtypes.StringDType())


def _point(card: str, details: str) -> tuple[str, ...]:
    """X, Y, Z, crossline or CDP, inline, and 2-D line; nothing if the card is not a point."""
    if card[86:88] in (" I", " i") and len(card) >= 95 and card[94] != " ":
        return card[:16], card[16:32], card[38:47], card[67:72], card[88:95], ""
    if card[86:89] == " 2 " and card[46] != " ":
        return card[:16], card[16:32], card[38:47], card[57:67], "", _line_name(card[89:])
    words = card.split()  # the columns have been respaced
    for at in (8, 9):  # the amplitude may be blank
        if len(words) > at + 1 and words[at] in ("I", "i"):
            return words[0], words[1], words[4], words[7], words[at + 1], ""
    if "2d" in details and len(words) > 7 and all(map(is_number, words[:7])):
        start = next((n for n in range(7, len(words)) if not is_number(words[n])), -1)
        return words[0], words[1], words[4], words[6], "", _line_name(" ".join(words[start:]))
    return ()


def _line_name(words: str) -> str:
    """Petrel adds the name of the survey, after two colons."""
    return words.partition("::")[0]


def _node(card: str, _: str) -> tuple[str, ...]:
    """X, Y, Z and stick number; nothing if the card is not a node."""
    fixed = card[:16], card[16:32], card[32:35], card[35:38], card[38:47]
    is_fixed = all(cell[-1:].isdigit() and is_number(cell.strip()) for cell in fixed)
    cells = fixed if is_fixed and not card[47:48].strip() else card.split()[:5]
    if len(cells) < 5 or not all(is_number(cell.strip()) for cell in cells):
        return ()
    return cells[0], cells[1], cells[4], cells[2]


def _is_extra(card: str) -> bool:
    """A blank, a comment, the snapping parameters, or the attributes that OpendTect adds."""
    return card[:1] == "\t" or not card.strip() or card.upper().startswith(("SNAPPING", "#", "!"))
