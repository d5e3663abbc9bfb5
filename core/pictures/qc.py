"""Maps of a checked horizon, and sections through its suspect patches."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from ..horizons.qc.findings import Findings
from ..horizons.thicken import thickened
from ..survey import AnyVolume, Floats, Geometry
from .panels import FAINT, INK, NO_DATA, clip_level, show_seismic

GOOD, POSSIBLE, CERTAIN, SUGGESTED = "#29b6f6", "#ffb300", "#ff3b30", "#4cd964"
_STATES = {"Pick": GOOD, "Possible": POSSIBLE, "Certain": CERTAIN}  # numbered by `_states`
_MAP_PIXELS = 800
_NUMBERED = 12
_CONTEXT = 45  # traces and samples shown around a patch


def qc_maps(volume: AnyVolume, findings: Findings) -> Figure:
    """The picks, their misfit and correlation, and the numbered patches; graphs for a line."""
    z, picks = volume.geometry.z, findings.horizon.z
    limit = max(float(np.nanpercentile(np.abs(findings.misfit), 99)), 3 * z.step)
    states, colours = _states(findings), ListedColormap(list(_STATES.values()))
    panels = (
        ("Picks", picks, z.unit, colormaps["viridis_r"], _range(picks)),
        ("Misfit to the RGT", findings.misfit, z.unit, colormaps["Spectral_r"], (-limit, limit)),
        ("Waveform correlation", findings.correlation, "Correlation", colormaps["magma"], (0, 1)),
        ("Suspect picks: certain in red, possible in amber", states, "", colours, (0, 2)),
    )
    if volume.geometry.is_line:
        figure = _figure(14, 8)
        for axes, (title, values, unit, *_) in zip(figure.subplots(3), panels, strict=False):
            _graph(axes, volume.geometry, values[0], states[0], title, unit)
        figure.axes[0].invert_yaxis()
        return figure
    shape = float(np.clip(picks.shape[0] / picks.shape[1], 0.35, 1.1))
    figure = _figure(14, 2 * (5.6 * shape + 0.9))
    for axes, panel in zip(figure.subplots(2, 2).flat, panels, strict=True):
        _map(axes, volume.geometry, *panel)
        axes.set_box_aspect(shape)
    for number, patch in enumerate(findings.patches[:_NUMBERED], 1):
        figure.axes[3].annotate(
            str(number),
            (patch.place.crossline, patch.place.inline),
            (4, 4),
            textcoords="offset points",
            color=INK,
            weight="bold",
            path_effects=[withStroke(linewidth=3, foreground="white")],
        )
    return figure


def qc_sections(volume: AnyVolume, findings: Findings, numbers: Sequence[int]) -> Figure:
    """A section through the patches with these indices or, given none, the fullest inline."""
    picked = np.isfinite(findings.horizon.z)
    columns = 2 if len(numbers) > 1 else 1
    rows = max(1, math.ceil(len(numbers) / columns))
    figure = _figure(14, 3.5 * rows + 0.9)
    for place, number in enumerate(numbers, 1):
        patch = findings.patches[number]
        i, x = volume.geometry.trace_at(patch.place.inline, patch.place.crossline)
        on_inline = findings.shows_on_inline(patch)
        along = patch.x[patch.i == i] if on_inline else patch.i[patch.x == x]
        span = slice(max(along.min() - _CONTEXT, 0), along.max() + _CONTEXT + 1)
        axes = figure.add_subplot(rows, columns, place)
        heading = f"{number + 1}. {patch.grade.capitalize()} {patch.kind}: "
        _section(axes, volume, findings, i if on_inline else x, on_inline, span, heading)
    if not numbers:
        fullest = int(picked.sum(axis=1).argmax())
        _section(figure.add_subplot(), volume, findings, fullest, True, slice(None), "")
    handles = figure.axes[0].get_lines()
    figure.legend(handles=handles, loc="outside upper right", ncols=4, frameon=False, markerscale=2)
    return figure


def _states(findings: Findings) -> Floats:
    """A map with 0 for a good pick, 1 for a possible mistake, 2 for a certain one, or NaN."""
    states = findings.suspect.astype(np.float32) + findings.certain
    return np.where(np.isfinite(findings.horizon.z), states, np.float32(np.nan))


def _reduced(values: Floats) -> Floats:
    """A large map in fewer cells, each with its value furthest from zero, so that lines stay."""
    for axis, count in enumerate(values.shape):
        starts = np.arange(0, count, -(-count // _MAP_PIXELS))
        low, high = (each.reduceat(values, starts, axis) for each in (np.fmin, np.fmax))
        values = np.where(high >= -low, high, low)
    return values


def _range(values: Floats) -> tuple[float, float]:
    return float(np.nanmin(values)), float(np.nanmax(values))


def _figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), dpi=100, layout="constrained", facecolor="white")


def _map(
    axes: Axes,
    geometry: Geometry,
    title: str,
    values: Floats,
    unit: str,
    colours: Colormap,
    limits: tuple[float, float],
) -> None:
    across, up = ("Crossline", geometry.crosslines), ("Inline", geometry.inlines)
    image = show_seismic(axes, thickened(_reduced(values)).T, across, up, title=title, clip=1)
    image.set(cmap=colours.with_extremes(bad=NO_DATA), clim=limits)
    image.set(interpolation="antialiased", interpolation_stage="rgba")
    axes.invert_yaxis()
    if unit:
        bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.02, 0.1, 0.025, 0.8)))
        bar.set_label(unit, color=FAINT)
        bar.ax.tick_params(colors=FAINT, labelsize=9)


def _graph(
    axes: Axes, geometry: Geometry, values: Floats, states: Floats, title: str, unit: str
) -> None:
    for state, colour in enumerate(_STATES.values()):
        which = states == state
        axes.plot(geometry.crosslines.values[which], values[which], ".", color=colour, ms=3)
    axes.set_title(title, loc="left", size=12, color=INK)
    axes.set(xlabel="Trace", ylabel=unit, xlim=geometry.crosslines.value([-1, values.size]))


def _section(
    axes: Axes,
    volume: AnyVolume,
    findings: Findings,
    line: int,
    on_inline: bool,
    span: slice,
    heading: str,
) -> None:
    geometry = volume.geometry
    named = [("Inline", geometry.inlines), ("Crossline", geometry.crosslines)]
    (name, fixed), (label, axis) = named if on_inline else named[::-1]
    traces = (line, span) if on_inline else (span, line)
    picks, states = findings.horizon.z[traces], _states(findings)[traces]
    suggested = np.where(findings.certain, findings.suggested, findings.proposed)[traces]
    reach = [geometry.z.nearest(z) for z in _range(np.array([picks, suggested]))]
    window = slice(max(reach[0] - _CONTEXT // 2, 0), reach[1] + _CONTEXT // 2 + 1)
    samples, across = volume.data[traces][:, window].copy(), axis.part(span)
    down = "Depth" if geometry.is_depth else "Time", geometry.z.part(window)
    title = f"{heading}{name} {fixed.value(line):.10g}"
    if geometry.is_line:
        title, label = heading.rstrip(": "), "Trace"
    clip = 1.2 * clip_level(samples)
    image = show_seismic(axes, samples, (label, across), down, title=title, clip=clip)
    image.set_data(np.where(volume.live[traces], samples.T, np.nan))
    size = float(np.clip(900 / across.count, 4, 8))
    marks = [(picks, states == n, *state) for n, state in enumerate(_STATES.items())]
    for z, which, meaning, colour in (*marks, (suggested, states > 0, "Suggested", SUGGESTED)):
        axes.plot(across.values[which], z[which], ".", color=colour, ms=size, label=meaning)
