"""Compiling the kernels while the user is choosing a file."""

from dataclasses import replace

import numpy as np

from ...core.faults.edits import FaultEdits
from ...core.faults.sticks import Fault, Stick
from ...core.faults.strokes import Stroke, StrokePlane
from ...core.flatten.settings import DEFAULT_SETTINGS, Seed, Tie
from ...core.pictures.lines import compile_lines
from ...core.survey import Point, Volume
from .flattening import track
from .jobs import Job, Jobs, Scope
from .raster import Raster

WARM_UP = "warm-up"


def warm_up(jobs: Jobs) -> None:
    """Flatten a tiny cube that is faulted both ways, edit it, and list a line's places to check."""
    jobs.start(WARM_UP, "", flatten_and_edit, scope=Scope.WINDOW)


def flatten_and_edit(job: Job) -> None:
    """The work of the warm-up."""
    compile_lines()
    i, x, k = np.indices((32, 64, 128))
    # Beds of many thicknesses, or the faults would not be detected, nor correlated across.
    beds = np.convolve(np.random.default_rng(0).normal(size=170), [-1, -2, 0, 3, 3, 0, -2, -1])
    age = 20 + k - 0.1 * i - 6 * (x >= 32) - 5 * (i >= 16)
    volume = Volume.from_array(np.interp(age, np.arange(beds.size), beds))
    first = track(volume, DEFAULT_SETTINGS, None, None, job)
    sticks = tuple(Stick((Point(line, 50, 100), Point(line, 52, 300))) for line in (2, 8))
    erased = Stroke(
        points=(Point(24, 32, 100), Point(24, 32, 300)), plane=StrokePlane.INLINE, erase=True
    )
    raster = Raster(FaultEdits(faults=(Fault("", sticks),), strokes=(erased,)), volume.geometry)
    # The throw and a cycle are each 24 ms. Only a tie that is a cycle off is correlated again.
    tie = Tie("", (Point(8, 10, 200), Point(8, 56, 248)))
    edited = replace(DEFAULT_SETTINGS, seeds=(Seed(8, 10), Seed(8, 40)), ties=(tie,))
    track(volume, edited, raster, first, job)
    # The cube is too small and too clean to have a place in doubt.
    noise = Volume.from_array(np.random.default_rng(0).normal(size=(1, 160, 64)))
    _ = track(noise, DEFAULT_SETTINGS, None, None, job).places_to_check
