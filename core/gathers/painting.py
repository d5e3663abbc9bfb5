"""Flattening gathers with no move-out model, by predictive painting (Fomel, 2010)."""

from dataclasses import replace

import numpy as np
from scipy import interpolate

from ..flatten.constraints.slopes import Dips
from ..flatten.methods.painting import Route, paint, painted_samples, rising
from ..slopes.destruction import CELL
from ..slopes.estimate import Slopes, estimate_slopes
from ..slopes.period import dominant_period
from ..survey import SILENT, Floats, Indices, Progress, Volume, map_blocks
from ..survey.smoothing import smooth
from .gather import Gather, Gathers
from .stack import semblance, shift_traces, stack_traces
from .store import TraceStore

GROUPS = (1, 1, 2, 4, 8, 4)  # traces stacked into one for each pass
LEAST_GAIN = 1.01  # in semblance, for a pass to be kept
MOST_STRETCH = 2.5  # of the wavelet; smearing an event would otherwise pass for flattening it
FAINT = 1e-3  # of the energy at that time on the brightest trace: all but muted
WORST_MISFIT = 0.25  # of a slope that counts: halfway from a plane wave to noise
STILL = 0.012  # periods by which the events of a flat gather may seem to move, on average
FALL_OFF = 0.05  # of each wider window of slopes


def paint_shifts(gather: Gather) -> Floats:
    """How many samples (trace, sample) each event lies below its place at the nearest offset.

    Errors of slope add up across a gather. So the flattened one is painted again, as partial
    stacks, which have less noise and take fewer steps to cross. A pass counts only if it makes
    the gather flatter, and one that is flat already gets no shifts at all.
    """
    shifts = np.zeros(gather.traces.shape, np.float32)
    live = np.flatnonzero(gather.traces.any(axis=1))
    if live.size < 2:
        return shifts
    traces = flat = gather.traces[live]
    nearest = int(np.abs(gather.offsets[live]).argmin())
    samples = np.arange(traces.shape[1], dtype=np.float32)
    flatness = semblance(traces)
    for size in GROUPS:
        if live.size < 2 * size:
            continue
        step = samples + _shifts_of_groups(flat, nearest, size)
        places = rising(step + _read(shifts[live], step), 1 / MOST_STRETCH)
        places[nearest] = samples
        trial = shift_traces(traces, places)
        if (score := semblance(trial)) > LEAST_GAIN * flatness:
            flat, flatness, shifts[live] = trial, score, places - samples
    return shifts if _moves_events(flat, shifts[live]) else np.zeros_like(shifts)


def _moves_events(flat: Floats, shifts: Floats) -> bool:
    """Whether whole wavelets move. In a flat gather, painting would only undo their stretch."""
    period = dominant_period(Volume.from_array(flat))
    window = 0.0, 0.0, period
    scaled = flat / np.abs(flat).max()
    coherent = np.asarray(stack_traces(scaled) ** 2 * (flat != 0), np.float32)[None]
    moved = np.abs(smooth(coherent * shifts, window)).sum()
    return bool(moved > STILL * period * coherent.sum())


def _shifts_of_groups(traces: Floats, seed: int, size: int) -> Floats:
    """Paint across the stacks of about `size` neighbouring traces, and interpolate between them."""
    groups = np.array_split(np.arange(len(traces)), len(traces) // size)
    stacks = traces if size == 1 else np.array([stack_traces(traces[group]) for group in groups])
    centres = np.array([group.mean() for group in groups])
    places = _painted_places(stacks, int(np.abs(centres - seed).argmin()))
    coarse = places - np.arange(traces.shape[1])
    shifts = interpolate.make_interp_spline(centres, coarse, k=1)(np.arange(len(traces)))
    return np.asarray(shifts - shifts[seed], np.float32)


def _painted_places(traces: Floats, seed: int) -> Floats:
    """The fractional sample on each trace of the event at each sample of the seed."""
    slopes = estimate_slopes(Volume.from_array(traces))
    dips, count = _filled(slopes), traces.shape[1]
    height = CELL * slopes.coarsening.decimation
    lags = paint(dips, Route.of(dips, (0, seed)), np.zeros(count), height=height, ages=True)[0]
    samples = np.arange(count, dtype=np.float32)
    places = painted_samples(lags, samples)
    places[seed] = samples
    return places


def _filled(slopes: Slopes) -> Dips:
    """Slopes in the traces' own samples. Noise and mutes take those of the events around them."""
    dips = Dips.of(slopes, None)
    coarsening = slopes.coarsening
    known = np.isfinite(slopes.misfit[1]).astype(np.float32)
    window = 0.0, 2.0, 0.3 * coarsening.period / CELL
    misfit = smooth(np.nan_to_num(slopes.misfit[1]), window) / (smooth(known, window) + 1e-9)
    energy = smooth(slopes.supertraces.traces**2, (0.0, 0.0, coarsening.period))[..., ::CELL]
    known *= energy > FAINT * energy.max(axis=1, keepdims=True)
    trust = np.asarray(known * np.maximum(WORST_MISFIT - misfit, 0) ** 2, np.float32)
    total, total_trust = np.zeros_like(trust), np.full_like(trust, 1e-5 * FALL_OFF**2)
    for level in range(3):
        sigma = 0.0, 0.5 * 2**level, 0.3 * 3**level * coarsening.period / CELL
        total += FALL_OFF**level * smooth(trust * dips.shift[1], sigma)
        total_trust += FALL_OFF**level * smooth(trust, sigma)
    shift = np.zeros_like(dips.shift)
    shift[1] = coarsening.decimation * total / total_trust
    return replace(dips, shift=shift)


def _read(shifts: Floats, places: Floats) -> Floats:
    """Smooth values at fractional samples, held level beyond the ends."""
    samples = np.arange(shifts.shape[1])
    rows = [np.interp(at, samples, row) for row, at in zip(shifts, places, strict=True)]
    return np.array(rows, np.float32)


def find_shifts(
    gathers: Gathers, store: Floats | TraceStore | None = None, *, progress: Progress = SILENT
) -> Gathers:
    """Each trace's shifts in ms or m: the flat gather at z is the given one at z + shift.

    They are kept in `store`, a (trace, sample) array in memory or in a file.
    """
    gathers.require_offsets()
    z = gathers.geometry.z
    kept = np.empty((gathers.bins.size, z.count), np.float32) if store is None else store
    bins = np.flatnonzero(gathers.fold)

    def paint(start: int, stop: int) -> None:
        for gather in gathers.read(bins[start:stop]):
            kept[gather.numbers] = paint_shifts(gather) * np.float32(z.step)

    map_blocks(paint, bins.size, -(-gathers.bins_per_block // 4), progress.part(0, 1, "Painting"))
    return replace(gathers, read_traces=lambda numbers: np.asarray(kept[numbers]))


def apply_shifts(gathers: Gathers, shifts: Gathers) -> Gathers:
    """The flattened gathers. Each trace is shifted as it is read."""
    z = gathers.geometry.z
    samples = np.arange(z.count, dtype=np.float32)

    def read(numbers: Indices) -> Floats:
        places = samples + shifts.read_traces(numbers) / np.float32(z.step)
        return shift_traces(gathers.read_traces(numbers), places)

    return replace(gathers, read_traces=read)
