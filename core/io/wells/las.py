"""Logs from a LAS file, which lasio parses."""

import io
import logging
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ...survey import Doubles, StratalError
from ...wells.logs import Log
from ..text.numbers import NULL_ABOVE, NULL_VALUES
from .contents import LOGS, Contents, Header, length_unit

_SECTION = re.compile(r"^[ \t]*~([VWCA])", re.IGNORECASE | re.MULTILINE)
_NULLS = [null for null in NULL_VALUES if null < 0]  # files often use another than they declare

# What lasio logs, Stratal says in its own words.
logging.getLogger("lasio").addHandler(logging.NullHandler())


def is_las(text: str) -> bool:
    """Whether a text has the sections of a LAS file."""
    return len({letter.upper() for letter in _SECTION.findall(text[:500_000])}) > 1


def read_las(text: str, path: Path, notes: list[str]) -> Contents:
    """The curves that have values, against rising depths in the file's unit."""
    las = _parse(text, path)
    index, *curves = las.curves
    if re.match(r"TVD|TIME|E?TIM|TWT|OWT", index.mnemonic.upper()):
        raise StratalError(
            f"{path.name} is indexed by {index.mnemonic}; export its logs against measured depth."
        )
    depth = _numbers(index.data)
    md, rows = np.unique(depth, return_index=True)
    md, rows = md[np.isfinite(md)], rows[np.isfinite(md)]
    logs = [Log(each.mnemonic, _unit(each.unit), md, _numbers(each.data)[rows]) for each in curves]
    if empty := [log.name for log in logs if np.isfinite(log.values).sum() < 2]:
        notes.append(f"{path.name} has no values of {', '.join(empty)}.")
    stated = [index.unit, *(item.unit for item in las.well if item.mnemonic.upper() == "STRT")]
    unit = next(filter(None, map(length_unit, stated)), "")
    logs = [log.trimmed() for log in logs if log.name not in empty]
    return Contents(path, LOGS, _header(las, text), {"md": md}, {"md": unit}, logs=logs)


def _parse(text: str, path: Path) -> Any:
    import lasio  # slow to import

    try:
        with warnings.catch_warnings(action="ignore"):
            las = lasio.read(io.StringIO(text), mnemonic_case="preserve", ignore_header_errors=True)
    except Exception as error:  # lasio raises whatever its parsing meets
        cause = (str(error).strip().splitlines() or [type(error).__name__])[-1][:120].rstrip(".")
        raise StratalError(
            f"{path.name} is not a sound LAS file ({cause}); export it again."
        ) from error
    if len(las.curves) < 2 or np.isfinite(_numbers(las.curves[0].data)).sum() < 2:
        raise StratalError(f"{path.name} has no rows of log values; export it again.")
    return las


def _unit(unit: str) -> str:
    """Lasio strips the outer brackets of "(m/s)*(kg/m3)"."""
    return f"({unit})" if re.match(r"[^(]*\)", unit) else unit


def _numbers(data: Any) -> Doubles:
    """Lasio leaves a curve as text if any of its values is not a number."""
    if data.dtype.kind not in "fiu":
        number = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
        data = [cell if number.fullmatch(str(cell)) else "nan" for cell in data.tolist()]
    values = np.array(data, np.float64)
    return np.where(np.isin(values, _NULLS) | (np.abs(values) > NULL_ABOVE), np.nan, values)


def _header(las: Any, text: str) -> Header:
    """By the items of the header or, for what they lack, by its comments."""
    items = [*las.well, *las.params]
    stated = Header.read("\n".join(f"{i.original_mnemonic}: {i.value} {i.unit}" for i in items))
    above = re.split(r"^[ \t]*~A", text, maxsplit=1, flags=re.IGNORECASE | re.MULTILINE)[0]
    remarks = Header.read("\n".join([*re.findall(r"^[ \t]*#.*", above, re.MULTILINE), las.other]))
    names = {item.mnemonic.upper(): str(item.value).strip() for item in las.well}
    # lasio turns a name like 0123 or 15,9 into a number.
    spelt = re.search(r"^[ \t]*WELL[ \t]*\.[ \t]+([\d.,]+)[ \t]*:", above, re.MULTILINE)
    name = spelt[1] if spelt else names.get("WELL") or names.get("UWI") or ""
    place = stated if stated.x and stated.y else remarks
    return Header(name, stated.datum or remarks.datum, place.x, place.y)
