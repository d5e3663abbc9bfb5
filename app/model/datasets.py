"""Seismic samples and where they came from, with one class for each way of holding them."""

import uuid
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...core.demo.survey import GEOMETRY
from ...core.faults.edits import FaultEdits
from ...core.faults.weights import AnyWeights
from ...core.io.guidance.weights import FileMarks
from ...core.io.import_settings import AUTOMATIC, ImportSettings
from ...core.io.project.source import SurveySource
from ...core.io.survey_file import SurveyFile
from ...core.runs.results import Source
from ...core.survey import AnyVolume, Floats, Geometry, Volume
from .domain import Domain
from .large.browser import Browser
from .large.snapshot import BrowsedSnapshot
from .pictures.display import SAMPLED_TRACES, Display, Magnitudes
from .pictures.snapshot import Snapshot, loaded
from .raster import BrowsedRaster, Raster


@dataclass(frozen=True, eq=False)
class Dataset:
    """Samples in memory that no file holds. Make any dataset in a worker: it measures amplitudes.

    A region or a corrected stack has the `key` of the dataset that it comes from.
    """

    volume: AnyVolume
    name: str
    warnings: tuple[str, ...] = ()
    key: str = field(default_factory=lambda: uuid.uuid4().hex[:8], kw_only=True)
    magnitudes: Magnitudes = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "magnitudes", Magnitudes(self._typical_traces()))

    @property
    def geometry(self) -> Geometry:
        return self.volume.geometry

    @property
    def samples(self) -> Volume:
        """`volume`, for work that needs all of it in memory. It is an error while browsing."""
        return loaded(self.volume)

    @property
    def whole(self) -> "Dataset":
        """Itself, or the dataset of which it is a region."""
        return self

    @property
    def paths(self) -> tuple[Path, ...]:
        """The files that it was read from."""
        return ()

    @property
    def import_settings(self) -> ImportSettings:
        return AUTOMATIC

    @property
    def is_demo(self) -> bool:
        return not self.paths and self.geometry == GEOMETRY

    @property
    def provenance(self) -> Source:
        """What exported results say of their input, and the file whose headers they copy."""
        return Source(name=self.name, warnings=self.warnings)

    def source(self) -> SurveySource:
        """How a saved project finds it again, and knows whether it has changed."""
        return SurveySource.of(self.volume, next(iter(self.paths), None), self.import_settings)

    def snapshot(self, display: Display) -> Snapshot:
        """The bare seismic, in time or depth."""
        return Snapshot(self.volume, Domain(self.geometry.z), display.scale(self.magnitudes))

    def raster(self, edits: FaultEdits, last: Raster | None = None) -> Raster:
        """The fault weights on its grid. `last` is of the same dataset, and saves work."""
        return Raster(edits, self.geometry, last)

    def _typical_traces(self) -> Floats:
        i, x = np.nonzero(self.volume.live)
        chosen = np.linspace(0, i.size - 1, min(i.size, SAMPLED_TRACES)).astype(np.intp)
        return self.volume.data[i[chosen], x[chosen]]


@dataclass(frozen=True, eq=False, kw_only=True)
class FileDataset(Dataset):
    """A cube, a line or the stack of gathers, read whole from a file."""

    file: SurveyFile
    read_seconds: float = 0.0

    @property
    def paths(self) -> tuple[Path, ...]:
        return (self.file.path,)

    @property
    def import_settings(self) -> ImportSettings:
        return self.file.settings

    @property
    def provenance(self) -> Source:
        return Source(
            name=self.name, file=self.file, read_seconds=self.read_seconds, warnings=self.warnings
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class BrowsedDataset(FileDataset):
    """A cube that stays on disk. Its volume reads the file whenever it is indexed."""

    browser: Browser
    _source: SurveySource = field(init=False, repr=False)  # made at once, as that reads the file

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "_source", super().source())

    def source(self) -> SurveySource:
        return self._source

    def snapshot(self, display: Display) -> Snapshot:
        domain, scale = Domain(self.geometry.z), display.scale(self.magnitudes)
        return BrowsedSnapshot(self.volume, domain, scale, browser=self.browser)

    def raster(self, edits: FaultEdits, last: Raster | None = None) -> Raster:
        return BrowsedRaster(edits, self.geometry)

    def _typical_traces(self) -> Floats:
        return self.browser.typical_traces()


@dataclass(frozen=True, eq=False, kw_only=True)
class RegionDataset(FileDataset):
    """A box of a `browsed` cube, in memory. Its `file` is cropped to the box."""

    browsed: BrowsedDataset

    @property
    def whole(self) -> BrowsedDataset:
        return self.browsed

    def raster(self, edits: FaultEdits, last: Raster | None = None) -> Raster:
        return Raster(edits, self.geometry, last, self.browsed.geometry)


def weights_path(weights: AnyWeights | None) -> Path | None:
    """The file of imported weights that were too large to be kept in memory."""
    marks = weights.marks if weights else None
    return marks.file.path.absolute() if isinstance(marks, FileMarks) else None
