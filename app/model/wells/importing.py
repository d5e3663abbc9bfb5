"""Reading well files into a project that may have some of their wells already."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ....core.io.wells.questions import Inference
from ....core.io.wells.read import inspect_wells, well_files
from ....core.survey import Geometry, Progress, StratalError
from ....core.wells.placement import place_wells
from ....core.wells.well import Well
from .well_set import WellSet


@dataclass(frozen=True)
class WellImport:
    """The `wells` that some files give or add to, and the project's wells `after` taking them."""

    wells: tuple[Well, ...]
    after: WellSet
    inferences: tuple[Inference, ...]
    warnings: tuple[str, ...]


def read_into(
    before: WellSet, paths: Sequence[Path], geometry: Geometry, progress: Progress
) -> WellImport:
    """The files of earlier wells are read again, since a new path changes what checkshots mean."""
    paths = [path.absolute() for path in paths]
    earlier = [file for well in before.wells for file in well.files if file.is_file()]
    new = {file.resolve() for file in well_files(paths)}
    found = inspect_wells(
        [*earlier, *paths], before.answers, geometry.xy_unit, before.seismic_datum, progress
    )
    wells, replaced = [], []
    for well in (each for each in found.wells if new & {file.resolve() for file in each.files}):
        old = before.find(well.name) or _renamed(well, before, found.wells)
        wells.append(_completed(well, old) if old else well)
        replaced += [old.name] if old and old.name != well.name else []
    if not wells:
        raise StratalError(f"No well was found in {paths[0].name}; choose well files.")
    ours = {name for well in wells for name in (well.name, *(file.name for file in well.files))}
    theirs = {name for well in found.wells for name in (well.name, *(f.name for f in well.files))}

    def is_ours(text: str) -> bool:
        return any(name in text for name in ours) or not any(name in text for name in theirs)

    return WellImport(
        tuple(wells),
        before.without(replaced).with_wells(wells),
        tuple(each for each in found.inferences if is_ours(each.subject)),
        (*filter(is_ours, found.warnings), *place_wells(wells, geometry)[1]),
    )


def _renamed(well: Well, before: WellSet, found: Sequence[Well]) -> Well | None:
    """The earlier well whose files this one has, if a new log has given it another name."""
    names = {each.name for each in found}
    gone = (old for old in before.wells if old.name not in names)
    return next((old for old in gone if old.files and set(old.files) <= set(well.files)), None)


def _completed(well: Well, old: Well) -> Well:
    """With what the earlier version has from files that are gone, and its tie if that holds."""
    if not (old.files and all(file.is_file() for file in old.files)):
        logs = {log.name: log for log in (*old.logs, *well.logs)}
        has_path = np.isfinite(well.path.x).all() and well.path.md.size > 1
        well = replace(
            well,
            path=well.path if has_path else old.path,
            checkshots=well.checkshots if well.checkshots else old.checkshots,
            logs=tuple(logs.values()),
            tops=well.tops or old.tops,
            files=tuple(dict.fromkeys((*old.files, *well.files))),
        )
    now, then = well.calibrated, old.calibrated
    if now and then and np.allclose(now.time(then.tvdss), then.twt, atol=0.5):
        return replace(well, adjustment=old.adjustment)
    return well
