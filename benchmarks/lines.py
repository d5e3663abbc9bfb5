"""A grid of 2-D lines, solved as one.

python benchmarks/lines.py accuracy [SEED...]   the F3 lines, given mis-ties; needs the public data
python benchmarks/lines.py scaling [SAMPLES]    `stratal flatten` on 10 and on 100 generated lines
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from support.cases import field
from support.line_grids import square_grid

from stratal.app.cli.main import main
from stratal.core import track_horizons
from stratal.core.lines.grid import LineGrid
from stratal.core.lines.tracking import track_lines

TRACES = 2000


def accuracy(*seeds):
    """The largest errors of the mis-ties, and the percent of picks within 3 samples."""
    print("seed  shift (ms)  phase (deg)  as one  singly")
    for seed in seeds or range(6):
        lines, true = field.mistied_grid(seed)
        grid = LineGrid.of([line.name for line in lines], [line.volume() for line in lines])
        errors = (np.array(grid.balance.misties) - true)[:, :2]
        shift, phase = np.abs(errors - errors.mean(axis=0)).max(axis=0)
        tracking = track_lines(grid)
        rgts = [tracking.on_line(n).strata.rgt().data for n in tracking.solved]
        joint = np.mean(list(field.score_grid(lines, rgts).values()))
        print(f"{seed:4} {shift:11.2f} {phase:12.1f} {joint:7.1f} {singly(lines):7.1f}", flush=True)


def singly(lines):
    """The same mean over horizons, when each line may give each horizon an RGT of its own."""
    found = {}
    for line in lines:
        scores = field.score(line, track_horizons(line.volume()).strata.rgt().data)
        for name, picks, score in zip(line.names, line.horizons, scores, strict=True):
            found.setdefault(name, []).append((score, np.isfinite(picks).sum()))
    rows = map(np.transpose, found.values())
    return np.mean([np.average(scores, weights=counts) for scores, counts in rows])


def scaling(samples=250):
    """CPU time from the files to all the results, after a run that loads the kernels."""
    seconds = {}
    for count in (2, 10, 100):
        with tempfile.TemporaryDirectory() as folder:
            paths = [str(p.write(Path(folder))) for p in square_grid(count, TRACES, samples)]
            start = time.process_time()
            assert main(["flatten", *paths, "-o", f"{folder}/out"]) == 0
            seconds[count] = time.process_time() - start
    ratio = seconds[100] / seconds[10]
    print(f"10 lines {seconds[10]:.1f} s, 100 lines {seconds[100]:.1f} s: {ratio:.1f} times")


if __name__ == "__main__":
    {"accuracy": accuracy, "scaling": scaling}[sys.argv[1]](*map(int, sys.argv[2:]))
