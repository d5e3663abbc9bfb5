"""Score and time unconformities and clinoforms.

python benchmarks/sequences.py clinoforms   with no input and with their bounds; the proposals
python benchmarks/sequences.py valleys      beds that a valley has cut, with its floor and without
python benchmarks/sequences.py constants    the effect of halving and doubling each one
python benchmarks/sequences.py time         the processor time that F3 takes, with a surface or not

Only `time` needs the public data of docs/data.md.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from stratal.core import (
    FlattenSettings,
    Horizon,
    Tracking,
    Unconformity,
    Volume,
    open_survey,
    track_horizons,
    write_segy,
)
from stratal.core.flatten import tuning
from stratal.core.runs.flatten import flatten_file

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import geology, sequences
from support.cases import basins, f3

FIRST_SEED = 100  # the constants were chosen on other seeds


def show(label: str, rows: list[list[float]], worst: np.ufunc = np.minimum) -> None:
    """The mean of each column, and its worst in brackets."""
    columns = zip(np.mean(rows, axis=0), worst.reduce(rows), strict=True)
    print(
        f"{label:44}", *(f"{mean:5.1f} ({extreme:5.1f})" for mean, extreme in columns), flush=True
    )


def distance(tracking: Tracking, true: Unconformity) -> float:
    """The mean distance in samples from a surface to the nearest proposal."""
    surfaces = (each.surface(tracking.strata) for each in tracking.proposed_unconformities)
    errors = (np.nanmean(np.abs(z - true.horizon.z)) for z in surfaces)
    return float(min(errors, default=np.inf)) / tracking.strata.geometry.z.step


def clinoforms() -> None:
    """Five lines and three cubes: percent within 2 samples."""
    for label, shape, count in ("lines", basins.LINE, 5), ("cubes", basins.CUBE, 3):
        scores, distances = [], []
        for seed in range(FIRST_SEED, FIRST_SEED + count):
            case = basins.make("clinoforms", seed, shape)
            volume, bounds = case.volume, sequences.clinoform_bounds(case)
            alone = track_horizons(volume)
            given = track_horizons(volume, FlattenSettings(unconformities=bounds), previous=alone)
            scores.append([sequences.within_two(each.strata, case) for each in (alone, given)])
            distances.append([distance(alone, bound) for bound in bounds])
        show(f"{label}: no input, both bounds", scores)
        show(f"{label}: samples from proposals to top, base", distances, np.maximum)


def valleys() -> None:
    """Five lines and three cubes: percent within 1 sample."""
    for label, shape, count in ("lines", (1, 400, 200), 5), ("cubes", (32, 240, 200), 3):
        scores = []
        for seed in range(FIRST_SEED, FIRST_SEED + count):
            case, floor = sequences.valley(shape, seed)
            volume = case.volume
            declared = (Unconformity(Horizon("Floor", 4 * floor, volume.geometry)),)
            solves = (FlattenSettings(unconformities=each) for each in ((), declared))
            scores.append(
                [geology.within_one(track_horizons(volume, s).strata, case) for s in solves]
            )
        show(f"{label}: no input, the floor declared", scores)


def constants() -> None:
    """The change in the mean of six lines, with no input."""
    cases = [basins.make("clinoforms", seed, basins.LINE) for seed in range(6)]
    solved = [(case, volume := case.volume, track_horizons(volume)) for case in cases]

    def mean() -> float:
        again = ((track_horizons(volume, previous=first), case) for case, volume, first in solved)
        return float(np.mean([sequences.within_two(each.strata, case) for each, case in again]))

    usual, names = mean(), [name for name in vars(tuning) if name.isupper()]
    for name in names[names.index("SLANT_APERTURE") :]:
        value, changes = getattr(tuning, name), []
        for factor in (0.5, 2):
            setattr(tuning, name, factor * value)
            changes.append(f"{mean() - usual:+.1f}")
        setattr(tuning, name, value)
        print(f"{name} = {value}  # {', '.join(changes)}", flush=True)


def time_f3() -> None:
    """All that `stratal flatten` does. The surface is the horizon in the middle of the record."""
    volume = Volume.from_array(f3.amplitude())
    middle = Horizon("Middle", track_horizons(volume).strata.horizon(500), volume.geometry)
    with tempfile.TemporaryDirectory() as folder:
        write_segy(path := Path(folder, "f3.sgy"), volume)
        seconds = []
        for declared in (), (Unconformity(middle),):
            start, settings = time.process_time(), FlattenSettings(unconformities=declared)
            flatten_file(open_survey(path), Path(folder, f"out-{len(declared)}"), settings)
            seconds.append(time.process_time() - start)
    print(f"{seconds[0]:.1f} s; with one unconformity {seconds[1] / seconds[0]:.2f} times that")


if __name__ == "__main__":
    verbs = {"clinoforms": clinoforms, "valleys": valleys, "constants": constants, "time": time_f3}
    if len(sys.argv) != 2 or sys.argv[1] not in verbs:
        sys.exit(__doc__)
    verbs[sys.argv[1]]()
