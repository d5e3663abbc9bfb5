"""Taking horizons from the RGT, and reshaping kept ones, in the background."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ....core.flatten.strata import Strata
from ....core.horizons.attributes import amplitude
from ....core.horizons.datum import flatten_between, flatten_on
from ....core.horizons.fill import fill_horizon
from ....core.horizons.horizon import Horizon
from ....core.horizons.keep import keep_horizon, major_horizons
from ....core.horizons.probe import ages_at
from ....core.horizons.snap import Event, snap_horizon
from ....core.survey import Mask, Point, StratalError, Volume
from ....core.survey.cells import CellField
from ..domain import FlattenedOnHorizon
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
    nearest: bool = False
    fault_gaps: bool = True


class Solved(NamedTuple):
    """What a worker takes horizons from."""

    volume: Volume
    strata: Strata
    raster: Raster | None
    detected: CellField | None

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
        if not np.isfinite(horizon.z).any():
            raise StratalError("That horizon lies outside the record; choose another.")
        z = self.volume.geometry.z
        name = f"H{np.nanmedian(horizon.z):.{int(z.step < 1)}f}"
        return KeptHorizon(
            replace(horizon, name=name), extraction=Extraction(self._middle(age), snap, fault_gaps)
        )

    def _middle(self, age: float) -> Point:
        """The point of a horizon that is nearest its own centre on the map."""
        geometry, z = self.volume.geometry, self.strata.horizon(age)
        i, x = np.nonzero(np.isfinite(z))
        n = np.hypot(i - i.mean(), x - x.mean()).argmin()
        return Point(*lines_of(geometry, i[n], x[n]), float(z[i[n], x[n]]))


class Keeper:
    """Does requests one after another, so that quick clicks all count. It flattens if need be."""

    def __init__(self, model: Model, flattener: Flattener, kept: KeptHorizons) -> None:
        self.options = KeepOptions()
        self._model = model
        self._flattener = flattener
        self._kept = kept
        self._waiting: deque[Callable[[Solved], Step | None]] = deque()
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
        """Queue a request, which is asked for its step when its turn comes."""
        if not (self._model.solutions.tracking or self._model.jobs.is_running(FLATTEN)):
            self._flattener.start()
        self._waiting.append(request)
        self._go_on()

    def keep_through(self, point: Point) -> None:
        self._add("Keep a horizon", partial(_through, point, replace(self.options)))

    def keep_age(self, age: float) -> None:
        self._add("Keep a horizon", partial(_of_age, age, replace(self.options)))

    def keep_major(self) -> None:
        self._add("Pick major horizons", partial(_major, replace(self.options)))

    def snap(self, key: str, event: Event) -> None:
        def work(solved: Solved, kept: KeptHorizon) -> KeptHorizon:
            extraction = kept.extraction and replace(kept.extraction, snap=event)
            horizon = snap_horizon(solved.volume, kept.horizon, event)
            return replace(kept, horizon=horizon, extraction=extraction)

        self._reshape("Snap", key, work)

    def fill(self, key: str) -> None:
        def work(solved: Solved, kept: KeptHorizon) -> KeptHorizon:
            return replace(kept, horizon=fill_horizon(kept.horizon, solved.strata))

        self._reshape("Fill", key, work)

    def track_again(self, key: str) -> None:
        def work(solved: Solved, kept: KeptHorizon) -> KeptHorizon:
            if (extraction := kept.extraction) is None:
                return kept
            age = solved.strata.age_at(extraction.through)
            return replace(
                solved.keep(age, extraction.snap, extraction.fault_gaps), extraction=extraction
            )

        self._reshape("Track again", key, work)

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

    def _reshape(
        self, verb: str, key: str, work: Callable[[Solved, KeptHorizon], KeptHorizon]
    ) -> None:
        def request(solved: Solved) -> Step | None:
            if (before := self._kept.find(key)) is None:
                return None
            return f"{verb}: {before.name}", lambda _: work(solved, before), partial(done, before)

        def done(before: KeptHorizon, after: KeptHorizon) -> None:
            now = self._kept.find(key)
            if now and now.z is before.z:  # or else an undo has overtaken the work
                text = f"{verb} {now.name}"
                self._kept.set_z(text, replace(now, extraction=after.extraction), after.z)

        self.when_solved(request)

    def _go_on(self) -> None:
        model, jobs = self._model, self._model.jobs
        while self._waiting and not (jobs.is_running(KEEP) or jobs.is_running(FLATTEN)):
            if model.survey is None or model.solutions.tracking is None:
                self._waiting.clear()  # the solve failed, or was cancelled
                return
            volume, tracking = model.survey.samples, model.solutions.tracking
            solved = Solved(volume, tracking.strata, model.solutions.raster, tracking.faults)
            if step := self._waiting.popleft()(solved):
                jobs.start(KEEP, *step, abandoned=self._waiting.clear)


def _extreme(amplitude: float) -> Event:
    return Event.PEAK if amplitude >= 0 else Event.TROUGH


def _through(point: Point, options: KeepOptions, solved: Solved, job: Job) -> list[KeptHorizon]:
    volume = solved.volume
    trace = volume.geometry.trace_at(point.inline, point.crossline, "The point")
    if not volume.live[trace]:
        raise StratalError("That trace is dead or missing; click a reflection on a live one.")
    snap = options.snap
    if options.nearest:
        snap = _extreme(volume.data[trace][volume.geometry.z.nearest(point.z)])
    kept = solved.keep(solved.strata.age_at(point), snap, options.fault_gaps)
    return [replace(kept, extraction=Extraction(point, snap, options.fault_gaps))]


def _of_age(age: float, options: KeepOptions, solved: Solved, job: Job) -> list[KeptHorizon]:
    snap = options.snap
    if options.nearest:
        snap = _extreme(float(np.nansum(amplitude(solved.volume, solved.strata.horizon(age)))))
    return [solved.keep(age, snap, options.fault_gaps)]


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
