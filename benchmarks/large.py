"""`stratal flatten` on F3, and on F3 mirrored to ten times its size within a memory budget.

    python benchmarks/large.py FOLDER [--memory 2GB] [--zarr] [--scheduler local] [--methods]

FOLDER needs 25 GB, and keeps the two inputs for later runs. Memory is the resident peak of the
command; with a scheduler, the sampled sum over its processes.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from mirrored import write_mirrored

from stratal.core import FlattenSettings, Method, open_survey
from stratal.core.disk.outputs import folder_bytes
from stratal.core.large.workspace import SCRATCH
from stratal.core.runs.flatten import estimate_memory

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.cases import f3

STRATAL = sys.executable, "-m", "stratal.app.cli.main"


class Figures(NamedTuple):
    """Of one run."""

    seconds: float
    memory: int
    scratch: int


def flatten(survey: Path, out: Path, *options: str) -> Figures:
    """Run the command, print its figures and remove its results."""
    shutil.rmtree(out, ignore_errors=True)
    start, memory, scratch = time.perf_counter(), 0, 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen([*STRATAL, "flatten", survey, "-o", out, *options], **quiet)
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        with suppress(psutil.Error, OSError):
            if "--scheduler" in options:
                family = process, *process.children(recursive=True)
                memory = max(memory, sum(each.memory_info().rss for each in family))
            scratch = max(scratch, folder_bytes(out / SCRATCH))
        time.sleep(0.2)
    if ended[1]:
        sys.exit(f"stratal flatten {survey.name} {' '.join(options)} failed.")
    figures = Figures(time.perf_counter() - start, max(memory, 1024 * ended[2].ru_maxrss), scratch)
    steps = json.loads((out / "report.json").read_text())["seconds"]
    print(
        f"{survey.name} {' '.join(options)}\n  {figures.seconds:.1f} s",
        f"({', '.join(f'{name} {seconds:.1f}' for name, seconds in steps.items())}),",
        f"{figures.memory / 1e9:.2f} GB resident, {figures.scratch / 1e9:.2f} GB of scratch",
    )
    # In a process of its own, since a child's peak is never below its parent's.
    subprocess.run([sys.executable, __file__, out, "--score"], check=True)
    shutil.rmtree(out)
    return figures


def score(out: Path) -> None:
    """On the part that is F3."""
    rgt = open_survey(out / "rgt.sgy").read_box(*map(slice, f3.SHAPE))
    print("  " + ", ".join(f"{name} {within}" for name, (within, _) in f3.score(rgt).items()))


def main() -> None:
    """Each figure as a ratio to F3's in the same run."""
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("--memory", default="2GB")
    parser.add_argument("--scheduler")
    parser.add_argument("--zarr", action="store_true", help="convert the large survey first")
    parser.add_argument("--methods", action="store_true", help="only each method's memory on F3")
    for hidden in ("--make", "--score"):
        parser.add_argument(hidden, action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    folder, out = given.folder, given.folder / "out"
    small, large = folder / "f3.sgy", folder / "f3x10.sgy"
    if given.score:
        return score(folder)
    if given.make:
        write_mirrored(small, (1, 1))
        return write_mirrored(large)
    if not (small.exists() and large.exists()):
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run([sys.executable, __file__, folder, "--make"], check=True)
    if given.methods:
        for method in Method:
            flatten(small, out, "--method", method)
            need = estimate_memory(open_survey(small), FlattenSettings(method=method))
            print(f"  foreseen: {need.in_memory / 1e9:.2f} GB")
        return None
    if given.zarr and not (large := large.with_suffix(".zarr")).exists():
        subprocess.run([*STRATAL, "convert", large.with_suffix(".sgy"), large], check=True)
    flatten(small, out)  # compiles, if that is needed
    before = flatten(small, out)
    cluster = ("--scheduler", given.scheduler) if given.scheduler else ()
    found = flatten(large, out, "--memory", given.memory, *cluster)
    f3_seconds = (before.seconds + flatten(small, out).seconds) / 2
    print(f"{found.seconds / f3_seconds:.1f} times as long as F3, run before and after")
    return None


if __name__ == "__main__":
    main()
