"""How long a user waits for `--help` and for the window: `python benchmarks/start_up.py [PROGRAM]`.

PROGRAM is this environment's `stratal` unless you name a bundle's. The window counts as responsive
once a click has opened its File menu. The peer is Python importing the libraries and no more.
It needs Xvfb and xdotool.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1] / "installer"))

from check import virtual_display
from desktop.screen import Screen

RUNS = 5
LIBRARIES = "import numba, pyqtgraph, pyvistaqt, qtawesome, scipy.ndimage, scipy.optimize"

Times = dict[str, tuple[float, float]]  # seconds on the clock, and of the processor


def to_the_end(name: str, *command: str) -> Times:
    """Run a command that ends by itself."""
    start, before = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return {name: (time.perf_counter() - start, sum(os.times()[2:4]) - before)}


def to_the_window(program: str, display: dict[str, str]) -> Times:
    """Start the window with no settings or recovered work, but with the user's kernel cache."""

    def now() -> tuple[float, float]:
        return time.perf_counter() - start, sum(psutil.Process(window.pid).cpu_times()[:2])

    with tempfile.TemporaryDirectory() as home:
        fresh = {f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")}
        start = time.perf_counter()
        with subprocess.Popen([program], env=os.environ | display | fresh) as window:
            try:
                screen = Screen(window, display["DISPLAY"])
                visible = now()
                screen.open_file_menu()
                return {"window visible": visible, "window responsive": now()}
            finally:
                window.kill()


def main() -> None:
    """Print the median and the least of several runs."""
    program = sys.argv[1] if sys.argv[1:] else shutil.which("stratal") or "stratal"
    runs: dict[str, list[tuple[float, float]]] = {}
    with virtual_display() as display:
        measures = [
            partial(to_the_end, "stratal --help", program, "--help"),
            partial(to_the_window, program, display),
            partial(to_the_end, "peer: the libraries", sys.executable, "-c", LIBRARIES),
        ]
        for measure in measures * RUNS:
            for name, times in measure().items():
                runs.setdefault(name, []).append(times)
    print(f"{'seconds':<22}{'median':>8}{'least':>8}{'processor':>11}")
    for name, times in runs.items():
        clock, processor = zip(*times, strict=True)
        middle = statistics.median
        print(f"{name:<22}{middle(clock):8.2f}{min(clock):8.2f}{middle(processor):11.2f}")


if __name__ == "__main__":
    main()
