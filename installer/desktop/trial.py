"""Use the Linux bundle as somebody with no Python would: `python3 installer/bundle.py --check`.

It is unpacked elsewhere and run with an empty environment. Then it is moved and run again, when it
must compile nothing. A picture of its window is left in build/bundle. It needs Xvfb and xdotool.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil
from check import virtual_display
from environment import ROOT
from PIL import Image

from stratal.app.cli.console import COMPILING
from stratal.core import Volume, read_volume, write_segy

from . import ARCHIVE, NAME, PROJECT, WORK
from .screen import Screen

SCENE = 0.17, 0.17, 0.46, 0.5  # left, top, right and bottom, as shares of the window


class Trial:
    """A user's home folder, with the bundle and some data in it."""

    def __init__(self, home: Path, display: dict[str, str]) -> None:
        self.home, self.display = home, display["DISPLAY"]
        self.folder = home / NAME
        self.variables = {"HOME": str(home), "PATH": str(home / "nothing")}
        self.failed: list[str] = []
        self.said = ""
        subprocess.run(["tar", "-xf", ARCHIVE, "-C", home], check=True)
        _write_inputs(home)

    def run(self, *words: str) -> str:
        """Run a command that must succeed, and return what it prints."""
        command = [self.folder / "stratal", *words]
        options = {"cwd": self.home, "env": self.variables, "timeout": 900}
        done = subprocess.run(command, capture_output=True, text=True, **options)
        self.said += done.stderr
        expect(done.returncode == 0 and "Traceback" not in done.stderr, done.stderr)
        return done.stdout

    def attempt(self, step: Callable[["Trial"], None]) -> None:
        """Take a step, and go on whatever comes of it."""
        start, verdict = time.perf_counter(), "ok"
        try:
            step(self)
        except (RuntimeError, OSError, subprocess.SubprocessError) as error:
            self.failed.append(step.__name__)
            verdict = f"FAILED: {error}"
        print(f"{step.__name__:<20}{time.perf_counter() - start:6.1f} s  {verdict}", flush=True)

    def kernels(self) -> dict[str, int]:
        """The date of each file of machine code."""
        return {str(file): file.stat().st_mtime_ns for file in self.home.rglob("*.nbc")}

    def samples(self, name: str) -> np.ndarray:
        return read_volume(self.home / name).data


def expect(condition: object, otherwise: str) -> None:
    """Fail the step unless the condition holds."""
    if not condition:
        raise RuntimeError(otherwise)


def _write_inputs(home: Path) -> None:
    sys.path.append(str(ROOT / "tests"))
    from support.gathers import make_case, write_traces
    from support.zgy_files import write_zgy

    i, x, k = np.indices((40, 50, 150))
    beds = np.convolve(np.random.default_rng(1).normal(size=220), [-1, -2, 0, 3, 3, 0, -2, -1])
    age = 30 + k - 0.2 * i - 3 * np.sin(x / 9)
    cube = Volume.from_array(np.interp(age, np.arange(beds.size), beds))
    write_segy(home / "cube.sgy", cube)
    write_zgy(home / "cube.zgy", cube.data)
    case = make_case(shape=(1, 24))
    write_traces(home / "gathers.sgy", case.samples, case.geometry, case.offsets)


def version(trial: Trial) -> None:
    """The program starts, and knows its release."""
    expect(PROJECT["version"] in trial.run("--version"), "It gives another version.")


def flatten(trial: Trial) -> None:
    """The results are written, and the layers in them are level."""
    trial.run("flatten", "cube.sgy", "-o", "flat")
    _expect_level(trial, "flat")


def _expect_level(trial: Trial, folder: str) -> None:
    flat = trial.samples(f"{folder}/flat.sgy")[..., 40:110]
    expect(flat.mean(axis=(0, 1)).std() > 0.9 * flat.std() > 0, "The layers are not level.")
    expect(json.loads((trial.home / folder / "report.json").read_text()), "The report is empty.")


