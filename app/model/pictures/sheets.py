"""Horizons made ready for the 3-D scene. Workers call these."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ....core.horizons.spread import spread
from ....core.survey import Doubles, Floats, Geometry, Indices
from ..grid import line_spacing, natural_exaggeration
from ..sections import SectionPath
from .colours import Pixels, rgba
from .snapshot import ShownHorizon, ShownPicks, Snapshot

MESH_SIDE = 72  # software OpenGL slows with the number of cells, hardly with the picture's size
PICTURE_SIDE = 360
BLANK = (30, 34, 41)  # clear pixels would need sorting by depth, which is slow and imperfect


class Sheet(NamedTuple):
    """A mesh of (inline, crossline, level) points, and each one's place in a picture, 0 to 1."""

    points: Doubles
    quads: Indices
    places: Floats
    pixels: Pixels


@dataclass(frozen=True, eq=False)
class Drape:
    """A picture, and the time or depth on which it lies; both are (inline, crossline)."""

    z: Floats
    pixels: Pixels


def opaque(pixels: Pixels) -> Pixels:
    """Red, green and blue, with a dark colour for what was clear."""
    colours = np.ascontiguousarray(pixels[..., :3])
    colours[pixels[..., 3] == 0] = BLANK
    return colours


def spaced_indices(count: int, most: int) -> Indices:
    """At most `most` of `count` indices, evenly spread from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def make_sheet(geometry: Geometry, levels: Floats, pixels: Pixels) -> Sheet:
    """Drape a picture over levels, with holes where they are NaN.

    Both are ordered (inline, crossline) and span the survey, each at any resolution.
    """
    rows, columns = (spaced_indices(count, MESH_SIDE) for count in levels.shape)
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
    return Sheet(points.reshape(-1, 3), quads, places.astype(np.float32), opaque(pixels))


def _light(geometry: Geometry, levels: Floats) -> Doubles:
    """From -1 to 1, as levels that span the survey face away from a low sun or towards it."""
    light = np.zeros(levels.shape)
    if min(levels.shape) > 1:
        axes = geometry.inlines, geometry.crosslines
        cells = [
            abs(spacing) * (axis.last - axis.first) / (count - 1)
            for spacing, axis, count in zip(line_spacing(geometry), axes, levels.shape, strict=True)
        ]
        slopes = np.gradient(levels * natural_exaggeration(geometry), *cells)
        light = np.tanh(1.5 * np.nan_to_num(slopes[0] + slopes[1]))
    return light


def shaded(geometry: Geometry, levels: Floats, colour: str) -> Pixels:
    """A colour over levels that span the survey: paler on highs, and lit from one side."""
    light = _light(geometry, levels)
    picked = levels[np.isfinite(levels)]
    if picked.size:
        height = (picked.mean() - levels) / max(np.ptp(picked), geometry.z.step)
        light = 0.7 * light + np.nan_to_num(height)
    base, light = rgba(colour).astype(float), light.clip(-1, 1)[..., None]
    lit = np.where(light > 0, base + (255 - base) * 0.8 * light, base * (1 + 0.75 * light))
    pixels = np.asarray(0.9 * lit, np.uint8)
    pixels[..., 3] = 255
    return pixels


def _without_pinholes(levels: Floats) -> Floats:
    """On the coarse mesh, a single dead trace would open a hole many traces wide."""
    picked = np.isfinite(levels)
    size = [2 * math.ceil(count / MESH_SIDE) + 1 for count in levels.shape]
    share = ndimage.uniform_filter(picked.astype(np.float32), size)
    total = ndimage.uniform_filter(np.nan_to_num(levels), size)
    return np.divide(total, share, out=levels.copy(), where=~picked & (share > 0.5))


def _picture_traces(geometry: Geometry) -> tuple[Indices, Indices]:
    i, x = np.meshgrid(
        *(spaced_indices(n, PICTURE_SIDE) for n in geometry.shape[:2]), indexing="ij"
    )
    return i, x


def _coloured_sheet(snapshot: Snapshot, levels: Floats, colour: str) -> Sheet:
    levels[~snapshot.domain.axis.covers(levels)] = np.nan
    levels = _without_pinholes(levels)
    return make_sheet(snapshot.geometry, levels, shaded(snapshot.geometry, levels, colour))


def horizon_sheet(snapshot: Snapshot, horizon: ShownHorizon) -> Sheet:
    """One of the solution's horizons, in its own colour."""
    assert snapshot.strata is not None
    i, x = _picture_traces(snapshot.geometry)
    levels = snapshot.domain.horizons(snapshot.strata, i, x, [horizon.age])[..., 0]
    return _coloured_sheet(snapshot, levels, horizon.colour)


def picked_sheet(snapshot: Snapshot, picks: ShownPicks) -> Sheet:
    """A kept horizon, in its own colour."""
    levels = snapshot.levels_of(picks.z, *_picture_traces(snapshot.geometry))
    return _coloured_sheet(snapshot, levels, picks.colour)


def draped_sheet(snapshot: Snapshot, drape: Drape) -> Sheet:
    """A map's picture on its horizon, with slopes that face away from the light a little darker."""
    geometry = snapshot.geometry
    levels = _without_pinholes(snapshot.levels_of(drape.z, *_picture_traces(geometry)))
    shade = 0.88 + 0.3 * _light(geometry, ndimage.uniform_filter(spread(levels), 5))
    rows, columns = (
        np.linspace(0, few - 1, many).round().astype(np.intp)
        for few, many in zip(levels.shape, drape.z.shape, strict=True)
    )
    pixels = drape.pixels.copy()
    pixels[..., :3] = pixels[..., :3] * shade.clip(max=1).astype("f4")[rows][:, columns, None]
    return make_sheet(geometry, levels, pixels)


def _posts(path: SectionPath) -> Indices:
    ends = path.axis.index([path.axis.first, *path.bends, path.axis.last])
    return np.unique(np.rint(ends).astype(np.intp))


def footprint(geometry: Geometry, path: SectionPath) -> Doubles:
    """The (inline, crossline) at which each trace of a section stands: straight between bends."""
    posts = _posts(path)
    i, x = (np.interp(np.arange(path.i.size), posts, index[posts]) for index in (path.i, path.x))
    return np.column_stack([geometry.inlines.value(i), geometry.crosslines.value(x)])


def fence_sheet(snapshot: Snapshot, path: SectionPath) -> Sheet:
    """An arbitrary line's section, standing along its path."""
    axis, posts, foot = snapshot.domain.axis, _posts(path), footprint(snapshot.geometry, path)
    points = [(*foot[n], level) for n in posts for level in (axis.first, axis.last)]
    places = [(down, (n + 0.5) / path.axis.count) for n in posts for down in (0, 1)]
    quads = np.asarray(2 * np.arange(posts.size - 1)[:, None] + [0, 1, 3, 2], np.intp)
    pixels = opaque(snapshot.section_pixels(path))
    return Sheet(np.array(points), quads, np.array(places, np.float32), pixels)
