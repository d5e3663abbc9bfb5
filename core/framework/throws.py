"""The throw of a fault, read from the solved horizons on its two sides."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..faults.sticks import Fault
from ..faults.strokes import to_indices
from ..flatten.strata import AnyStrata
from ..survey import Doubles, Indices
from .intersections import fault_wires

# Traces from the fault. The innermost are clear of its smear, and the others give the dip.
_OFFSETS = np.array([-28, -24, -20, -16, -12, 12, 16, 20, 24, 28])
_NODES_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class MeasuredFault:
    """A fault, drawn or found, with its size and its throws.

    fault: its name and its sticks.
    area: in traces along the strike times samples, as seen from across it. On a 2-D line it is
        the height.
    throws: for each stick, the throw at each node, in the vertical unit. It is positive where the
        side that is down along most of the fault is down.
    """

    fault: Fault
    area: float
    throws: tuple[Doubles, ...] = field(repr=False)

    @property
    def largest_throw(self) -> float:
        """The throw that a tenth of the nodes exceed, so that no stray node decides."""
        return float(np.quantile(np.concatenate(self.throws), 0.9))


def measure_faults(faults: Sequence[Fault], strata: AnyStrata) -> tuple[MeasuredFault, ...]:
    """Of faults that have sticks. They are read all together, since the horizons may be on disk."""
    if not faults:
        return ()
    wired = [fault_wires(fault, strata.geometry) for fault in faults]
    counts = [[len(stick.points) for stick in fault.sticks] for fault in faults]
    totals = [sum(each) for each in counts]
    nodes = [point for fault in faults for stick in fault.sticks for point in stick.points]
    axes = np.repeat([wires.axis for wires in wired], totals)
    throws = _throws_at(strata, to_indices(nodes, strata.geometry), axes)
    by_fault = (t * np.copysign(1, np.median(t)) for t in np.split(throws, np.cumsum(totals)[:-1]))
    return tuple(
        MeasuredFault(fault, round(wires.area), tuple(np.split(signed, np.cumsum(count)[:-1])))
        for fault, wires, signed, count in zip(faults, wired, by_fault, counts, strict=True)
    )


def _throws_at(strata: AnyStrata, nodes: Doubles, axes: Indices) -> Doubles:
    """The throw at each of a fault's `nodes` (node, 3), which are fractional array indices.

    It is measured along each node's axis of the map, 0 or 1. It is in the vertical unit, and is
    positive if the side of the higher line numbers is down. A throw belongs to the horizon whose
    two cut-offs lie equally far above and below the node. Each side is carried up to the fault
    along its median dip, which the step of another fault nearby does not change.
    """
    throws = np.empty(len(nodes))
    for start in range(0, len(nodes), _NODES_AT_ONCE):
        part = slice(start, start + _NODES_AT_ONCE)
        throws[part] = _throws(strata, nodes[part], axes[part])
    return throws * strata.geometry.z.step


def _throws(strata: AnyStrata, nodes: Doubles, axes: Indices) -> list[float]:
    i, x = (
        (np.rint(nodes[:, k, None]).astype(np.intp) + np.outer(axes == k, _OFFSETS)).clip(0, n - 1)
        for k, n in enumerate(strata.live.shape)
    )
    horizons = strata.samples(i, x, strata.levels)
    lengths = np.diff(i + x, axis=1)[..., None]
    dips, side = np.diff(horizons, axis=1) / np.maximum(lengths, 1), _OFFSETS.size // 2
    dip = (np.median(dips[:, : side - 1], axis=1) + np.median(dips[:, side:], axis=1)) / 2
    before, after = horizons[:, side - 1], horizons[:, side]
    steps, middles = after - before - dip * lengths[:, side - 1], (before + after) / 2
    return [np.interp(*known) for known in zip(nodes[:, 2], middles, steps, strict=True)]
