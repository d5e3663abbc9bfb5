"""IESX 3-D card images: fixed columns between a PROFILE line and EOD."""

import re
from collections.abc import Iterator

import numpy as np

from ...horizons.horizon import Horizon
from ...survey import StratalError
from ..text import Table
from ..text.rows import Field, format_rows
from ..text.table import Cells
from .names import header_name
from .points import Points

_PROFILE = re.compile(r"\s*PROFILE\s+(.*?)\s*(?:TYPE\s+\d.*)?", re.IGNORECASE)
_CHUNK = 20_000


def iesx_bytes(horizon: Horizon) -> Iterator[bytes]:
    """An IESX file, with X and Y zero if the survey has none."""
    inline, crossline, x, y, z = Points.of(horizon)
    if ((crossline > 99_999) | (crossline < -9999) | (np.abs(inline) > 999_999)).any():
        raise StratalError("These line numbers are too long for IESX; choose another format.")
    name, unit = header_name(horizon.name, 16), horizon.geometry.z.unit
    yield f"PROFILE {name:<17}{'TYPE 1  4':<55}{'3d_ci7m.ifdf':<17}m {unit}\n".encode()
    yield b"SNAPPING PARAMETERS 5     0 1\n"
    yield from format_rows(
        *(Field(np.nan_to_num(values), 3, 16) for values in (x, y)),
        "  0 14",
        Field(z, 2, 9),
        *[Field(crossline, 2, 10)] * 2,
        Field(crossline, 0, 5),
        " 3.4028235E+38 I",  # no amplitude
        Field(inline, 0, 7),
        " XX\n",
    )
    yield b"EOD\n"


def parse_iesx(text: str, source: str) -> Table:
    """The points of every profile in an IESX file."""
    name, unit = "", ""
    cells: list[str] = []
    blocks, lines = [], []
    for number, line in enumerate(text.split("\n"), 1):
        # OpendTect starts a point's line with the EOD of the point before.
        card = line[3:] if line[:3].upper() == "EOD" else line
        if profile := card[:1] != " " and _PROFILE.fullmatch(card[:200].rstrip()):
            name = profile[1]
            unit = next((u for u in ("ms", "m", "ft") if card.split()[-1] == u), unit)
        elif point := _point(card):
            cells += name, *point
            lines.append(number)
        elif lines and not _is_extra(card):
            raise StratalError(
                f"{source}, line {number}: it is not an IESX 3-D point; correct or delete the line."
            )
        if len(cells) > _CHUNK:
            blocks.append(_trimmed(cells))
            cells = []
    if not lines:
        raise StratalError(f"{source} has no IESX 3-D points; export it as 3d_ci7m.")
    # "ms" is written whatever the domain, and may stand over seconds, so only depths are believed.
    header = ("Name", "X", "Y", "Z (ft)" if unit == "ft" else "Z", "Crossline", "Inline")
    table = np.concatenate([*blocks, _trimmed(cells)]).reshape(-1, len(header))
    return Table(source, header, "\t", table, np.full(len(lines), len(header)), np.array(lines))


def _trimmed(cells: list[str]) -> Cells:
    return np.array(list(map(str.strip, cells)), np.dtypes.StringDType())


def _point(card: str) -> tuple[str, ...]:
    """X, Y, Z, crossline and inline; nothing if the card is not a point."""
    if card[86:88] in (" I", " i") and len(card) >= 95 and card[94] != " ":
        return card[:16], card[16:32], card[38:47], card[67:72], card[88:95]
    words = card.split()
    if len(words) > 10 and words[9] in ("I", "i"):  # the columns have been respaced
        return words[0], words[1], words[4], words[7], words[10]
    return ()


def _is_extra(card: str) -> bool:
    """A blank, a comment, the snapping parameters, or the attributes that OpendTect adds."""
    return card[:1] == "\t" or not card.strip() or card.upper().startswith(("SNAPPING", "#", "!"))
