"""Which volumes the views show, and holding those in memory within the budget."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ....core.io.volumes import open_volume
from ....core.survey import Progress, StratalError, Volume
from ....core.survey.computed import computed
from ....core.survey.wording import spell_bytes
from ..datasets import BrowsedDataset, Dataset
from ..jobs import Job, Scope
from ..large.budget import sample_bytes, solve_bytes
from ..model import Model
from ..qt import Owned, Signal
from .linked import LinkedVolume

SURVEY = ""  # in place of a volume's key
READ = "read volumes"
_CHECKED_LINES = 1000


@dataclass(frozen=True)
class VolumeChoice:
    """The first `count` of `keys` are shown: one alone, two blended, or three as RGB."""

    keys: tuple[str, ...] = (SURVEY,) * 3
    count: int = 1
    opacity: float = 0.5


class Volumes(Owned):
    """A volume is read when it is first shown, onto the grid of the survey or of its region.

    It then takes as much memory as those samples. The others give way if the budget is short.
    """

    changed = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.selection = VolumeChoice()
        self._model = model
        self._computed: dict[str, Dataset] = {}
        model.opened.connect(self._forget)
        model.survey_changed.connect(self._computed.clear)
        model.samples_changed.connect(self._drop_computed)
        model.project.volumes.changed.connect(self._show)

    @property
    def names(self) -> dict[str, str]:
        """Of the survey and of each further volume, by their keys."""
        main = self._model.project.main
        others: list[LinkedVolume | Dataset] = [*self._linked.values(), *self._computed.values()]
        return {SURVEY: main.name if main else "", **{each.key: each.name for each in others}}

    @property
    def first(self) -> Dataset | None:
        """The volume that is shown alone or first, once it is in memory."""
        return self._dataset(self.selection.keys[0])

    def add(self, paths: Iterable[Path]) -> None:
        """Link files, as one step, and show the first. One that does not fit is left out."""
        if (main := self._model.project.main) is None:
            return
        paths = list(paths)

        def check(job: Job) -> tuple[list[Path], list[str]]:
            fitting, warnings = [], []
            for n, path in enumerate(paths):
                progress = job.progress.part(n / len(paths), (n + 1) / len(paths))
                try:
                    warnings += _check(path, main, progress)
                    fitting.append(path.absolute())
                except StratalError as error:
                    warnings.append(f"{path.name} is left out. {error}")
            return fitting, warnings

        self._model.jobs.start(
            "add volumes", "Opening volumes", check, self._link, scope=Scope.SURVEY
        )

    def add_computed(self, name: str, volume: Volume) -> None:
        """Show samples on the grid of `model.survey`, in place of the last of that name.

        They are not saved, and go when the survey, its region or its samples change.
        """
        key = f"computed/{name}"
        self._computed[key] = Dataset(volume, name, key=key)
        self.choose(0, key)

    def mark_old(self, name: str) -> None:
        """Say in a computed volume's name that what it was made from has changed."""
        if (volume := self._computed.get(key := f"computed/{name}")) and volume.name == name:
            self._computed[key] = replace(volume, name=f"{name} (out of date)")
            self._show()

    def remove(self, key: str) -> None:
        if self._computed.pop(key, None):
            self._show()
        elif gone := self._linked.get(key):
            kept = tuple(each for each in self._linked.values() if each is not gone)
            self._model.project.volumes.edit(f"Remove {gone.name}", kept)

    def choose(self, place: int, key: str) -> None:
        keys = self.selection.keys
        self.change(keys=(*keys[:place], key, *keys[place + 1 :]))

    def step(self, steps: int) -> None:
        """Show the next volume in the first place."""
        keys = list(self.names)
        self.choose(0, keys[(keys.index(self.selection.keys[0]) + steps) % len(keys)])

    def change(self, **changes: Any) -> None:
        self.selection = replace(self.selection, **changes)
        self._show()

    @property
    def _linked(self) -> dict[str, LinkedVolume]:
        return {each.key: each for each in self._model.project.volumes.value}

    def _dataset(self, key: str) -> Dataset | None:
        if key == SURVEY:
            return self._model.survey
        return self._computed.get(key) or self._model.solutions.volumes.get(key)

    def _link(self, checked: tuple[list[Path], list[str]]) -> None:
        (paths, warnings), volumes = checked, self._model.project.volumes
        known = {each.path for each in volumes.value}
        new = [LinkedVolume(path.stem, path) for path in dict.fromkeys(paths) if path not in known]
        if new:
            volumes.edit(f"Add {', '.join(each.name for each in new)}", (*volumes.value, *new))
            keys = [each.key for each in new]
            self.change(keys=(*keys, SURVEY, SURVEY)[:3])
        self._model.warned.emit(warnings)

    def _show(self) -> None:
        model, names = self._model, self.names
        keys = tuple(key if key in names else SURVEY for key in self.selection.keys)
        self.selection = selection = replace(self.selection, keys=keys)
        model.solutions.keep_volumes(self._linked)
        wanted = () if isinstance(model.survey, BrowsedDataset) else keys[: selection.count]
        if missing := [key for key in wanted if not self._dataset(key)]:
            self._read(self._linked[missing[0]], wanted)
        else:
            model.jobs.cancel(READ)
            shown = tuple(None if key == SURVEY else self._dataset(key) for key in wanted)
            model.view.set_volumes(shown, selection.opacity)
        self.changed.emit()

    def _read(self, linked: LinkedVolume, wanted: tuple[str, ...]) -> None:
        model, survey = self._model, self._model.survey
        assert survey
        size, room = sample_bytes(survey.geometry), model.budget.room - solve_bytes(survey.geometry)
        if (len(model.solutions.volumes) + len(self._computed) + 1) * size > room:
            model.solutions.keep_volumes(wanted)
        needed = (len(model.solutions.volumes) + len(self._computed) + 1) * size
        work: Callable[[Job], Dataset] = partial(_load, linked, survey)
        if needed > room:
            work = partial(_refuse, linked, needed, room)
        model.jobs.start(
            READ,
            f"Reading {linked.name}",
            work,
            self._take,
            abandoned=partial(self._give_up, linked),
        )

    def _take(self, dataset: Dataset) -> None:
        self._model.solutions.hold_volume(dataset)
        self._show()

    def _give_up(self, linked: LinkedVolume) -> None:
        """After a failure or Cancel, the survey takes the volume's place."""
        if linked.key in (keys := self.selection.keys[: self.selection.count]):
            rest = self.selection.keys[len(keys) :]
            self.change(keys=(*(SURVEY if key == linked.key else key for key in keys), *rest))

    def _drop_computed(self) -> None:
        if self._computed:
            self._computed.clear()
            self._show()

    def _forget(self) -> None:
        self.selection = VolumeChoice()


