"""Horizons made ready for the 3-D scene. Workers call these."""

from typing import NamedTuple

import cmap
import numpy as np
from scipy import ndimage

from ...core.survey import Doubles, Floats, Geometry, Indices
from .colours import Pixels
from .snapshot import ShownHorizon, Snapshot
from .survey import line_spacing, natural_exaggeration

MESH_SIDE = 72  # software OpenGL slows with the number of cells, hardly with the picture's size
PICTURE_SIDE = 360


class Sheet(NamedTuple):
    """A mesh of (inline, crossline, level) points, and each one's place in a picture, 0 to 1."""

    points: Doubles
    quads: Indices
    places: Floats
    pixels: Pixels


def spread(count: int, most: int) -> Indices:
    """At most `most` of `count` indices, evenly spread from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def make_sheet(geometry: Geometry, levels: Floats, pixels: Pixels) -> Sheet:
    """Drape a picture over levels, with holes where they are NaN.

    Both are ordered (inline, crossline) and span the survey, each at any resolution.
    """
    rows, columns = (spread(count, MESH_SIDE) for count in levels.shape)
    z = levels[np.ix_(rows, columns)]
    down, across = np.meshgrid(
        rows / max(rows[-1], 1), columns / max(columns[-1], 1), indexing="ij"
    )
    ni, nx, _ = geometry.shape
    inline = geometry.inlines.value(down * (ni - 1))
    crossline = geometry.crosslines.value(across * (nx - 1))
    points = np.stack([inline, crossline, np.nan_to_num(z, nan=geometry.z.first)], -1)
    node = np.arange(z.size).reshape(z.shape)
    quads = np.stack([node[:-1, :-1], node[:-1, 1:], node[1:, 1:], node[1:, :-1]], -1)
    quads = quads[np.isfinite(z.ravel()[quads]).all(axis=-1)]
    size = np.array(pixels.shape[1::-1])
    places = (np.stack([across, down], -1).reshape(-1, 2) * (size - 1) + 0.5) / size
    opaque = np.ascontiguousarray(pixels[..., :3])
    return Sheet(points.reshape(-1, 3), quads, places.astype(np.float32), opaque)


def shaded(geometry: Geometry, levels: Floats, colour: str) -> Pixels:
    """A colour over levels that span the survey: paler on highs, and lit from one side."""
    light = np.zeros(levels.shape)
    if min(levels.shape) > 1:
        axes = geometry.inlines, geometry.crosslines
        cells = [
            abs(spacing) * (axis.last - axis.first) / (count - 1)
            for spacing, axis, count in zip(line_spacing(geometry), axes, levels.shape, strict=True)
        ]
        slopes = np.gradient(levels * natural_exaggeration(geometry), *cells)
        light = np.tanh(1.5 * np.nan_to_num(slopes[0] + slopes[1]))
    picked = levels[np.isfinite(levels)]
    if picked.size:
        height = (picked.mean() - levels) / max(np.ptp(picked), geometry.z.step)
        light = 0.7 * light + np.nan_to_num(height)
    rgba, light = 255 * np.array(cmap.Color(colour).rgba), light.clip(-1, 1)[..., None]
    lit = np.where(light > 0, rgba + (255 - rgba) * 0.8 * light, rgba * (1 + 0.75 * light))
    pixels = np.asarray(0.9 * lit, np.uint8)
    pixels[..., 3] = 255
    return pixels


def _without_pinholes(levels: Floats) -> Floats:
    """On the coarse mesh, a single dead trace would open a hole many traces wide."""
    picked = np.isfinite(levels)
    share = ndimage.uniform_filter(picked.astype(np.float32), 3)
    total = ndimage.uniform_filter(np.nan_to_num(levels), 3)
    return np.divide(total, share, out=levels.copy(), where=~picked & (share > 0.5))


def horizon_sheet(snapshot: Snapshot, horizon: ShownHorizon) -> Sheet:
    """One of the solution's horizons, in its own colour."""
    assert snapshot.strata is not None
    geometry = snapshot.geometry
    i, x = np.meshgrid(*(spread(n, PICTURE_SIDE) for n in geometry.shape[:2]), indexing="ij")
    levels = snapshot.domain.horizons(snapshot.strata, i, x, [horizon.age])[..., 0]
    axis = snapshot.domain.axis
    levels[~axis.covers(levels)] = np.nan
    levels = _without_pinholes(levels)
    return make_sheet(geometry, levels, shaded(geometry, levels, horizon.colour))
