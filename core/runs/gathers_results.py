"""The folders that the two gather methods write."""

import tempfile
from pathlib import Path

import numpy as np

from ..disk.staging import staged_files
from ..gathers.gather import Gathers
from ..gathers.painting import apply_shifts, find_shifts
from ..gathers.rmo import Correction
from ..gathers.scanner import typical_gathers
from ..gathers.stack import LazyStack, Stacker, semblance
from ..gathers.store import TraceStore
from ..io.segy.write import segy_writer, write_segy
from ..io.survey_file import SurveyFile
from ..survey import SILENT, Progress, Volume


def write_rmo(
    folder: Path, survey: SurveyFile, correction: Correction, *, progress: Progress = SILENT
) -> tuple[float, float]:
    """Write `RMO_FILES`, all or none, and return the typical semblance before and after."""
    # Here, so that the window starts without matplotlib's figures.
    from ..pictures.moveout import moveout_picture
    from ..pictures.panels import save_figure

    scanner = correction.scanner
    what = "RMS velocity after residual move-out"
    if scanner.moveout.velocity is None:
        what = f"Residual move-out in {scanner.moveout.unit} at the farthest live offset"
    done = "Corrected for residual move-out"
    with staged_files(folder, last="gathers.sgy") as stage:
        # One volume is made and written at a time, and the stack, which is kept, comes last.
        writing = progress.part(0, 0.15, "Writing velocities")
        first, second = writing.steps(2)
        notes = [what]
        write_segy(
            stage / "velocity.sgy",
            correction.velocity(),
            like=survey,
            history=notes,
            progress=first,
        )
        notes = [what, "The continuous picks only, and zero elsewhere"]
        picks = correction.skeleton_velocity()
        write_segy(stage / "skeleton.sgy", picks, like=survey, history=notes, progress=second)
        del picks
        correcting = progress.part(0.15, 0.85, "Correcting gathers")
        after = _write_and_stack(
            stage / "gathers.sgy", survey, correction.gathers, done, correcting
        )
        writing = progress.part(0.85, 0.95, "Writing")
        notes = [done, "Stacked"]
        write_segy(stage / "stack.sgy", after, like=survey, history=notes, progress=writing)
        before = after.with_data(LazyStack(scanner.gathers))
        save_figure(stage / "qc.png", moveout_picture(survey.path.name, correction, before, after))
        return typical_semblances(scanner.gathers, correction.gathers)


def write_flattened(
    folder: Path,
    survey: SurveyFile,
    gathers: Gathers,
    *,
    shifts: Gathers | None = None,
    progress: Progress = SILENT,
) -> tuple[float, float]:
    """Write `FLATTENED_FILES`, and return the typical semblance before and after.

    The gathers are painted first, unless their `shifts` are given.
    """
    from ..pictures.moveout import flattening_picture
    from ..pictures.panels import save_figure

    gathers.require_offsets()
    shown = typical_gathers(gathers)[0][:1]
    geometry = gathers.geometry
    done = "Flattened by predictive painting from the nearest offset"
    meaning = f"Shifts in {geometry.z.unit}: the flat gather at z is the given one at z + shift"
    with (
        staged_files(folder, last="gathers.sgy") as stage,
        tempfile.TemporaryFile(dir=folder) as file,
    ):
        if shifts is None:
            store = TraceStore(file, geometry.z.count)
            shifts = find_shifts(gathers, store, progress=progress.part(0, 0.8))
            progress = progress.part(0.8, 1)
        flat = apply_shifts(gathers, shifts)
        writing = progress.part(0, 1, "Writing")
        stack = _write_and_stack(stage / "gathers.sgy", survey, flat, done, writing.part(0, 0.6))
        write_gathers(stage / "shifts.sgy", survey, shifts, meaning, writing.part(0.6, 0.9))
        write_segy(stage / "stack.sgy", stack, like=survey, history=[done, "Stacked"])
        figure = flattening_picture(survey.path.name, int(shown[0]), gathers, flat, shifts)
        save_figure(stage / "qc.png", figure)
        return typical_semblances(gathers, flat)


def write_gathers(
    path: Path,
    survey: SurveyFile,
    gathers: Gathers,
    history: str,
    progress: Progress = SILENT,
    stacker: Stacker | None = None,
) -> None:
    """Write new samples for a file's traces, in its order and with its headers."""
    with segy_writer(path, survey.geometry, like=survey, history=[history]) as writer:
        for numbers, traces in gathers.stream(progress):
            writer.write_like(traces, survey.traces.numbers[numbers])
            if stacker:
                stacker.add(gathers.bins[numbers], traces)


def _write_and_stack(
    path: Path, survey: SurveyFile, gathers: Gathers, history: str, progress: Progress
) -> Volume:
    stacker = Stacker(gathers)
    write_gathers(path, survey, gathers, history, progress, stacker)
    return stacker.stack()


def typical_semblances(before: Gathers, after: Gathers) -> tuple[float, float]:
    """The mean semblance of the same few gathers in each."""
    bins, typical = typical_gathers(before)
    old, new = (
        np.mean([semblance(g.traces) for g in each]) for each in (typical, after.read(bins))
    )
    return float(old), float(new)
