"""Time Stratal on F3 beside pyseistr, in one run.

    python benchmarks/speed.py [PEER_ENVIRONMENT]

pyseistr needs an older numpy, so it gets an environment of its own, made on first use. Its cost is
linear, so `dip3dc` is timed on an eighth of the cube and scaled. Linux and macOS only.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import platformdirs

from stratal.core import Volume, track_horizons
from stratal.core.flatten.methods.painting import Route, paint
from stratal.core.flatten.methods.spreading import dips_on_traces
from stratal.core.slopes.destruction import CELL
from stratal.core.slopes.estimate import estimate_slopes

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.cases import f3

EIGHTH = np.s_[100:301, 260:435]


def peer_python(folder: Path) -> Path:
    """The interpreter of an environment that has pyseistr."""
    python = folder / "bin" / "python"
    if not python.exists() or subprocess.run([python, "-c", "import pyseistr"]).returncode:
        install = [python, "-m", "pip", "install", "--quiet"]
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        needs = ["numpy==1.26.4", "scipy", "matplotlib", "setuptools", "wheel"]
        subprocess.run([*install, *needs], check=True)
        subprocess.run([*install, "--no-build-isolation", "pyseistr==0.0.4.4.2"], check=True)
    return python


def seconds(work: Callable[[], object]) -> float:
    """The median of three runs, after one that compiles the kernels."""
    times = []
    for _ in range(4):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times[1:]))


def main(environment: Path, scratch: Path) -> None:
    """Print each time, with its ratio to the peer's."""
    volume = Volume.from_array(f3.amplitude())
    part = Volume.from_array(volume.data[EIGHTH])
    dips = dips_on_traces(estimate_slopes(part), None, part.live.shape)
    np.save(scratch / "part.npy", part.data)
    np.save(scratch / "slopes.npy", dips.shift.repeat(CELL, axis=3)[..., : part.data.shape[2]])
    script = Path(__file__).with_name("speed_peer.py")
    subprocess.run([peer_python(environment), script, scratch], check=True, capture_output=True)
    peer = json.loads((scratch / "peer.json").read_text())
    dip3dc = peer["slopes"] * volume.data.size / part.data.size

    def slopes_on_traces() -> None:
        dips_on_traces(estimate_slopes(volume), None, volume.live.shape)

    def painting() -> None:
        centre = part.live.shape[0] // 2, part.live.shape[1] // 2
        paint(dips, Route.of(dips, centre), np.arange(part.data.shape[2]))

    print(
        f"{os.cpu_count()} cores; dip3dc {dip3dc:.0f} s; pyseistr's painting {peer['paint']:.2f} s"
    )
    for label, work, theirs in [
        ("slopes", lambda: estimate_slopes(volume), dip3dc),
        ("slopes, brought to every trace", slopes_on_traces, dip3dc),
        ("slopes, detection and default solve", lambda: track_horizons(volume), dip3dc),
        ("the same and the RGT volume", lambda: track_horizons(volume).strata.rgt(), dip3dc),
        ("painting an eighth", painting, peer["paint"]),
    ]:
        ours = seconds(work)
        print(f"{label:38}{ours:6.2f} s {theirs / ours:6.1f} times faster", flush=True)


if __name__ == "__main__":
    default = platformdirs.user_cache_path("stratal") / "pyseistr"
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]) if sys.argv[1:] else default, Path(folder))
