"""Any volume on a survey's grid, flattened or read along horizons, to files."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ..disk.atomic import atomic_path
from ..disk.outputs import check_outputs, output_folder
from ..horizons.attributes import amplitude
from ..horizons.horizon import Horizon
from ..io.horizons import safe_file_name
from ..io.horizons.points import Points, delimited_rows
from ..io.segy.write import write_segy
from ..io.survey_file import SurveyFile
from ..io.text.rows import NumberColumn
from ..survey import SILENT, AnyVolume, Floats, Progress, Volume, map_blocks
from ..survey.boxes import line_blocks
from ..survey.computed import by_trace

_DIGITS = 6  # significant ones, of the largest value in a table


def output_names(volume: str, horizons: Sequence[Horizon], *, flat: bool) -> list[str]:
    """The files for a volume of this name: a table for each horizon, and then the flattened one."""
    stems: list[str] = []
    for horizon in horizons:
        stems.append(safe_file_name(f"{volume}_on_{horizon.name}", taken=stems))
    return [f"{stem}.csv" for stem in stems] + [f"{safe_file_name(volume)}_flat.sgy"] * flat


def write_extractions(
    folder: Path,
    name: str,
    volume: AnyVolume,
    horizons: Sequence[Horizon],
    *,
    window: float = 0.0,
    flatten: Callable[[AnyVolume], AnyVolume] | None = None,
    like: SurveyFile | None = None,
    inputs: Sequence[Path] = (),
    progress: Progress = SILENT,
) -> list[str]:
    """Write the files of `output_names`, and return those names. No volume is held in memory.

    A table has the value on a horizon or, given a `window` in the vertical unit, the RMS around it.
    `flatten` warps the volume to RGT; the result has the trace headers of `like`.
    """
    names = output_names(name, horizons, flat=flatten is not None)
    ni, nx, nz = volume.geometry.shape
    check_outputs(
        folder, names, inputs, ni * nx * (60 * len(horizons) + (240 + 4 * nz) * bool(flatten))
    )
    share = 1.0 if flatten is None else 0.5 * bool(horizons)
    maps = values_on(volume, horizons, window, progress.part(0, share, "Extracting"))
    with output_folder(folder):
        for file, horizon, values in zip(names, horizons, maps, strict=False):
            with atomic_path(folder / file) as path, path.open("wb") as table:
                table.writelines(_table(horizon, values))
        if flatten:
            history = ["Flattened: the vertical axis is RGT", f"From {name}"]
            writing = progress.part(share, 1, "Flattening")
            flat = _finite(flatten(volume))
            write_segy(folder / names[-1], flat, like=like, history=history, progress=writing)
    return names


def values_on(
    volume: AnyVolume, horizons: Sequence[Horizon], window: float, progress: Progress = SILENT
) -> Floats:
    """`amplitude` (horizon, inline, crossline), in one pass over a volume that may be lazy."""
    values = np.full((len(horizons), *volume.live.shape), np.nan, np.float32)
    blocks = line_blocks(volume.geometry) if horizons else []

    def read(number: int, _: int) -> None:
        at = blocks[number]
        part = Volume(
            np.ascontiguousarray(volume.data[at]), volume.geometry.part(*at), volume.live[at]
        )
        for found, horizon in zip(values, horizons, strict=True):
            found[at] = amplitude(part, horizon.z[at], window=window)

    map_blocks(read, len(blocks), 1, progress)
    return values


def _finite(volume: AnyVolume) -> AnyVolume:
    return by_trace(
        lambda i, x, samples: np.nan_to_num(volume.data[i, x][:, samples]),
        volume.geometry,
        volume.live,
    )


def _table(horizon: Horizon, values: Floats) -> Iterator[bytes]:
    """CSV, without the picks at which the volume has no value."""
    known, geometry = np.isfinite(values), horizon.geometry
    largest = float(np.abs(values[known]).max(initial=0)) or 1.0
    decimals = int(np.clip(_DIGITS - np.ceil(np.log10(largest)), 0, 18))
    picks = Horizon(horizon.name, np.where(known, horizon.z, np.float32(np.nan)), geometry)
    rest = values[known]
    yield b"inline,crossline,x,y,z,value\n"
    for inline, crossline, x, y, z in Points.by_slab(picks):
        slab, rest = np.split(rest, [z.size])
        places = (NumberColumn(each, geometry.xy_decimals) for each in (x, y))
        lines = NumberColumn(inline), NumberColumn(crossline)
        yield from delimited_rows(
            ",", *lines, *places, NumberColumn(z, 3), NumberColumn(slab, decimals)
        )
