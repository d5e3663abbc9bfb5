"""A grid of lines as a fence in 3-D, whose points are (map y, map x, level). Workers call this."""

import math
from collections.abc import Iterator

import numpy as np

from ....core.survey import Axis, Doubles, Geometry, Indices, MapTransform
from ....core.survey.geometry import LineSpan
from ..pictures.orthoslices import LIFT, POINTS_PER_LINE, Line, Orthoslices
from ..pictures.sheets import Sheet, opaque, spaced_indices
from ..pictures.snapshot import Snapshot
from ..sections import SectionPath

ALL_TRACES = 16_000  # in the pictures of all the lines
MOST_LEVELS = 700
POSTS = 40  # along a line
_CELLS = 200  # along each side of the map
_METRES_A_DEGREE = 111_000


def map_frame(geometry: Geometry) -> Geometry:
    """The box round a grid, as a cube whose inline numbers are y and crossline numbers x."""
    track = np.zeros((1, 2)) if geometry.track is None else geometry.track
    low, high = np.nanmin(track, axis=0), np.nanmax(track, axis=0)
    sides = np.maximum(high - low, 0.05 * (high - low).max() or 1)
    x, y = (
        Axis(float(middle - side / 2), float(side / _CELLS), _CELLS + 1)
        for middle, side in zip((low + high) / 2, sides, strict=True)
    )
    north = east = 1.0
    if geometry.xy_unit == "deg":
        north, east = _METRES_A_DEGREE, _METRES_A_DEGREE * math.cos(math.radians(y.first))
    return Geometry(y, x, geometry.z, MapTransform((0, 0), (0, north), (east, 0)))


def fence(snapshot: Snapshot, last: Orthoslices | None) -> Orthoslices:
    """Every line that has coordinates, with its horizons."""
    if last and last.snapshot is snapshot:
        return last
    spans = [span for span in snapshot.geometry.spans if span.geometry.track is not None]
    frame = map_frame(snapshot.geometry)
    lift = LIFT * _CELLS * max(frame.inlines.step, frame.crosslines.step)
    sheets = [_sheet(snapshot, span, ALL_TRACES // len(spans)) for span in spans]
    lines = [line for span in spans for line in _horizons(snapshot, span, lift)]
    return Orthoslices(snapshot, {}, sheets, {}, lines, [])


def outline(snapshot: Snapshot, span: LineSpan) -> Doubles:
    """Points round the edge of a line's section."""
    foot, axis = _foot(span, _posts(span)), snapshot.domain.axis
    top, base = (np.insert(foot, 2, level, axis=1) for level in (axis.first, axis.last))
    return np.vstack([top, base[::-1], top[:1]])


def sighted(
    snapshot: Snapshot, eye: Doubles, sight: Doubles, only: int | None = None
) -> tuple[float, float] | None:
    """The trace and the level at which a line of sight first meets the fence, or one line of it."""
    hits = []
    for n, span in enumerate(snapshot.geometry.spans):
        if span.geometry.track is None or only not in (None, n):
            continue
        posts = _posts(span)
        foot = _foot(span, posts) - eye[:2]
        side = foot @ (sight[1], -sight[0])
        for k in np.flatnonzero((side[:-1] < 0) != (side[1:] < 0)):
            share = side[k] / (side[k] - side[k + 1])
            reach = (
                (foot[k] + share * (foot[k + 1] - foot[k])) @ sight[:2] / (sight[:2] @ sight[:2])
            )
            if reach > 0 and snapshot.domain.axis.covers(level := eye[2] + reach * sight[2]):
                hits.append(
                    (reach, span.start + posts[k] + share * (posts[k + 1] - posts[k]), level)
                )
    return (float(min(hits)[1]), float(min(hits)[2])) if hits else None


def _posts(span: LineSpan) -> Indices:
    return spaced_indices(span.geometry.crosslines.count, POSTS)


def _foot(span: LineSpan, traces: Indices) -> Doubles:
    """Where some traces stand (trace, 2): straight from post to post."""
    posts, track = _posts(span), span.geometry.track
    track = np.full((posts[-1] + 1, 2), np.nan) if track is None else track
    return np.column_stack([np.interp(traces, posts, track[posts, k]) for k in (1, 0)])


def _path(span: LineSpan, traces: Indices) -> SectionPath:
    return SectionPath(0 * traces, span.start + traces, Axis(0, 1, traces.size), "", span.name)


def _sheet(snapshot: Snapshot, span: LineSpan, most: int) -> Sheet:
    axis, posts = snapshot.domain.axis, _posts(span)
    traces = spaced_indices(span.geometry.crosslines.count, max(most, POSTS))
    pixels = snapshot.section_pixels(_path(span, traces))
    pixels = pixels[:, spaced_indices(axis.count, MOST_LEVELS)]
    points = [(*foot, level) for foot in _foot(span, posts) for level in (axis.first, axis.last)]
    along = (posts / max(posts[-1], 1) * (traces.size - 1) + 0.5) / traces.size
    places = [(down, place) for place in along for down in (0, 1)]
    quads = np.asarray(2 * np.arange(posts.size - 1)[:, None] + [0, 1, 3, 2], np.intp)
    return Sheet(np.array(points), quads, np.array(places, np.float32), opaque(pixels))


def _horizons(snapshot: Snapshot, span: LineSpan, lift: float) -> Iterator[Line]:
    """Once on each face of the section."""
    traces = spaced_indices(span.geometry.crosslines.count, POINTS_PER_LINE)
    if traces.size < 2:
        return
    path, foot = _path(span, traces), _foot(span, traces)
    normal = np.gradient(foot, axis=0)[:, ::-1] * (1, -1)
    normal *= lift / np.linalg.norm(normal, axis=1, keepdims=True).clip(1e-12)
    picked = [(picks.colour, levels) for picks, levels in snapshot.picked_lines(path)]
    for colour, levels in snapshot.horizon_lines(path) + picked:
        shown = np.where(snapshot.domain.axis.covers(levels), levels, np.nan)
        yield from (
            (colour, np.column_stack([face, shown])) for face in (foot + normal, foot - normal)
        )
