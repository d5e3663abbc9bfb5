"""What follows from a solve or a horizon. Any worker may ask, and the first one computes it."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

from ....core.faults.sticks import Fault, Stick
from ....core.flatten.tracking import Tracking
from ....core.framework.coherence import Coherence
from ....core.framework.cutoffs import FaultPolygon, fault_polygons
from ....core.framework.find import find_faults
from ....core.framework.overlap import FaultCover
from ....core.framework.throws import MeasuredFault
from ....core.horizons.horizon import Horizon
from ....core.lines.tracking import GridTracking
from ....core.survey import SILENT, Progress, Volume
from ..model import Model

Faults = tuple[Fault, ...]

_FINDING = threading.Lock()
_FOUND = WeakKeyDictionary[Tracking, tuple[MeasuredFault, ...]]()
_COHERENCE = WeakKeyDictionary[Tracking, Coherence]()
_POLYGONS = WeakKeyDictionary[Horizon, tuple[Faults, tuple[FaultPolygon, ...]]]()


def offered_faults(
    tracking: Tracking, settled: Faults, progress: Progress = SILENT
) -> tuple[MeasuredFault, ...]:
    """The found faults, but for those that lie on ones which were drawn, adopted or rejected."""
    with _FINDING:
        if tracking not in _FOUND:
            _FOUND[tracking] = _find(tracking, progress)
    if not settled:
        return _FOUND[tracking]
    cover = FaultCover(settled, tracking.strata.geometry)
    return tuple(each for each in _FOUND[tracking] if not cover.holds(each.fault))


def accepted_faults(model: Model) -> Callable[[], Faults]:
    """For a worker: the project's faults as they are now, and the found ones still on offer."""
    tracking, drawn = model.solutions.tracking, model.project.faults.value.faults
    settled = drawn + model.project.rejected_faults.value

    def faults() -> Faults:
        return drawn + tuple(
            f.fault for f in (offered_faults(tracking, settled) if tracking else ())
        )

    return faults


def polygons_of(horizon: Horizon, faults: Faults) -> tuple[FaultPolygon, ...]:
    """Kept for as long as the horizon is, and the faults stay the same."""
    if (known := _POLYGONS.get(horizon)) is None or known[0] != faults:
        known = _POLYGONS[horizon] = faults, tuple(fault_polygons(horizon, faults))
    return known[1]


def coherence_of(volume: Volume, tracking: Tracking) -> Coherence:
    """Kept for as long as the tracking is."""
    if (known := _COHERENCE.get(tracking)) is None or known.seismic is not volume:
        known = _COHERENCE[tracking] = Coherence.of(volume, tracking)
    return known


def _find(tracking: Tracking, progress: Progress) -> tuple[MeasuredFault, ...]:
    if not isinstance(tracking, GridTracking):
        return find_faults(tracking, progress=progress)
    return tuple(sorted(_on_lines(tracking, progress), key=lambda each: -each.area))


def _on_lines(tracking: GridTracking, progress: Progress) -> Iterator[MeasuredFault]:
    """In a grid, a fault is not joined from one line to the next."""
    for n in tracking.solved:
        span = tracking.grid.geometry.spans[n]
        for each in find_faults(tracking.on_line(n), progress=progress.muted):
            sticks = tuple(Stick(tuple(map(span.from_line, s.points))) for s in each.fault.sticks)
            yield replace(each, fault=Fault(f"{span.name} {each.fault.name}", sticks))
