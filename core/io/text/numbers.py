"""Numbers in any locale's spelling."""

import math
import re
from collections.abc import Iterable

NULL_WORDS = frozenset(
    ["", "-", "--", "*", "?", "nan", "na", "n/a", "#n/a", "null", "none", "undef", "undefined"]
)
NULL_ABOVE = 1e29
_NULLS_BELOW = (-999, -999.25, -999.99, -9999, -9999.25, -9999.99, -99999, -999999, -9999999)
NULL_VALUES = (*_NULLS_BELOW, 9999, 99999, 999999, 9999900, 9999999)

_NUMBER = re.compile(
    r"[+-]?(\d{1,3}([ ',.]\d{3})+([.,]\d*)?|\d+([.,]\d+|\.)?|[.,]\d+)([ed][+-]?\d+)?"
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(\1\d{3})*")


def is_number(cell: str) -> bool:
    """Whether a trimmed cell is a number, with either decimal mark."""
    return len(cell) < 64 and _NUMBER.fullmatch(cell.lower()) is not None


def is_null(cell: str) -> bool:
    """Whether a trimmed cell is blank, or a word for a missing value."""
    return cell.lower() in NULL_WORDS


def decimal_mark(cells: Iterable[str]) -> str:
    """The mark, "." or ",", of the first cell that can be read only one way; else empty."""
    for cell in cells:
        last = max(cell.rfind("."), cell.rfind(","))
        if last >= 0 and is_number(cell) and not _GROUPED.fullmatch(cell):
            return cell[last]
    return ""


def to_number(cell: str, mark: str) -> float:
    """The value of a cell whose decimal mark is `mark`; NaN for a null, else `ValueError`."""
    if is_null(cell):
        return math.nan
    if not is_number(cell):
        raise ValueError(cell)
    whole, _, fraction = cell.lower().replace("d", "e").partition(mark)
    if _GROUPED.fullmatch(whole):
        whole = re.sub("[ ',.]", "", whole)
    return float(f"{whole}.{fraction}" if fraction else whole.replace(",", "."))
