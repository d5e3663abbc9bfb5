"""What is known about the point under the cursor."""

import math

from ....core.survey import Point
from ..domain import Domain
from ..grid import lines_of, nearest_trace
from .snapshot import Snapshot


def read_out(snapshot: Snapshot, point: Point) -> list[tuple[str, str]]:
    """Names and values at the trace nearest a point, leaving out what the survey lacks."""
    geometry, z = snapshot.geometry, snapshot.geometry.z
    i, x = nearest_trace(geometry, point)
    inline, crossline = lines_of(geometry, i, x)
    facts = [("IL", f"{inline:.10g}"), ("XL", f"{crossline:.10g}")]
    if geometry.spans:
        span = geometry.span_at(crossline)
        facts = [("Line", span.name[:30]), ("Trace", f"{span.number(crossline):.10g}")]
    elif geometry.is_line:
        facts = [("Trace", f"{crossline:.10g}")]
    east, north = geometry.to_map(inline, crossline)
    if math.isfinite(east):
        places = geometry.xy_decimals - 1
        facts += [("X", f"{east:.{places}f}"), ("Y", f"{north:.{places}f}")]
    if not z.covers(point.z):
        return facts
    decimals = max(0, math.ceil(-math.log10(z.step / 4)))
    facts.append((Domain(z).name, f"{point.z:.{decimals}f} {z.unit}"))
    if not snapshot.volume.live[i, x]:
        return [*facts, ("Amplitude", "dead trace")]
    amplitude = snapshot.amplitude_at(i, x, z.nearest(point.z))
    facts.append(("Amplitude", "…" if amplitude is None else f"{amplitude:.5g}"))
    for volume, scale in dict.fromkeys(snapshot.mix.channels) if snapshot.mix else ():
        value = volume.data[i, x, z.nearest(point.z)]
        if volume is not snapshot.volume and math.isfinite(value):
            facts.append((scale.label, f"{value:.5g}"))
    if snapshot.strata:
        age = snapshot.strata.trace_ages(i, x, z.index(point.z))[0]
        facts.append(("RGT", f"{age:.{decimals}f} {z.unit}"))
    return facts
