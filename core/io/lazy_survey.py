"""A survey whose samples stay in their file."""

import numpy as np

from ..survey import SILENT, Floats, Indices, Mask, Progress, Volume, map_blocks
from ..survey.lazy import SLAB_BYTES, Box, LazyArray
from .survey_file import SurveyFile


class SurveySamples(LazyArray):
    """What `file.read().data` would hold. Nothing is cached."""

    def __init__(self, file: SurveyFile) -> None:
        super().__init__(file.geometry.shape)
        self.file = file

    def read(self, box: Box) -> Floats:
        return self.file.read_box(*box)

    def gather(self, i: Indices, x: Indices, box: Box) -> Floats:
        numbers = self.file.trace_numbers[i, x]
        traces = np.zeros((i.size, self.shape[2]), np.float32)
        traces[numbers >= 0] = self.file.read_traces(numbers[numbers >= 0])
        return np.ascontiguousarray(traces[:, box[2]])


def lazy_volume(file: SurveyFile, live: Mask | None = None) -> Volume:
    """A volume that reads as it is indexed. Without `live`, every trace that is present counts."""
    return Volume(
        SurveySamples(file).as_array(), file.geometry, file.present if live is None else live
    )


def find_live(file: SurveyFile, progress: Progress = SILENT) -> Mask:
    """The traces that are not all zero, in one pass over the file."""
    live, traces = np.zeros(file.geometry.shape[:2], bool), file.traces

    def look(start: int, stop: int) -> None:
        at = traces.inline_index[start:stop], traces.crossline_index[start:stop]
        live[at] = file.read_traces(traces.numbers[start:stop]).any(axis=1)

    size = max(1, SLAB_BYTES // (32 * file.full_geometry.z.count))
    map_blocks(look, len(traces), size, progress.part(0, 1, "Reading"))
    return live
