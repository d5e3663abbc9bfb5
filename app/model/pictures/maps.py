"""Pictures of the attributes of a horizon. Workers call these."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ....core.flatten.strata import Strata
from ....core.flatten.tracking import Tracking
from ....core.framework.cutoffs import FaultPolygon
from ....core.horizons.attributes import amplitude, isochore, thinning_rate
from ....core.horizons.horizon import Horizon
from ....core.horizons.probe import ages_at, values_at
from ....core.horizons.spectral import frequency_unit, rgb_blend
from ....core.horizons.thicken import is_sparse, thickened
from ....core.survey import Floats, Geometry
from ....resources import theme
from ..domain import Domain, every_trace
from ..faults.computed import coherence_of
from ..kept.checks import Check
from ..slider import MapOptions, SliderHorizon, Surface
from .colours import ColourScale, Pixels, rgba
from .contours import ContourDrawing, contours
from .snapshot import Snapshot

CONFIDENCE = ColourScale("matplotlib:inferno", 0, 1, "Confidence")
THINNING = ColourScale("colorbrewer:PuOr_r", 0, 2, "Thinning rate")
CORRELATION = ColourScale("matplotlib:magma", 0, 1, "Waveform correlation")
CERTAIN_RGBA, POSSIBLE_RGBA = (255, 0, 0, 255), (0, 229, 255, 255)  # in neither map's colours
COHERENCE = ColourScale("gray", 0.4, 1, "Coherence")
RMS_SAMPLES = 8
_PROBES = 20_000

Polygons = tuple[FaultPolygon, ...]


class HorizonMap(NamedTuple):
    """A picture (inline, crossline), and the time or depth `z` of the horizon that it is of.

    `values` gives the numbers that it shows, for export.
    """

    pixels: Pixels
    scale: ColourScale | None
    z: Floats
    caption: str
    contours: ContourDrawing | None = None
    values: Callable[[], Floats] | None = None


def rms_window(geometry: Geometry, options: MapOptions) -> float:
    """The length of the RMS window, in the vertical unit."""
    return options.window or RMS_SAMPLES * geometry.z.step


def amplitude_map(snapshot: Snapshot, surface: Surface) -> HorizonMap:
    """The amplitude at the horizon, under any overlay."""
    z = thickened(surface.z)
    caption = f"Amplitude on {surface.name}"
    values = partial(amplitude, snapshot.shown.volume, z)
    return HorizonMap(snapshot.surface_pixels(z), snapshot.colour_bar, z, caption, values=values)


def rms_map(snapshot: Snapshot, surface: Surface, options: MapOptions) -> HorizonMap:
    """The scale follows the clip and not the horizon, so that slices can be compared."""
    z, window = thickened(surface.z), rms_window(snapshot.geometry, options)
    scale = ColourScale("matplotlib:inferno", 0, 0.8 * snapshot.shown.scale.high, "RMS amplitude")
    caption = f"RMS amplitude in {window:g} {snapshot.geometry.z.unit} around {surface.name}"
    return _painted(amplitude(snapshot.shown.volume, z, window=window), scale, z, caption)


def blend_map(snapshot: Snapshot, surface: Surface, options: MapOptions) -> HorizonMap:
    """Three frequencies as red, green and blue."""
    assert options.frequencies is not None
    z, volume = thickened(surface.z), snapshot.shown.volume
    key = "red {:g}, green {:g}, blue {:g}".format(*options.frequencies)
    caption = f"RGB blend on {surface.name}: {key} {frequency_unit(volume)}"
    return HorizonMap(rgb_blend(volume, z, options.frequencies), None, z, caption)


def structure_map(
    snapshot: Snapshot, surface: Surface, options: MapOptions, polygons: Polygons = ()
) -> HorizonMap:
    """Time or depth, with warm colours on highs."""
    z = thickened(surface.z)
    scale = _structure_scale(z, snapshot.geometry)
    return _contoured(
        snapshot.geometry, z, z, scale, f"Structure of {surface.name}", options, polygons
    )


def picks_picture(horizon: Horizon) -> Pixels:
    """Where on the survey a horizon is picked, in the colours of its structure map."""
    pixels = _structure_scale(horizon.z, horizon.geometry).paint(thickened(horizon.z))
    pixels[pixels[..., 3] == 0] = rgba(theme.CANVAS)
    return pixels


def isochore_map(
    snapshot: Snapshot,
    surface: Surface,
    other: Surface,
    options: MapOptions,
    polygons: Polygons = (),
) -> HorizonMap:
    """The vertical thickness between two horizons, drawn on the first."""
    geometry, z = snapshot.geometry, surface.z
    thickness = thickened(isochore(z, other.z))
    label = f"Thickness ({geometry.z.unit})"
    scale = ColourScale("matplotlib:viridis", *_limits(thickness, geometry, 1), label)
    caption = f"Isochore from {surface.name} to {other.name}"
    z = np.where(np.isfinite(thickness), thickened(z), np.float32(np.nan))
    return _contoured(geometry, z, thickness, scale, caption, options, polygons)


def thinning_map(snapshot: Snapshot, surface: Surface, options: MapOptions) -> HorizonMap:
    """How many times thinner the beds around the horizon are than at the first seed."""
    assert snapshot.strata is not None
    z, window = thickened(surface.z), rms_window(snapshot.geometry, options)
    rate = thinning_rate(snapshot.strata, _age(snapshot.strata, surface), window=window)
    rate[np.isnan(z)] = np.nan
    return _painted(rate, THINNING, z, f"Thinning rate on {surface.name}")


def confidence_map(snapshot: Snapshot, surface: Surface, tracking: Tracking) -> HorizonMap:
    """How far the tracking can be trusted along the horizon."""
    z = thickened(surface.z)
    samples = snapshot.geometry.z.index(z)[..., None]
    values = values_at(tracking.confidence_field, *every_trace(snapshot.samples), samples)[..., 0]
    return _painted(values, CONFIDENCE, z, f"Confidence on {surface.name}")


def coherence_map(snapshot: Snapshot, surface: Surface, tracking: Tracking) -> HorizonMap:
    """Faults and the edges of channels are dark."""
    z, volume = thickened(surface.z), snapshot.samples
    samples = snapshot.geometry.z.index(z)[..., None]
    values = coherence_of(volume, tracking).at(*every_trace(volume), samples)[..., 0]
    return _painted(values, COHERENCE, z, f"Coherence on {surface.name}")


def misfit_map(check: Check, name: str) -> HorizonMap:
    """The picks less the RGT's horizon. The scale stays as it is while patches are mended."""
    z = check.findings.horizon.geometry.z
    limit = max(float(np.nanpercentile(np.abs(check.findings.misfit), 99)), 3 * z.step)
    scale = ColourScale("colorbrewer:RdBu", -limit, limit, f"Misfit to the RGT ({z.unit})")
    return _checked(check, check.misfit, scale, f"Misfit of {name}")


