"""Horizon files and stratal maps.

python benchmarks/horizons.py files           a million points in each format, against numpy
python benchmarks/horizons.py maps CUBE.sgy   steps a second of each map, against scipy
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy import ndimage

from stratal.core import read_volume
from stratal.core.flatten.tracking import track_horizons
from stratal.core.horizons.attributes import amplitude, thinning_rate
from stratal.core.horizons.fill import fill_horizon
from stratal.core.horizons.horizon import Horizon
from stratal.core.horizons.keep import keep_horizon, major_horizons
from stratal.core.horizons.qc.check import check_horizon
from stratal.core.horizons.snap import Event
from stratal.core.horizons.spectral import blend_frequencies, rgb_blend
from stratal.core.io.horizons import HorizonFormat, write_horizon
from stratal.core.io.horizons.read import read_horizons
from stratal.core.survey import Axis, Geometry, MapTransform


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The shortest of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def files() -> None:
    """Write and read a million points on a rotated survey."""
    transform = MapTransform((600_000, 6_000_000), (-7, 24), (24, 7))
    geometry = Geometry(Axis(1, 1, 1000), Axis(1, 1, 1000), Axis(0, 4, 500, "ms"), transform)
    z = 900 + np.random.default_rng(0).random((1000, 1000), np.float32)
    with tempfile.TemporaryDirectory() as folder:
        path, peer = Path(folder) / "horizon", 0.0
        for format in HorizonFormat:
            write = seconds(partial(write_horizon, path, Horizon("H", z, geometry), format=format))
            read = seconds(partial(read_horizons, path, geometry))
            peer = peer or seconds(lambda: np.genfromtxt(path, delimiter=",", skip_header=1))
            print(f"{format:10} write {write:.2f} s, read {read:.2f} s", end=": ")
            print(f"{read / peer:.2f} of numpy.genfromtxt on the CSV")


def maps(cube: str) -> None:
    """Time each step of the stratal slider, with the horizon's extraction, and the other tools."""
    volume = read_volume(cube)
    strata = track_horizons(volume).strata
    z, frequencies = volume.geometry.z, blend_frequencies(volume)
    age, (i, x) = (z.first + z.last) / 2, np.indices(volume.live.shape)
    horizon = keep_horizon(volume, strata, age, "H", snap=Event.PEAK)

    def with_scipy() -> None:
        ndimage.map_coordinates(volume.data, [i, x, z.index(strata.horizon(age))], order=1)

    peer = seconds(with_scipy, 5)
    works: dict[str, Callable[[], object]] = {
        "amplitude": lambda: amplitude(volume, strata.horizon(age)),
        "RMS in 10 samples": lambda: amplitude(volume, strata.horizon(age), window=10 * z.step),
        "thinning rate": lambda: thinning_rate(strata, age),
        "RGB blend": lambda: rgb_blend(volume, strata.horizon(age), frequencies),
        "keep and snap": lambda: keep_horizon(volume, strata, age, "H", snap=Event.PEAK),
        "major horizons": lambda: major_horizons(volume, strata),
        "fill": lambda: fill_horizon(horizon, strata),
        "check": lambda: check_horizon(volume, strata, horizon),
    }
    for name, work in works.items():
        took = seconds(work, 2 if name == "check" else 5)
        print(f"{name:18} {1000 * took:6.0f} ms, {took / peer:.1f} of scipy's linear slice")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["files"]:
            files()
        case ["maps", cube]:
            maps(cube)
        case _:
            sys.exit(__doc__)
