"""What one file holds of one well, before its units are settled."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...survey import Doubles
from ...wells.logs import Log
from ..text.headings import unit_of
from ..text.numbers import NULL_VALUES
from ..text.vertical import METRES

LOGS, PATH, CHECKSHOTS, TOPS, HEAD = "logs", "path", "checkshots", "tops", "wellhead"

_VALUE = (
    r"(?:\s*\((?P<aside>[^)\n]{0,60})\))?[ \t]*[:=][ \t,;\"]*(?P<number>[-+]?\d+(?:[.,]\d+)?)"
    r"(?![\d/°])[ \t(\[]*(?P<unit>m|ft|f|feet|metres|meters)?\b"
)
# The best evidence first: Petrel's header, LAS mnemonics, then words.
_DATUMS = (
    r"well datum|e?kb|rkb|kbe|kb[ _]elev\w*|kelly bushing(?: elevation)?|elevation kb",
    r"e?df|rte?|eref|datum(?: (?:rt|kb|df|rkb|elevation))?|(?:rt|df|reference) elevation|apd",
)
_EAST = r"x|x[-_ ]?coord\w*|x_?(?:well|loc)|easting|east|utm_?[xe]|surface[ _]x"
_NORTH = r"y|y[-_ ]?coord\w*|y_?(?:well|loc)|northing|north|utm_?[yn]|surface[ _]y"
_NAME = re.compile(
    r'^[#!%/\s"]*well(?:bore)?(?:[ _]?name[ \t]*[:=]?|[ \t]*[:=])[ \t,;"]*([^\t\n,;"]+)',
    re.IGNORECASE | re.MULTILINE,
)
_DEPTH_UNIT = re.compile(
    r"\b(?:depths?|md|tvd)\b[^\n]{0,30}?\bin (m|ft|feet|met\w+)\b", re.IGNORECASE
)


class Length(NamedTuple):
    """A number from a header, and its unit: "m", "ft", or empty if it states none."""

    value: float
    unit: str


class Header(NamedTuple):
    """What the lines above the data say. `datum` is the height of zero MD above sea level."""

    well: str = ""
    datum: Length | None = None
    x: Length | None = None
    y: Length | None = None
    depth_unit: str = ""

    @classmethod
    def read(cls, text: str) -> "Header":
        """From statements such as "KB: 30 m" and "X = 606554"."""
        name, unit = _NAME.search(text), _DEPTH_UNIT.search(text)
        datum = next(filter(None, (_length(words, text) for words in _DATUMS)), None)
        return cls(
            re.split(r"\s{2,}", name[1].strip())[0] if name else "",
            datum,
            _length(_EAST, text),
            _length(_NORTH, text),
            length_unit(unit[1]) if unit else "",
        )


@dataclass(eq=False)
class Contents:
    """One well's rows of a file.

    kind: `LOGS`, `PATH`, `CHECKSHOTS`, `TOPS` or `HEAD`.
    columns, units: the numbers and any stated unit of each role in `columns.ROLES`.
    tops, is_present: for `TOPS`, each row's name, and whether the marker is there.
    logs: for `LOGS`, with depths as they stand in the file.
    """

    path: Path
    kind: str
    header: Header
    columns: dict[str, Doubles] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    tops: list[str] = field(default_factory=list)
    is_present: list[bool] = field(default_factory=list)
    logs: list[Log] = field(default_factory=list)
    subject: str = ""  # the name by which the user is asked about the file

    def has(self, *roles: str) -> bool:
        return all(role in self.columns for role in roles)

    def column(self, role: str) -> Doubles:
        """A role's numbers, or NaN for each row."""
        return self.columns.get(role, np.full(len(next(iter(self.columns.values()))), np.nan))


def length_unit(word: str) -> str:
    """The unit as "m" or "ft", however it is spelt; else empty."""
    unit = "ft" if word.strip(" .").casefold() == "f" else unit_of(word)
    return unit if unit in METRES and unit != "km" else ""


def _length(words: str, text: str) -> Length | None:
    """The first statement with a value. Programs write zero or a null where they have none."""
    for found in re.finditer(rf"(?<![\w-])(?:{words}){_VALUE}", text, re.IGNORECASE):
        value = float(found["number"].replace(",", "."))
        if value and value not in NULL_VALUES:
            return Length(value, length_unit(found["unit"] or found["aside"] or ""))
    return None
