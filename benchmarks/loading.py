"""Time loading and writing a SEG-Y cube, as ratios to `segyio.tools.cube` in the same run.

    python benchmarks/loading.py CUBE.sgy

The cube is timed as IEEE and as IBM floats, from temporary copies that are in the page cache.
Then it is converted to Zarr and back, and sliced in both forms.
"""

import argparse
import filecmp
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import segyio

from stratal.core import open_survey, read_volume, write_segy
from stratal.core.runs.convert import convert_survey
from stratal.core.survey import Doubles

FILE_HEADER_BYTES, FORMAT_BYTE, HEADER_WORDS = 3600, 3225, 60


def convert_to_ibm(path: Path, sample_count: int) -> None:
    """Rewrite a file from `write_segy` in place."""
    words = np.memmap(path, ">u4", "r+", FILE_HEADER_BYTES).reshape(-1, HEADER_WORDS + sample_count)
    for block in np.array_split(words[:, HEADER_WORDS:], 200):
        fraction, power = np.frexp(block.view(">f4"))
        exponent = -(-power // 4)
        digits = np.ldexp(np.abs(fraction), 24 + power - 4 * exponent).astype(np.int64)
        sign = (fraction < 0).astype(np.int64) << 31
        block[:] = np.where(digits, sign | (exponent + 64) << 24 | digits, 0)
    with path.open("r+b") as file:
        file.seek(FORMAT_BYTE)
        file.write(b"\1")


def best_times(jobs: dict[str, Callable[[], object]], repeats: int) -> dict[str, Doubles]:
    """Elapsed and processor seconds. The jobs take turns, so a busy machine slows them alike."""
    best = {name: np.full(2, np.inf) for name in jobs}
    for _ in range(repeats):
        for name, job in jobs.items():
            start = np.array([time.perf_counter(), time.process_time()])
            job()
            best[name] = np.minimum(best[name], [time.perf_counter(), time.process_time()] - start)
    return best


def report(label: str, path: Path, repeats: int) -> None:
    """Print the time of each way to use the file."""
    survey = open_survey(path)
    volume = survey.read()
    np.testing.assert_array_equal(volume.data[0], segyio.tools.cube(path)[0])
    jobs: dict[str, Callable[[], object]] = {
        "segyio.tools.cube": lambda: segyio.tools.cube(path),
        "read_volume": lambda: read_volume(path),
        "first inline": lambda: open_survey(path).read_inline(0),
        "write_segy": lambda: write_segy(path.with_name("out.sgy"), volume, like=survey),
    }
    times = best_times(jobs, repeats)
    for name, seconds in times.items():
        elapsed, processor = seconds / times["segyio.tools.cube"]
        print(f"{label:5}{name:18}{seconds[0]:6.2f} s{elapsed:6.2f} x, processor{processor:5.2f} x")


def report_store(path: Path, repeats: int) -> None:
    """Print the cost of converting, as a ratio to reading the SEG-Y file, and of slices."""
    store, back = path.with_suffix(".zarr"), path.with_name("out.sgy")
    jobs: dict[str, Callable[[], object]] = {
        "read SEG-Y": lambda: read_volume(path),
        "to Zarr": lambda: convert_survey(open_survey(path), store),
        "to SEG-Y": lambda: convert_survey(open_survey(store), back),
        "read Zarr": lambda: read_volume(store),
    }
    times = best_times(jobs, repeats)
    for name, seconds in times.items():
        elapsed, processor = seconds / times["read SEG-Y"]
        print(f"{name:23}{seconds[0]:6.2f} s{elapsed:6.2f} x, processor{processor:5.2f} x")
    size = sum(file.stat().st_size for file in store.rglob("*") if file.is_file())
    print(f"The store is {size / path.stat().st_size:.2f} of the file's size")
    print(f"The file came back byte for byte: {filecmp.cmp(path, back, shallow=False)}")
    print(f"{'':23}{'SEG-Y':>9}{'Zarr':>9}")
    old, new = (slice_times(each, repeats) for each in (path, store))
    for name in old:
        print(f"{name:23}{1e3 * old[name][0]:6.0f} ms{1e3 * new[name][0]:6.0f} ms")


def slice_times(path: Path, repeats: int) -> dict[str, Doubles]:
    """Opening, and reading through the middle of the cube on one core."""
    survey = open_survey(path)
    i, x, z = (slice(count // 2, count // 2 + 1) for count in survey.geometry.shape)
    jobs: dict[str, Callable[[], object]] = {
        "open": lambda: open_survey(path),
        "inline": lambda: survey.read_box(inlines=i),
        "crossline": lambda: survey.read_box(crosslines=x),
        "time slice": lambda: survey.read_box(samples=z),
        "32 inlines": lambda: survey.read_box(inlines=slice(32)),
    }
    return best_times(jobs, repeats)


def main() -> None:
    """Run the benchmark on the cube that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cube", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    survey = open_survey(arguments.cube)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cube.sgy"
        write_segy(path, survey.read(), like=survey)
        report("IEEE", path, arguments.repeats)
        report_store(path, arguments.repeats)
        convert_to_ibm(path, survey.geometry.z.count)
        report("IBM", path, arguments.repeats)


if __name__ == "__main__":
    main()
