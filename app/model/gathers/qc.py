"""The checks of a correction, as colours laid over the corrected stack in every view."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum

import numpy as np

from ....core.gathers.moveout import Moveout, corrected
from ....core.gathers.skeleton import Skeleton
from ....core.survey import Floats, Indices, Mask
from ..pictures.colours import ColourScale, Pixels
from ..pictures.snapshot import Overlay, ScaledOverlay
from .work import Outcome

CHANGE_MAP, VELOCITY_MAP = "colorbrewer:RdBu", "viridis"
PICK_MAP = "google:turbo_r"  # no pale middle, which would be lost on a bright event
FIELD_OPACITY = 0.65
_SAMPLED = 50_000
_Values = Callable[[Indices, Indices, Indices], Floats]


class GatherCheck(StrEnum):
    """What the views show of corrected gathers, by the names that users see."""

    AFTER = "Stack after"
    BEFORE = "Stack before"
    DIFFERENCE = "Stack difference"
    VELOCITY_BEFORE = "Velocity before"
    VELOCITY_AFTER = "Velocity after"
    PERCENT = "Percent difference"
    MOVEOUT = "Residual move-out"


def checks_of(outcome: Outcome) -> list[GatherCheck]:
    """The checks that an outcome allows."""
    stacks = [GatherCheck.AFTER, GatherCheck.BEFORE, GatherCheck.DIFFERENCE]
    if outcome.correction is None:
        return stacks
    if outcome.correction.scanner.moveout.velocity is None:
        return [*stacks, GatherCheck.MOVEOUT]
    return [*stacks, GatherCheck.VELOCITY_BEFORE, GatherCheck.VELOCITY_AFTER, GatherCheck.PERCENT]


def colour_check(
    check: GatherCheck, outcome: Outcome, amplitudes: ColourScale
) -> ScaledOverlay | None:
    """The stacks and their difference share the scale of `amplitudes`. The stack after is bare."""
    after, before = outcome.survey.volume.data, outcome.uncorrected.data
    count, correction = after.shape[2], outcome.correction
    if check == GatherCheck.BEFORE:
        return _painted(lambda *at: before[at], replace(amplitudes, label=str(check)), 1, count)
    if check == GatherCheck.DIFFERENCE:
        return _painted(
            lambda *at: after[at] - before[at], replace(amplitudes, label=str(check)), 1, count
        )
    if check == GatherCheck.AFTER or correction is None or outcome.skeleton is None:
        return None
    moveout, residual = correction.scanner.moveout, correction.residual.data
    if check in (GatherCheck.PERCENT, GatherCheck.MOVEOUT) or moveout.velocity is None:
        scale = change_scale(moveout, outcome.skeleton, CHANGE_MAP)
        return _painted(lambda *at: moveout.shown(residual[at]), scale, FIELD_OPACITY, count)
    model = moveout.velocity.rms
    scale = _velocity_scale(model, residual)
    if check == GatherCheck.VELOCITY_BEFORE:
        return _painted(lambda *at: model[at], scale, FIELD_OPACITY, count)
    return _painted(lambda *at: corrected(model[at], residual[at]), scale, FIELD_OPACITY, count)


def change_scale(moveout: Moveout, skeleton: Skeleton, colour_map: str = PICK_MAP) -> ColourScale:
    """For residuals in the user's unit. Slow events, which curve down, are red."""
    sizes = np.abs(moveout.shown(skeleton.residuals[:: len(skeleton) // _SAMPLED + 1]))
    limit = float(f"{max(np.quantile(sizes, 0.98) if sizes.size else 0, 0.5):.2g}")
    what = "Move-out" if moveout.velocity is None else "Velocity change"
    label = f"{what} ({moveout.unit})"
    return ColourScale(colour_map, -limit, limit, label, reverse=moveout.velocity is None)


def skeleton_overlay(
    moveout: Moveout, skeleton: Skeleton, deleted: Mask, scale: ColourScale
) -> Overlay:
    """Each pick that is not deleted, as a bar of its own colour and a third of a period tall."""
    _, width, count = skeleton.geometry.shape
    half, bins, positions = max(moveout.period / 6, 1.0), skeleton.bins, skeleton.samples

    def overlay(i: Indices, x: Indices, samples: Floats) -> Pixels:
        pixels = np.zeros((*samples.shape, 4), np.uint8)
        traces = (i * width + x).ravel()
        first, stop = (np.searchsorted(bins, traces, side) for side in ("left", "right"))
        lengths = stop - first
        rows = np.repeat(np.arange(traces.size), lengths)
        if not rows.size:
            return pixels
        # Only the picks on these traces, ordered by a key of (place on the slice, sample).
        near = np.arange(rows.size) + np.repeat(first - np.cumsum(lengths) + lengths, lengths)
        stride = 4.0 * (count + half)
        keys = rows * stride + positions[near]
        inside = np.clip(np.nan_to_num(samples, nan=np.inf), -half - 1, count + half)
        wanted = np.arange(traces.size).reshape(*i.shape, 1) * stride + inside
        found = np.minimum(np.searchsorted(keys, wanted - half), keys.size - 1)
        hit = np.abs(keys[found] - wanted) <= half
        hit &= ~deleted[near[found]]
        pixels[hit] = scale.paint(moveout.shown(skeleton.residuals[near[found[hit]]]))
        return pixels

    return overlay


def _velocity_scale(model: Floats, residual: Floats) -> ColourScale:
    """One scale for before and after, from a lattice of traces."""
    some = tuple(slice(None, None, count // 32 + 1) for count in model.shape[:2])
    both = np.array([model[some], corrected(model[some], residual[some])])
    low, high = 10 * np.floor(both.min() / 10), 10 * np.floor(both.max() / 10) + 10
    return ColourScale(VELOCITY_MAP, float(low), float(high), "RMS velocity")


def _painted(values: _Values, scale: ColourScale, opacity: float, count: int) -> ScaledOverlay:
    def at_nearest(i: Indices, x: Indices, samples: Floats) -> Floats:
        nearest = np.clip(np.rint(np.nan_to_num(samples)), 0, count - 1).astype(np.intp)
        return values(i[..., None], x[..., None], nearest)

    return ScaledOverlay(at_nearest, scale, opacity)
