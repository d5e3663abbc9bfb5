"""Score the faults that are found, and the horizons that are cut at them.

python benchmarks/faults.py basins      lines and cubes of smeared faults with known places
python benchmarks/faults.py penobscot   its main fault, against a model-labelled one
python benchmarks/faults.py f3          what cutting does to its two interpreted horizons
python benchmarks/faults.py time SEGY   the share of `stratal flatten` that finding faults takes

Only `penobscot` and `f3` need the public data of docs/data.md.
"""

import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from stratal.core import FlattenSettings, Horizon, Volume, find_faults, open_survey, track_horizons
from stratal.core.framework.cutoffs import cut_at_faults, fault_polygons
from stratal.core.runs import results
from stratal.core.runs.flatten import flatten_file

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import fault_scores
from support.cases import basins, f3, field, score

FIRST_SEED = 300  # the constants were chosen on other seeds
SHAPES = {"lines": (basins.LINE, 10), "cubes": (basins.CUBE, 3)}
LEVELS = 60, 130, 200, 270  # true ages of the horizons that are cut


def cut_horizons(case: Any, strata: Any, faults: list[Any]) -> list[float]:
    """Percent of picks beside faults within 2 samples, before and after; of cut-offs within 3."""
    before, after, cutoffs = [], [], []
    for level in LEVELS:
        true = score.surface(case.age, level)
        rows = np.nan_to_num(true).round().astype(int)[..., None]
        beside = np.take_along_axis(~case.scored & (case.weights > 0), rows, 2)[..., 0]
        rgt = strata.trace_ages(len(true) // 2, np.arange(true.shape[1]))
        age = np.median(np.take_along_axis(rgt, rows[len(true) // 2], 1))
        tracked = Horizon("", strata.horizon(age), strata.geometry)
        cut = cut_at_faults(tracked, faults)
        before += list(np.abs(tracked.z / 4 - true)[beside] <= 2)
        after += list(np.abs(cut.z / 4 - true)[beside] <= 2)
        errors = fault_scores.cutoff_errors(fault_polygons(cut, faults), true, case.weights)
        cutoffs += list(errors <= 3)
    return [100 * float(np.mean(hits)) for hits in (before, after, cutoffs)]


def on_basins() -> None:
    """A row for each survey."""
    print("case, seed: times each fault is found; false ones; least share spanned; % of nodes")
    print("within 5 traces; median error of throw; on cubes, % of picks beside faults within")
    print("2 samples before and after cutting, and % of cut-offs within 3 traces")
    for name in ("graben", "growth-faults"):
        for kind, (shape, count) in SHAPES.items():
            for seed in range(FIRST_SEED, FIRST_SEED + count):
                case = basins.make(name, seed, shape)
                tracking = track_horizons(case.volume)
                found = find_faults(tracking)
                faults = [each.fault for each in found]
                result = fault_scores.score(faults, case.weights)
                throw = np.median(np.abs(fault_scores.throw_errors(found, case.age)))
                cut = cut_horizons(case, tracking.strata, faults) if shape[0] > 1 else []
                print(
                    f"{name} {kind} {seed}: {result.found} {result.false} {min(result.whole):.2f}",
                    f"{result.within:5.1f} {throw:.0%}",
                    *(f"{percent:.0f}" for percent in cut),
                    flush=True,
                )


def penobscot() -> None:
    """The line was among the data on which the constants were chosen."""
    (line,) = (line for line in field.lines() if line.name.startswith("penobscot"))
    found = find_faults(track_horizons(Volume.from_array(line.amplitude)))
    (stick,) = found[0].fault.sticks
    t, errors = fault_scores.indices(stick)[:, 2], fault_scores.penobscot_errors(stick)
    print(f"{len(found)} found. The largest runs from sample {t[0]:.0f} to {t[-1]:.0f}, with a")
    print(f"throw of {found[0].largest_throw:.0f} ms; {np.mean(errors <= 5):.0%} of its nodes are")
    print("within 5 traces of the labelled fault, which runs from sample 60 to 620.")


def on_f3() -> None:
    """No found fault is rejected, and a pick in a fault's gap counts as a miss."""
    tracking = track_horizons(Volume.from_array(f3.amplitude()))
    strata, faults = tracking.strata, [each.fault for each in find_faults(tracking)]
    for name, i, x, samples in f3.picks():
        ages = np.take_along_axis(strata.trace_ages(i, x), samples.round().astype(int)[:, None], 1)
        tracked = Horizon(name, strata.horizon(np.median(ages)), strata.geometry)
        before, after = (
            np.mean(np.abs(each.z[i, x] / 4 - samples) <= field.TOLERANCE)
            for each in (tracked, cut_at_faults(tracked, faults))
        )
        print(f"{name}: {before:.1%} of picks are met before cutting, and {after:.1%} after")


def share_of_time(path: str) -> None:
    """Processor time, in the second of two runs."""
    seconds = []

    def timed(*args: Any, **kwargs: Any) -> Any:
        start = time.process_time()
        found = find_faults(*args, **kwargs)
        seconds.append(time.process_time() - start)
        return found

    with tempfile.TemporaryDirectory() as folder, mock.patch.object(results, "find_faults", timed):
        for _ in range(2):
            start = time.process_time()
            report = flatten_file(open_survey(path), Path(folder), FlattenSettings())
            rest = time.process_time() - start - seconds[-1]
    print(f"{len(report['faults'])} faults add {seconds[-1]:.2f} s to {rest:.1f} s:", end=" ")
    print(f"{seconds[-1] / rest:.1%}")


if __name__ == "__main__":
    commands: dict[str, Any] = {
        "basins": on_basins,
        "penobscot": penobscot,
        "f3": on_f3,
        "time": share_of_time,
    }
    if len(sys.argv) < 2 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    commands[sys.argv[1]](*sys.argv[2:])
