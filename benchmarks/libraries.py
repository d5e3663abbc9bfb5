"""The parts of Stratal that Zarr or Dask could do, each against the library's usual way.

    python benchmarks/libraries.py [chunks] [scratch] [tiles] [cluster]

The data is generated. Times are CPU seconds of this process, the least of three turns, except on
the cluster, where they are seconds on the clock. Dask comes with the `cluster` extra.
"""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import zarr
from scipy import ndimage

from stratal.core import Cancelled, Progress, StratalError
from stratal.core.io.zarr.chunks import ChunkedArray
from stratal.core.io.zarr.write import chunk_shape
from stratal.core.large.steps import tiled
from stratal.core.large.stored import Stored, write_block
from stratal.core.large.workers import Workers
from stratal.core.large.workspace import open_workspace
from stratal.core.survey import Floats
from stratal.core.survey.boxes import cut_box

HALO = 36  # traces, as for the slopes
TASK_SECONDS = 5


def cpu_seconds(work: Callable[[], object]) -> float:
    """Summed over threads."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    """The most that is allocated at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compare(what: str, ours: float, theirs: float, unit: str = "s") -> None:
    """Print both figures and their ratio."""
    print(
        f"  {what}: ours {ours:.3g} {unit}, theirs {theirs:.3g} {unit}, {theirs / ours:.1f} times"
    )


def noise(*shape: int) -> Floats:
    """Seeded, and in whole numbers as much seismic is, so that it compresses a little."""
    return np.rint(1000 * np.random.default_rng(0).standard_normal(shape, np.float32))


def chunks(folder: Path) -> None:
    """The chunks of a store: `ChunkedArray` against `zarr.Array`, on the same files."""
    cube = noise(128, 256, 448)
    axes = "inline", "crossline", "time"
    ours = ChunkedArray(folder, "amplitude", cube.shape, chunk_shape(cube.shape), "float32", axes)
    theirs = zarr.Array.from_dict(
        zarr.storage.StorePath(zarr.storage.LocalStore(folder), "amplitude"), ours.metadata
    )
    columns = [box for _, box in cut_box((range(128), range(256)), (32, 256))]  # as in converting
    compare(
        "writing",
        cpu_seconds(lambda: [ours.write(cube[box], box) for box in columns]),
        cpu_seconds(lambda: [theirs.set_basic_selection(box, cube[box]) for box in columns]),
    )
    reads = {"an inline": np.s_[70:71,], "a time slice": np.s_[:, :, 99:100], "the whole": ()}
    for name, box in reads.items():
        np.testing.assert_array_equal(ours.read(box), theirs[box])
        seconds = (cpu_seconds(partial(read, box)) for read in (ours.read, theirs.__getitem__))
        compare(f"reading {name}", *seconds)
    (folder / "amplitude/c/0/0/0").unlink()
    try:
        ours.read()
    except StratalError as error:
        print(f"  a missing chunk: theirs reads {theirs[0, 0, :3]}; ours says: {error}")
    script = (
        "import numpy, time; t = time.process_time(); import zarr; print(time.process_time() - t)"
    )
    loading = float(subprocess.check_output([sys.executable, "-c", script]))
    print(f"  importing zarr, which ours never does: {loading:.2f} s")


def stored_both_ways(folder: Path, cube: Floats, side: int) -> tuple[Stored, zarr.Array]:
    """A cube in uncompressed blocks of `side` by `side` traces, as ours and as Zarr."""
    ni, nx, nz = cube.shape
    for number, (_, box) in enumerate(cut_box((range(ni), range(nx)), (side, side))):
        write_block(folder / "blocks", number, cube[box])
    edges = tuple(range(0, ni + 1, side)), tuple(range(0, nx + 1, side)), (0, nz)
    theirs = zarr.create_array(
        folder / "cube.zarr", data=cube, chunks=(side, side, nz), compressors=None, overwrite=True
    )
    return Stored(folder / "blocks", edges, cube.dtype, 0, 1), theirs


