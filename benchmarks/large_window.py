"""The window on a large survey: `xvfb-run -a python benchmarks/large_window.py FILE`.

mirrored.py makes a suitable file. First `stratal FILE --memory 2GB` is timed from its start until
the screen shows the file's middle inline. Then a window steps through hundreds of slices, and works
on a region. The peer is Python importing the libraries and reading the file once.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from start_up import LIBRARIES

ROOT = Path(__file__).parents[1]
sys.path[:0] = [str(ROOT / "installer"), str(ROOT / "tests")]

from check import virtual_display  # noqa: E402
from desktop.screen import Screen  # noqa: E402
from support.window import User, wait_until  # noqa: E402

from stratal.app.launch import keep_responsive, start_application  # noqa: E402
from stratal.app.model.datasets import BrowsedDataset  # noqa: E402
from stratal.app.model.large.budget import MemoryBudget  # noqa: E402
from stratal.app.model.sections import Plane  # noqa: E402
from stratal.app.panels.large.commands import LargeSurveys  # noqa: E402
from stratal.core import open_survey  # noqa: E402

RUNS = 5
STEPS = 200
MEMORY_GB = 2
READ = "\nwith open(sys.argv[1], 'rb') as file:\n while file.read(2**22): pass"


def seismic_in(pixels: np.ndarray) -> np.ndarray:
    """The widest grey picture in a part of the screen, whose other colours are all bluish."""
    grey = (pixels[..., 0] == pixels[..., 2]) & pixels[..., 0].astype(bool)
    for axis in (0, 1):
        filled = np.convolve(grey.mean(axis=axis) > 0.25, np.ones(3), "same") > 1
        ends = np.flatnonzero(np.diff(np.r_[False, filled, False])).reshape(-1, 2)
        span = np.arange(*max(ends, key=np.ptp, default=(0, 0)))
        grey, pixels = (each.take(span, 1 - axis) for each in (grey, pixels))
        if not span.size:
            break
    return pixels[..., 0]


def shows(picture: np.ndarray, section: np.ndarray) -> bool:
    """Whether a picture is of a section (trace, sample)."""
    if min(picture.shape) < 40:
        return False
    down, across = (
        ((np.arange(side) + 0.5) * count / side).astype(int)
        for side, count in zip(picture.shape, section.shape[::-1], strict=True)
    )
    return np.corrcoef(section.T[np.ix_(down, across)].ravel(), picture.ravel())[0, 1] > 0.7


def first_slices(path: Path, inline: np.ndarray, display: dict[str, str]) -> dict[str, float]:
    """Seconds from the start of the process, with no settings but with the user's kernel cache."""
    seen: dict[str, float] = {}

    def look() -> bool:
        pixels, now = screen.pixels()[::2, ::2], time.perf_counter() - start
        height, width, _ = pixels.shape
        section = seismic_in(pixels[height // 2 :])
        if min(section.shape) >= 40:
            seen.setdefault("any seismic", now)
        if shows(section, inline):
            seen.setdefault("the middle inline", now)
            if min(seismic_in(pixels[: height // 2, width // 2 :]).shape) >= 40:
                seen.setdefault("and the time slice", now)
        return len(seen) == 3

    command = [shutil.which("stratal") or "stratal", path, "--memory", f"{MEMORY_GB}GB"]
    with tempfile.TemporaryDirectory() as home:
        fresh = {f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")}
        start = time.perf_counter()
        with subprocess.Popen(command, env=os.environ | display | fresh) as window:
            try:
                screen = Screen(window, display["DISPLAY"])
                screen.wait_for(look, pause=0.15)
                return seen | {"processor time": sum(psutil.Process(window.pid).cpu_times()[:2])}
            finally:
                window.kill()


def time_starts(path: Path) -> None:
    """Print the median and the least of several runs."""
    file, runs = open_survey(path), []
    inline = file.read_inline(file.geometry.inlines.count // 2)
    with virtual_display() as display:
        for _ in range(RUNS):
            runs.append(first_slices(path, inline, display))
            start = time.perf_counter()
            peer = f"{LIBRARIES}, sys{READ * path.is_file()}"
            subprocess.run([sys.executable, "-c", peer, path], check=True)
            runs[-1]["peer"] = time.perf_counter() - start
    print(f"{'seconds from the start':<28}{'median':>8}{'least':>8}")
    for name in runs[0]:
        times = [run[name] for run in runs]
        print(f"{name:<28}{statistics.median(times):8.2f}{min(times):8.2f}")


def resident() -> str:
    """This process's memory."""
    return f"{psutil.Process().memory_info().rss / 1e6:.0f}"


def step_through(user: User, plane: Plane) -> None:
    """Time each step until its view is drawn, and note the memory after each quarter of them."""
    model, drawn, times, memory = user.model, [], [], []
    view = user.window.map if plane is Plane.LEVEL else user.window.section
    axis = model.view.snapshot.axis(plane)
    if plane is not Plane.LEVEL:
        model.view.set_direction(plane)
    user.settle()
    connection = view.drawn.connect(lambda: drawn.append(time.perf_counter()))
    for n, index in enumerate(np.arange(min(STEPS, axis.count)), 1):
        drawn.clear()
        start = time.perf_counter()
        model.view.move_slice(plane, float(axis.value(index)))
        wait_until(lambda: drawn)
        times.append(1000 * (drawn[0] - start))
        if n % (STEPS // 4) == 0:
            user.settle()
            wait_until(lambda: not user.find(LargeSurveys).regions.refiner.busy)
            memory.append(resident())
    view.drawn.disconnect(connection)
    median, slow = np.percentile(times, [50, 95])
    print(f"{plane.name.lower():<12}{median:10.0f}{slow:8.0f}   {' '.join(memory)}")


def browse(path: Path, preferences: Path) -> None:
    """Step through each direction twice, and then flatten the region that is suggested."""
    user = User(preferences)
    keep_responsive()
    model, regions = user.model, user.find(LargeSurveys).regions
    model.set_budget(MemoryBudget(MEMORY_GB * 10**9))
    user.open(path)
    user.settle()
    assert isinstance(model.survey, BrowsedDataset), (
        "the file is small enough to be read into memory"
    )
    print(f"\n{'step':<12}{'median ms':>10}{'95%':>8}   resident MB, from {resident()}")
    for plane in [*Plane] * 2:
        step_through(user, plane)
    regions.suggest()
    start = time.perf_counter()
    regions.enter(regions.draft)
    user.settle()
    seconds, shape = time.perf_counter() - start, model.survey.geometry.shape
    print(f"\nA region of {shape} shows in {seconds:.1f} s, with {resident()} MB.")
    user.flatten()
    print(f"It is flattened after {time.perf_counter() - start:.1f} s, with {resident()} MB.")
    user.leave()


if __name__ == "__main__":
    time_starts(Path(sys.argv[1]))
    application = start_application()
    with tempfile.TemporaryDirectory() as folder:
        browse(Path(sys.argv[1]), Path(folder) / "preferences.ini")
