"""Automatic residual move-out (Jones et al., 1998), in stages that can be called separately.

scanner = prepare_scan(gathers, settings, velocity=model, water=200)
skeleton = find_skeleton(scanner)
correction = fit_correction(scanner, skeleton.only(~deleted))
stack = stack_gathers(correction.gathers)
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..large.workers import Workers
from ..survey import SILENT, Floats, Indices, Progress, Volume
from .field import choose_stiffness, residual_field
from .gather import Gather, Gathers, unmuted
from .moveout import PERCENT, curvatures, positions
from .picking import pick_gathers
from .picks import Peaks
from .scanner import Scanner
from .skeleton import Skeleton, continuous, in_trend
from .stack import shift_traces


@dataclass(frozen=True, eq=False)
class Correction:
    """The residual at every sample, and the picks from which it was made."""

    scanner: Scanner
    skeleton: Skeleton
    residual: Volume

    @cached_property
    def gathers(self) -> Gathers:
        """The corrected gathers. Each trace is corrected as it is read."""
        source = self.scanner.gathers
        return replace(source, read_traces=lambda n: self.apply(n, source.read_traces(n)))

    def apply(self, numbers: Indices, traces: Floats) -> Floats:
        """Correct the numbered traces. What was muted stays muted."""
        source = self.scanner.gathers
        bins, rows = np.unique(source.bins[numbers], return_inverse=True)
        coefficients = self.scanner.moveout.coefficients(bins)[rows]
        residual = self.residual.data.reshape(-1, traces.shape[1])[source.bins[numbers]]
        curvature = curvatures(coefficients, source.offsets[numbers])
        places = positions(source.geometry.z, curvature, residual)
        return shift_traces(traces, places) * unmuted(traces)

    @property
    def warnings(self) -> tuple[str, ...]:
        if len(self.skeleton):
            return ()
        return (
            "No pick is continuous from gather to gather, so nothing was corrected; check that "
            "move-out has been applied, or try a shorter gate or a wider scan.",
        )

    def velocity(self) -> Volume:
        """RMS velocity; without a model, move-out in ms or m at the farthest live offset."""
        values = np.empty_like(self.residual.data)
        for i, section in enumerate(self.residual.data):
            values[i] = self.scanner.moveout.as_velocity(section, (i,))
        return self.residual.with_data(values)

    def skeleton_velocity(self) -> Volume:
        """Each pick's own value, in the unit of `velocity`, and zero where there is no pick."""
        picks = self.skeleton
        return picks.rasterise(self.scanner.moveout.as_velocity(picks.residuals, picks.places))


@dataclass(frozen=True, eq=False)
class GatherDetail:
    """One gather as the interpreter checks it.

    `panel` is the measure as (sample, trial), and `trials` its rising residuals. `picks` are those
    in the skeleton, and `applied` is the field down the gather. `Moveout.shown` turns any of these
    residuals into the user's unit. The last three are None before there is a correction.
    """

    before: Gather
    panel: Floats = field(repr=False)
    trials: Floats = field(repr=False)
    peaks: Peaks
    after: Gather | None = None
    picks: Skeleton | None = None
    applied: Floats | None = field(default=None, repr=False)

    @property
    def shade(self) -> Floats:
        """The panel from 0 to 1. Each time has its own scale, or a bright event would hide all."""
        level = self.panel.max(axis=1, keepdims=True)
        return np.asarray(self.panel / np.maximum(level + 0.05 * level.max(), 1e-30), np.float32)


def find_skeleton(scanner: Scanner, *, progress: Progress = SILENT) -> Skeleton:
    """Scan and pick the gathers of every Nth line, and keep the picks that are continuous."""
    scanning = progress.part(0, 0.94, "Scanning")
    picks = pick_gathers(scanner, analysed_bins(scanner), Workers(np.inf), scanning)
    return skeleton_of(scanner, picks, progress.part(0.94, 1))


