"""A check of a horizon on a grid, told line by line."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..horizons.horizon import Horizon
from ..horizons.qc.findings import Findings, Patch
from ..survey import AnyVolume, Geometry, Point, Volume
from ..survey.geometry import LineSpan


def findings_by_line(
    volume: AnyVolume, findings: Findings
) -> Iterator[tuple[str, Volume, Findings]]:
    """The name, the samples and the findings of each line that has picks.

    They have the line's own trace numbers, and its own time or depth.
    """
    for span in volume.geometry.spans:
        at, shift = (slice(None), span.traces), np.float32(span.shift)
        if not (np.isfinite(findings.horizon.z[at]) & volume.live[at]).any():
            continue
        z = volume.geometry.z
        geometry = replace(span.geometry, z=replace(z, first=z.first + span.shift))
        patches = (_on_line(patch, span, geometry) for patch in findings.patches)
        found = Findings(
            Horizon(findings.horizon.name, findings.horizon.z[at] + shift, geometry),
            findings.misfit[at],
            findings.correlation[at],
            findings.suspect[at],
            findings.certain[at],
            findings.suggested[at] + shift,
            tuple(filter(None, patches)),
        )
        yield span.name, Volume(np.asarray(volume.data[at]), geometry, volume.live[at]), found


def _on_line(patch: Patch, span: LineSpan, geometry: Geometry) -> Patch | None:
    kept = (span.start <= patch.x) & (patch.x < span.traces.stop)
    if not kept.any():
        return None
    x, z = patch.x[kept] - span.start, patch.z[kept] + np.float32(span.shift)
    middle = x.argsort()[x.size // 2]
    number = float(geometry.crosslines.value(x[middle]))
    place = Point(geometry.inlines.first, number, float(z[middle] - patch.shift))
    return replace(patch, place=place, i=patch.i[kept], x=x, z=z)
