"""What `stratal rmo` and `stratal flatten-gathers` do, as single calls for scripts."""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..gathers.gather import Gathers
from ..gathers.painting import apply_shifts, find_shifts
from ..gathers.rmo import find_skeleton, fit_correction
from ..gathers.scanner import prepare_scan
from ..gathers.settings import DEFAULT_SETTINGS, RmoSettings
from ..gathers.velocity import ModelVelocity
from ..horizons.horizon import Horizon
from ..io.gathers import gathers_of
from ..io.survey_file import SurveyFile
from ..survey import SILENT, Progress, StratalError, Volume
from . import gathers_results


class CorrectedGathers(NamedTuple):
    """The result of `correct_moveout`.

    gathers: the corrected gathers. Each trace is corrected as it is read.
    velocity: the RMS velocity after correction. Without a model velocity, it is the residual
        move-out at the farthest live offset, in the vertical unit and positive down.
    skeleton: the same quantity at each pick that was kept, and zero elsewhere.
    warnings: sentences on anything that limits the result.
    """

    gathers: Gathers
    velocity: Volume
    skeleton: Volume
    warnings: tuple[str, ...]


class FlattenedGathers(NamedTuple):
    """The result of `flatten_gathers`.

    gathers: the flat gathers. Each trace is shifted as it is read.
    shifts: in the vertical unit; a flat trace at z is the given one at z + shift.
    """

    gathers: Gathers
    shifts: Gathers


def correct_moveout(
    gathers: Gathers,
    settings: RmoSettings = DEFAULT_SETTINGS,
    *,
    velocity: Volume | ArrayLike | None = None,
    interval_velocity: bool = False,
    water: float | Horizon | None = None,
    progress: Progress = SILENT,
) -> CorrectedGathers:
    """Measure and remove the residual move-out of migrated gathers (Jones et al., 1998).

    gathers: in time or depth, and nearly flat.
    settings: the range of the scan, and how its picks are edited and smoothed.
    velocity: the RMS velocity that they were migrated with, in the offsets' unit per second. It is
        a number, a value for each sample, or a volume or (inline, crossline, sample) array on the
        gathers' grid. Without it, residual curvature is scanned.
    interval_velocity: whether `velocity` holds interval velocities instead.
    water: the two-way time to the seabed in ms, or the seabed as a horizon in the gathers' vertical
        unit. With `velocity`, it keeps peg-leg multiples from being picked.
    progress: receives the fraction that is done, and can cancel.
    """
    model = None
    if isinstance(velocity, Volume):
        model = ModelVelocity.from_array(
            velocity.data, velocity.geometry, interval=interval_velocity
        )
    elif velocity is not None:
        model = ModelVelocity.from_array(velocity, gathers.geometry, interval=interval_velocity)
    scanner = prepare_scan(gathers, settings, velocity=model, water=water)
    skeleton = find_skeleton(scanner, progress=progress.part(0, 0.9))
    correction = fit_correction(scanner, skeleton, progress=progress.part(0.9, 1))
    volumes = correction.velocity(), correction.skeleton_velocity()
    return CorrectedGathers(correction.gathers, *volumes, scanner.warnings + correction.warnings)


def flatten_gathers(gathers: Gathers, *, progress: Progress = SILENT) -> FlattenedGathers:
    """Flatten each gather by predictive painting from its nearest offset (Fomel, 2010).

    gathers: with or without move-out applied. Their shifts take 4 bytes of memory a sample.
    progress: receives the fraction that is done, and can cancel.
    """
    shifts = find_shifts(gathers, progress=progress)
    return FlattenedGathers(apply_shifts(gathers, shifts), shifts)


def write_gathers(
    path: str | os.PathLike[str], gathers: Gathers, *, like: SurveyFile, progress: Progress = SILENT
) -> None:
    """Write gathers as big-endian IEEE SEG-Y, a few traces at a time.

    path: the file to write. It appears whole or not at all.
    gathers: those of `like`, or a result that was made from them.
    like: the opened file whose trace order and headers the new one gets.
    progress: receives the fraction that is written, and can cancel.
    """
    source = gathers_of(like)
    if not (
        gathers.geometry.shape == source.geometry.shape
        and np.array_equal(gathers.bins, source.bins)
        and np.array_equal(gathers.offsets, source.offsets)
    ):
        raise StratalError(
            f"These gathers do not have the traces of {like.path.name}; give the survey that they "
            f"came from."
        )
    gathers_results.write_gathers(Path(path), like, gathers, "Gathers from a script", progress)
