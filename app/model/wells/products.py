"""What is made of wells and horizons together: names, misfits, painted logs and depths."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ....core.disk.outputs import check_outputs, output_folder
from ....core.faults.sticks import Fault
from ....core.flatten.strata import Strata
from ....core.horizons.horizon import Horizon
from ....core.io.horizons import HorizonFormat
from ....core.io.wells.velocity import read_depth_model
from ....core.runs.depth import FAULTS, RESIDUALS, depth_files, write_depths
from ....core.runs.wells import write_painted
from ....core.survey import StratalError, Volume
from ....core.survey.computed import computed
from ....core.survey.wording import spell_bytes
from ....core.wells.depth import DepthConversion, convert_to_depth
from ....core.wells.painting import PaintedLog, paint_placed
from ....core.wells.placement import PlacedWell
from ....core.wells.tops import (
    TopMisfit,
    ages_of_tops,
    marker_named,
    misfits,
    nearest_marker,
    placed_tops,
)
from ..jobs import Job, Scope
from ..kept.horizon import KeptHorizon
from ..kept.horizons import KeptHorizons
from ..kept.keeping import Keeper, Solved, Step
from ..large.budget import sample_bytes, solve_bytes
from ..model import Model
from ..volumes.shown import Volumes
from .session import Wells


@dataclass(frozen=True)
class DepthRequest:
    """`velocity` is a number or a file; without one, the wells' is painted along the RGT."""

    velocity: str | Path | None = None
    kind: str | None = None
    corrects: bool = True
    unit: str = "m"
    format: HorizonFormat = HorizonFormat.CSV


class WellProducts:
    """Each uses the wells that are ticked. Whatever needs the RGT flattens first if need be."""

    def __init__(
        self, model: Model, wells: Wells, kept: KeptHorizons, keeper: Keeper, volumes: Volumes
    ) -> None:
        self.kept = kept
        self._model, self._wells, self._keeper, self._volumes = model, wells, keeper, volumes
        self._painted: set[str] = set()
        model.solutions.tracking_changed.connect(self._mark_old)
        model.project.wells.changed.connect(self._mark_old)

    def keep_tops(self) -> None:
        """Keep the horizon that best fits each marker that no kept horizon is named after."""

        def request(solved: Solved) -> Step:
            taken, gaps = [each.name for each in self.kept.all], self._keeper.options.fault_gaps
            work = partial(_horizons_of_tops, solved, self._wells.placed, taken, gaps)
            return "Picking", work, partial(self.kept.add, "Keep the horizons of the tops")

        self._keeper.when_solved(request)

    def _mark_old(self) -> None:
        for name in self._painted:
            self._volumes.mark_old(name)

    def name_horizons(self) -> int:
        """Give each kept horizon the name of a marker that it is near, as one step; how many."""
        markers = placed_tops(self._wells.placed)
        unnamed = [each for each in self.kept.all if not marker_named(each.name, markers)]
        for each in self.kept.all:
            markers.pop(marker_named(each.name, markers) or "", None)
        names = {}
        for each in unnamed:
            if name := nearest_marker(each.horizon, markers):
                names[each.key] = name
                del markers[name]
        renamed = (
            replace(each, horizon=replace(each.horizon, name=names[each.key]))
            if each.key in names
            else each
            for each in self.kept.stored
        )
        self._model.project.horizons.edit("Name horizons after tops", tuple(renamed))
        return len(names)

    def measure(self, done: Callable[[list[TopMisfit]], None]) -> None:
        """The misfits of the kept horizons and, for the other markers, of the tracked ones."""
        tracking, horizons = (
            self._model.solutions.tracking,
            [each.horizon for each in self.kept.all],
        )
        work = partial(
            _misfits, self._wells.placed, horizons, tracking.strata if tracking else None
        )
        self._model.jobs.refresh("misfits", work, done)

    def paint(self, curve: str) -> None:
        """Show a painted log as a further volume."""

        def work(wells: list[PlacedWell], solved: Solved, job: Job) -> tuple[PaintedLog, Volume]:
            geometry = solved.volume.geometry
            if (size := sample_bytes(geometry)) > room - solve_bytes(geometry):
                raise StratalError(
                    f"There is no room for the {spell_bytes(size)} of a painted log; export it, "
                    f"or raise Edit > Memory."
                )
            painted = paint_placed(wells, solved.strata.lazy_rgt(), curve)
            return painted, computed(painted.volume, job.progress)

        def done(result: tuple[PaintedLog, Volume]) -> None:
            painted, volume = result
            name = f"{painted.name} {painted.unit}".strip()
            self._painted.add(name)
            self._volumes.add_computed(name, volume)
            self._model.warned.emit(list(painted.warnings))

        room = self._model.budget.room
        self._keeper.when_solved(
            lambda solved: (f"Painting {curve}", partial(work, self._wells.placed, solved), done)
        )

    def export_painted(self, curve: str, path: Path, done: Callable[[str], None]) -> None:
        def request(solved: Solved) -> Step:
            model, wells = self._model, self._wells.placed
            like, inputs = model.survey and model.survey.provenance.file, model.project.inputs

            def work(job: Job) -> str:
                check_outputs(path.parent, [path.name], inputs)
                painted = paint_placed(wells, solved.strata.lazy_rgt(), curve)
                write_painted(path, painted, like or None, job.progress)
                return " ".join([f"Wrote {path}.", *painted.warnings])

            return f"Writing {path.name}", work, done

        self._keeper.when_solved(request)

    def depth_names(self, format: HorizonFormat) -> list[str]:
        """The files that `convert` writes."""
        has_faults = any(fault.sticks for fault in self._model.project.faults.value.faults)
        horizons = depth_files([each.name for each in self.kept.all], format)
        return [*horizons, RESIDUALS, *[FAULTS] * has_faults]

    def convert(
        self, request: DepthRequest, folder: Path, done: Callable[[DepthConversion], None]
    ) -> None:
        """Write the kept horizons and the drawn faults in depth."""

        def step(solved: Solved | None) -> Step:
            project, datum = self._model.project, self._wells.stored.seismic_datum
            work = partial(
                _convert,
                request,
                [each.horizon for each in self.kept.all],
                project.faults.value.faults,
                self._wells.placed,
                solved.strata if solved else None,
                datum,
            )
            names, inputs = self.depth_names(request.format), project.inputs
            inputs += [request.velocity] if isinstance(request.velocity, Path) else []

            def write(job: Job) -> DepthConversion:
                check_outputs(folder, names, inputs)
                result = work(job)
                with output_folder(folder):
                    write_depths(folder, result, request.format)
                return result

            return "Converting to depth", write, done

        if request.velocity is None:
            self._keeper.when_solved(step)
        else:
            self._model.jobs.start("depth", *step(None), scope=Scope.SURVEY)