def skeleton_of(scanner: Scanner, picks: Skeleton, progress: Progress = SILENT) -> Skeleton:
    """Those picks of the analysed lines that are continuous and in trend."""
    lines = analysed_lines(scanner)
    first, second = progress.part(0, 1, "Following picks").steps(2)
    picks = _follow(scanner, picks, lines, first)
    max_jump = scanner.settings.max_jump or (5 if scanner.edits_peg_legs else 3)
    picks = picks.only(in_trend(picks, _bound(scanner, max_jump)))
    # What is left of an event that was out of trend is no longer continuous.
    picks = _follow(scanner, picks, lines, second)
    sample = np.concatenate(lines[len(lines) // 8 :: len(lines) // 4 + 1])
    scales = scanner.moveout.period, scanner.typical_resolution, scanner.settings.smoothing
    return replace(picks, stiffness=choose_stiffness(picks, sample, *scales))


def fit_correction(
    scanner: Scanner, skeleton: Skeleton, *, progress: Progress = SILENT
) -> Correction:
    """Interpolate and smooth the picks to every gather. No trace is read."""
    settings, gathers = scanner.settings, scanner.gathers
    across = max(settings.smoothing / 2, 1.5 * settings.line_step)
    widths = (
        (across, settings.smoothing) if _along_crosslines(scanner) else (settings.smoothing, across)
    )
    share = progress.part(0, 1, "Smoothing the field")
    residual = residual_field(
        skeleton, scanner.moveout.period, scanner.typical_resolution, widths, share
    )
    return Correction(scanner, skeleton, Volume(residual, gathers.geometry, gathers.fold > 0))


def inspect_gather(
    scanner: Scanner, inline: float, crossline: float, correction: Correction | None = None
) -> GatherDetail:
    """The gather at a pair of line numbers with its scan, whether its line was analysed or not."""
    bins = np.array([scanner.gathers.bin_at(inline, crossline)])
    [gather] = scanner.gathers.read(bins)
    [(panel, peaks)] = scanner.scan(bins, [gather])
    detail = GatherDetail(gather, panel.score(scanner.settings.measure), scanner.trials, peaks)
    if correction is None:
        return detail
    skeleton = correction.skeleton
    return replace(
        detail,
        after=replace(gather, traces=correction.apply(gather.numbers, gather.traces)),
        picks=skeleton.only(skeleton.bins == bins[0]),
        applied=correction.residual.data[scanner.gathers.geometry.trace_at(inline, crossline)],
    )


def analysed_lines(scanner: Scanner) -> list[Indices]:
    """The bins of every Nth line that has gathers, and of the last."""
    fold = scanner.gathers.fold
    bins = np.arange(fold.size).reshape(fold.shape)
    rows = bins if _along_crosslines(scanner) else bins.T
    lines = [line for row in rows if (line := row[fold.ravel()[row] > 0]).size]
    return [*lines[: -1 : scanner.settings.line_step], lines[-1]]


def analysed_bins(scanner: Scanner) -> Indices:
    """Those of `analysed_lines`, rising."""
    return np.sort(np.concatenate(analysed_lines(scanner)))


def _along_crosslines(scanner: Scanner) -> bool:
    """Lines are inlines, unless those are shorter than the gate and crosslines are longer."""
    ni, nx, _ = scanner.gathers.geometry.shape
    return nx >= min(ni, scanner.settings.gate)


def _follow(
    scanner: Scanner, picks: Skeleton, lines: list[Indices], progress: Progress
) -> Skeleton:
    settings = scanner.settings
    max_dip = scanner.moveout.period / 3
    if settings.max_dip is not None:
        max_dip = settings.max_dip / scanner.gathers.geometry.z.step
    max_change = _bound(scanner, settings.max_change)
    has_picks = np.bincount(picks.bins, minlength=scanner.gathers.fold.size) > 0
    kept = np.zeros(len(picks), bool)
    for number, line in enumerate(lines):
        progress.update(number / len(lines))
        if (picked := line[has_picks[line]]).size:  # a dead gather breaks no event
            kept[continuous(picks, picked, settings.gate, max_dip, max_change)] = True
    return picks.only(kept)


def _bound(scanner: Scanner, percent: float) -> Floats:
    """A bound on residuals at each sample, widened where short offsets make picks scatter."""
    return np.asarray(np.maximum(percent * PERCENT, scanner.resolution / 8), np.float32)
