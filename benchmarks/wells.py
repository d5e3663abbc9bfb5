"""Well ties, painted logs and depth conversion, on generated surveys and on public wells.

python benchmarks/wells.py [generated] [field]

The field wells need STRATAL_TEST_DATA; see docs/data.md.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import wells
from support.cases.public import public_data

from stratal.core import read_volume, track_horizons
from stratal.core.io.wells.read import read_wells
from stratal.core.wells.automatic_tie import tie_placed
from stratal.core.wells.placement import place_well
from stratal.core.wells.velocity import velocity_model

SHAPE, SEEDS = (40, 120, 300), (11, 12, 13)


def generated() -> None:
    """The tests use other seeds."""
    for noise in (0.25, 0.6):
        shift, phase = np.abs([wells.tie_errors(seed, noise=noise) for seed in range(100, 140)]).T
        print(
            f"40 ties, noise {noise}: shift error median {np.median(shift):.2f}, worst "
            f"{shift.max():.2f} ms; phase error median {np.median(phase):.1f}, worst "
            f"{phase.max():.1f} degrees; {np.sum((shift <= 4) & (phase <= 15))} within 4 ms and 15"
        )
    for seed in SEEDS:
        case = wells.basin(SHAPE, seed)
        rgt = track_horizons(case.volume).strata.rgt()
        along_rgt, along_time = wells.painting_errors(case, rgt)
        print(f"seed {seed}: AI left out, {along_rgt:.2f}% along RGT, {along_time:.2f}% along time")
        cube = case.volume.with_data(np.float32(case.velocity[..., :: wells.FINE]))
        velocities = {
            "five wells": (rgt, case.wells()),
            "one well": (rgt, case.wells()[2:3]),
            "the true cube": (velocity_model(cube, cube.geometry), ()),
        }
        for name, (velocity, used) in velocities.items():
            errors = wells.depth_errors(case, velocity, used)
            print(f"  depth by {name}: mean error {errors.mean():.2f}%, worst {errors.max():.2f}%")


def field() -> None:
    """Correlations, and the median and best of wrong traces that have the same freedom."""
    found = read_wells(public_data("wells/f3"), public_data("wells/boreas")).wells
    volumes = {
        "F02-1": wells.f3_line("inline-362"),
        "Boreas 1": read_volume(wells.boreas_trace()),
        "F03-4": wells.f3_line("crossline-1008"),
        "F06-1": wells.f3_line("inline-228"),
        "F03-2": wells.f3_line("crossline-822"),
    }
    for name, volume in volumes.items():
        placed = place_well(next(each for each in found if each.name == name), volume.geometry, 700)
        tie = tie_placed(placed, volume)
        print(
            f"{name}, {placed.distance.min():.0f} m off: shift {tie.shifted.adjustment.shift:+.1f} "
            f"ms, phase {tie.shifted.adjustment.phase:+.0f}; correlation "
            f"{tie.untied.correlation:.2f} untied, {tie.shifted.correlation:.2f} shifted, "
            f"{tie.stretched.correlation:.2f} stretched; significant: {tie.is_significant}"
        )
        for kind, baseline in (("displaced", tie.displaced), ("distant", tie.distant)):
            if baseline.shifted.size:
                scores = [f"{np.median(each):.2f} (best {each.max():.2f})" for each in baseline]
                print(f"  {kind} traces: {scores[0]} shifted, {scores[1]} stretched")


if __name__ == "__main__":
    for part in (generated, field):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
