"""The scan of a survey, cut into tasks that each carry only their own gathers' share of it."""

import hashlib
import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..large.executor import IN_MEMORY, Executor
from ..large.workers import Workers
from ..survey import SILENT, Floats, Indices, Progress, map_blocks
from .scanner import Scanner
from .skeleton import Skeleton

STAGE_SAMPLES = 100_000_000  # at least so many are scanned between two saves
MOST_STAGES = 32
TASK_SAMPLES = 30_000_000
TASKS_PER_SLOT = 4


class Picked(NamedTuple):
    """The picks of some gathers, as they travel and are kept: `counts` are for each gather."""

    counts: NDArray[np.int32]
    samples: NDArray[np.int32]
    residuals: Floats
    weights: Floats


def pick_gathers(
    scanner: Scanner,
    bins: Indices,
    workers: Workers,
    progress: Progress = SILENT,
    executor: Executor = IN_MEMORY,
) -> Skeleton:
    """Every pick in some rising bins. A workspace keeps the scan stage by stage."""
    stages = _stages(scanner, bins)
    progress.update(0)
    shares = progress.steps(len(stages))
    picked = _joined(
        [
            executor.stage(name, partial(_pick_stage, scanner, part, workers, share))
            for (name, part), share in zip(stages.items(), shares, strict=True)
        ]
    )
    # A pick's error shrinks with the move-out that a residual makes.
    sharpness = np.minimum(scanner.typical_resolution / scanner.resolution, 1) ** 2
    weights = picked.weights * sharpness[picked.samples]
    owners, samples = np.repeat(bins, picked.counts), picked.samples.astype(np.intp)
    return Skeleton(owners, samples, picked.residuals, weights, scanner.gathers.geometry)


def scan_identity(scanner: Scanner) -> tuple[object, ...]:
    """All but the traces that the picks depend on. The model counts by its values."""
    velocity, digest = scanner.moveout.velocity, hashlib.sha256()
    for values in (np.asarray(scanner.seabed, float), *(velocity.rms if velocity else ())):
        digest.update(values.tobytes())
    return scanner.settings, digest.hexdigest()


def share_scanned(scanner: Scanner, bins: Indices, executor: Executor) -> float:
    """How much of the scan, from 0 to 1, a workspace has kept."""
    stages = _stages(scanner, bins)
    return len(stages.keys() & executor.finished.keys()) / len(stages)


def _stages(scanner: Scanner, bins: Indices) -> dict[str, Indices]:
    """They do not depend on the workers, so a run can resume with others."""
    count = min(_samples(scanner, bins) // STAGE_SAMPLES + 1, MOST_STAGES, bins.size)
    return {f"picks-{n}-of-{count}": part for n, part in enumerate(np.array_split(bins, count), 1)}


def _pick_stage(scanner: Scanner, bins: Indices, workers: Workers, progress: Progress) -> Picked:
    count = math.ceil(_samples(scanner, bins) / TASK_SAMPLES)
    if workers.slots > 1:
        count = workers.slots * max(math.ceil(count / workers.slots), TASKS_PER_SLOT)
    tasks = [_ScanTask(scanner, part) for part in np.array_split(bins, min(count, bins.size))]
    return _joined(workers.run(tasks, progress))


class _ScanTask:
    """Its piece of the scanner is cut only as it is sent, so a list of tasks takes no memory."""

    def __init__(self, scanner: Scanner, bins: Indices) -> None:
        self._scanner, self._bins = scanner, bins

    def __reduce__(self) -> tuple[type["_ScanTask"], tuple[Scanner, Indices]]:
        return _ScanTask, (_piece(self._scanner, self._bins), np.arange(self._bins.size))

    def __call__(self, progress: Progress) -> Picked:
        size = self._scanner.gathers.bins_per_block
        return _joined(map_blocks(self._pick, self._bins.size, size, progress))

    def _pick(self, start: int, stop: int) -> Picked:
        found = []
        bins = self._bins[start:stop]
        for _, peaks in self._scanner.scan(bins, self._scanner.gathers.read(bins)):
            samples = peaks.samples[peaks.picked].astype(np.int32)
            count = np.array([samples.size], np.int32)
            values = peaks.residuals[peaks.picked], peaks.weights[peaks.picked]
            found.append(Picked(count, samples, *values))
        return _joined(found)


def _piece(scanner: Scanner, bins: Indices) -> Scanner:
    """A scanner for a line made of some bins, which finds in them what the whole one would."""
    gathers, velocity, seabed = (
        scanner.gathers.piece(bins),
        scanner.moveout.velocity,
        scanner.seabed,
    )
    velocity = velocity and velocity.piece(bins, gathers.geometry)
    return replace(
        scanner,
        gathers=gathers,
        moveout=replace(scanner.moveout, geometry=gathers.geometry, velocity=velocity),
        seabed=seabed.ravel()[bins] if isinstance(seabed, np.ndarray) else seabed,
    )


def _samples(scanner: Scanner, bins: Indices) -> int:
    return int(scanner.gathers.fold.ravel()[bins].sum()) * scanner.gathers.geometry.z.count


def _joined(parts: list[Picked]) -> Picked:
    return Picked(*map(np.concatenate, zip(*parts, strict=True)))
