"""Opening a large survey for browsing, and reading a region of it. Workers call these."""

import time
from dataclasses import replace
from pathlib import Path

from ....core.faults.weights import Weights
from ....core.io.guidance.weights import FileMarks
from ....core.io.import_settings import Crop
from ....core.io.project.source import SurveySource
from ....core.io.survey_file import SurveyFile, fits_memory, recropped
from ....core.survey import Progress, StratalError
from ..grid import axes_of, first_position
from ..survey import Survey
from .allowance import Allowance, sample_bytes
from .browser import Browser
from .region import Region


def can_browse(file: SurveyFile) -> bool:
    """Gathers and 2-D lines have no regions."""
    return file.kind != "gathers" and not file.geometry.is_line


def can_open(file: SurveyFile) -> bool:
    """Whether a file can be read into memory, or else browsed."""
    return can_browse(file) or fits_memory(file)


def is_large(file: SurveyFile, allowance: Allowance) -> bool:
    """Whether a file is browsed from disk, and not read into memory."""
    is_live = sample_bytes(file.geometry) <= allowance.live_bytes and fits_memory(file)
    return can_browse(file) and not is_live


def browse_survey(file: SurveyFile, allowance: Allowance, progress: Progress) -> Survey:
    """Read only what the first slices need."""
    browser, path = Browser(file, allowance.cache_bytes), file.path
    if len(browser.strides) > 1 and not file.is_store:
        sample = file.geometry.z.nearest(first_position(file.geometry).z)
        browser.read_level(sample, browser.strides[0], progress.muted)
    source = SurveySource.of(browser.volume, path, file.settings)
    warnings = tuple(file.warnings)
    return Survey(browser.volume, path.name, path, file, warnings, browser=browser, source=source)


def weights_path(weights: Weights | None) -> Path | None:
    """The file of imported weights that were too large to be kept in memory."""
    marks: object = weights.marks if weights else None
    return marks.file.path.absolute() if isinstance(marks, FileMarks) else None


def read_region(whole: Survey, region: Region, allowance: Allowance, progress: Progress) -> Survey:
    """A region in memory, with a `file` that is cropped to it."""
    assert whole.browser
    began, file, geometry = time.perf_counter(), whole.browser.file, region.geometry(whole.geometry)
    if refusal := allowance.refusal(geometry):
        raise StratalError(refusal)
    inlines, crosslines, z = (Crop(a.first, a.last, a.step) for a in axes_of(geometry))
    empty = StratalError("That region has no live traces; choose one on the seismic.")
    if not whole.volume.live[region.box(whole.geometry)[:2]].any():
        raise empty
    file = recropped(file, replace(file.settings, inlines=inlines, crosslines=crosslines, z=z))
    with whole.browser.reading():
        volume = file.read(progress=progress)
    if not volume.live.any():
        raise empty
    seconds = time.perf_counter() - began
    return Survey(volume, whole.name, whole.path, file, tuple(file.warnings), seconds, whole=whole)
