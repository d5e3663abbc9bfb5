"""Score the methods against known ages, and against the interpreters' picks on F3.

python benchmarks/accuracy.py cases [METHOD]   percent within 1 sample: mean (worst) of six cubes
python benchmarks/accuracy.py basins           percent within 2 samples: smeared faults, gas
python benchmarks/accuracy.py faults           large throws and leaning faults, cubes and lines
python benchmarks/accuracy.py f3               each method, ties, and F3 altered as surveys differ

Only `f3` needs the public data of docs/data.md.
"""

import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from scipy import signal

from stratal.core import FlattenSettings, Method, Point, Tie, Volume, track_horizons

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import geology
from support.cases import basins, cubes, f3, score

SHAPES = [(128, 160, 256), (97, 141, 220), (150, 110, 300)]
FIRST_SEED = 100  # the defaults were chosen on other seeds


def summary(scores: Iterable[float]) -> str:
    """The mean, and the worst in brackets."""
    values = list(scores)
    return f"{np.mean(values):5.1f} ({min(values):5.1f})"


def within_one(case: geology.Case, settings: FlattenSettings, weighted: bool) -> float:
    """The percent of picks within one sample of the true horizons."""
    tracking = track_horizons(case.volume, settings, weights=case.marks if weighted else None)
    return score.score(tracking.strata.rgt().data, case.age, case.scored).within_one


def cases(*methods: str) -> None:
    """Every sharp cube, with its fault weights and without."""
    for name in cubes.CASES:
        made = [cubes.make(name, seed, shape) for seed, shape in enumerate(2 * SHAPES, FIRST_SEED)]
        for weighted in (True, False) if "fault" in name else (False,):
            label = name + " with weights" * weighted
            for method in methods or Method:
                settings = FlattenSettings(method=Method(method))
                scores = summary(within_one(case, settings, weighted) for case in made)
                print(f"{label:26}{method:14}{scores}", flush=True)


def hard_cases() -> None:
    """Five lines and three cubes of each kind, with no input."""
    for name in basins.CASES:
        for label, shape, count in ("lines", basins.LINE, 5), ("cubes", basins.CUBE, 3):
            made = (basins.make(name, FIRST_SEED + n, shape) for n in range(count))
            found = ((track_horizons(case.volume).strata.rgt().data, case) for case in made)
            scores = summary(basins.score(rgt, case.age, case.scored) for rgt, case in found)
            print(f"{name:16}{label:8}{scores}", flush=True)


def faults() -> None:
    """One fault through the whole survey, and long lines with none."""
    seeds = range(FIRST_SEED, FIRST_SEED + 4)
    for shape in [(96, 200, 256), (1, 400, 256)]:
        for throw, lean in [(30, 0), (15, 0.2), (30, 0.5)]:
            made = [geology.make(shape, seed, throw=throw, lean=lean) for seed in seeds]
            scores = [
                summary(within_one(case, FlattenSettings(), weighted) for case in made)
                for weighted in (True, False)
            ]
            print(
                f"{shape} throw {throw} lean {lean}: {scores[0]} with weights, {scores[1]} without"
            )
    for name in ("folds", "noisy", "cut-faults"):
        made = [cubes.make(name, seed, (1, 1500, 256)) for seed in seeds]
        scores = summary(within_one(case, FlattenSettings(), False) for case in made)
        print(f"{name} on a line of 1,500 traces: {scores}")


def dozen_ties(seed: int) -> tuple[Tie, ...]:
    """Twelve of each horizon's picks, at random."""
    rng, ties = np.random.default_rng(seed), []
    for name, i, x, depth in f3.picks():
        chosen = rng.choice(depth.size, 12, replace=False)
        ties.append(Tie(name, tuple(Point(i[n] + 1, x[n] + 1, 4 * depth[n]) for n in chosen)))
    return tuple(ties)


def field() -> None:
    """Percent of picks within 3 samples."""

    def show(label: str, volume: Volume, every: int = 1, **settings: object) -> None:
        rgt = track_horizons(volume, FlattenSettings(**settings)).strata.rgt().data[..., ::every]
        print(f"{label:28}", *(f"{k} {v[0]:5.1f}" for k, v in f3.score(rgt).items()), flush=True)

    amplitude = f3.amplitude()
    volume = Volume.from_array(amplitude)
    for method in Method:
        show(method, volume, method=method)
    show("no fault detection", volume, auto_faults=False)
    for seed in range(FIRST_SEED, FIRST_SEED + 5):
        show("a dozen ties a horizon", volume, ties=dozen_ties(seed))
    show("resampled to 2 ms", Volume.from_array(signal.resample_poly(amplitude, 2, 1, axis=2)), 2)
    for scale in (1e-12, 1e12):
        show(f"amplitudes times {scale:g}", Volume.from_array(amplitude * np.float32(scale)))
    i, x, t = np.ogrid[: amplitude.shape[0], : amplitude.shape[1], : amplitude.shape[2]]
    mute = 20 + 10 * np.sin(i / 40) + 8 * np.cos(x / 25)
    show("top muted, unevenly", Volume.from_array(amplitude * (t > mute)))


if __name__ == "__main__":
    verbs = {"cases": cases, "basins": hard_cases, "faults": faults, "f3": field}
    if len(sys.argv) < 2 or sys.argv[1] not in verbs:
        sys.exit(__doc__)
    verbs[sys.argv[1]](*sys.argv[2:])
