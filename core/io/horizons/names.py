"""Users' horizon names, where they must not be taken for anything but text."""

import re
import unicodedata
from collections.abc import Iterable

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_MAX_BYTES = 120


def safe_file_name(name: str, *, taken: Iterable[str] = ()) -> str:
    """A file name, without suffix, that stays in its folder and is valid on every system.

    It differs, in more than letter case, from the names already `taken`.
    """
    stem = re.sub(r"[^\w.+-]+", "_", unicodedata.normalize("NFC", name))
    stem = re.sub(r"\.{2,}", "_", stem).lstrip("._+-")
    stem = stem.encode()[:_MAX_BYTES].decode(errors="ignore").rstrip("._") or "horizon"
    if _DEVICES.match(stem):
        stem = f"horizon_{stem}"
    used = {other.casefold() for other in taken}
    unique, count = stem, 1
    while unique.casefold() in used:
        count += 1
        unique = f"{stem}_{count}"
    return unique


def header_name(name: str, length: int) -> str:
    """A name for a fixed-width header: ASCII, with nothing that would end a field or a line."""
    return re.sub(r"[^A-Za-z0-9_.+ -]", "_", name)[:length].strip() or "horizon"


def spreadsheet_cell(name: str) -> str:
    """A quoted CSV cell that a spreadsheet shows as text, and never runs as a formula."""
    text = " ".join(name.split())
    guard = "'" if unicodedata.normalize("NFKC", text).startswith(("=", "+", "-", "@")) else ""
    return '"' + guard + text.replace('"', '""').replace("\0", "") + '"'


def name_cell(name: str) -> str:
    """As `spreadsheet_cell`, but with no quotes round a name that needs none."""
    return name if re.fullmatch(r"\w[\w.+-]*", name) else spreadsheet_cell(name)
