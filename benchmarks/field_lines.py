"""Score the horizons against interpreters' picks on field lines: percent within 3 samples.

python benchmarks/field_lines.py lines [METHOD]   with no input, and with five ties a horizon
python benchmarks/field_lines.py penobscot        its fault drawn as a hand might, and one tie
python benchmarks/field_lines.py review           ties at the places to check, and evenly spread
python benchmarks/field_lines.py confidence       how well low confidence marks the misses
python benchmarks/field_lines.py constants        the effect of halving and doubling each one
python benchmarks/field_lines.py plot FOLDER      each line with the picks and our horizons
"""

import itertools
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from stratal.core import Tracking
from stratal.core.flatten import tuning

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import field_lines
from support.cases import field
from support.cases.score import sample, surface
from support.field_lines import TUNING, five_ties, solve, true_ties


def scores(line: field.Line, tracking: Tracking) -> np.ndarray:
    """One for each picked horizon."""
    return np.array(field.score(line, tracking.strata.rgt().data))


def show_means(rows: dict[str, list[float]]) -> None:
    """The mean of the lines that the constants were chosen on, of the others, and of all."""
    for label, chosen in ("tuning", [True]), ("held out", [False]), ("all", [True, False]):
        kept = [row for name, row in rows.items() if (name in TUNING) in chosen]
        print(f"{f'{label} ({len(kept)})':26}", *(f"{mean:5.1f}" for mean in np.mean(kept, axis=0)))


def lines(method: str = "multiscale") -> None:
    """Also the most that the ties cost any one horizon."""
    rows = {}
    for line in field.lines():
        alone = solve(line, method=method)
        ties = five_ties(line)
        before, after = scores(line, alone), scores(line, solve(line, ties, alone, method=method))
        rows[line.name] = [before.mean(), after.mean()]
        change = (after - before).min()
        print(f"{line.name:26} {before.mean():5.1f} {after.mean():5.1f}  least gain {change:5.1f}")
    show_means(rows)


def penobscot() -> None:
    """The lowest and highest scores."""
    (line,) = (line for line in field.lines() if line.name.startswith("penobscot"))
    for auto_faults in (True, False):
        alone = solve(line, auto_faults=auto_faults)
        hands = itertools.product((5, 11, 17, 25, 33), (-8, -4, 0, 4, 8))
        drawn = (field_lines.penobscot_fault(line, *hand) for hand in hands)
        pairs = itertools.product((100, 250, 360), (415, 480, 580))
        tied = (true_ties(line, [pair]) for pair in pairs)
        for label, results in {
            "no input": [alone],
            "drawn": (solve(line, (), alone, fault, auto_faults=auto_faults) for fault in drawn),
            "one tie": (solve(line, ties, alone, auto_faults=auto_faults) for ties in tied),
        }.items():
            found = [scores(line, result)[0] for result in results]
            print(f"detection {auto_faults!s:6}{label:10}{min(found):5.1f} to {max(found):5.1f}")


def review() -> None:
    """With at most two clicks for each horizon or the whole list, at every place or wrong ones."""
    for each, only_wrong in (1, False), (50, False), (1, True):
        rows, clicks = {}, 0
        for line in field.lines():
            alone = solve(line)
            most = each * len(line.horizons)
            listed = field_lines.tie_listed_places(line, alone, most, only_wrong)
            both = listed, field_lines.spread_as_many(line, listed)
            results = alone, *(solve(line, true_ties(line, traces), alone) for traces in both)
            rows[line.name] = [scores(line, result).mean() for result in results]
            clicks += sum(map(len, listed))
        where = "the listed places that are wrong" if only_wrong else "the listed places"
        print(f"{clicks} clicks: no input, at {where}, evenly spread")
        show_means(rows)


def surfaces(line: field.Line, tracking: Tracking) -> np.ndarray:
    """The horizons (horizon, trace) that the scorer compares with the picks, in samples."""
    rgt = tracking.strata.rgt().data
    ages = (np.median(sample(rgt, row[None])[0, np.isfinite(row)]) for row in line.horizons)
    return np.array([surface(rgt, age)[0] for age in ages])


def confidence() -> None:
    """The area under the ROC curve: the chance that a miss has less confidence than a hit."""
    for label, tuned in ("tuning", True), ("held out", False):
        hits, misses = [], []
        for line in (line for line in field.lines() if (line.name in TUNING) == tuned):
            tracking = solve(line)
            volume = tracking.confidence().data
            for ours, picks in zip(surfaces(line, tracking), line.horizons, strict=True):
                values, error = sample(volume, ours[None])[0], np.abs(ours - picks)
                hits += list(values[error <= field.TOLERANCE])
                misses += list(values[error > field.TOLERANCE])
        area = stats.mannwhitneyu(hits, misses).statistic / len(hits) / len(misses)
        print(f"{label:10}{area:.2f}; medians {np.median(hits):.2f} and {np.median(misses):.2f}")


def constants() -> None:
    """The change in the mean of the tuning lines."""
    chosen = [line for line in field.lines() if line.name in TUNING]
    alone = [solve(line) for line in chosen]

    def mean(tied: bool) -> float:
        results = (
            solve(line, five_ties(line), first) if tied else solve(line)
            for line, first in zip(chosen, alone, strict=True)
        )
        return float(np.mean([scores(*pair).mean() for pair in zip(chosen, results, strict=True)]))

    usual = {tied: mean(tied) for tied in (False, True)}
    for name, value in list(vars(tuning).items()):
        if name.isupper() and np.isscalar(value) and name not in ("PILOT_SPACING", "AGREEMENT"):
            changes, tied = [], name.startswith("TIE_")
            for factor in (0.5, 2):
                setattr(tuning, name, type(value)(factor * value))
                changes.append(f"{mean(tied) - usual[tied]:+.1f}")
            setattr(tuning, name, value)
            print(f"{name} = {value}  # {', '.join(changes)}", flush=True)


def plot(folder: str) -> None:
    """Picks are green, our horizons red, and the first ten places to check yellow."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for line in field.lines():
        tracking, clip = solve(line), np.percentile(np.abs(line.amplitude), 98)
        figure = Figure(figsize=(12, 8), layout="constrained")
        axes = figure.add_subplot(title=f"{line.name} {scores(line, tracking).round()}")
        axes.imshow(line.amplitude.T, "gray", vmin=-clip, vmax=clip, aspect="auto")
        axes.plot(line.horizons.T, "lime", surfaces(line, tracking).T, "red", linewidth=0.9)
        for rank, place in enumerate(tracking.places_to_check[:10], 1):
            axes.text(place.centre.crossline - 1, place.centre.z / 4, str(rank), color="yellow")
        figure.savefig(Path(folder, f"{line.name}.png"))


if __name__ == "__main__":
    verbs = {
        verb.__name__: verb for verb in (lines, penobscot, review, confidence, constants, plot)
    }
    if len(sys.argv) < 2 or sys.argv[1] not in verbs:
        sys.exit(__doc__)
    verbs[sys.argv[1]](*sys.argv[2:])
