"""The pictures of one gather: before, after, and how the one became the other."""

from dataclasses import dataclass, field, replace

import numpy as np

from ....core.gathers.gather import Gather, Gathers
from ....core.gathers.painting import paint_shifts
from ....core.gathers.rmo import inspect_gather
from ....core.gathers.scanner import Scanner
from ....core.gathers.stack import semblance, shift_traces
from ....core.survey import Axis, Doubles, Floats, Indices, Mask
from ..pictures.colours import ColourScale, Pixels
from ..pictures.display import Display, Magnitudes
from .recipe import GatherMethod
from .session import GatherSession
from .work import Outcome

SCAN_COLUMNS = 96
SCAN_SCALE = ColourScale("matlab:bone", 0, 1.25, "")
Marks = tuple[Floats, Doubles]  # along the scan's axis, and time or depth


@dataclass(frozen=True, eq=False)
class GatherImage:
    """Pixels (across, sample), their axis and its label. Traces are marked with `offsets`."""

    title: str
    pixels: Pixels = field(repr=False)
    across: Axis
    label: str
    offsets: Floats | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class GatherPictures:
    """`middle` is the scan, or painting's shifts. `marks` are drawn on the scan, by their kind."""

    place: tuple[float, float]
    z: Axis
    before: GatherImage | None = None
    middle: GatherImage | None = None
    after: GatherImage | None = None
    marks: dict[str, Marks] = field(default_factory=dict)


@dataclass(frozen=True)
class GatherRequest:
    """What a worker needs to draw the gather at `place`, a pair of line numbers."""

    place: tuple[float, float]
    display: Display
    gathers: Gathers
    method: GatherMethod
    scanner: Scanner | None
    outcome: Outcome | None
    deleted: Mask | None = field(compare=False)

    @classmethod
    def of(
        cls, session: GatherSession, place: tuple[float, float], display: Display
    ) -> "GatherRequest | None":
        """The last correction if it was by the chosen method, and otherwise a preview."""
        if session.prestack is None:
            return None
        method, outcome = session.recipe.method, session.outcome
        outcome = outcome if outcome and outcome.recipe.method == method else None
        prepared = outcome.prepared if outcome else session.prepared
        scanner = prepared.scanner if prepared else None
        gathers = session.prestack.gathers
        return cls(place, display, gathers, method, scanner, outcome, session.deleted)

    def draw(self) -> GatherPictures:
        [gather] = self.gathers.read(self.gathers.bin_at(*self.place))
        pictures = GatherPictures(self.place, self.gathers.geometry.z)
        if not gather.traces.any():
            return pictures
        scale = self.display.scale(Magnitudes(gather.traces))
        pictures = replace(pictures, before=_traces("Before", gather, gather.traces, scale))
        if self.method == GatherMethod.PAINTING:
            return self._with_shifts(pictures, gather, scale)
        return self._with_scan(pictures, self.scanner, scale) if self.scanner else pictures

    def _with_shifts(
        self, pictures: GatherPictures, gather: Gather, scale: ColourScale
    ) -> GatherPictures:
        z = pictures.z
        if self.outcome and self.outcome.shifts:
            name, shifts = "After", self.outcome.shifts.read_traces(gather.numbers)
        else:
            name, shifts = "Preview", paint_shifts(gather) * np.float32(z.step)
        flat = shift_traces(gather.traces, (np.arange(z.count) + shifts / z.step).astype("f4"))
        limit = float(f"{max(np.quantile(np.abs(shifts), 0.99), z.step):.2g}")
        pixels = ColourScale("colorbrewer:RdBu_r", -limit, limit, "").paint(shifts)
        after = _traces(name, gather, flat, scale)
        middle = replace(after, title=f"Shifts ±{limit:g} {z.unit}", pixels=pixels)
        return replace(pictures, middle=middle, after=after)

    def _with_scan(
        self, pictures: GatherPictures, scanner: Scanner, scale: ColourScale
    ) -> GatherPictures:
        outcome, moveout, z = self.outcome, scanner.moveout, pictures.z
        detail = inspect_gather(scanner, *self.place, outcome.correction if outcome else None)

        def marks(residuals: Floats, samples: Indices, kept: Mask) -> Marks:
            return moveout.shown(residuals[kept]), z.value(samples[kept])

        peaks = detail.peaks
        found = {
            "peak": marks(peaks.residuals, peaks.samples, peaks.picked),
            "peg-leg": marks(peaks.residuals, peaks.samples, peaks.peg_leg),
        }
        if outcome and outcome.skeleton is not None and self.deleted is not None:
            picks, here = outcome.skeleton, self.gathers.bin_at(*self.place)
            rows = slice(*np.searchsorted(picks.bins, [here, here + 1]))
            for kind, kept in (("skeleton", ~self.deleted[rows]), ("deleted", self.deleted[rows])):
                found[kind] = marks(picks.residuals[rows], picks.samples[rows], kept)
        if detail.applied is not None:
            found["applied"] = moveout.shown(detail.applied), z.values
        after = _traces("After", detail.after, detail.after.traces, scale) if detail.after else None
        what = "Move-out" if moveout.velocity is None else "Velocity"
        pixels, axis = _scan_pixels(detail.shade, moveout.shown(detail.trials))
        middle = GatherImage("Scan", pixels, axis, f"{what} ({moveout.unit})")
        return replace(pictures, middle=middle, after=after, marks=found)


def _traces(name: str, gather: Gather, traces: Floats, scale: ColourScale) -> GatherImage:
    title, across = f"{name} {semblance(traces):.2f}", Axis(0, 1, len(traces))
    return GatherImage(title, scale.paint(traces), across, "Offset", gather.offsets)


def _scan_pixels(shade: Floats, trials: Floats) -> tuple[Pixels, Axis]:
    """The panel (sample, trial) at even steps of the user's unit, in which trials are uneven."""
    order = np.argsort(trials)
    axis = Axis(float(trials.min()), float(np.ptp(trials)) / (SCAN_COLUMNS - 1), SCAN_COLUMNS)
    columns = np.interp(axis.values, trials[order], order)
    left = np.minimum(columns.astype(np.intp), trials.size - 2)
    share = columns - left
    return SCAN_SCALE.paint((shade[:, left] * (1 - share) + shade[:, left + 1] * share).T), axis