def _convert(
    request: DepthRequest,
    horizons: list[Horizon],
    faults: Sequence[Fault],
    wells: list[PlacedWell],
    strata: Strata | None,
    datum: float,
    job: Job,
) -> DepthConversion:
    if not horizons:
        raise StratalError("There is no horizon to convert; keep or import one.")
    convert = partial(
        convert_to_depth, horizons, faults=faults, unit=request.unit, progress=job.progress
    )
    if strata:
        return convert(strata.lazy_rgt(), wells=wells)
    source, geometry = request.velocity or "", horizons[0].geometry
    model, notes = read_depth_model(source, geometry, kind=request.kind, datum=datum)
    result = convert(model, wells=wells if request.corrects else ())
    return replace(result, warnings=(*notes, *result.warnings))


def _horizons_of_tops(
    solved: Solved, wells: list[PlacedWell], taken: list[str], fault_gaps: bool, job: Job
) -> list[KeptHorizon]:
    markers = {name: t for name, t in placed_tops(wells).items() if not marker_named(name, taken)}
    if not (ages := ages_of_tops(solved.strata.lazy_rgt(), markers)):
        raise StratalError("No top in the survey is without its horizon.")
    horizons = []
    for n, (name, age) in enumerate(ages.items()):
        job.progress.update(n / len(ages))
        kept = solved.keep(age, None, fault_gaps)
        horizons.append(replace(kept, horizon=replace(kept.horizon, name=name)))
    return horizons


def _misfits(
    wells: list[PlacedWell], horizons: Sequence[Horizon], strata: Strata | None
) -> list[TopMisfit]:
    markers, table = placed_tops(wells), []
    for horizon in horizons:
        if name := marker_named(horizon.name, markers) or nearest_marker(horizon, markers):
            table += misfits(horizon, markers[name])
    named = [horizon.name for horizon in horizons]
    rest = {name: tops for name, tops in markers.items() if not marker_named(name, named)}
    if strata:
        for name, age in ages_of_tops(strata.lazy_rgt(), rest).items():
            tracked = Horizon(f"{name} (tracked)", strata.horizon(age), strata.geometry)
            table += misfits(tracked, rest[name])
    return table
