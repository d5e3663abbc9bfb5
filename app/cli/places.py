"""Places in a survey, as they are typed after a flag."""

import math

from ...core.survey import Geometry, StratalError


def parse_place(flag: str, text: str, geometry: Geometry, *, with_z: bool = False) -> list[float]:
    """`IL,XL` or `IL,XL,Z`. On a 2-D line the inline may be left out."""
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    count = 3 if with_z else 2
    if geometry.is_line and len(numbers) == count - 1:
        numbers.insert(0, geometry.inlines.first)
    if len(numbers) == count and all(map(math.isfinite, numbers)):
        return numbers
    axes = (geometry.inlines, geometry.crosslines, geometry.z)[:count]
    example = ",".join(f"{axis.value(axis.count // 2):.10g}" for axis in axes)
    wanted = "inline, crossline and Z" if with_z else "inline and crossline"
    raise StratalError(f"{flag} is {text!r}; give {wanted}, like {example}.")
