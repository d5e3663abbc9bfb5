"""Snap the automatic horizons of field data, and score them against the interpreters' picks.

python benchmarks/snapping.py lines    the field lines; needs STRATAL_TEST_DATA
python benchmarks/snapping.py cube     the F3 cube

The peer takes the nearest event on each trace. A jump is a pair of neighbouring traces whose picks
were moved 0.4 periods apart.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from stratal.core import Strata, Volume, track_horizons
from stratal.core.horizons.fill import nearest_surface
from stratal.core.horizons.horizon import Horizon
from stratal.core.horizons.snap import Event, event_along, event_strength, snap_horizon
from stratal.core.horizons.windows import windows_along
from stratal.core.slopes.period import dominant_period

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.cases import f3, field
from support.field_lines import TUNING


def snap_to_nearest(volume: Volume, horizon: Horizon, event: Event) -> Horizon:
    """Each pick on the nearest such event within three quarters of a period."""
    offsets = np.arange(-14, 15) * dominant_period(volume) / 16
    wave = event_strength(windows_along(volume, horizon.z, offsets), event)
    at, offsets = wave[..., 1:-1], offsets[2:-2]
    found = (at > 0) & (at >= wave[..., :-2]) & (at > wave[..., 2:])
    moves = offsets[np.where(found, np.abs(offsets), np.inf).argmin(axis=-1)] * found.any(axis=-1)
    return replace(horizon, z=horizon.z + np.float32(moves * volume.geometry.z.step))


METHODS: dict[str, Callable[[Volume, Horizon, Event], Horizon]] = {
    "not snapped": lambda volume, horizon, event: horizon,
    "nearest event": snap_to_nearest,
    "best path": snap_horizon,
}


def scores(volume: Volume, strata: Strata, picks: np.ndarray) -> np.ndarray:
    """For each method: percent within 3 samples and within 1, jumps in 1000 traces, CPU time."""
    axis, rows = volume.geometry.z, []
    target = Horizon("", axis.value(picks).astype(np.float32), volume.geometry)
    event = event_along(volume, np.arange(picks.size), target.z)
    start = axis.value(nearest_surface(target, strata)).astype(np.float32)
    start[~axis.covers(start)] = np.nan
    for snap in METHODS.values():
        began = time.process_time()
        z = snap(volume, replace(target, z=start), event).z
        took = time.process_time() - began
        error = np.abs(axis.index(z) - picks)[np.isfinite(picks)]
        moves = (z - start) / axis.step / dominant_period(volume)
        jumps = sum(np.sum(np.abs(np.diff(moves, axis=n)) > 0.4) for n in (0, 1))
        rows.append(
            [100 * np.mean(error <= 3), 100 * np.mean(error <= 1), 1000 * jumps / z.size, took]
        )
    return np.array(rows)


def show(title: str, rows: np.ndarray) -> None:
    """A table of `scores`."""
    print(f"{title:28} within 3  within 1  jumps  time / peer's")
    for name, (three, one, jumps, took) in zip(METHODS, rows, strict=True):
        print(f"  {name:26} {three:8.1f} {one:9.1f} {jumps:6.1f} {took / rows[1, 3]:6.1f}")


def lines() -> None:
    """The mean over horizons, on the lines that the constants were chosen on and on the rest."""
    found: dict[bool, list[np.ndarray]] = {True: [], False: []}
    for line in field.lines():
        volume = Volume.from_array(line.amplitude)
        strata = track_horizons(volume).strata
        found[line.name in TUNING] += [scores(volume, strata, each[None]) for each in line.horizons]
    for tuned, rows in found.items():
        show(f"{len(rows)} horizons, {'tuning' if tuned else 'held out'}", np.mean(rows, axis=0))


def cube() -> None:
    """Each of its two horizons."""
    volume = Volume.from_array(f3.amplitude())
    strata = track_horizons(volume).strata
    for name, i, x, samples in f3.picks():
        picks = np.full(volume.live.shape, np.nan)
        picks[i, x] = samples
        show(name, scores(volume, strata, picks))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["lines"]:
            lines()
        case ["cube"]:
            cube()
        case _:
            sys.exit(__doc__)
