"""Taking horizons from the RGT, and reshaping kept ones, in the background."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ....core.faults.sticks import Fault
from ....core.flatten.strata import Strata
from ....core.framework.cutoffs import cut_at_faults
from ....core.horizons.datum import flatten_between, flatten_on
from ....core.horizons.editing.tracking import with_manual_picks
from ....core.horizons.fill import fill_horizon
from ....core.horizons.horizon import Horizon
from ....core.horizons.keep import keep_horizon, major_horizons
from ....core.horizons.probe import ages_at
from ....core.horizons.snap import Event, snap_horizon
from ....core.survey import Mask, Point, StratalError, Volume
from ....core.survey.cells import CellField
from ..domain import FlattenedOnHorizon
from ..faults.computed import accepted_faults
from ..flattening import FLATTEN, Flattener
from ..grid import lines_of
from ..jobs import Job
from ..model import Model
from ..raster import Raster
from ..view_state import Datum
from .horizon import Extraction, KeptHorizon
from .horizons import KeptHorizons

KEEP = "keep"
Step = tuple[str, Callable[[Job], Any], Callable[[Any], None]]  # a title, the work, and then


@dataclass
class KeepOptions:
    """`snap` is an event, or None to follow the RGT; `nearest` takes the peak or trough there."""

    snap: Event | None = None
    nearest: bool = True
    fault_gaps: bool = True

    def event_at(self, volume: Volume, point: Point) -> Event | None:
        """The event for a horizon that is kept by a click at a point."""
        if not self.nearest:
            return self.snap
        trace = volume.data[volume.geometry.trace_at(point.inline, point.crossline, "The point")]
        return Event.PEAK if trace[volume.geometry.z.nearest(point.z)] >= 0 else Event.TROUGH


def named_for_depth(horizon: Horizon) -> Horizon:
    """With a name made of its median time or depth."""
    decimals = int(horizon.geometry.z.step < 1)
    return replace(horizon, name=f"H{np.nanmedian(horizon.z):.{decimals}f}")


class Solved(NamedTuple):
    """What a worker takes horizons from."""

    volume: Volume
    strata: Strata
    raster: Raster | None
    detected: CellField | None
    faults: Callable[[], tuple[Fault, ...]]

    def keep(self, age: float, snap: Event | None, fault_gaps: bool) -> KeptHorizon:
        """The horizon of an RGT, named for its median time or depth."""
        weights = self.raster.weights() if self.raster and fault_gaps else None
        horizon = keep_horizon(
            self.volume,
            self.strata,
            age,
            "",
            snap=snap,
            weights=weights,
            detected=self.detected,
            fault_gaps=fault_gaps,
        )
        if fault_gaps:
            horizon = cut_at_faults(horizon, self.faults(), live=self.volume.live)
        if not np.isfinite(horizon.z).any():
            raise StratalError("That horizon lies outside the record; choose another.")
        return KeptHorizon(
            named_for_depth(horizon), extraction=Extraction(self._middle(age), snap, fault_gaps)
        )

    def guide_for(self, kept: KeptHorizon) -> Strata:
        """The strata that carry a horizon into its gaps. An unconformity ends against nothing."""
        return replace(self.strata, unconformities=()) if kept.fill_below else self.strata

    def _middle(self, age: float) -> Point:
        """The point of a horizon that is nearest its own centre on the map."""
        geometry, z = self.volume.geometry, self.strata.horizon(age)
        i, x = np.nonzero(np.isfinite(z))
        n = np.hypot(i - i.mean(), x - x.mean()).argmin()
        return Point(*lines_of(geometry, i[n], x[n]), float(z[i[n], x[n]]))


class _Request(NamedTuple):
    """`step` is asked when its turn comes. One that `needs_rgt` also waits for the solver."""

    step: Callable[[], Step | None]
    needs_rgt: bool


class Keeper:
    """Does requests one after another, so that quick clicks all count and keep their order."""

    def __init__(self, model: Model, flattener: Flattener, kept: KeptHorizons) -> None:
        self.options = KeepOptions()
        self._model = model
        self._flattener = flattener
        self._kept = kept
        self._waiting: deque[_Request] = deque()
        self._flattened_on: tuple[tuple[str, ...], Datum | None] = (), None
        model.jobs.changed.connect(self._go_on)
        model.survey_changed.connect(self._waiting.clear)
        model.survey_changed.connect(partial(model.jobs.cancel, KEEP))

    @property
    def flattened_on(self) -> tuple[str, ...]:
        """The keys of the horizons that the views are flattened on."""
        keys, datum = self._flattened_on
        return keys if datum is self._model.view.datum else ()

    def when_solved(self, request: Callable[[Solved], Step | None]) -> None:
        """Queue a request, which gives its step when its turn comes. Flatten if need be."""
        if not (self._model.solutions.tracking or self._model.jobs.is_running(FLATTEN)):
            self._flattener.start()
        self._waiting.append(_Request(lambda: request(self._solved()), needs_rgt=True))
        self._go_on()

    def keep_through(self, point: Point) -> None:
        self._add("Keep a horizon", partial(_through, point, replace(self.options)))

    def keep_age(self, age: float) -> None:
        self._add("Keep a horizon", partial(_of_age, age, replace(self.options)))

    def keep_major(self) -> None:
        self._add("Pick major horizons", partial(_major, replace(self.options)))

    def snap(self, key: str, event: Event) -> None:
        def work(volume: Volume, kept: KeptHorizon) -> KeptHorizon:
            extraction = kept.extraction and replace(kept.extraction, snap=event)
            horizon = snap_horizon(volume, kept.horizon, event)
            return replace(kept, horizon=horizon, extraction=extraction)

        self.reshape("Snap", key, work)

    def fill(self, key: str) -> None:
        def work(solved: Solved, kept: KeptHorizon) -> KeptHorizon:
            return replace(kept, horizon=fill_horizon(kept.horizon, solved.guide_for(kept)))

        self.reshape_when_solved("Fill", key, work)

    def cut(self, key: str) -> None:
        """At the project's faults, and at the found ones that have not been rejected."""

        def work(solved: Solved, kept: KeptHorizon) -> KeptHorizon:
            horizon = cut_at_faults(kept.horizon, solved.faults(), live=solved.volume.live)
            if np.array_equal(horizon.z, kept.z, equal_nan=True):
                raise StratalError(
                    f"No fault is left to cut {kept.name}; draw any others as sticks."
                )
            return replace(kept, horizon=horizon)

        self.reshape_when_solved("Cut", key, work)

    def take_again(self, key: str) -> None:
        """From the present RGT, through the point where it was kept. Manual picks stay."""

        def work(solved: Solved, kept: KeptHorizon) -> KeptHorizon:
            if (extraction := kept.extraction) is None:
                return kept
            age = solved.strata.age_at(extraction.through)
            taken = solved.keep(age, extraction.snap, extraction.fault_gaps).horizon
            return replace(kept, horizon=with_manual_picks(taken, kept.horizon))

        self.reshape_when_solved("Take again", key, work)

    def reshape(
        self, verb: str, key: str, work: Callable[[Volume, KeptHorizon], KeptHorizon]
    ) -> None:
        """Queue a change of a horizon's picks that needs only the seismic."""
        if self._model.require_samples() and (survey := self._model.survey):
            step = partial(self._reshaping, verb, key, partial(work, survey.samples))
            self._waiting.append(_Request(step, needs_rgt=False))
            self._go_on()

    def reshape_when_solved(
        self, verb: str, key: str, work: Callable[[Solved, KeptHorizon], KeptHorizon]
    ) -> None:
        """Queue one that needs the RGT too."""
        self.when_solved(lambda solved: self._reshaping(verb, key, partial(work, solved)))

    def flatten_on(self, *keys: str) -> None:
        """Show every view with one horizon level, or two."""

        def request(solved: Solved) -> Step | None:
            horizons = [kept.horizon for key in keys if (kept := self._kept.find(key))]
            if not horizons:
                return None
            work = partial(_level_domain, horizons, solved.volume.live)
            return "Flattening", work, done

        def done(domain: FlattenedOnHorizon) -> None:
            self._flattened_on = keys, (datum := lambda _: domain)
            self._model.view.set_datum(datum)

        self.when_solved(request)

    def _add(self, text: str, work: Callable[[Solved, Job], list[KeptHorizon]]) -> None:
        done = partial(self._kept.add, text)
        self.when_solved(lambda solved: ("Picking", partial(work, solved), done))

    def _reshaping(
        self, verb: str, key: str, work: Callable[[KeptHorizon], KeptHorizon]
    ) -> Step | None:
        if (before := self._kept.find(key)) is None:
            return None
        text, z = f"{verb} {before.name}", before.z

        def checked(job: Job) -> KeptHorizon:
            if np.isnan((after := work(before)).z).all():
                raise StratalError(f"That would leave {before.name} no picks; delete it instead.")
            return after

        def done(after: KeptHorizon) -> None:
            now = self._kept.find(key)
            if now and now.z is z:  # or else an undo has overtaken the work
                horizon = replace(after.horizon, name=now.name)
                self._kept.revise(text, replace(now, horizon=horizon, extraction=after.extraction))

        return text, checked, done

    def _solved(self) -> Solved:
        survey, solutions = self._model.survey, self._model.solutions
        assert survey
        assert solutions.tracking
        tracking = solutions.tracking
        faults = accepted_faults(self._model)
        return Solved(survey.samples, tracking.strata, solutions.raster, tracking.faults, faults)

    def _go_on(self) -> None:
        jobs = self._model.jobs
        while self._waiting and not jobs.is_running(KEEP):
            if self._waiting[0].needs_rgt and jobs.is_running(FLATTEN):
                return
            request = self._waiting.popleft()
            if request.needs_rgt and self._model.solutions.tracking is None:
                continue  # the solve failed, or was cancelled
            if step := request.step():
                jobs.start(KEEP, *step, abandoned=self._waiting.clear)