def correlation_map(check: Check, name: str) -> HorizonMap:
    """The correlation of each pick's waveform, as it was checked, with the good picks' nearby."""
    return _checked(
        check, check.findings.correlation, CORRELATION, f"Waveform correlation along {name}"
    )


def _checked(check: Check, values: Floats, scale: ColourScale, caption: str) -> HorizonMap:
    pixels = scale.paint(thickened(values))
    width = 2 * (max(values.shape) // 250) + 3
    for picks, colour in ((check.possible, POSSIBLE_RGBA), (check.certain, CERTAIN_RGBA)):
        suspect = thickened(np.where(np.isfinite(check.z), picks, np.nan).astype("f4")) > 0
        pixels[ndimage.maximum_filter(suspect, width) & ~suspect] = colour
    caption += "; outlines: red certain, cyan possible"
    return HorizonMap(pixels, scale, thickened(check.z), caption, values=lambda: values)


def _painted(values: Floats, scale: ColourScale, z: Floats, caption: str) -> HorizonMap:
    return HorizonMap(scale.paint(values), scale, z, caption, values=lambda: values)


def _age(strata: Strata, surface: Surface) -> float:
    if isinstance(surface, SliderHorizon):
        return surface.age
    i, x = (index[:: 1 + index.size // _PROBES] for index in np.nonzero(np.isfinite(surface.z)))
    return float(np.median(ages_at(strata, i, x, strata.geometry.z.index(surface.z[i, x, None]))))


def _structure_scale(z: Floats, geometry: Geometry) -> ColourScale:
    return ColourScale("colorbrewer:Spectral", *_limits(z, geometry, 0.2), Domain(geometry.z).label)


def _limits(values: Floats, geometry: Geometry, tail: float) -> tuple[float, float]:
    """The range without `tail` per cent at either end, and at least a sample wide."""
    known = values[np.isfinite(values)]
    if not known.size:
        return 0.0, geometry.z.step
    low, high = np.percentile(known[:: 1 + known.size // _PROBES], [tail, 100 - tail])
    margin = max(geometry.z.step - (high - low), 0) / 2
    return float(low - margin), float(high + margin)


def _contoured(
    geometry: Geometry,
    z: Floats,
    values: Floats,
    scale: ColourScale,
    caption: str,
    options: MapOptions,
    polygons: Polygons,
) -> HorizonMap:
    wanted = options.contours and not is_sparse(values, once_thickened=True)
    lines = contours(geometry, values, options.interval, polygons) if wanted else None
    if lines:
        caption += f"; contours every {lines.interval:g} {geometry.z.unit}"
    return _painted(values, scale, z, caption)._replace(contours=lines)
