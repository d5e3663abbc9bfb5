"""One picture of what tracking found: horizons on sections, and the survey flattened."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from ..flatten.strata import AnyStrata
from ..horizons.colours import horizon_colour
from ..survey import AnyVolume, Axis, Doubles, Floats
from .best_slice import best_slice, recorded
from .panels import FAINT, clip_level, new_figure, show_seismic

_MAP_PIXELS = 1000


@dataclass(frozen=True)
class _Section:
    """A vertical slice: its traces' index into a cube, and its horizontal axis."""

    title: str
    traces: tuple[int | slice, int | slice]
    across: tuple[str, Axis]

    def samples(self, volume: AnyVolume) -> Floats:
        """(trace, sample), with NaN in dead traces and mutes, and off the record."""
        traces = volume.data[self.traces]
        return np.where(recorded(traces), traces, np.nan)


def overview(
    volume: AnyVolume,
    flat: AnyVolume,
    strata: AnyStrata,
    ages: Doubles,
    *,
    title: str,
    subtitle: str = "",
) -> Figure:
    """Sections with the horizons of RGT `ages`, a flattened section and, in 3-D, two maps.

    The maps are the best stratal slice and the time slice through its middle. The figure
    keeps no reference to the cubes.
    """
    sections = _sections(volume)
    if len(sections) == 1:
        figure = new_figure(title, subtitle, (16, 11))
        *upright, flattened = figure.subplots(2, 1)
        maps = []
    else:
        figure = new_figure(title, subtitle, (17, 11.5))
        rows = figure.add_gridspec(2, 1, height_ratios=(1, 1.25), hspace=0.03)
        top, bottom = (figure.add_subfigure(rows[k]) for k in (0, 1))
        *upright, flattened = top.subplots(1, 3)
        maps = list(bottom.subplots(1, 2))
    clip = 1.15 * clip_level(*(volume.data[section.traces] for section in sections))
    for axes, section in zip(upright, sections, strict=True):
        _draw_section(axes, volume, section, strata, ages, clip)
    _draw_flattened(flattened, flat, sections[0], ages, clip)
    if maps:
        _draw_maps(maps, volume, flat, strata)
    return figure


def _sections(volume: AnyVolume) -> list[_Section]:
    """The fullest lines nearest the centre, the longer first."""
    geometry, every = volume.geometry, slice(None)
    i, x = (_central(volume.live.sum(axis=k)) for k in (1, 0))
    if geometry.is_line:
        return [_Section("Line", (0, every), ("Trace", geometry.crosslines))]
    inline = f"Inline {geometry.inlines.value(i):.10g}"
    crossline = f"Crossline {geometry.crosslines.value(x):.10g}"
    sections = [
        _Section(inline, (i, every), ("Crossline", geometry.crosslines)),
        _Section(crossline, (every, x), ("Inline", geometry.inlines)),
    ]
    sections.sort(key=lambda section: -section.across[1].count)
    return sections if geometry.crosslines.count > 1 else sections[:1]


def _central(counts: Doubles) -> int:
    full = np.flatnonzero(counts >= 0.9 * counts.max())
    return int(full[np.abs(full - counts.size // 2).argmin()])


def _vertical_name(volume: AnyVolume) -> str:
    return "Depth" if volume.geometry.is_depth else "Time"


def _draw_section(
    axes: Axes, volume: AnyVolume, section: _Section, strata: AnyStrata, ages: Doubles, clip: float
) -> None:
    z, title = volume.geometry.z, f"{section.title} with horizons"
    samples = section.samples(volume)
    show_seismic(axes, samples, section.across, (_vertical_name(volume), z), title=title, clip=clip)
    i, x = (
        k[section.traces] for k in np.broadcast_arrays(*np.indices(volume.live.shape, sparse=True))
    )
    horizon_z = np.where(volume.live[i, x, None], z.value(strata.samples(i, x, ages)), np.nan)
    for n, horizon in enumerate(horizon_z.T):
        axes.plot(section.across[1].values, horizon, color=horizon_colour(n), linewidth=1.5)


def _draw_flattened(
    axes: Axes, flat: AnyVolume, section: _Section, ages: Doubles, clip: float
) -> None:
    samples, title = section.samples(flat), f"{section.title} flattened"
    down = "Relative geologic time", flat.geometry.z
    image = show_seismic(axes, samples, section.across, down, title=title, clip=clip)
    for n, age in enumerate(ages):  # ticks at the edges, since lines would hide any unflatness
        for edge in (0, 0.965):
            axes.axhline(age, edge, edge + 0.035, color=horizon_colour(n), linewidth=2.5)
    _colour_bar(axes, image)


def _draw_maps(maps: list[Axes], volume: AnyVolume, flat: AnyVolume, strata: AnyStrata) -> None:
    geometry, level = volume.geometry, best_slice(flat)
    age = float(flat.geometry.z.value(level))
    step = math.ceil(max(volume.live.shape) / _MAP_PIXELS)
    rows, columns = (slice(0, count, step) for count in volume.live.shape)
    horizon_z = strata.horizon(age)[rows, columns]
    sample = geometry.z.nearest(
        float(np.nanmedian(horizon_z)) if np.isfinite(horizon_z).any() else age
    )
    unit = geometry.z.unit
    slices = {
        f"{_vertical_name(volume)} slice at {geometry.z.value(sample):g} {unit}: across the beds": (
            np.where(volume.live[rows, columns], volume.data[rows, columns, sample], np.nan).T
        ),
        f"Stratal slice at RGT {age:g} {unit}: along one bed": (
            np.where(np.isnan(horizon_z), np.nan, flat.data[rows, columns, level]).T
        ),
    }
    across, down = (
        ("Crossline", geometry.crosslines.part(columns)),
        ("Inline", geometry.inlines.part(rows)),
    )
    clip = clip_level(*slices.values())
    for axes, (title, samples) in zip(maps, slices.items(), strict=True):
        image = show_seismic(axes, samples, across, down, title=title, clip=clip, colours="RdBu")
        axes.invert_yaxis()
        axes.set_box_aspect(_map_shape(volume))
    _colour_bar(maps[-1], image)


def _map_shape(volume: AnyVolume) -> float:
    """Height over width: true to the ground, unless that would leave a sliver."""
    geometry = volume.geometry
    height, width = (axis.count * axis.step for axis in (geometry.inlines, geometry.crosslines))
    if transform := geometry.transform:
        height *= math.hypot(*transform.per_inline)
        width *= math.hypot(*transform.per_crossline)
    return float(np.clip(height / width, 0.3, 1.6))


def _colour_bar(axes: Axes, image: AxesImage) -> None:
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.02, 0.15, 0.022, 0.7)))
    bar.set_label("Amplitude", color=FAINT)
    bar.ax.tick_params(colors=FAINT, labelsize=9)
