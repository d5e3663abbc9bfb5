"""The picture of a well tie: logs, synthetic and seismic, and what wrong traces score."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..survey import Doubles
from ..wells.automatic_tie import AutomaticTie, Baseline
from ..wells.placement import PlacedWell
from ..wells.tie import WellTie
from .panels import FAINT, INK, clip_level, drawable, new_figure

_SYNTHETIC, _STRETCHED = "#1769aa", "#d1495b"
_MARGIN = 60.0  # ms above and below the logs


def tie_picture(placed: PlacedWell, automatic: AutomaticTie, beside: Doubles) -> Figure:
    """`beside` is the seismic (trace, sample) along the well, whose own trace is in the middle."""
    tie, shifted = automatic.stretched, automatic.shifted
    subtitle = (
        f"Correlation {automatic.untied.correlation:.2f} by the checkshots, "
        f"{shifted.correlation:.2f} with a shift of {shifted.adjustment.shift:+.1f} ms and a phase "
        f"of {shifted.adjustment.phase:+.0f}°, and {tie.correlation:.2f} with the stretch"
    )
    figure = new_figure(placed.name, subtitle, (14, 8.5))
    layout: list[Any] = [
        ["impedance", "velocity", "traces", "seismic", key] for key in ("wavelet", "scores")
    ]
    panels = figure.subplot_mosaic(layout, width_ratios=[1, 1, 1.7, 2, 1.7])
    _impedance(panels["impedance"], tie)
    _velocities(panels["velocity"], tie)
    _traces(panels["traces"], shifted, tie)
    _seismic(panels["seismic"], tie, beside)
    times = tie.axis.value(tie.window[[0, -1]]) + np.array([-_MARGIN, _MARGIN])
    top, base = times.clip(tie.axis.first, tie.axis.last)
    _tops(panels["seismic"], placed, tie, top, base)
    for name in layout[0][:-1]:
        panels[name].set_ylim(base, top)
        panels[name].tick_params(labelleft=name == "impedance")
    panels["impedance"].set_ylabel("Two-way time (ms)", color=FAINT)
    _wavelet(panels["wavelet"], tie)
    _scores(panels["scores"], automatic)
    for axes in panels.values():
        axes.tick_params(colors=FAINT, labelsize=9)
        axes.spines[:].set_color(FAINT)
    return figure


def _title(axes: Axes, text: str) -> None:
    axes.set_title(text, loc="left", size=11, color=INK)


def _impedance(axes: Axes, tie: WellTie) -> None:
    axes.plot(
        tie.impedance / np.nanmedian(tie.impedance), tie.adjustment.apply(tie.twt), INK, lw=0.4
    )
    axes.set_xlabel("Ratio to its median", color=FAINT)
    _title(axes, "Impedance")


def _velocities(axes: Axes, tie: WellTie) -> None:
    edges = tie.adjustment.apply(tie.knots)
    names = (("Calibrated", _SYNTHETIC), ("Stretched", _STRETCHED))
    for values, (name, colour) in zip(tie.interval_velocities(), names, strict=True):
        axes.stairs(
            values, edges, orientation="horizontal", baseline=None, color=colour, label=name
        )
    axes.legend(fontsize=8)
    axes.set_xlabel("m/s", color=FAINT)
    _title(axes, "Interval velocity")


def _traces(axes: Axes, shifted: WellTie, stretched: WellTie) -> None:
    traces = (
        (shifted.synthetic, _SYNTHETIC),
        (stretched.trace, INK),
        (stretched.synthetic, _STRETCHED),
    )
    for n, (trace, colour) in enumerate(traces):
        _wiggle(axes, stretched, trace, n, 0.5, colour)
    axes.set_xticks(range(3), ["Shifted", "Seismic", "Stretched"])
    axes.set_xlim(-0.7, 2.7)
    _title(axes, "Synthetic and seismic")


def _wiggle(axes: Axes, tie: WellTie, trace: Doubles, at: float, width: float, colour: str) -> None:
    swing = at + width * (trace / clip_level(trace[tie.window].astype(np.float32))).clip(-1.4, 1.4)
    times = tie.axis.values
    axes.plot(swing, times, colour, lw=0.7)
    axes.fill_betweenx(
        times, at, swing, (swing > at).tolist(), interpolate=True, color=colour, lw=0
    )


def _seismic(axes: Axes, tie: WellTie, beside: Doubles) -> None:
    """The synthetic is set into the section at the well, at the same amplitude."""
    half, window = len(beside) // 2, tie.window
    synthetic = tie.synthetic * tie.trace[window].std() / max(tie.synthetic[window].std(), 1e-30)
    repeats = 5
    left, right = (beside[:half], beside[half + 1 :]) if half else [beside.repeat(8, axis=0)] * 2
    image = np.vstack([left, np.tile(synthetic, (repeats, 1)), right])
    clip, step = clip_level(tie.trace[window].astype(np.float32)), tie.axis.step
    extent = -len(image) / 2, len(image) / 2, tie.axis.last + step / 2, tie.axis.first - step / 2
    axes.imshow(image.T, "gray", vmin=-clip, vmax=clip, extent=extent, aspect="auto")
    for edge in (-repeats / 2, repeats / 2):
        axes.axvline(edge, color=_STRETCHED, lw=0.6)
    axes.set_xticks([])
    _title(axes, "The synthetic in the section")


def _tops(axes: Axes, placed: PlacedWell, tie: WellTie, top: float, base: float) -> None:
    """Each is ticked, and named if there is room."""
    well, last = placed.well, -np.inf
    times = tie.adjustment.apply(tie.curve.time(well.path.at([each.md for each in well.tops])[2]))
    for each, twt in zip(well.tops, times.tolist(), strict=True):
        if top < twt < base:
            axes.axhline(twt, 0.9, 1, color="#ffb000", lw=1.2)
            if twt - last > (base - top) / 55:
                place = {"transform": axes.get_yaxis_transform(), "va": "center"}
                axes.text(
                    1.02, last := twt, drawable(each.name[:24]), place, size=8, parse_math=False
                )


def _wavelet(axes: Axes, tie: WellTie) -> None:
    lags = tie.axis.step * (np.arange(tie.wavelet.size) - tie.wavelet.size // 2)
    axes.plot(lags, tie.wavelet, _SYNTHETIC)
    axes.axvline(0, color=FAINT, lw=0.5)
    axes.set_xlabel("ms", color=FAINT)
    _title(axes, "Wavelet")


def _scores(axes: Axes, automatic: AutomaticTie) -> None:
    well = Baseline(*np.array([[automatic.shifted.correlation], [automatic.stretched.correlation]]))
    groups = {"This\nwell": well, "Displaced\ntrace": automatic.displaced}
    groups |= {"Distant\ntraces": automatic.distant} if automatic.distant.shifted.size else {}
    for n, scores in enumerate(groups.values()):
        stages = zip(
            scores, (-0.15, 0.15), ("Shifted", "Stretched"), (_SYNTHETIC, _STRETCHED), strict=True
        )
        for values, offset, name, colour in stages:
            style = {"ms": 4, "alpha": 0.4} if n else {"ms": 8, "label": name}
            axes.plot(np.full(len(values), n + offset), values, "o", color=colour, mew=0, **style)
    axes.set_xticks(range(len(groups)), list(groups))
    axes.set(xlim=(-0.6, len(groups) - 0.4), ylim=(0, 1))
    axes.legend(loc="lower left", fontsize=8)
    _title(axes, "Correlation, beside wrong traces")
