"""Time loading and writing a SEG-Y cube, as ratios to `segyio.tools.cube` in the same run.

    python benchmarks/loading.py CUBE.sgy

The cube is timed as IEEE and as IBM floats, from temporary copies that are in the page cache.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import segyio

from stratal.core import open_survey, read_volume, write_segy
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
        convert_to_ibm(path, survey.geometry.z.count)
        report("IBM", path, arguments.repeats)


if __name__ == "__main__":
    main()
