"""The packing of the CF conventions, by which xarray stores floats as integers."""

import base64
import struct
from typing import Any

import numpy as np
import zarr

from ..scan import Numbers


def unpacked(values: Numbers, array: zarr.Array[Any]) -> Numbers:
    """Some of an array's values, scaled as its attributes say, and NaN where they mark no value."""
    attributes: dict[str, Any] = dict(array.attrs)
    marks: list[Any] = [attributes.get(name) for name in ("_FillValue", "missing_value")]
    if "_ARRAY_DIMENSIONS" in attributes:
        marks.append(array.fill_value)
    blanks = np.array([_number(each) for mark in marks for each in np.ravel(mark).tolist()])
    if values.dtype.kind == "f":  # as they were rounded when they were stored
        with np.errstate(over="ignore"):
            blanks = blanks.astype(values.dtype)
    # A stored 0 is an ordinary amplitude, unless an offset moves it to the end of the range.
    blanks = blanks[~np.isnan(blanks) if attributes.get("add_offset") else np.abs(blanks) > 0]
    if not blanks.size and not {"scale_factor", "add_offset"} & attributes.keys():
        return values
    scaled = values.astype(np.float64) * attributes.get("scale_factor", 1)
    return np.where(np.isin(values, blanks), np.nan, scaled + attributes.get("add_offset", 0))


def _number(mark: str | float | None) -> float:
    try:
        return np.nan if mark is None else float(mark)
    except ValueError:  # as xarray spells a float in version 3
        return float(struct.unpack("<d", base64.b64decode(str(mark)))[0])