def _through(point: Point, options: KeepOptions, solved: Solved, job: Job) -> list[KeptHorizon]:
    volume = solved.volume
    trace = volume.geometry.trace_at(point.inline, point.crossline, "The point")
    if not volume.live[trace]:
        raise StratalError("That trace is dead or missing; click a reflection on a live one.")
    snap = options.event_at(volume, point)
    kept = solved.keep(solved.strata.age_at(point), snap, options.fault_gaps)
    return [replace(kept, extraction=Extraction(point, snap, options.fault_gaps))]


def _of_age(age: float, options: KeepOptions, solved: Solved, job: Job) -> list[KeptHorizon]:
    """A stratal slice need not be on a peak or a trough, so only a named event snaps it."""
    return [solved.keep(age, options.snap, options.fault_gaps)]


def _major(options: KeepOptions, solved: Solved, job: Job) -> list[KeptHorizon]:
    majors, found = major_horizons(solved.volume, solved.strata), []
    if not majors:
        raise StratalError("No reflection is strong across the survey; click the ones to keep.")
    for n, major in enumerate(majors):
        job.progress.update(n / len(majors))
        snap = major.event if options.snap or options.nearest else None
        found.append(solved.keep(major.age, snap, options.fault_gaps))
    return found


def _level_domain(horizons: list[Horizon], live: Mask, job: Job) -> FlattenedOnHorizon:
    first, last = horizons[0], horizons[-1]
    datum = flatten_on(first, live) if first is last else flatten_between(first, last, live)
    ages_at(datum, 0, 0, [0])  # compiled here, so that the main thread never waits for it
    return FlattenedOnHorizon(datum, [horizon.name for horizon in horizons])
