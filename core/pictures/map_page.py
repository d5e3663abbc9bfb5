"""A map on a sheet of paper: north up and to scale, with its title, its key and a scale bar."""

import math
from itertools import groupby
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D

from ..framework.cutoffs import FaultPolygon
from ..framework.map_sheet import ColourKey, MapSheet
from ..survey import Doubles, StratalError
from .panels import FAINT, INK, drawable

_PAPERS = {
    "A4": (297, 210),
    "A3": (420, 297),
    "A2": (594, 420),
    "A1": (841, 594),
    "A0": (1189, 841),
}
_LEFT, _RIGHT, _BELOW, _ABOVE = 18, 34, 32, 22  # mm around the frame
_BORDER = 0.03  # of the survey's longer side, within the frame
_ROUND_SCALES = 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10
_INCH = 25.4
_FAULT_FILL = "#3a3f47"
_HALO = [withStroke(linewidth=2, foreground="white")]


class Page(NamedTuple):
    """A paper's name and its size in mm, and the mm of it for a unit of map x and of map y.

    `scale` is the N of 1:N, or None if the unit of the map is not known.
    """

    paper: str
    size: Doubles
    per_unit: Doubles
    scale: float | None


def plan_page(sheet: MapSheet, metres: tuple[float, float] | None, scale: float | None) -> Page:
    """The smallest paper for a `scale`; with none, the largest round scale that fits on A4.

    `metres` is the length of one unit of x and of y, if that is known.
    """
    if scale is not None and metres is None:
        raise StratalError(
            "The survey does not say whether its coordinates are in metres or feet; state its "
            "coordinate system, or leave out the scale."
        )
    ground = 1000 * np.array(metres or (1.0, 1.0))
    extent = np.ptp(_bounds(sheet), axis=0) * ground
    margins = np.array([_LEFT + _RIGHT, _BELOW + _ABOVE])
    sizes = [
        (name, np.array(s, float)) for name, size in _PAPERS.items() for s in (size, size[::-1])
    ]
    needs = [float((extent / (size - margins)).max()) for _, size in sizes]
    if scale is None:
        power = 10 ** math.floor(math.log10(least := min(needs[:2])))
        scale = next(power * step for step in _ROUND_SCALES if power * step >= least)
    if not min(needs) <= scale <= 20 * min(needs[:2]):
        raise StratalError(
            f"At 1:{scale:,.0f} the map would not fit on A0 paper, or would be a speck on A4; "
            f"choose a scale from 1:{math.ceil(min(needs)):,} to 1:{int(20 * min(needs[:2])):,}."
        )
    paper, size = next(each for each, need in zip(sizes, needs, strict=True) if need <= scale)
    return Page(paper, size, ground / scale, scale if metres else None)


def map_figure(sheet: MapSheet, page: Page, system: str) -> Figure:
    """`system` is the name of the coordinate system, or empty if none was stated."""
    figure = Figure(figsize=tuple(page.size / _INCH), facecolor="white")
    bounds = _bounds(sheet)
    frame = np.ptp(bounds, axis=0) * page.per_unit
    corner = (page.size - frame + (_LEFT - _RIGHT, _BELOW - _ABOVE)) / 2
    axes = figure.add_axes((*corner / page.size, *frame / page.size))
    _draw_picture(axes, sheet)
    axes.set(xlim=bounds[:, 0], ylim=bounds[:, 1], aspect="auto", autoscale_on=False)
    _draw_contours(axes, sheet)
    for polygon in sheet.polygons:
        _draw_polygon(axes, sheet, polygon, page)
    _label_frame(axes, frame, sheet.geometry.xy_unit == "deg")
    if sheet.key:
        height = min(frame[1], 90)
        place = np.array([corner[0] + frame[0] + 6, corner[1], 4, height])
        _draw_key(figure.add_axes(tuple(place / np.tile(page.size, 2))), sheet.key)
    paper = figure.add_axes((0, 0, 1, 1), xlim=(0, page.size[0]), ylim=(0, page.size[1]))
    paper.set_axis_off()
    _draw_scale_bar(paper, page)
    _write_margins(paper, sheet, page, system)
    return figure


def _bounds(sheet: MapSheet) -> Doubles:
    """The frame's south-west and north-east corners."""
    corners = sheet.corners
    border = _BORDER * np.ptp(corners, axis=0).max()
    return np.array([corners.min(axis=0) - border, corners.max(axis=0) + border])


def _draw_picture(axes: Axes, sheet: MapSheet) -> None:
    first, along, _, across = corners = sheet.corners
    to_map = Affine2D.from_values(*along - first, *across - first, *first)
    axes.imshow(
        sheet.pixels,
        origin="lower",
        extent=(0, 1, 0, 1),
        interpolation="none",
        transform=to_map + axes.transData,
    )
    axes.fill(*corners.T, fill=False, edgecolor=FAINT, linewidth=0.5)


def _draw_contours(axes: Axes, sheet: MapSheet) -> None:
    if not (sheet.contours and sheet.contours.lines):
        return
    by_level = groupby(sheet.contours.lines, lambda line: line.level)
    lines = {level: [sheet.on_map(line.points) for line in group] for level, group in by_level}
    every = 5 if len(lines) > 20 else 2 if len(lines) > 8 else 1
    bold = [level for level in lines if round(level / sheet.contours.interval) % every == 0]
    widths = [0.6 if level in bold else 0.25 for level in lines]
    drawn = ContourSet(
        axes, list(lines), list(lines.values()), colors=INK, linewidths=widths, linestyles="solid"
    )
    drawn.clabel(bold, fmt="%.6g", fontsize=6, inline_spacing=2)


