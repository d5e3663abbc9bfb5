"""A survey whose samples stay in their file."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..survey import SILENT, Floats, Indices, Mask, Progress, Volume, map_blocks
from ..survey.boxes import Box
from ..survey.lazy import Array, LazyArray
from .survey_file import SurveyFile


class SurveySamples(LazyArray):
    """What `file.read().data` would hold. Nothing is cached."""

    def __init__(self, file: SurveyFile) -> None:
        super().__init__(file.geometry.shape)
        self.file = file

    def read(self, box: Box) -> Floats:
        return self.file.read_box(*box)

    def reader(self, box: Box) -> Callable[[], Floats]:
        return partial(_read_all, self.file.piece(*box[:2]), box[2])

    def gather(self, i: Indices, x: Indices, box: Box) -> Floats:
        numbers = self.file.trace_numbers[i, x]
        traces = np.zeros((i.size, self.shape[2]), np.float32)
        traces[numbers >= 0] = self.file.read_traces(numbers[numbers >= 0])
        return np.ascontiguousarray(traces[:, box[2]])


def lazy_volume(file: SurveyFile, live: Mask | None = None) -> Volume[LazyArray]:
    """A volume that reads as it is indexed. Without `live`, every trace that is present counts."""
    return Volume(SurveySamples(file), file.geometry, file.present if live is None else live)


def find_live(file: SurveyFile, progress: Progress = SILENT) -> Mask:
    """The traces that are not all zero, in one pass over the file."""
    live, reading = np.zeros(file.geometry.shape[:2], bool), progress.part(0, 1, "Reading")
    _fill(live, file, lambda at: np.asarray(file.read_box(*at).any(axis=2)), reading)
    return live


def _read_all(file: SurveyFile, samples: slice) -> Floats:
    """Some samples of every trace, read on all cores."""
    ni, nx, nz = file.geometry.shape
    data = np.empty((ni, nx, len(range(nz)[samples])), np.float32)
    _fill(data, file, lambda at: file.read_box(at[0], at[1], samples), SILENT)
    return data


def _fill(out: Array, file: SurveyFile, read: Callable[[Box], Array], progress: Progress) -> None:
    blocks = file.blocks()

    def fill(number: int, _: int) -> None:
        out[blocks[number]] = read(blocks[number])

    map_blocks(fill, len(blocks), 1, progress)