def scratch(folder: Path) -> None:
    """Arrays in scratch: `Stored` against Zarr, with a chunk for each tile."""
    arrays = stored_both_ways(folder, noise(768, 768, 32), 256)
    margin = slice(256 - HALO, 512 + HALO)
    for name, box in ("a tile and its margin", (margin, margin)), ("one trace", (300, 300)):
        reads = [partial(array.__getitem__, box) for array in arrays]
        compare(f"reading {name}", *map(cpu_seconds, reads))
        compare("  its memory", *(peak_bytes(read) / 1e6 for read in reads), "MB")


@tiled(inline_axes=0, stride=1, halo=HALO)
def dilated(cube: Floats) -> Floats:
    """A cheap step that reaches as far as the slopes do."""
    return ndimage.maximum_filter1d(cube, 2 * HALO + 1, axis=1)


def tiles(folder: Path) -> None:
    """A step from disk to disk, a tile at a time: `tiled` against `dask.array.map_overlap`."""
    import dask.array

    side, nz = 128, 16
    task_bytes = 2 * 4 * nz * (side + 2 * HALO + 4) ** 2  # for tiles of that size

    def ours(array: Stored) -> None:
        with open_workspace(folder / "scratch", "", Workers(task_bytes)) as workspace:
            workspace.run(dilated, array)

    def theirs(array: zarr.Array) -> None:
        out = zarr.create_array(
            folder / "out.zarr",
            shape=array.shape,
            chunks=array.chunks,
            dtype=array.dtype,
            compressors=None,
            overwrite=True,
        )
        cube = dask.array.from_array(array, array.chunks)
        cube = cube.map_overlap(dilated.function, (HALO, HALO, 0), "none", dtype=array.dtype)
        cube.store(out, lock=False, scheduler="synchronous")

    for count in (512, 1024, 1536):
        arrays = stored_both_ways(folder, noise(count, count, nz), side)
        runs = partial(ours, arrays[0]), partial(theirs, arrays[1])
        compare(f"{count} by {count} traces", *map(cpu_seconds, runs))
        compare("  its memory", *(peak_bytes(run) / 1e6 for run in runs), "MB")


def slow_task(flag: Path, progress: Progress) -> None:
    """Works for `TASK_SECONDS` unless it is cancelled. The flag exists meanwhile."""
    flag.touch()
    try:
        for _ in range(100 * TASK_SECONDS):
            progress.check()
            time.sleep(0.01)
    finally:
        flag.unlink()


def cluster(folder: Path) -> None:
    """How long a task goes on after Cancel: `DaskWorkers` against `Future.cancel`."""
    import distributed
    from libraries import slow_task  # by the name that a worker can import

    from stratal.core.large.cluster import open_workers
    from stratal.core.large.local_cluster import local_cluster

    flag, cancelled_at = folder / "running", []

    def has_started() -> bool:
        cancelled_at[:] = [time.perf_counter()]
        return flag.exists()

    def seconds_to_stop() -> float:
        while flag.exists():
            time.sleep(0.01)
        return time.perf_counter() - cancelled_at[0]

    with local_cluster(1_000_000_000) as (address, _):
        with open_workers(address, 0) as workers, suppress(Cancelled):
            try:
                workers.run([partial(slow_task, flag)], Progress(cancelled=has_started))
            finally:
                ours = seconds_to_stop()
        with distributed.Client(address) as client:
            future = client.submit(slow_task, flag, Progress())
            while not has_started():
                time.sleep(0.01)
            future.cancel()
            compare(f"stopping a task of {TASK_SECONDS} s", ours, seconds_to_stop())


if __name__ == "__main__":
    for part in (chunks, scratch, tiles, cluster):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print(part.__doc__)
            with tempfile.TemporaryDirectory() as name:
                part(Path(name))
