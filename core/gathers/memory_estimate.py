"""The memory that the gather methods need. The gathers stream, and volumes on their grid do not."""

import math

from ..large.budget import PROGRAM_BYTES
from ..survey.blocks import thread_count
from .gather import BLOCKS_AT_ONCE, SAMPLES_PER_BLOCK, Gathers
from .scanner import MOST_TRIALS, TYPICAL_GATHERS
from .settings import RmoSettings

SAMPLES_PER_PICK = 16  # until they are counted; an event in every other period or so

_TRACE_BYTES = 90  # its place, offset and rank, and their copies while they are sorted
_BIN_BYTES = 60
_PICK_BYTES = 72  # in scratch, in the skeleton, and in a selection from that
_KEPT_PICK_BYTES = 44


def expected_picks(gathers: Gathers, settings: RmoSettings) -> int:
    """A generous guess, from the size alone."""
    live = int((gathers.fold > 0).sum())
    return live * gathers.geometry.z.count // (SAMPLES_PER_PICK * settings.line_step)


def scan_task_bytes(gathers: Gathers) -> int:
    """For each thread that scans."""
    return 24 * _block_samples(gathers) + 60 * MOST_TRIALS * gathers.geometry.z.count


def scan_client_bytes(gathers: Gathers, picks: int, cubes: float) -> float:
    """What this process holds while the tasks run, with a model of so many `cubes`."""
    return _fixed_bytes(gathers) + cubes * _stack(gathers) + _PICK_BYTES * picks


def rmo_bytes(gathers: Gathers, picks: int, cubes: float) -> float:
    """The peak of a whole run in one process, with a model of so many `cubes`."""
    scanning = scan_client_bytes(gathers, picks, cubes) + thread_count() * scan_task_bytes(gathers)
    volumes = (cubes + 1) * _stack(gathers) + _stacker(gathers)  # the model, the field, the stack
    return max(
        scanning, _fixed_bytes(gathers) + _KEPT_PICK_BYTES * picks + volumes + _streaming(gathers)
    )


def painting_bytes(gathers: Gathers) -> float:
    """The peak of flattening without a model."""
    return _fixed_bytes(gathers) + _stacker(gathers) + _streaming(gathers)


def _fixed_bytes(gathers: Gathers) -> int:
    return PROGRAM_BYTES + _TRACE_BYTES * gathers.bins.size + _BIN_BYTES * gathers.fold.size


def _stack(gathers: Gathers) -> int:
    return 4 * math.prod(gathers.geometry.shape)


def _stacker(gathers: Gathers) -> float:
    return _stack(gathers) * (1.25 if gathers.fold.max() < 256 else 1.5)


def _block_samples(gathers: Gathers) -> int:
    return max(SAMPLES_PER_BLOCK, int(gathers.fold.max()) * gathers.geometry.z.count)


def _streaming(gathers: Gathers) -> int:
    """Blocks in work and waiting to be written, or else the gathers whose semblance is measured."""
    blocks = 60 * min(thread_count(), BLOCKS_AT_ONCE) * _block_samples(gathers)
    typical = 20 * TYPICAL_GATHERS * int(gathers.fold.max()) * gathers.geometry.z.count
    return max(blocks + 8 * BLOCKS_AT_ONCE * SAMPLES_PER_BLOCK, typical)
