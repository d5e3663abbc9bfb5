"""Attributes of the solution laid over the seismic in every view."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ....core.flatten.tracking import Tracking
from ....core.horizons.levels import age_range
from ....core.horizons.probe import ages_at, values_at
from ....core.survey import Volume
from ..faults.computed import coherence_of
from .colours import ColourScale
from .maps import COHERENCE, CONFIDENCE
from .snapshot import ScaledOverlay

OVERLAY = "overlay"


def _rgt(volume: Volume, tracking: Tracking, opacity: float) -> ScaledOverlay:
    strata = tracking.strata
    scale = ColourScale("google:turbo", *age_range(strata), f"RGT ({strata.geometry.z.unit})")
    return ScaledOverlay(partial(ages_at, strata), scale, opacity)


def _slope(axis: int, volume: Volume, tracking: Tracking, opacity: float) -> ScaledOverlay:
    field, z = tracking.slope_field(axis), tracking.strata.geometry.z
    sampled = field.values.ravel()[:: 1 + field.values.size // 50_000]
    limit = max(float(np.percentile(np.abs(sampled), 98)), 0.01 * z.step)
    step = ("inline", "trace" if field.geometry.is_line else "crossline")[axis]
    scale = ColourScale("colorbrewer:RdBu_r", -limit, limit, f"Slope ({z.unit} per {step} step)")
    return ScaledOverlay(partial(values_at, field), scale, opacity)


def _confidence(volume: Volume, tracking: Tracking, opacity: float) -> ScaledOverlay:
    return ScaledOverlay(partial(values_at, tracking.confidence_field), CONFIDENCE, opacity)


def _coherence(volume: Volume, tracking: Tracking, opacity: float) -> ScaledOverlay:
    return ScaledOverlay(coherence_of(volume, tracking).at, COHERENCE, opacity)


ACROSS_INLINES = "Slope on crosslines"
# Workers call these.
OVERLAYS: dict[str, Callable[[Volume, Tracking, float], ScaledOverlay]] = {
    "RGT": _rgt,
    "Slope on inlines": partial(_slope, 1),
    ACROSS_INLINES: partial(_slope, 0),
    "Coherence": _coherence,
    "Confidence": _confidence,
}
