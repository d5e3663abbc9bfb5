"""Well-known formats that are not read, so that they are named and never taken for tables."""

import re

from ...survey import StratalError

IRAP_BINARY = b"\x00\x00\x00\x20\xff\xff\xfc\x1c"  # a record of 32 bytes that starts with -996

_AS_GRID = "export it as ZMAP+, IRAP or X, Y, Z points"
_AS_POINTS = "export it as X, Y, Z points or as Charisma fault sticks"
_BINARY = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a workbook or an archive; save the table as CSV",
    (b"DSBB", b"DSRB"): f"a Surfer grid, which Stratal does not read; {_AS_GRID}",
    (b"II*\x00", b"MM\x00*"): f"a TIFF or GeoTIFF image, which Stratal does not read; {_AS_GRID}",
    (b"\x00\x00\x27\x0a",): f"an ESRI shapefile, which Stratal does not read; {_AS_POINTS}",
    (IRAP_BINARY,): "a binary IRAP grid; import it as a horizon",
}
_TEXT = {
    r"FSASCI\b|FSNROW\b": ("a CPS-3 grid", _AS_GRID),
    r"FFASCI\b": ("a CPS-3 file of lines or polygons", _AS_POINTS),
    r"DSAA\W*$": ("a Surfer grid", _AS_GRID),
    r"N(?:COLS|ROWS)\W+\d+\W*\n\W*N(?:COLS|ROWS)\W+\d": ("an ESRI ASCII grid", _AS_GRID),
    r"GOCAD[ \t]+\w+[ \t]+[\d.]+\W*$|P?VRTX[ \t]+\d": ("a GOCAD object", _AS_POINTS),
    r"@[^\n,]*,[ \t]*(?:FALT|VERT|CNTR)\b": ("a ZMAP+ file of lines", _AS_POINTS),
    r"~V(?:ERSION\b[^\n]*)?\n(?:#[^\n]*\n)*[ \t]*VERS": ("a LAS well log", "choose a table"),
}


def refuse_binary_format(start: bytes, source: str) -> None:
    """An error if a file's first bytes are those of a known binary format."""
    for marks, what in _BINARY.items():
        if start.startswith(marks):
            raise StratalError(f"{source} is {what}.")


def refuse_text_format(text: str, source: str) -> None:
    """An error if a text starts as a known format does."""
    head = text[:20_000]
    for sign, (what, remedy) in _TEXT.items():
        if re.search(rf'^[ \t"]*(?:{sign})', head, re.IGNORECASE | re.MULTILINE):
            raise StratalError(f"{source} is {what}, which Stratal does not read; {remedy}.")
