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
from ..document import Datum, Document
from ..domain import Hung
from ..flattening import FLATTEN, Flattener
from ..grid import lines_of
from ..jobs import Job
from ..raster import Raster
from .horizons import Kept, KeptHorizons, Recipe

KEEP = "keep"
Step = tuple[str, Callable[[Job], Any], Callable[[Any], None]]  # a title, the work, and then


@dataclass
class KeepOptions:
    """`snap` is an event, or None to follow the RGT; `nearest` takes the peak or trough there."""

    snap: Event | None = None
    nearest: bool = False
    fault_gaps: bool = True


class Solution(NamedTuple):
    """What a worker takes horizons from."""

    volume: Volume
    strata: Strata
    raster: Raster | None
    detected: CellField | None

    def keep(self, age: float, snap: Event | None, fault_gaps: bool) -> Kept:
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
        return Kept(replace(horizon, name=name), recipe=Recipe(self._middle(age), snap, fault_gaps))

    def _middle(self, age: float) -> Point:
        """The point of a horizon that is nearest its own centre on the map."""
        geometry, z = self.volume.geometry, self.strata.horizon(age)
        i, x = np.nonzero(np.isfinite(z))
        n = np.hypot(i - i.mean(), x - x.mean()).argmin()
        return Point(*lines_of(geometry, i[n], x[n]), float(z[i[n], x[n]]))


class Keeper:
    """Does requests one after another, so that quick clicks all count. It flattens if need be."""

    def __init__(self, document: Document, flattener: Flattener, kept: KeptHorizons) -> None:
        self.options = KeepOptions()
        self._document = document
        self._flattener = flattener
        self._kept = kept
        self._waiting: deque[Callable[[Solution], Step | None]] = deque()
        self._hung: tuple[tuple[str, ...], Datum | None] = (), None
        document.jobs.changed.connect(self._go_on)
        document.survey_changed.connect(self._waiting.clear)
        document.survey_changed.connect(partial(document.jobs.cancel, KEEP))

    @property
    def flattened_on(self) -> tuple[str, ...]:
        """The keys of the horizons that the views are flattened on."""
        keys, datum = self._hung
        return keys if datum is self._document.datum else ()

    def when_solved(self, request: Callable[[Solution], Step | None]) -> None:
        """Queue a request, which is asked for its step when its turn comes."""
        if not (self._document.tracking or self._document.jobs.is_running(FLATTEN)):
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
        def work(solution: Solution, kept: Kept) -> Kept:
            recipe = kept.recipe and replace(kept.recipe, snap=event)
            horizon = snap_horizon(solution.volume, kept.horizon, event)
            return replace(kept, horizon=horizon, recipe=recipe)

        self._reshape("Snap", key, work)

    def fill(self, key: str) -> None:
        def work(solution: Solution, kept: Kept) -> Kept:
            return replace(kept, horizon=fill_horizon(kept.horizon, solution.strata))

        self._reshape("Fill", key, work)

    def track_again(self, key: str) -> None:
        def work(solution: Solution, kept: Kept) -> Kept:
            if (recipe := kept.recipe) is None:
                return kept
            age = solution.strata.age_at(recipe.through)
            return replace(solution.keep(age, recipe.snap, recipe.fault_gaps), recipe=recipe)

        self._reshape("Track again", key, work)

    def flatten_on(self, *keys: str) -> None:
        """Show every view with one horizon level, or two."""

        def request(solution: Solution) -> Step | None:
            horizons = [kept.horizon for key in keys if (kept := self._kept.find(key))]
            if not horizons:
                return None
            work = partial(_hang, horizons, solution.volume.live)
            return "Flattening", work, done

        def done(domain: Hung) -> None:
            self._hung = keys, (datum := lambda _: domain)
            self._document.set_datum(datum)

        self.when_solved(request)

    def _add(self, text: str, work: Callable[[Solution, Job], list[Kept]]) -> None:
        done = partial(self._kept.add, text)
        self.when_solved(lambda solution: ("Picking", partial(work, solution), done))

    def _reshape(self, verb: str, key: str, work: Callable[[Solution, Kept], Kept]) -> None:
        def request(solution: Solution) -> Step | None:
            if (before := self._kept.find(key)) is None:
                return None
            return f"{verb}: {before.name}", lambda _: work(solution, before), partial(done, before)

        def done(before: Kept, after: Kept) -> None:
            now = self._kept.find(key)
            if now and now.z is before.z:  # or else an undo has overtaken the work
                text = f"{verb} {now.name}"
                self._kept.set_z(text, replace(now, recipe=after.recipe), after.z)

        self.when_solved(request)

    def _go_on(self) -> None:
        document, jobs = self._document, self._document.jobs
        while self._waiting and not (jobs.is_running(KEEP) or jobs.is_running(FLATTEN)):
            if document.survey is None or document.tracking is None:
                self._waiting.clear()  # the solve failed, or was cancelled
                return
            volume, tracking = document.survey.volume, document.tracking
            solution = Solution(volume, tracking.strata, document.raster, tracking.faults)
            if step := self._waiting.popleft()(solution):
                jobs.start(KEEP, *step, abandoned=self._waiting.clear)


def _extreme(amplitude: float) -> Event:
    return Event.PEAK if amplitude >= 0 else Event.TROUGH


def _through(point: Point, options: KeepOptions, solution: Solution, job: Job) -> list[Kept]:
    volume = solution.volume
    trace = volume.geometry.trace_at(point.inline, point.crossline, "The point")
    if not volume.live[trace]:
        raise StratalError("That trace is dead or missing; click a reflection on a live one.")
    snap = options.snap
    if options.nearest:
        snap = _extreme(volume.data[trace][volume.geometry.z.nearest(point.z)])
    kept = solution.keep(solution.strata.age_at(point), snap, options.fault_gaps)
    return [replace(kept, recipe=Recipe(point, snap, options.fault_gaps))]


def _of_age(age: float, options: KeepOptions, solution: Solution, job: Job) -> list[Kept]:
    snap = options.snap
    if options.nearest:
        snap = _extreme(float(np.nansum(amplitude(solution.volume, solution.strata.horizon(age)))))
    return [solution.keep(age, snap, options.fault_gaps)]


def _major(options: KeepOptions, solution: Solution, job: Job) -> list[Kept]:
    majors, found = major_horizons(solution.volume, solution.strata), []
    if not majors:
        raise StratalError("No reflection is strong across the survey; click the ones to keep.")
    for n, major in enumerate(majors):
        job.progress.update(n / len(majors))
        snap = major.event if options.snap or options.nearest else None
        found.append(solution.keep(major.age, snap, options.fault_gaps))
    return found


def _hang(horizons: list[Horizon], live: Mask, job: Job) -> Hung:
    first, last = horizons[0], horizons[-1]
    datum = flatten_on(first, live) if first is last else flatten_between(first, last, live)
    ages_at(datum, 0, 0, [0])  # compiled here, so that the main thread never waits for it
    return Hung(datum, [horizon.name for horizon in horizons])
