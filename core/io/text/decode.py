"""From a file's bytes to text, whatever wrote it."""

import codecs
import locale
import re
import sys
from pathlib import Path
from typing import NamedTuple

from ...survey import StratalError
from .other_formats import refuse_binary_format, refuse_text_format

MAX_BYTES = 500_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_LOOKALIKES = {"\ufeff": "", "\u200b": "", "\u00a0": " ", "\u202f": " ", "\u2212": "-"}
# Each byte that did not decode keeps a letter of its own, so that different names stay different.
_STRAY_BYTES = {
    0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b + 0x100) for b in range(128, 256)
}
_FOREIGN_WORD = re.compile(
    r'^(?![ \t]*[#!]).*?([A-Za-z]{0,20}[^\x00-\x7f][^\s,;"]{0,20})', re.MULTILINE
)


class Text(NamedTuple):
    """A file's text, with lines ended by line feeds, and a sentence if its letters are in doubt."""

    text: str
    notes: tuple[str, ...]


def read_text(path: Path) -> Text:
    """As `read_any_text`, but well-known formats that are not tables are refused by name."""
    text = read_any_text(path)
    refuse_text_format(text.text, path.name)
    return text


def read_any_text(path: Path) -> Text:
    """The text of a file of at most `MAX_BYTES`.

    It may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Anything else is read
    in the user's code page on Windows, and elsewhere as Windows-1252; a wrong guess can only
    affect the letters in names.
    """
    try:
        if path.stat().st_size > MAX_BYTES:
            raise _too_large(path)
        with path.open("rb") as file:
            start = file.read(4096)
            _refuse_binary(start, path)
            raw = start + file.read(MAX_BYTES)
    except OSError as error:
        raise StratalError(f"Cannot read {path}: {error.strerror}; check the path.") from error
    if len(raw) > MAX_BYTES:  # a pipe has no size
        raise _too_large(path)
    text, guess = _decode(raw)
    text = text.rstrip("\x1a\x00")
    if not text.isascii():
        for mark, plain in _LOOKALIKES.items():
            text = text.replace(mark, plain)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Text(text, _encoding_warnings(text, guess, path.name) if guess else ())


def _encoding_warnings(text: str, encoding: str, source: str) -> tuple[str, ...]:
    if not (word := _FOREIGN_WORD.search(text)):
        return ()
    line = text.count("\n", 0, word.start()) + 1
    return (
        f"{source} is not Unicode, so it was read as {encoding}, which gives {word[1]!r} on line "
        f"{line}; if that is wrong, save the file as UTF-8.",
    )


def _too_large(path: Path) -> StratalError:
    return StratalError(
        f"{path.name} is larger than the {MAX_BYTES // 10**6} MB allowed for a text file; "
        f"export it in parts, or with fewer points."
    )


def _refuse_binary(start: bytes, path: Path) -> None:
    refuse_binary_format(start, path.name)
    if _CONTROL.search(_decode(start)[0].rstrip("\x1a\x00")):
        raise StratalError(f"{path.name} is not a text file; export it as ASCII or CSV.")


def _decode(raw: bytes) -> tuple[str, str]:
    """The text, and the code page if one had to be guessed."""
    if encoding := _wide_encoding(raw[:4096]):
        return raw.decode(encoding, "replace"), ""
    try:
        return raw.decode("utf-8"), ""
    except UnicodeDecodeError:
        text = raw.decode("utf-8", "surrogateescape")
    stray = len(text) - len(text.encode("utf-8", "ignore").decode())
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * stray:  # UTF-8 with a pasted letter
        return text.translate(_STRAY_BYTES), ""
    code_page = locale.getencoding() if sys.platform == "win32" else "cp1252"
    text = raw.removeprefix(codecs.BOM_UTF8).decode(code_page, "surrogateescape")
    return text.translate(_STRAY_BYTES), code_page.replace("cp", "Windows-")


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, digits and separators leave a zero in every other byte.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.3 * len(start) and min(even, odd) < 0.05 * len(start):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
