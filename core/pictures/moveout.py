"""The QC pictures of the gather methods."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ..gathers.gather import Gather, Gathers
from ..gathers.moveout import Moveout, corrected
from ..gathers.rmo import Correction, GatherDetail, analysed_lines, inspect_gather
from ..gathers.skeleton import Skeleton
from ..gathers.stack import semblance
from ..survey import AnyVolume, Axis, Floats, Geometry, Indices
from ..survey.lazy import MaybeLazy
from .panels import FAINT, INK, clip_level, new_figure, show_seismic

_DIVERGING = "RdBu"


class _GatherLine:
    """The inline or crossline on which some bins lie."""

    def __init__(self, geometry: Geometry, bins: Indices) -> None:
        i, x = np.divmod(bins, geometry.crosslines.count)
        self.z, self._width = geometry.z, geometry.crosslines.count
        self._is_inline = i[0] == i[-1]
        if self._is_inline:
            self._at: tuple[int | slice, ...] = (int(i[0]), slice(None))
            self.name = (
                "2-D line" if geometry.is_line else f"Inline {geometry.inlines.value(i[0]):g}"
            )
            self.across = "CDP" if geometry.is_line else "Crossline", geometry.crosslines
        else:
            self._at = (slice(None), int(x[0]))
            self.name = f"Crossline {geometry.crosslines.value(x[0]):g}"
            self.across = "Inline", geometry.inlines

    def positions(self, bins: Indices) -> Indices:
        """Indices along the section."""
        return bins % self._width if self._is_inline else bins // self._width

    def of(self, cube: MaybeLazy) -> Floats:
        return cube[self._at]

    def show(
        self, axes: Axes, values: Floats, title: str, clip: float, colours: str = "gray_r"
    ) -> ScalarMappable:
        down = _down(self.z)
        return show_seismic(
            axes, values, self.across, down, title=title, clip=clip, colours=colours
        )


def moveout_picture(
    name: str, correction: Correction, before: AnyVolume, after: AnyVolume
) -> Figure:
    """The paper's QC for the analysed line with the most picks, and one of its gathers."""
    scanner, skeleton = correction.scanner, correction.skeleton
    geometry, moveout = scanner.gathers.geometry, scanner.moveout
    counts = np.bincount(skeleton.bins, minlength=before.live.size)
    line = max(analysed_lines(scanner), key=lambda bins: counts[bins].sum())
    section = _GatherLine(geometry, line)
    editing = "on" if scanner.edits_peg_legs else "off"
    facts = f"{len(skeleton):,} picks on {scanner.settings.measure}; peg-leg editing {editing}"
    figure = new_figure(f"Residual move-out of {name}", f"{section.name}; {facts}", (17, 14))
    grid = figure.add_gridspec(3, 1)
    rows = [figure.add_subfigure(cell, facecolor="none") for cell in (grid[0], grid[1], grid[2])]
    stacks, gathers = (rows[n].subplots(1, 3, sharey=True) for n in (0, 2))
    fields = rows[1].subplots(1, 2 if moveout.velocity is None else 4, sharey=True)

    old, new = section.of(before.data), section.of(after.data)
    clip = clip_level(old, new)
    section.show(stacks[0], old, "Stack before", clip)
    section.show(stacks[1], new, "Stack after", clip)
    _colour_bar(stacks[2], section.show(stacks[2], new - old, "Difference", clip), "Amplitude")

    residual = section.of(correction.residual.data)
    picks = skeleton.only(np.isin(skeleton.bins, line))
    _show_field(fields[0], fields[-1], section, moveout, picks, residual)
    if moveout.velocity is not None:
        model = section.of(moveout.velocity.rms)
        _show_velocities(fields[1], fields[2], section, model, corrected(model, residual))

    change = np.abs(new - old).sum(axis=1)[section.positions(line)]
    most_changed = int(line[change.argmax()])
    detail = inspect_gather(scanner, *_lines(geometry, most_changed), correction)
    _show_pair(gathers[0], gathers[1], detail.before, detail.after or detail.before, geometry.z)
    _show_scan(gathers[2], detail, moveout, f"Scan: {_place(geometry, most_changed)}")
    for row in (stacks, fields, gathers):
        for axes in row[1:]:
            axes.set_ylabel("")
    return figure


