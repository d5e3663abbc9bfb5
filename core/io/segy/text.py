"""The 3200-byte text header: reading it, what it tells, and writing one."""

import re
import string
import textwrap
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from ...survey import Axis

TEXT_BYTES = 3200
_SIGNATURE = "Written by Stratal"
_PLAIN = frozenset(string.ascii_letters + string.digits + " ")
_NUMBER = r"(-?\d{1,15}(?:\.\d+)?(?:e[-+]\d\d)?)"
_AXIS = re.compile(rf"Vertical axis from {_NUMBER} by {_NUMBER} (ms|m|ft)\b")
_LABEL = re.compile(
    r"\b(?:(?P<inline>i(?:n[-_ ]?)?lines?|il|inl)|(?P<crossline>(?:cross|x)[-_ ]?lines?|xl|crl)"
    r"|(?P<x>x|easting)|(?P<y>y|northing)|(?P<offset>offsets?))(?![a-z])"
)
_DEPTH = re.compile(
    r"domain\W{1,20}depth|(?<!time\W)depth domain|\bdepth (?:min|range)\b"
    r"|(?:z|vertical|sample)[- ](?:units?|axis)\W{1,20}(?:depth|m|met(?:er|re)s?|ft|feet)\b"
    r"|(?:^c ?\d*|[,:;]|\bdata|\bvolume|\bcube|\bstack|\bsamples) +(?:is |are )?"
    r"(?:depths? in|in depth\W{1,3}) ?(?:m|met(?:er|re)s?|ft|feet)(?=[ ).]*$)"
    r"|sample (?:interval|rate)\W{1,20}[\d.]+ ?(?:m|met(?:er|re)s?|ft|feet)\b",
    re.MULTILINE,
)
_LINE_NAME = re.compile(
    r"(?<![\w-])(?<!in )(?<!cross )line(?:[ _]?(?:name|id|number|no\b))?"
    r"[ .:=#]+([\w./-]*\d[\w./-]*|\w\b|(?:(?<=[:=])|(?<=[:=] ))\w+)",
    re.IGNORECASE,
)
_PLACE_ON_EARTH = re.compile(
    r"epsg|\b(?:utm|crs|wgs|nad|ed ?50|gda|etrs|osgb|spcs|zone\b|tm\b)|proj(?:ection|cs|crs|\b)"
    r"|datum|sph?eroid|ellipsoid|meridian|mercator|lambert|geodetic|state ?plane|gauss.kr"
    r"|co-?ordinate (?:sys|ref|unit)|false (?:east|north)|scale factor|(?:of|grid) origin",
    re.IGNORECASE,
)
_CARDS, _CARD_WIDTH = 38, 76  # before the two closing cards, and after each card's number
_TIME = re.compile(r"domain\W{1,20}(?:time|twt)|time domain|to time|\d ?(?:ms|msec)\b|\btime min\b")


@lru_cache(2)  # every layout that is tried asks again
def decode_text(raw: bytes) -> str:
    """EBCDIC or ASCII, whichever reads better, as lines of up to 80 characters."""
    text = max(raw.decode("cp037"), raw.decode("latin-1"), key=_plain_count)
    if text.count("\n") < 5:
        text = "\n".join(text[start : start + 80] for start in range(0, len(text), 80))
    lines = ("".join(c if c.isprintable() else " " for c in line) for line in text.split("\n"))
    return "\n".join(line.rstrip() for line in lines).rstrip()


def is_text(raw: bytes) -> bool:
    """Whether bytes read as words and spaces."""
    return any(_plain_count(raw.decode(code)) > 0.7 * len(raw) for code in ("cp037", "latin-1"))


def _plain_count(text: str) -> int:
    return sum(map(_PLAIN.__contains__, text))


def stated_bytes(text: str) -> dict[str, int]:
    """Where the text says that "inline", "crossline", "x", "y" and "offset" are."""
    found: dict[str, int] = {}
    for line in text.lower().splitlines():
        line = re.sub(r"^c ?\d{1,2}\b", "", line).replace("_", " ")
        labels = list(_LABEL.finditer(line))
        for label, following in zip(labels, [*labels[1:], None], strict=False):
            after = line[label.end() : following.start() if following else None]
            before = line[: label.start()] if len(labels) == 1 else ""
            if byte := _byte_in(after) or _byte_in(before):
                found.setdefault(str(label.lastgroup), byte)
    return found


