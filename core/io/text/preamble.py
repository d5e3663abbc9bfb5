"""What the comments and other lines above a table say: its columns, its Z, and its null value."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from .headings import unit_of, vertical_of
from .vertical import DEPTH, DOMAIN_OF, TIME, UNSTATED, Vertical

_NUMBERED = re.compile(
    r"[#!%/\s]+(?:(?:column|col|field)\W*(\d{1,3})\b\W*|(\d{1,3})\s*:\s*)(\S.*)", re.IGNORECASE
)
_LISTED = re.compile(r"\W*(?:columns?|fields?|format)\s*[:=]\s*", re.IGNORECASE)
_PETREL_TYPE = re.compile(r"^(?:float|double|int|string|bool|date|datetime)\s*,\s*", re.IGNORECASE)
_PETREL_NULL = -999.0
_NULL = re.compile(
    r"\b(?:null|undef(?:ined)?|missing|no[ _]?data)(?:[ _]values?)?\s*(?:[:=]|is)?\s*"
    r"(-?\d+(?:\.\d*)?(?:e[-+]?\d{1,2})?)\W*$",
    re.IGNORECASE,
)
_SUBJECT = (
    r"(?:z|vertical|depths?|times?|twtt?|owt|tvd(?:ss)?|elevations?|(?:one|two)[- ]way times?)"
)
_LINK = r"(?:\W+(?:values?|units?|axis|domain|direction|is|are|given|in))*"
# A statement starts its clause, so that "water depth in m" is none; and "depth (m): 80" is a value.
_STATEMENT = re.compile(
    rf"(?:^|[,;.:(\t]| - |  | (?=(?:z|vertical)\W+units?))\W*"
    rf"(?P<words>(?:units?\W+(?:in|of|for)\W+)?{_SUBJECT}"
    rf"(?:{_LINK}\W+{_SUBJECT})?{_LINK}\W+(?P<unit>[a-z]+))\b(?!\s*/|\W*[:=]\s*-?\d)"
)
_DOMAIN = re.compile(r"\bdomain\W+(?:is\W+)?(time|twt|depth|tvd)|\b(time|twt|depth)[- ]domain\b")
_TITLE = re.compile(r"\b(time|twt|depth)[- ](?:structure|surface|map|grid|horizon|converted)\b")
_BARE_UNIT = re.compile(r"^\W*units?\W+([a-z]+)\W*$")


class Preamble(NamedTuple):
    """One statement at most for each domain, and the number that stands for no value."""

    verticals: tuple[Vertical, ...] = ()
    null: float | None = None

    def vertical(self, domain: str = "") -> Vertical:
        """What is said of Z in a domain or, if only one domain is spoken of, of Z in any."""
        found = [each for each in self.verticals if domain in ("", each.domain)]
        return found[0] if len(found) == 1 else UNSTATED


def read_preamble(lines: list[str]) -> Preamble:
    """From the lines above the data, without the row of headings."""
    lines = [line[:300].replace("_", " ").strip() for line in lines]
    nulls = [float(found[1]) for line in lines if (found := _NULL.search(line))]
    nulls += [_PETREL_NULL] * bool(_petrel_names(lines))
    said = [each for line in lines for each in _statements(line)]
    said = [each for each in said if not each.is_ambiguous] or said
    domains = {each.domain for each in said if not each.unit}
    verticals = []
    for domain in domains if len(domains) == 1 else (TIME, DEPTH):
        matching = [each for each in said if each.domain == domain]
        verticals += [each for each in matching if each.unit][:1] or matching[:1]
    return Preamble(tuple(verticals), nulls[0] if nulls else None)


def _statements(line: str) -> Iterable[Vertical]:
    words = line.casefold()
    label = line.lstrip('#!%/" ').rstrip(',;" ')
    if found := _DOMAIN.search(words):
        yield Vertical(vertical_of(found[1] or found[2]).domain, "", label)
    for found in _STATEMENT.finditer(words):
        stated, is_of_z = vertical_of(found["words"]), found["words"].startswith(("z", "vertical"))
        if stated.unit in DOMAIN_OF or (stated.domain and is_of_z):
            yield stated._replace(label=label)
    if found := _TITLE.search(words):
        yield Vertical(vertical_of(found[1]).domain, "", label, is_ambiguous=True)
    if (found := _BARE_UNIT.match(words)) and (unit := unit_of(found[1])) in DOMAIN_OF:
        yield Vertical(DOMAIN_OF[unit], unit, label, is_ambiguous=DOMAIN_OF[unit] == DEPTH)


def listed_names(lines: list[str]) -> list[str]:
    """The names of the columns, where each has a line of its own; else nothing."""
    numbered = {
        int(found[1] or found[2]): found[3].strip(' \t,;"')
        for line in lines
        if (found := _NUMBERED.match(line.lstrip('"')))
    }
    if len(numbered) > 1 and 1 in numbered:
        return [numbered.get(k + 1, "") for k in range(max(numbered))]
    return _petrel_names(lines)


def without_label(line: str) -> str:
    """A comment such as "# Columns: x y z" as the names alone."""
    return line[found.end() :] if (found := _LISTED.match(line)) else line


def _petrel_names(lines: list[str]) -> list[str]:
    plain = [line.strip(' \t,;"') for line in lines]
    marks = [line.upper() for line in plain]
    if "BEGIN HEADER" not in marks or "END HEADER" not in marks:
        return []
    names = plain[marks.index("BEGIN HEADER") + 1 : marks.index("END HEADER")]
    return [_PETREL_TYPE.sub("", name) for name in names]