def flattening_picture(
    name: str, shown: int, given: Gathers, flat: Gathers, all_shifts: Gathers
) -> Figure:
    """One gather with the events that were painted on it, its shifts, and the result."""
    [before], [after], [shifts] = (each.read(shown) for each in (given, flat, all_shifts))
    z = given.geometry.z
    place = _place(given.geometry, shown)
    figure = new_figure(f"Flattened gathers of {name}", place, (15, 9))
    first, second, third = figure.subplots(1, 3, sharey=True)
    _show_pair(first, third, before, after, z)
    every = max(z.count // 25, 1)
    events = (z.values + shifts.traces)[:, every // 2 :: every]
    first.plot(
        np.where(after.unmuted[:, every // 2 :: every], events, np.nan),
        color="#e8590c",
        linewidth=0.8,
    )
    image = _show_gather(
        second, shifts, z, "Shifts", max(clip_level(shifts.traces), z.step), _DIVERGING
    )
    _colour_bar(second, image, f"Shift ({z.unit})")
    second.set_ylabel("")
    third.set_ylabel("")
    return figure


def _show_field(
    left: Axes,
    right: Axes,
    section: _GatherLine,
    moveout: Moveout,
    picks: Skeleton,
    residual: Floats,
) -> None:
    change, values = moveout.shown(residual), moveout.shown(picks.residuals)
    clip = max(clip_level(change, values), 0.5)
    title = "Residual move-out" if moveout.velocity is None else "Percent difference"
    image = section.show(right, _unmasked(change), title, clip, _DIVERGING)
    _colour_bar(right, image, _label(moveout))
    section.show(left, np.ones_like(change), "Velocity skeleton", 8, "gray")
    across = section.across[1].value(section.positions(picks.bins))
    size = float(np.clip(600 / section.across[1].count, 1, 8))
    down = section.z.value(picks.samples)
    left.scatter(
        across, down, size, values, marker="s", cmap=_DIVERGING, vmin=-clip, vmax=clip, lw=0
    )


def _show_velocities(
    left: Axes, right: Axes, section: _GatherLine, old: Floats, new: Floats
) -> None:
    limits = float(min(old.min(), new.min())), float(max(old.max(), new.max()))
    for axes, values, when in ((left, old, "before"), (right, new, "after")):
        image = section.show(axes, values, f"RMS velocity {when}", 1, "turbo")
        image.set_clim(limits[0] - 1, limits[1] + 1)
    _colour_bar(right, image, "Velocity")


def _show_pair(left: Axes, right: Axes, before: Gather, after: Gather, z: Axis) -> None:
    clip = clip_level(before.traces)
    for axes, gather, when in ((left, before, "before"), (right, after, "after")):
        title = f"Gather {when}: semblance {semblance(gather.traces):.2f}"
        _show_gather(axes, gather, z, title, clip, "gray_r")


def _show_gather(
    axes: Axes, gather: Gather, z: Axis, title: str, clip: float, colours: str
) -> ScalarMappable:
    """Traces are evenly spaced, whatever their offsets."""
    count = len(gather.traces)
    values = gather.traces if colours == "gray_r" else _unmasked(gather.traces)
    across = "Offset", Axis(0, 1, count)
    image = show_seismic(axes, values, across, _down(z), title=title, clip=clip, colours=colours)
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda n, _: f"{gather.offsets[int(n)]:g}" if 0 <= n < count else "")
    )
    return image


def _show_scan(axes: Axes, detail: GatherDetail, moveout: Moveout, title: str) -> None:
    z, peaks = moveout.geometry.z, detail.peaks
    shade = detail.shade
    axes.pcolormesh(moveout.shown(detail.trials), z.values, shade, cmap="bone_r", vmin=0, vmax=1.3)
    if detail.applied is not None and detail.picks is not None:
        axes.plot(moveout.shown(detail.applied), z.values, color="#e8590c", label="Applied")
        picks = moveout.shown(detail.picks.residuals), z.value(detail.picks.samples)
        axes.plot(*picks, "o", color="#ffd43b", mec=INK, ms=5, label="Skeleton")
    if peaks.peg_leg.any():
        legs = moveout.shown(peaks.residuals[peaks.peg_leg]), z.value(peaks.samples[peaks.peg_leg])
        axes.plot(*legs, "x", color="#d6336c", mew=2, label="Peg-leg")
    axes.legend(loc="upper right", fontsize=9)
    axes.set_title(title, loc="left", size=12, color=INK)
    axes.set_xlabel(_label(moveout), color=FAINT)
    axes.tick_params(colors=FAINT, labelsize=9)
    axes.spines[:].set_color(FAINT)


def _colour_bar(axes: Axes, image: ScalarMappable, label: str) -> None:
    bar = axes.figure.colorbar(image, ax=axes, pad=0.02, aspect=30)
    bar.set_label(label, color=FAINT)
    bar.ax.tick_params(colors=FAINT, labelsize=9)


def _lines(geometry: Geometry, shown: int) -> tuple[float, float]:
    i, x = divmod(shown, geometry.crosslines.count)
    return float(geometry.inlines.value(i)), float(geometry.crosslines.value(x))


def _place(geometry: Geometry, shown: int) -> str:
    inline, crossline = _lines(geometry, shown)
    if geometry.is_line:
        return f"CDP {crossline:.10g}"
    return f"Inline {inline:.10g}, crossline {crossline:.10g}"


def _label(moveout: Moveout) -> str:
    what = "Move-out at the far offset" if moveout.velocity is None else "Velocity change"
    return f"{what} ({moveout.unit})"


def _down(z: Axis) -> tuple[str, Axis]:
    return "Time" if z.unit == "ms" else "Depth", z


def _unmasked(values: Floats) -> Floats:
    """Zero is a value here, and `show_seismic` would draw it as no data."""
    return np.where(values == 0, np.float32(1e-20), values)