def _check(path: Path, whole: Dataset, progress: Progress) -> list[str]:
    """A file's warnings, or an error if it is off the survey. A sample of the lines tells that."""
    lines = (slice(None, None, 1 + count // _CHECKED_LINES) for count in whole.geometry.shape[:2])
    return open_volume(path, whole.geometry.part(*lines), whole.import_settings, progress).warnings


def _load(linked: LinkedVolume, survey: Dataset, job: Job) -> Dataset:
    scanning, reading, grid = job.progress.part(0, 0.2), job.progress.part(0.2, 1), survey.geometry
    try:
        opened = open_volume(linked.path, grid, survey.import_settings, scanning)
    except StratalError:
        if survey.whole is survey:
            raise
        _check(linked.path, survey.whole, scanning)  # so it lies beside this region
        volume = Volume(
            np.full(grid.shape, np.nan, np.float32), grid, np.zeros(grid.shape[:2], bool)
        )
    else:
        volume = computed(opened.volume, reading)
    return Dataset(volume, linked.name, key=linked.key)


def _refuse(linked: LinkedVolume, needed: int, room: int, _: Job) -> Dataset:
    raise StratalError(
        f"Showing {linked.name} needs {spell_bytes(needed)} of memory and there is room for "
        f"{spell_bytes(max(room, 0))}; show fewer volumes at once, or raise Edit > Memory."
    )
