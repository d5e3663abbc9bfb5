"""The faults of the present horizons, the one being looked at, and adopting or rejecting one."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ....core.faults.strokes import to_indices
from ....core.flatten.tracking import Tracking
from ....core.framework.intersections import FaultWires, fault_wires
from ....core.framework.throws import MeasuredFault, measure_faults
from ....core.survey import Point
from ..flattening import FLATTEN
from ..jobs import Job
from ..model import Model
from ..pictures.colours import ColourScale
from ..qt import Owned, Signal
from ..sections import Plane
from ..sketch import fault_layer, renamed
from .computed import Faults, offered_faults

FIND = "find faults"
FOUND_LAYER = "found faults"


class ListedFault(NamedTuple):
    """A fault of the project, or one that `is_found` and is still on offer."""

    measured: MeasuredFault
    wires: FaultWires
    is_found: bool

    @property
    def name(self) -> str:
        return self.measured.fault.name

    @property
    def throw_scale(self) -> ColourScale:
        return ColourScale("matplotlib:plasma", 0, max(self.measured.largest_throw, 1e-3), "Throw")


class FaultFinder(Owned):
    """`listed` has the project's faults and then the found ones, each from the largest down.

    They are looked for once a solve has finished, and only while they are `wanted`, so an edit
    does not wait for them. Until then the last ones stay.
    """

    changed = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.model = model
        self.listed: tuple[ListedFault, ...] = ()
        self.selected: ListedFault | None = None
        self._list_is_open = False
        self._asked: tuple[Tracking, Faults, Faults] | None = None
        model.survey_changed.connect(self._forget)
        for signal in (
            model.solutions.tracking_changed,
            model.project.faults.changed,
            model.project.rejected_faults.changed,
            model.view.layers.toggled,
            model.jobs.changed,
        ):
            signal.connect(self._follow)

    @property
    def found(self) -> list[ListedFault]:
        return [each for each in self.listed if each.is_found]

    @property
    def shown(self) -> list[ListedFault]:
        """The found faults, unless their layer is unticked."""
        return self.found if self.model.view.layers.is_visible(FOUND_LAYER) else []

    @property
    def is_looking(self) -> bool:
        return self.model.jobs.is_running(FIND) or self.model.jobs.is_running(FLATTEN)

    def set_list_open(self, is_open: bool) -> None:
        self._list_is_open = is_open
        self._follow()
        if not is_open:
            self.select(None)

    def select(self, fault: ListedFault | None) -> None:
        if fault is not self.selected:
            self.selected = fault
            self.changed.emit()

    def visit(self, fault: ListedFault) -> None:
        """Select a fault, and turn the section to its middle stick."""
        self.select(fault)
        view, sticks = self.model.view, fault.measured.fault.sticks
        points = sticks[len(sticks) // 2].points
        if view.snapshot:
            view.move_to(view.snapshot.to_shown(points[len(points) // 2]))
            view.set_direction(Plane(1 - fault.wires.axis))

    def nearest(self, point: Point, traces: float) -> ListedFault | None:
        """The found fault on show that passes nearest a point, if within so many traces."""
        if not (self.model.survey and self.shown and np.isfinite(point).all()):
            return None
        place = to_indices([point], self.model.survey.geometry)[0]
        fault = min(self.shown, key=lambda each: each.wires.distance(*place))
        return fault if fault.wires.distance(*place) <= traces else None

    def adopt(self, found: Sequence[ListedFault]) -> None:
        """Make them faults of the project, as one step. They then guide the horizons."""
        project = self.model.project
        faults = before = project.faults.value.faults
        for each in self._taken(found):
            faults += (renamed(each.measured.fault, each.name, faults),)
        self.model.view.layers.forget(map(fault_layer, faults[len(before) :]))
        project.faults.change(f"Adopt {_named(found)}", faults=faults)

    def reject(self, found: Sequence[ListedFault]) -> None:
        """Offer nothing in their place again, whatever later solves find."""
        rejected = self.model.project.rejected_faults
        faults = tuple(each.measured.fault for each in self._taken(found))
        rejected.edit(f"Reject {_named(found)}", rejected.value + faults)

    def restore_rejected(self) -> None:
        self.model.project.rejected_faults.edit("Restore the rejected faults", ())

    def _taken(self, found: Sequence[ListedFault]) -> list[ListedFault]:
        """Those still on offer, which leave the list at once so that none is taken twice."""
        taken = [each for each in self.found if each in found]
        self._show(tuple(each for each in self.listed if each not in taken))
        return taken

    def _follow(self) -> None:
        model, project = self.model, self.model.project
        tracking = model.solutions.tracking
        if tracking is None:
            self._forget()
        elif model.jobs.is_running(FLATTEN):
            self._asked = None
            model.jobs.cancel(FIND)
        elif self._list_is_open or model.view.layers.is_visible(FOUND_LAYER):
            asked = tracking, project.faults.value.faults, project.rejected_faults.value
            if asked != self._asked:
                self._asked = asked
                model.jobs.start(FIND, "", partial(_list, *asked), self._show)
        else:
            self._forget()

    def _show(self, listed: tuple[ListedFault, ...]) -> None:
        name = self.selected.name if self.selected else None
        self.listed = listed
        self.selected = next((each for each in listed if each.name == name), None)
        self.changed.emit()

    def _forget(self) -> None:
        self._asked = None
        self.model.jobs.cancel(FIND)
        if self.listed:
            self._show(())


def _named(found: Sequence[ListedFault]) -> str:
    return found[0].name if len(found) == 1 else "the found faults"


def _list(tracking: Tracking, drawn: Faults, rejected: Faults, job: Job) -> tuple[ListedFault, ...]:
    strata = tracking.strata
    within = [fault for fault in drawn if fault_wires(fault, strata.geometry).profiles]
    measured = sorted(measure_faults(within, strata), key=lambda each: -each.area)
    found = offered_faults(tracking, drawn + rejected, job.progress)
    listed = tuple(
        ListedFault(each, fault_wires(each.fault, strata.geometry), is_found)
        for faults, is_found in ((measured, False), (found, True))
        for each in faults
    )
    # Reading the profiles here keeps that work from the main thread.
    return tuple(each for each in listed if each.wires.profiles)
