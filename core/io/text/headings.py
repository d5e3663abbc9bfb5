"""What column headings mean."""

import re

from .vertical import DEPTH, DOMAIN_OF, TIME, Vertical

SYNONYMS = {
    "inline": "inline inlines il iline inl inln inline3d line",
    "crossline": "crossline crosslines xl xline crl xln crossline3d trace cdp cmp",
    "x": "x easting east eastings utmx xutm cdpx mapx worldx",
    "y": "y northing north northings utmy yutm cdpy mapy worldy",
    "z": "z twt twtt time twowaytime twttime owt onewaytime depth tvd tvdss "
    "elevation t t0 sample samples",
    "name": "name horizon horizonname surface surfacename event fault faultname tie",
}
_UNITS = {
    "ms": "ms msec msecs millisecond milliseconds",
    "s": "s sec secs second seconds",
    "m": "m metre metres meter meters",
    "km": "km kilometre kilometres kilometer kilometers",
    "ft": "ft feet foot ftus usft",
    "samples": "sample samples",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_FILLERS = {"no", "nr", "num", "number", "coord", "coordinate", "value", "values"}
_TIMES = {
    "twt",
    "twtt",
    "owt",
    "time",
    "times",
    "twowaytime",
    "twttime",
    "onewaytime",
    "traveltime",
}
_DEPTHS = {"depth", "depths", "tvd", "tvdss", "sstvd", "subsea", "md", "elevation", "elevations"}
_KNOWN = {word for words in SYNONYMS.values() for word in words.split()}


def words_of(heading: str) -> list[str]:
    """A heading's words in lower case; "TimeMs" has two."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).casefold())


def key_of(heading: str, between: str = "") -> str:
    """A heading without case, punctuation or unit: "X-Line no." is "xline", "TWT [s]" is "twt"."""
    words = words_of(re.sub(r"[(\[].*", "", heading))
    while len(words) > 1 and (words[-1] in _UNIT_OF or words[-1] in _FILLERS):
        words.pop()
    return between.join(words)


def unit_of(heading: str) -> str:
    """The unit that ends a heading, or is in its brackets, as `Vertical` spells it; else empty."""
    words = words_of(heading)[-1:] + words_of("".join(re.findall(r"[(\[].*", heading)))
    return next((_UNIT_OF[word] for word in words if word in _UNIT_OF), "")


def vertical_of(heading: str) -> Vertical:
    """What a heading says of a column of Z. Its unit overrules its name, as in "Depth (ms)"."""
    words, unit = set(words_of(heading)), unit_of(heading)
    named = TIME if words & _TIMES else DEPTH if words & _DEPTHS else ""
    is_one_way = bool(words & {"owt", "onewaytime"}) or {"one", "way"} <= words
    return Vertical(DOMAIN_OF.get(unit, named), unit, heading, is_one_way)


def is_measured_depth(heading: str) -> bool:
    """Whether a heading is that of a length along a well."""
    words = set(words_of(heading))
    return bool(words & {"md", "mdrt", "mdkb", "measureddepth"}) or {"measured", "depth"} <= words


def is_known(heading: str) -> bool:
    """Whether a heading is one of the `SYNONYMS`."""
    return key_of(heading) in _KNOWN