def _draw_polygon(axes: Axes, sheet: MapSheet, polygon: FaultPolygon, page: Page) -> None:
    """With ticks on the downthrown side, and the fault's name and largest throw."""
    axes.fill(*sheet.on_map(polygon.outline).T, color=_FAULT_FILL, linewidth=0.6, zorder=3)
    up, down = (sheet.on_map(w) * page.per_unit for w in (polygon.footwall, polygon.hanging_wall))
    along = np.gradient(down, axis=0)
    length = np.linalg.norm(along, axis=1).cumsum()
    at = np.searchsorted(length, np.arange(min(3, length[-1] / 2), length[-1], 6))
    strike = down[np.minimum(at + 3, len(down) - 1)] - down[np.maximum(at - 3, 0)]
    normal = strike[:, ::-1] * (1, -1) / np.linalg.norm(strike, axis=1, keepdims=True)
    normal *= np.sign((normal * (down - up)[at]).sum(axis=1, keepdims=True))
    ticks = np.stack([down[at], down[at] + 1.2 * normal]) / page.per_unit
    axes.plot(ticks[..., 0], ticks[..., 1], color=_FAULT_FILL, linewidth=0.8, zorder=3)
    if length[-1] > 12:
        middle = len(at) // 2
        x, y = (up[at[middle]] - 2.5 * normal[middle]) / page.per_unit
        angle = (np.degrees(np.arctan2(*strike[middle, ::-1])) + 90) % 180 - 90
        text = f"{drawable(polygon.name[:30])}, {polygon.largest_throw:.0f} {sheet.geometry.z.unit}"
        label = axes.text(x, y, text, size=6, rotation=angle, ha="center", va="center", zorder=4)
        label.set(color=INK, path_effects=_HALO, parse_math=False, clip_on=True)


def _label_frame(axes: Axes, frame: Doubles, in_degrees: bool) -> None:
    for ruler, length in zip((axes.xaxis, axes.yaxis), frame, strict=True):
        ruler.set_major_locator(MaxNLocator(max(int(length / 30), 1), steps=[1, 2, 5, 10]))
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.tick_params(colors=FAINT, labelsize=7, top=True, right=True)
    for label in axes.get_yticklabels():
        label.set(rotation=90, verticalalignment="center")
    axes.set_xlabel("Longitude" if in_degrees else "Easting", size=7, color=FAINT, labelpad=1)
    axes.set_ylabel("Latitude" if in_degrees else "Northing", size=7, color=FAINT, labelpad=1)


def _draw_key(axes: Axes, key: ColourKey) -> None:
    colours = ScalarMappable(Normalize(key.low, key.high), ListedColormap(key.table / 255))
    bar = axes.figure.colorbar(colours, cax=axes)
    bar.set_label(drawable(key.label), size=8, color=INK, parse_math=False)
    axes.tick_params(labelsize=7, colors=FAINT)


def _draw_scale_bar(paper: Axes, page: Page) -> None:
    """In the lower left corner; `paper` is in mm."""
    per_mm = page.scale / 1000 if page.scale else 1 / page.per_unit[0]
    power = 10.0 ** math.floor(math.log10(60 * per_mm))
    length = max(power * step for step in (1, 2, 5) if power * step <= 60 * per_mm)
    parts = 4 if length == 2 * power else 5
    width = length / per_mm
    for n in range(parts):
        left, right = _LEFT + width * np.array([n, n + 1]) / parts
        paper.fill_between(
            [left, right], 12, 13.5, color="white" if n % 2 else INK, edgecolor=INK, lw=0.5
        )
    text = f"{length:g} map units"
    if page.scale:
        text = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    for x, label in ((_LEFT, "0"), (_LEFT + width, text)):
        paper.text(x, 14.5, label, size=7, color=INK, ha="center")


def _write_margins(paper: Axes, sheet: MapSheet, page: Page, system: str) -> None:
    width, height = page.size
    title = drawable(sheet.title[:200])
    size = float(np.clip(4.6 * (width - 2 * _LEFT - 10) / max(len(title), 1), 4, 14))
    paper.text(_LEFT, height - 15, title, size=size, color=INK, parse_math=False)
    notes = [f"1:{page.scale:,.0f} on {page.paper}" if page.scale else "Map unit not stated"]
    if sheet.contours:
        notes.append(f"Contours every {sheet.contours.interval:g} {sheet.geometry.z.unit}")
    if sheet.polygons:
        notes.append("Faults have their largest throw, and ticks on the downthrown side")
    lines = "  ·  ".join(notes), drawable(system[:120]) or "Coordinate system not stated"
    for y, line in zip((15, 11), lines, strict=True):
        paper.text(width - _LEFT, y, line, size=6, color=FAINT, ha="right", parse_math=False)
    arrow = {"arrowstyle": "-|>", "color": INK}
    tip, tail = (width - 14, height - 8), (width - 14, height - 20)
    paper.annotate("N", tip, tail, ha="center", size=9, color=INK, arrowprops=arrow)