def _byte_in(words: str) -> int | None:
    if match := re.search(r"(?:bytes?|position|location)\W{0,40}(\d{1,3})\b", words):
        return int(match[1])
    match = re.search(r"\b(\d{1,3}) ?- ?(\d{1,3})\b", words)
    return int(match[1]) if match and int(match[2]) - int(match[1]) in (1, 3) else None


def stated_depth_unit(text: str) -> str | None:
    """The unit, or "" for none, if the text plainly says that the data is in depth."""
    words = text.lower()
    if not (match := _DEPTH.search(words)) or _TIME.search(words):
        return None
    if match[0].endswith(("ft", "feet")):
        return "ft"
    return "m" if re.search(r"(?:\bm|\dm|meters?|metres?)$", match[0]) else ""


def stated_line_names(text: str) -> list[str]:
    """The words that follow "LINE" or "LINE NAME", of which one may be a 2-D line's name."""
    return _LINE_NAME.findall(text)


def is_from_stratal(text: str) -> bool:
    """Whether this is a header that `compose_text` made."""
    return text.startswith(f"C 1 {_SIGNATURE}")


def stated_axis(text: str, count: int) -> Axis | None:
    """The exact vertical axis, which Stratal records because the binary fields round it."""
    match = _AXIS.search(text) if is_from_stratal(text) else None
    if not match or float(match[2]) <= 0:
        return None
    return Axis(float(match[1]), float(match[2]), count, match[3])


def compose_text(
    z: Axis, history: Sequence[str], source_text: str = "", extended_text: str = ""
) -> bytes:
    """An EBCDIC header: the layout, then the history, then what fits of the source's own text.

    The cards that name the line and its map projection are the last to be dropped. They alone are
    taken from the source's `extended_text`.
    """
    lines = [
        f"{_SIGNATURE}: big-endian IEEE floats",
        f"Vertical axis from {float(z.first)} by {float(z.step)} {z.unit or 'ms'}",
        "Inline byte 189, crossline byte 193, X byte 181, Y byte 185, offset byte 37",
    ]
    cards = _cards(source_text)[3 * is_from_stratal(source_text) :]
    cards += filter(_PLACE_ON_EARTH.search, _cards(extended_text))
    carried = [(_rank(card), part) for card in cards for part in _wrapped(card)]
    reserved = min(sum(rank < 2 for rank, _ in carried), _CARDS // 2) + bool(carried)
    lines += [part for entry in history for part in _wrapped(entry)]
    del lines[_CARDS - reserved :]
    if carried:
        lines.append("From the source's text header:")
        ranked = sorted(range(len(carried)), key=lambda n: carried[n][0])
        lines += [carried[n][1] for n in sorted(ranked[: _CARDS - len(lines)])]
    lines += [*[""] * (_CARDS - len(lines)), "SEG Y REV1", "END TEXTUAL HEADER"]
    numbered = (f"C{number:2} {line:76.76}" for number, line in enumerate(lines, 1))
    return "".join(numbered).encode("cp037")


def _cards(text: str) -> list[str]:
    """The lines that say something, without their numbers."""
    lines = (re.sub(r"^C(?: ?\d{1,2}(?!\d) ?| |$)", "", line) for line in text.splitlines())
    return [line for line in lines if line.strip() and not _is_closing(line)]


def _rank(card: str) -> int:
    return 0 if _PLACE_ON_EARTH.search(card) else 1 if _LINE_NAME.search(card) else 2


def _wrapped(text: str) -> list[str]:
    text = _ascii(text)
    text = " ".join(text.split()) if len(text) > _CARD_WIDTH else text
    bound = re.sub(r"(?i)(?<=epsg|zone) ", "\0", text)  # these stay with their numbers
    parts = textwrap.wrap(bound, _CARD_WIDTH, subsequent_indent="  ")
    return [part.replace("\0", " ") for part in parts]


def _is_closing(line: str) -> bool:
    return bool(re.match(r"\s*(SEG.Y.REV|END (TEXTUAL|EBCDIC))", line.upper()))


def _ascii(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "".join(c if " " <= c <= "~" else " " if c.isspace() else "?" for c in letters)
