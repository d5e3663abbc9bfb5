"""Flattening gathers with no move-out model, by predictive painting (Fomel, 2010)."""

from dataclasses import replace

import numpy as np

from ..flatten.settings import FlattenSettings, Method, Seed
from ..flatten.tracking import track_horizons
from ..survey import SILENT, Floats, Indices, Progress, Volume, map_blocks
from .gather import Gather, Gathers
from .stack import shift_traces


def paint_shifts(gather: Gather) -> Floats:
    """How many samples (trace, sample) each event lies below its place at the nearest offset."""
    shifts = np.zeros(gather.traces.shape, np.float32)
    live = np.flatnonzero(gather.traces.any(axis=1))
    if live.size < 2:
        return shifts
    line = Volume.from_array(gather.traces[live])
    nearest = int(np.abs(gather.offsets[live]).argmin())
    seed = Seed(1, nearest + 1)
    settings = FlattenSettings(method=Method.PAINTING, seeds=(seed,), auto_faults=False)
    strata = track_horizons(line, settings).strata
    z = line.geometry.z
    shifts[live] = strata.samples(0, np.arange(live.size), z.values) - np.arange(z.count)
    return shifts


def find_shifts(
    gathers: Gathers, store: Floats | None = None, *, progress: Progress = SILENT
) -> Gathers:
    """Each trace's shifts in ms or m: the flat gather at z is the given one at z + shift.

    They are kept in `store`, a (trace, sample) array, which may be a map of a file.
    """
    gathers.require_offsets()
    z = gathers.geometry.z
    kept = np.empty((gathers.bins.size, z.count), np.float32) if store is None else store
    bins = np.flatnonzero(gathers.fold)

    def paint(start: int, stop: int) -> None:
        for gather in gathers.read(bins[start:stop]):
            kept[gather.numbers] = paint_shifts(gather) * np.float32(z.step)

    map_blocks(paint, bins.size, -(-gathers.bins_per_block // 4), progress.part(0, 1, "Painting"))
    return replace(gathers, read_traces=lambda numbers: np.asarray(kept[numbers]))


def apply_shifts(gathers: Gathers, shifts: Gathers) -> Gathers:
    """The flattened gathers. Each trace is shifted as it is read."""
    z = gathers.geometry.z

    def read(numbers: Indices) -> Floats:
        places = np.arange(z.count, dtype=np.float32) + shifts.read_traces(numbers) / np.float32(
            z.step
        )
        return shift_traces(gathers.read_traces(numbers), places)

    return replace(gathers, read_traces=read)
