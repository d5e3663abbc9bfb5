"""The faults that a run found, in its folder of results."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..framework.throws import MeasuredFault
from ..io.guidance.sticks import write_faults
from ..survey import Geometry


def write_found_faults(
    path: Path, found: Sequence[MeasuredFault], geometry: Geometry
) -> list[dict[str, Any]]:
    """Write Charisma sticks, or an empty file if there are no faults. Gives the report's list."""
    path.parent.mkdir(exist_ok=True)
    if found:
        write_faults(path, [each.fault for each in found], geometry)
    else:
        path.write_bytes(b"")
    return [
        {
            "name": each.fault.name,
            "sticks": len(each.fault.sticks),
            "area": each.area,
            "throw": round(each.largest_throw, 2),
        }
        for each in found
    ]
