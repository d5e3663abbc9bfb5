"""The residual move-out scan beside a plain numpy one, and its accuracy on known answers.

python benchmarks/moveout.py [--accuracy]
"""

import argparse
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import ndimage

from stratal.core.gathers.moveout import curvatures
from stratal.core.gathers.rmo import find_skeleton, fit_correction
from stratal.core.gathers.scan import scan_gather
from stratal.core.gathers.scanner import prepare_scan
from stratal.core.gathers.stack import stack_gathers
from stratal.core.survey import Volume, map_blocks
from stratal.core.survey.blocks import thread_count

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.gathers import make_case

VARIANTS = {
    "30 offsets to 3 km, 30 Hz, 4 ms": {},
    "depth, 5 m": {"unit": "m", "step": 5.0},
    "offsets to 1.5 km": {"offsets": np.arange(50, 1600, 50)},
    "offsets to 5 km": {"offsets": np.arange(100, 5001, 100)},
    "split spread": {"offsets": np.arange(-2950, 3000, 150)},
    "fold 12": {"offsets": np.arange(250, 3001, 250)},
    "2 ms": {"step": 2.0},
    "18 Hz": {"frequency": 18.0},
    "50 Hz, 2 ms": {"frequency": 50.0, "step": 2.0},
    "water 60 ms": {"water": 60.0},
    "water 120 ms": {"water": 120.0},
    "water 320 ms": {"water": 320.0},
    "alternate events 2% apart": {"scatter": 0.01},
}


def numpy_scan(traces, curvature, trials, period):
    """Stack power and semblance (sample, trial), with each trial done for a whole gather."""
    count = traces.shape[1]
    depth = np.arange(count, dtype=np.float32)
    padded = np.pad(traces, ((0, 0), (0, 2)))
    live = traces != 0
    fold = np.maximum(live.sum(axis=0), 1)
    power, energy = np.empty((2, count, trials.size), np.float32)
    for k, trial in enumerate(trials):
        place = np.sqrt(np.clip(depth**2 + trial * curvature, 0, count**2))
        whole = place.astype(np.intp)
        above, below = (np.take_along_axis(padded, whole + n, axis=1) for n in (0, 1))
        moved = (above + (place - np.floor(place)) * (below - above)) * live
        power[:, k] = (moved.sum(axis=0) / fold) ** 2
        energy[:, k] = (moved**2).sum(axis=0) / fold
    window = np.hanning(round(period) | 1)
    power, energy = (ndimage.convolve1d(a, window, axis=0) for a in (power, energy))
    return power, power / (energy + 1e-12)


def speed():
    """Time the same trials on the same gathers, and check that the panels agree."""
    case = make_case(shape=(2, 96))
    scanner = prepare_scan(case.gathers, velocity=case.model, water=200)
    moveout, trials = scanner.moveout, scanner.trials
    bins = np.arange(case.gathers.fold.size)
    curvature = curvatures(moveout.coefficients(bins[:1])[0], case.offsets.astype(np.float32))

    def ours(start, stop):
        for gather in scanner.gathers.read(bins[start:stop]):
            panel = scan_gather(gather, curvature, moveout.from_datum, trials, moveout.period)
        return panel.power

    def plain():
        for traces in case.samples.reshape(-1, *case.samples.shape[2:]):
            power, _ = numpy_scan(traces, curvature, trials, moveout.period)
        return power

    runs = {
        "numpy": plain,
        "Stratal, 1 thread": lambda: [ours(n, n + 16) for n in range(0, bins.size, 16)][-1],
        f"Stratal, {thread_count()} threads": lambda: map_blocks(ours, bins.size, 16)[-1],
    }
    best, panels = dict.fromkeys(runs, np.inf), {}
    for _ in range(7):  # in turn, so that a busy machine slows all alike
        for name, run in runs.items():
            # One thread's work is timed on its own clock, which other programs do not move.
            clock = time.perf_counter if name.endswith("threads") else time.thread_time
            start = clock()
            panels[name] = run()
            best[name] = min(best[name], clock() - start)
    print(f"{bins.size} gathers of {case.samples.shape[2:]}, {trials.size} trials")
    for name, seconds in best.items():
        match = np.corrcoef(panels[name][60:].ravel(), panels["numpy"][60:].ravel())[0, 1]
        ratio = best["numpy"] / seconds
        print(f"{name:20} {seconds:6.3f} s {ratio:5.1f} times   panels correlate {match:.4f}")


def accuracy(seeds=range(20, 23)):
    """The worst of some seeds. The best possible stack is made with the true velocities."""
    print(f"{'':32} stack before  after  possible  % within 0.5%")
    for name, options in VARIANTS.items():
        scores = []
        for seed in seeds:
            case = make_case(seed, shape=(2, 64), **options)
            scanner = prepare_scan(case.gathers, velocity=case.model, water=case.water[0, 0])
            found = fit_correction(scanner, find_skeleton(scanner))
            truth = Volume.from_array(case.residuals(), case.geometry)
            versions = case.gathers, found.gathers, replace(found, residual=truth).gathers
            stacks = [case.correlation(stack_gathers(each).data) for each in versions]
            scores.append([*stacks, case.percent_right(found.velocity().data)])
        print("{:32} {:12.3f} {:6.3f} {:9.3f} {:14.1f}".format(name, *np.min(scores, axis=0)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--accuracy", action="store_true", help="score it, and do not time it")
    accuracy() if parser.parse_args().accuracy else speed()