def qc(trial: Trial) -> None:
    """A horizon is checked, and the page has its pictures."""
    horizons = sorted(trial.home.glob("flat/horizons/*"))
    expect(horizons, "There is no horizon to check.")
    trial.run("qc", "cube.sgy", str(horizons[len(horizons) // 2]), "-o", "qc")
    expect("<img" in (trial.home / "qc/report.html").read_text("utf-8"), "There are no pictures.")


def rmo(trial: Trial) -> None:
    """Gathers are corrected and stacked."""
    trial.run("rmo", "gathers.sgy", "-o", "rmo", "--velocity", "2200")
    expect(trial.samples("rmo/stack.sgy").std() > 0, "The stack is blank.")


def convert(trial: Trial) -> None:
    """A cube comes back from Zarr unchanged."""
    shutil.rmtree(trial.home / "cube.zarr", ignore_errors=True)
    trial.run("convert", "cube.sgy", "cube.zarr")
    trial.run("convert", "cube.zarr", "back.sgy")
    expect(np.array_equal(trial.samples("back.sgy"), trial.samples("cube.sgy")), "It changed.")


def zgy(trial: Trial) -> None:
    """A ZGY cube has the samples of its SEG-Y twin."""
    trial.run("convert", "cube.zgy", "twin.sgy")
    expect(np.array_equal(trial.samples("twin.sgy"), trial.samples("cube.sgy")), "They differ.")


def rmo_on_workers(trial: Trial) -> None:
    """Worker processes start from the bundle, and give the same stack."""
    trial.run("rmo", "gathers.sgy", "-o", "rmo2", "--velocity", "2200", "--scheduler", "local")
    stacks = trial.samples("rmo/stack.sgy"), trial.samples("rmo2/stack.sgy")
    expect(np.allclose(*stacks, atol=1e-3 * stacks[0].std()), "The stack differs.")


def flatten_on_workers(trial: Trial) -> None:
    """They flatten a cube too."""
    trial.run("flatten", "cube.sgy", "-o", "spread", "--scheduler", "local")
    _expect_level(trial, "spread")


def window(trial: Trial) -> None:
    """The demo is drawn in 3-D and flattened, and the window quits cleanly."""
    variables = trial.variables | {"DISPLAY": trial.display}
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen([trial.folder / "stratal", "demo"], env=variables, stderr=log) as program,
    ):
        try:
            screen = Screen(program, trial.display)
            try:
                screen.wait_for(lambda: _shows_horizons(screen.pixels()), pause=1)
                # Until the warm-up has ended, or the next run would have the rest to compile.
                screen.wait_for(lambda: psutil.Process(program.pid).cpu_percent(interval=3) < 2)
            finally:
                Image.fromarray(screen.pixels()).save(WORK / "window.png")
            screen.focus()
            screen.press("ctrl+q")
            program.wait(60)
        finally:
            program.kill()
            log.seek(0)
            print(said := log.read(), end="")
        expect(program.returncode == 0 and "Traceback" not in said, "It did not end cleanly.")


def _shows_horizons(pixels: np.ndarray) -> bool:
    """Whether the 3-D view has both the greys of seismic data and the colours of horizons."""
    left, top, right, bottom = (np.tile(pixels.shape[1::-1], 2) * SCENE).astype(int)
    scene = pixels[top:bottom, left:right].astype(int)
    coloured = np.ptp(scene, axis=2) > 60
    return (scene.min(axis=2) > 100).mean() > 0.05 and coloured.mean() > 0.02


def main() -> int:
    """Take every step twice, and name those that failed."""
    if not ARCHIVE.exists():
        sys.exit(f"There is no {ARCHIVE}; run installer/bundle.py first.")
    if sys.platform != "linux" or not all(map(shutil.which, ("Xvfb", "xdotool"))):
        sys.exit("The trial needs Linux, with Xvfb and xdotool; install them.")
    WORK.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="a user ") as home, virtual_display() as display:
        trial = Trial(Path(home), display)
        steps = version, flatten, qc, rmo, convert, zgy, rmo_on_workers, flatten_on_workers, window
        for step in steps:
            trial.attempt(step)
        kernels, said, trial.said = trial.kernels(), trial.said, ""

        def said_so(_: Trial) -> None:
            expect(kernels and COMPILING in said, "It kept no kernels, or gave no notice.")

        def compiled_nothing(_: Trial) -> None:
            again = {Path(name).name for name, _ in trial.kernels().items() - kernels.items()}
            expect(not again and COMPILING not in trial.said, f"It compiled {sorted(again)}.")

        trial.attempt(said_so)
        print("Moved to another folder, with new dates:")
        trial.folder = trial.folder.rename(trial.home / "Müller's tools")
        for file in trial.folder.rglob("*"):
            file.touch()
        for step in (*steps, compiled_nothing):
            trial.attempt(step)
    print(f"Failed: {', '.join(trial.failed)}." if trial.failed else "All is well.")
    return 1 if trial.failed else 0


if __name__ == "__main__":
    sys.exit(main())
