"""Maps of a checked horizon, and sections through its suspect patches."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from ..horizons.qc.findings import Findings, Patch
from ..horizons.thicken import thickened
from ..survey import Floats, Geometry, Mask, Volume
from .panels import FAINT, INK, NO_DATA, clip_level, show_seismic

GOOD, SUSPECT, SUGGESTED = "#29b6f6", "#ff3b30", "#4cd964"
_NUMBERED = 12
_CONTEXT = 45  # traces and samples shown around a patch


def qc_maps(volume: Volume, findings: Findings) -> Figure:
    """The picks, their misfit, their likeness and the numbered patches; graphs for a 2-D line."""
    z, picks = volume.geometry.z, findings.horizon.z
    limit = max(float(np.nanpercentile(np.abs(findings.misfit), 99)), 3 * z.step)
    state = np.where(np.isfinite(picks), findings.suspect, np.nan).astype(np.float32)
    panels = (
        ("Picks", picks, z.unit, colormaps["viridis_r"], _range(picks)),
        ("Misfit to the RGT", findings.misfit, z.unit, colormaps["Spectral_r"], (-limit, limit)),
        ("Waveform likeness", findings.likeness, "Correlation", colormaps["magma"], (0, 1)),
        ("Suspect picks, in red", state, "", ListedColormap([GOOD, SUSPECT]), (0, 1)),
    )
    if volume.geometry.is_line:
        figure = _figure(14, 8)
        for axes, (title, values, unit, *_) in zip(figure.subplots(3), panels, strict=False):
            _graph(axes, volume.geometry, values[0], findings.suspect[0], title, unit)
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


def qc_sections(volume: Volume, findings: Findings, patches: Sequence[Patch]) -> Figure:
    """A section through each patch or, given none, the inline with most picks."""
    picked = np.isfinite(findings.horizon.z)
    columns = 2 if len(patches) > 1 else 1
    rows = max(1, math.ceil(len(patches) / columns))
    figure = _figure(14, 3.5 * rows + 0.9)
    for number, patch in enumerate(patches, 1):
        i, x = volume.geometry.trace_at(patch.place.inline, patch.place.crossline)
        on_inline = findings.shows_on_inline(patch)
        along = patch.x[patch.i == i] if on_inline else patch.i[patch.x == x]
        span = slice(max(along.min() - _CONTEXT, 0), along.max() + _CONTEXT + 1)
        axes = figure.add_subplot(rows, columns, number)
        heading = f"{number}. {patch.kind.capitalize()}: "
        _section(axes, volume, findings, i if on_inline else x, on_inline, span, heading)
    if not patches:
        fullest = int(picked.sum(axis=1).argmax())
        _section(figure.add_subplot(), volume, findings, fullest, True, slice(None), "")
    handles = figure.axes[0].get_lines()
    figure.legend(handles=handles, loc="outside upper right", ncols=3, frameon=False, markerscale=3)
    return figure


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
    image = show_seismic(axes, values.T, across, up, title=title, clip=1)
    image.set(data=thickened(values), cmap=colours.with_extremes(bad=NO_DATA), clim=limits)
    image.set(interpolation="antialiased", interpolation_stage="rgba")
    axes.invert_yaxis()
    if unit:
        bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.02, 0.1, 0.025, 0.8)))
        bar.set_label(unit, color=FAINT)
        bar.ax.tick_params(colors=FAINT, labelsize=9)


def _graph(
    axes: Axes, geometry: Geometry, values: Floats, suspect: Mask, title: str, unit: str
) -> None:
    for which, colour in ((~suspect, GOOD), (suspect, SUSPECT)):
        axes.plot(geometry.crosslines.values[which], values[which], ".", color=colour, ms=3)
    axes.set_title(title, loc="left", size=12, color=INK)
    axes.set(xlabel="Trace", ylabel=unit, xlim=geometry.crosslines.value([-1, values.size]))


def _section(
    axes: Axes,
    volume: Volume,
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
    picks, suggested = findings.horizon.z[traces], findings.suggested[traces]
    reach = [geometry.z.nearest(z) for z in _range(np.array([picks, suggested]))]
    window = slice(max(reach[0] - _CONTEXT // 2, 0), reach[1] + _CONTEXT // 2 + 1)
    samples, across = volume.data[traces][:, window].copy(), axis.part(span)
    down = "Depth" if geometry.is_depth else "Time", geometry.z.part(window)
    title = f"{heading}{name} {fixed.value(line):.10g}"
    clip = 1.2 * clip_level(samples)
    image = show_seismic(axes, samples, (label, across), down, title=title, clip=clip)
    image.set_data(np.where(volume.live[traces], samples.T, np.nan))
    suspect = findings.suspect[traces]
    for z, which, colour, meaning in (
        (picks, ~suspect, GOOD, "Pick"),
        (picks, suspect, SUSPECT, "Suspect"),
        (suggested, suspect, SUGGESTED, "Suggested"),
    ):
        axes.plot(across.values[which], z[which], ".", color=colour, ms=4, label=meaning)
