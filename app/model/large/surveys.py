"""Opening a large survey for browsing, and reading a region of it. Workers call these."""

import time
from dataclasses import replace

from ....core.io.import_settings import Crop
from ....core.io.survey_file import SurveyFile, fits_memory, recropped
from ....core.survey import Progress, StratalError
from ..datasets import BrowsedDataset, RegionDataset
from ..grid import axes_of, first_position
from .browser import Browser
from .budget import MemoryBudget, sample_bytes
from .region import Region


def can_browse(file: SurveyFile) -> bool:
    """Gathers and 2-D lines have no regions."""
    return file.kind != "gathers" and not file.geometry.is_line


def can_open(file: SurveyFile) -> bool:
    """Whether a file can be read into memory, or else browsed."""
    return can_browse(file) or fits_memory(file)


def is_large(file: SurveyFile, budget: MemoryBudget) -> bool:
    """Whether a file is browsed from disk, and not read into memory."""
    is_live = sample_bytes(file.geometry) <= budget.live_bytes and fits_memory(file)
    return can_browse(file) and not is_live


def browse_survey(file: SurveyFile, budget: MemoryBudget, progress: Progress) -> BrowsedDataset:
    """Read only what the first slices need."""
    browser, path = Browser(file, budget.cache_bytes), file.path
    if len(browser.strides) > 1 and not file.is_chunked:
        sample = file.geometry.z.nearest(first_position(file.geometry).z)
        browser.read_level(sample, browser.strides[0], progress.muted)
    return BrowsedDataset(
        browser.volume, path.name, tuple(file.warnings), file=file, browser=browser
    )


def read_region(
    whole: BrowsedDataset, region: Region, budget: MemoryBudget, progress: Progress
) -> RegionDataset:
    """Read a region into memory, or refuse one that does not fit."""
    began, file, geometry = time.perf_counter(), whole.file, region.geometry(whole.geometry)
    if refusal := budget.refusal(geometry):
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
    return RegionDataset(
        volume,
        whole.name,
        tuple(file.warnings),
        key=whole.key,
        file=file,
        read_seconds=seconds,
        browsed=whole,
    )
