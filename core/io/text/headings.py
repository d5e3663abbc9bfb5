"""What column headings mean."""

import re

SYNONYMS = {
    "inline": "inline inlines il iline inl inln inline3d line",
    "crossline": "crossline crosslines xl xline crl xln crossline3d trace cdp cmp",
    "x": "x easting east eastings utmx xutm cdpx mapx worldx",
    "y": "y northing north northings utmy yutm cdpy mapy worldy",
    "z": "z twt twtt time twowaytime twttime depth tvd tvdss elevation t t0 sample samples",
    "name": "name horizon horizonname surface surfacename event fault faultname tie",
}
_UNITS = {
    "ms": "ms msec millisecond milliseconds",
    "s": "s sec secs second seconds",
    "m": "m metre metres meter meters",
    "ft": "ft feet foot",
    "samples": "sample samples",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_FILLERS = {"no", "nr", "num", "number", "coord", "coordinate", "value", "values"}
_KNOWN = {word for words in SYNONYMS.values() for word in words.split()}


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", heading.casefold())


def key_of(heading: str) -> str:
    """A heading without case, punctuation or unit: "X-Line no." is "xline", "TWT [s]" is "twt"."""
    words = _words(re.sub(r"[(\[].*", "", heading))
    while len(words) > 1 and (words[-1] in _UNIT_OF or words[-1] in _FILLERS):
        words.pop()
    return "".join(words)


def unit_of(heading: str) -> str:
    """The unit that ends a heading: "ms", "s", "m", "ft", "samples", or else empty."""
    words = _words(heading)
    return _UNIT_OF.get(words[-1], "") if words else ""


def is_known(heading: str) -> bool:
    """Whether a heading is one of the `SYNONYMS`."""
    return key_of(heading) in _KNOWN
