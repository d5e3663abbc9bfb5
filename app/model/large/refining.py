"""Reading, in the background, what the views of a browsed survey are still without."""

from functools import partial

from ..datasets import BrowsedDataset
from ..grid import nearest_trace
from ..loading import LOAD
from ..model import Model
from ..qt import Owned, Signal, one_shot
from .browser import Browser, Key

REFINE = "refine"
PAUSE_MS = 400  # before the finest slice, which may read the whole file


class Refiner(Owned):
    """Makes the level slice finer step by step, and fetches the amplitude under the cursor."""

    changed = Signal()  # how fine the level slice is, or whether more is being read

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._model = model
        self._reading: tuple[Browser, Key] | None = None
        self._pause = one_shot(self, partial(self._refine, rested=True), PAUSE_MS)
        self._has_given_way = False
        model.jobs.changed.connect(self._follow_loading)
        model.view.position_changed.connect(self._refine)
        model.view.cursor_changed.connect(self._read_cursor)

    @property
    def stride(self) -> int | None:
        """The level slice shows every so many lines; None if it is not read yet."""
        return browser.stride_held(self._sample) if (browser := self._browser) else None

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or self._model.jobs.is_running(REFINE)

    def _stop(self) -> None:
        self._pause.stop()
        self._model.jobs.cancel(REFINE)

    @property
    def _browser(self) -> Browser | None:
        survey = self._model.view.on_show
        return survey.browser if isinstance(survey, BrowsedDataset) else None

    @property
    def _sample(self) -> int:
        assert self._model.view.snapshot
        return self._model.view.snapshot.geometry.z.nearest(self._model.view.position.z)

    def _follow_loading(self) -> None:
        """Give way while a survey or a region is read, and go on if that comes to nothing."""
        if self._browser and self._model.jobs.is_running(LOAD) != self._has_given_way:
            self._refine()

    def _refine(self, *, rested: bool = False) -> None:
        browser, jobs, held = self._browser, self._model.jobs, self.stride
        finer = [each for each in browser.strides if not held or each < held] if browser else []
        self._has_given_way = jobs.is_running(LOAD)  # which has more need of the disk
        if self._has_given_way:
            finer = finer[:-1] if self._model.view.preview else []
            rested = True
        if browser is None or not finer:
            self._stop()
        elif not (jobs.is_running(REFINE) and self._reading == self._key(browser, finer[0])):
            self._stop()
            if finer[1:] or rested or not held:
                self._start(browser, finer[0])
            else:
                self._pause.start()
        self.changed.emit()

    def _key(self, browser: Browser, stride: int) -> tuple[Browser, Key]:
        return browser, browser.level_key(self._sample, stride)

    def _start(self, browser: Browser, stride: int) -> None:
        self._reading, sample = self._key(browser, stride), self._sample
        self._model.jobs.start(
            REFINE,
            "",
            lambda job: browser.read_level(sample, stride, job.progress),
            self._refined,
            abandoned=self.changed.emit,
        )

    def _refined(self, _: None) -> None:
        self._model.view.redraw()
        if self.stride:
            self._refine()

    def _read_cursor(self) -> None:
        model, browser = self._model, self._browser
        if browser is None or (cursor := model.view.cursor) is None:
            return
        geometry = browser.file.geometry
        i, x = nearest_trace(geometry, cursor)
        if (
            geometry.z.covers(cursor.z)
            and browser.amplitude(i, x, geometry.z.nearest(cursor.z)) is None
        ):
            read = partial(browser.read_trace, i, x)
            model.jobs.refresh("cursor", read, lambda _: model.view.cursor_changed.emit())
