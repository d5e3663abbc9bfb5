"""The check of picked horizons: what it finds, and what Mend all does.

python benchmarks/qc.py field          the interpreters' picks on the field lines, and skips put in
python benchmarks/qc.py f3             the same on the F3 cube, and a dense horizon there
python benchmarks/qc.py faults         horizons carried across a fault: Penobscot and the basins
python benchmarks/qc.py folds          patches and lines of true horizons moved, in six layouts
python benchmarks/qc.py memory FOLDER  the peak of `stratal qc` on a survey larger than --memory

Rows are percentages of picks. A pick is mended if Mend all leaves it within 2 samples of where it
should be, or within 1 on the folds.
"""

import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from mirrored import write_mirrored

from stratal.core import Horizon, Strata, Volume, open_survey, track_horizons, write_horizon
from stratal.core.slopes.period import dominant_period

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import bad_picks
from support.bad_picks import LAYOUTS, SKIP_LENGTHS, Score, checked, score
from support.cases import basins, cubes, f3, field
from support.cases.score import surface
from support.field_lines import TUNING

Rows = dict[str, list[Score]]


def solved(amplitude: np.ndarray) -> tuple[Volume, Strata]:
    """A survey and its horizons."""
    volume = Volume.from_array(amplitude)
    return volume, track_horizons(volume).strata


def show(rows: Rows) -> None:
    """The mean of each row's runs."""
    print(f"{'':52} runs  found mended | good picks: flagged  moved")
    for name, scores in rows.items():
        found, false, mended, moved = np.mean(scores, axis=0)
        print(f"{name:52} {len(scores):4} {found:6.1f} {mended:6.1f} {false:21.2f} {moved:6.2f}")


class Untouched:
    """What Mend all does to the interpreters' own picks."""

    def __init__(self) -> None:
        self.counts: dict[str, tuple[int, ...]] = {}

    def add(self, name: str, volume: Volume, strata: Strata, picks: np.ndarray) -> None:
        findings = checked(volume, strata, picks)
        moves = np.abs(findings.mend().z - findings.horizon.z) / volume.geometry.z.step
        self.counts[name] = (
            findings.picks,
            findings.suspect.sum(),
            (moves > 0).sum(),
            (moves > 3).sum(),
        )

    def show(self, title: str) -> None:
        total, *counts = np.sum(list(self.counts.values()), axis=0)
        flagged, moved, far = 100 * np.array(counts) / total
        most, name = max((100 * each[2] / each[0], name) for name, each in self.counts.items())
        print(f"{title}: {total} picks, {flagged:.2f} flagged, {moved:.2f} moved", end=", ")
        print(f"{far:.2f} by over 3 samples; at most {most:.1f} of a horizon ({name})")


def skips(volume: Volume, strata: Strata, true: np.ndarray, lines: list, rng, rows: Rows) -> None:
    """Put a skip of each length and kind into one of some `lines` of a horizon."""
    period, cycle = dominant_period(volume), bad_picks.local_cycle(volume, true)
    kinds = {"the survey's period": (period, 1), "the local cycle": (cycle, 1)}
    for length in SKIP_LENGTHS:
        for kind, (shift, ramp) in (kinds | {"the local cycle, over 6 traces": (cycle, 6)}).items():
            line = lines[rng.integers(len(lines))]
            picks, bad = bad_picks.skip_on_line(true, line, length, shift, rng, ramp)
            result = score(checked(volume, strata, picks), true, bad, 2)
            rows[f"skip by {kind}"].append(result)
            if ramp == 1:
                rows[f"abrupt, {length} traces"].append(result)


def field_lines() -> None:
    """The lines on which the constants were chosen, and the others."""
    for title, tuning in (("tuning lines", True), ("held-out lines", False)):
        untouched, rows, rng = Untouched(), defaultdict(list), np.random.default_rng(300)
        for line in field.lines():
            if (line.name in TUNING) == tuning:
                survey = solved(line.amplitude)
                for name, picks in zip(line.names, line.horizons[:, None], strict=True):
                    untouched.add(f"{name} on {line.name}", *survey, picks)
                    skips(*survey, picks, [0], rng, rows)
        untouched.show(title)
        show(dict(sorted(rows.items(), key=lambda row: (row[0][0], len(row[0]), row[0]))))


