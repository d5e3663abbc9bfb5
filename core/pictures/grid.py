"""The overview of a grid of lines: its base map, and the crossings that match least well."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..flatten.strata import Strata
from ..horizons.colours import horizon_colour
from ..lines.crossings import Crossing
from ..lines.grid import LineGrid
from ..lines.misties import CrossCorrelation, corrected
from ..survey import Axis, Doubles
from ..survey.wording import counted
from .panels import FAINT, INK, clip_level, drawable, new_figure, show_seismic

_SHOWN = 4  # crossings
_SIDE = 40  # traces of each line
_NAMED = 40  # lines, at most, that have their names on the map


def grid_overview(grid: LineGrid, strata: Strata, ages: Doubles) -> Figure:
    """`strata` are on the grid's geometry, and `ages` are the horizons to draw."""
    used = sorted(grid.used, key=lambda pair: pair[1].after(grid.applied(pair[0])))[:_SHOWN]
    subtitle = f"{counted(len(grid.crossings), 'crossing')}  ·  {len(grid.untied)} untied"
    if used:
        subtitle += "  ·  the sections turn from one line onto the other where they match least"
    figure = new_figure(counted(len(grid.lines), "line"), subtitle, (7 + 2.6 * len(used), 8.5))
    widths = [2.5, *[1.0] * len(used)]
    first, *others = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0]
    _base_map(first, grid)
    for axes, (crossing, correlation) in zip(others, used, strict=True):
        _turn(axes, grid, crossing, correlation, strata, ages)
    return figure


def _base_map(axes: Axes, grid: LineGrid) -> None:
    geometry, untied = grid.geometry, grid.untied
    for n, span in enumerate(geometry.spans):
        if (track := span.geometry.track) is not None:
            axes.plot(*track.T, color=FAINT, linewidth=1, linestyle="--" if n in untied else "-")
            if len(geometry.spans) <= _NAMED:
                name = drawable(span.name) + " (untied)" * (n in untied)
                axes.annotate(name, track[-1], color=INK, size=8, parse_math=False)
    if grid.used:
        traces = [geometry.spans[c.lines[0]].start + c.traces[0] for c, _ in grid.used]
        matches = [correlation.after(grid.applied(c)) for c, correlation in grid.used]
        size = float(np.clip(3000 / len(traces), 6, 60))
        dots = axes.scatter(*geometry.to_map(1, traces), size, matches, zorder=3, clim=(0, 1))
        label = "Correlation at the crossing, once balanced"
        axes.figure.colorbar(dots, ax=axes, location="bottom", shrink=0.6, label=label)
    axes.set_title("Base map", loc="left", size=12, color=INK)
    axes.set_aspect("equal", "datalim")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(nbins=5)
    axes.tick_params(colors=FAINT, labelsize=9)


def _turn(
    axes: Axes,
    grid: LineGrid,
    crossing: Crossing,
    correlation: CrossCorrelation,
    strata: Strata,
    ages: Doubles,
) -> None:
    """The first line up to the crossing, and the second on from it."""
    geometry, parts, horizons = grid.geometry, [], []
    for line, trace, side in zip(*crossing, (-1, 1), strict=True):
        count = grid.lines[line].live.shape[1]
        way = 1 if 2 * trace < count else -1  # into the longer part of the line
        traces = (round(trace) + way * np.arange(_SIDE)).clip(0, count - 1)[::side]
        some, z = grid.lines[line].data[0, traces], grid.lines[line].geometry.z
        parts.append(corrected(some, z, grid.balance.misties[line], geometry.z))
        horizons.append(strata.samples(0, geometry.spans[line].start + traces, ages))
    samples, across = np.vstack(parts), Axis(0.5 - _SIDE, 1, 2 * _SIDE)
    down = "Depth" if geometry.is_depth else "Time", geometry.z
    show_seismic(
        axes,
        samples,
        ("Traces from the crossing", across),
        down,
        title="",
        clip=clip_level(samples),
    )
    first, second = (drawable(grid.names[line])[-22:] for line in crossing.lines)
    title = f"{first} |\n{second}: {correlation.after(grid.applied(crossing)):.2f}"
    axes.set_title(title, loc="left", size=10, color=INK, parse_math=False)
    axes.axvline(0, color="white", linewidth=0.5, linestyle=":")
    for n, z in enumerate(geometry.z.value(np.vstack(horizons)).T):
        axes.plot(across.values, z, color=horizon_colour(n), linewidth=1)