def f3_cube() -> None:
    """The interpreters' picks on eight lines, and our own horizon through them on every trace."""
    volume, strata = solved(f3.amplitude())
    untouched, rows, rng = Untouched(), defaultdict(list), np.random.default_rng(300)
    for name, i, x, samples in f3.picks():
        true = np.full(volume.live.shape, np.nan)
        true[i, x] = samples
        untouched.add(name, volume, strata, true)
        picked = np.isfinite(true)
        lines = [(k,) for k in np.flatnonzero(picked.sum(axis=1) > 250)]
        lines += [(slice(None), k) for k in np.flatnonzero(picked.sum(axis=0) > 250)]
        for _ in range(2):
            skips(volume, strata, true, lines, rng, rows)
        ages = zip(samples, strata.trace_ages(i, x), strict=True)
        age = np.median([np.interp(at, np.arange(trace.size), trace) for at, trace in ages])
        dense = volume.geometry.z.index(strata.horizon(age))
        for layout in ("dense", "grid"):
            picks, bad = bad_picks.spoil(dense, bad_picks.local_cycle(volume, true), layout, rng)
            rows[f"our horizon, {layout}"].append(
                score(checked(volume, strata, picks), dense, bad, 2)
            )
    untouched.show("F3 cube")
    show({name: scores for name, scores in rows.items() if not name.startswith("abrupt")})


def faults() -> None:
    """The basins' seeds below 14 were used in tuning, as was Penobscot."""
    rows: Rows = defaultdict(list)
    line = next(line for line in field.lines() if line.name.startswith("penobscot"))
    survey, true = solved(line.amplitude), line.horizons[:1]
    for way, picks in bad_picks.across_penobscot_fault(line).items():
        rows[f"Penobscot, {way}"].append(
            score(checked(*survey, picks), true, abs(picks - true) > 3, 2)
        )
    for kind, shape, seeds in (("lines", basins.LINE, (14, 15, 16)), ("cube", basins.CUBE, (14,))):
        for name in ("growth-faults", "graben", "chimney"):
            for seed in seeds:
                case = basins.make(name, seed, shape)
                survey = solved(case.amplitude)
                for level in shape[2] * np.array([0.3, 0.5, 0.7]):
                    true = surface(case.age, level)
                    right = score(checked(*survey, true), true, np.zeros(true.shape, bool))
                    rows[f"{kind}, rightly picked"].append(right)
                    for picks in bad_picks.across_faults(case.age, level):
                        bad = np.abs(picks - true) > 3
                        rows[f"{name} {kind}"].append(score(checked(*survey, picks), true, bad, 2))
    show(rows)


def folds() -> None:
    """No constant was chosen on these."""
    rows: Rows = defaultdict(list)
    for seed, shape in enumerate([(128, 160, 256), (70, 200, 180), (96, 96, 200)], 20):
        case, rng = cubes.make("folds", seed, shape), np.random.default_rng(seed)
        survey = solved(case.amplitude)
        for level in (0.3, 0.45, 0.6):
            true = surface(case.age, level * shape[2])
            for layout in LAYOUTS:
                picks, bad = bad_picks.spoil(true, 1 / cubes.PEAK_FREQUENCY, layout, rng)
                rows[layout].append(score(checked(*survey, picks), true, bad))
    show(rows)


def memory(folder: Path, budget: str = "900MB") -> None:
    """Run the command on F3 mirrored to four times its size, which is 1.15 GB of samples."""
    if not (folder / "true.npy").exists():  # apart, since a child's peak starts at its parent's
        subprocess.run([sys.executable, __file__, "inputs", folder], check=True)
    command = [sys.executable, "-m", "stratal.app.cli.main", "qc", folder / "f3.sgy"]
    command += [folder / "picks.csv", "-o", folder / "out", "--memory", budget]
    _, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.executable, command), 0)
    if status:
        sys.exit("stratal qc failed.")
    peak, seconds = 1024 * usage.ru_maxrss / 1e6, usage.ru_utime + usage.ru_stime
    print(f"--memory {budget}: a peak of {peak:.0f} MB, and {seconds:.0f} s of CPU")
    _, _, z, mended, _ = np.loadtxt(folder / "out" / "qc.csv", delimiter=",", skiprows=1).T
    true = np.load(folder / "true.npy")
    bad = np.abs(z - true) > 8
    print(f"{100 * np.mean(np.abs(mended - true)[bad] <= 8):.1f}% of the bad picks are mended,")
    print(f"and {100 * np.mean((mended != z)[~bad]):.2f}% of the good ones are moved")


def inputs(folder: Path) -> None:
    """The mirrored survey, and a dense horizon on it with a sample of scatter and with mistakes."""
    write_mirrored(folder / "f3.sgy", (2, 2))
    rng, z = np.random.default_rng(0), solved(f3.amplitude())[1].horizon(600)
    true = np.pad(z, [(0, count) for count in z.shape], "symmetric")
    true += rng.normal(0, 4, true.shape)
    picks, _ = bad_picks.spoil(true, 48, "dense", rng)
    geometry = open_survey(folder / "f3.sgy").geometry
    write_horizon(folder / "picks.csv", Horizon("H", picks.astype(np.float32), geometry))
    np.save(folder / "true.npy", true[np.isfinite(true)])


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["field"]:
            field_lines()
        case ["f3"]:
            f3_cube()
        case ["faults"]:
            faults()
        case ["folds"]:
            folds()
        case ["memory", folder]:
            memory(Path(folder))
        case ["inputs", folder]:
            inputs(Path(folder))
        case _:
            sys.exit(__doc__)
