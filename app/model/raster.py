"""The fault weights of fault edits, and the colours in which faults are laid over the seismic."""

import math
import threading
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ...core.faults.edits import FaultEdits
from ...core.faults.raster import DrawnMarks
from ...core.faults.weights import FULL, AnyWeights, Marks, Weights
from ...core.horizons.probe import values_at
from ...core.survey import Doubles, Floats, Geometry, Indices, StratalError
from ...core.survey.boxes import extent
from ...core.survey.cells import CellField
from ...resources import theme
from .grid import box_of
from .pictures.colours import Pixels, look_up, rgba

FEW_FIGURES = 30  # strokes and sticks; drawing more again takes longer than copying the cube
MOST_DRAWN = 32_000_000  # marks at a time, on a survey that is browsed
OPACITY = 120  # of 255, at full strength
FAINTEST_DETECTION = 0.2


def _shades(colour: str, opacity: Doubles) -> Pixels:
    shades = np.tile(rgba(colour), (opacity.size, 1))
    shades[:, 3] = opacity
    return shades


_RAMP = np.linspace(0, OPACITY, FULL + 1)
# Indexed by a mark's byte, in which the eraser's negative marks come after the brush's.
_MARKS = np.vstack([_shades(theme.PAINTED, _RAMP), _shades(theme.ERASED, _RAMP[::-1] / 2)])
_DETECTED = _shades(theme.DETECTED, _RAMP)


class Raster:
    """Drawn once, by the first worker that asks, for the solver and the views alike.

    If `geometry` is a region, imported weights lie on the grid of the `whole` survey.
    """

    def __init__(
        self,
        edits: FaultEdits,
        geometry: Geometry,
        last: "Raster | None" = None,
        whole: Geometry | None = None,
    ) -> None:
        self.edits = edits
        self.geometry = geometry
        self._lock = threading.Lock()
        self._weights: Weights | None = None
        self._to_draw = edits
        self._base = cache(partial(_cut, edits.base, geometry, whole))
        if last and last.edits.base is edits.base:
            self._base = last._base
        if last and last._weights and self._continues(last.edits):
            self._to_draw = FaultEdits(last._weights, (), edits.strokes[len(last.edits.strokes) :])

    def weights(self) -> Weights | None:
        """None if nothing is marked."""
        with self._lock:
            if self._weights is None and self._to_draw:
                if self._to_draw is self.edits:
                    self._to_draw = replace(self.edits, base=self._base())
                self._weights = self._to_draw.weights(self.geometry)
                self._to_draw = FaultEdits()  # which may hold the last cube
            return self._weights

    def marks_at(self, i: Indices, x: Indices, samples: Floats) -> Marks:
        """Marks (..., n) at fractional samples of the traces (i, x); 0 off the record."""
        if (weights := self.weights()) is None:
            return np.zeros(samples.shape, np.int8)
        count = self.geometry.z.count
        if np.array_equal(_shared(samples), np.arange(count)):
            return np.asarray(weights.marks[i, x])
        inside = (samples >= -0.5) & (samples < count - 0.5)
        nearest = np.where(inside, samples + 0.5, 0).astype(np.intp).clip(max=count - 1)
        return np.asarray(weights.marks[i[..., None], x[..., None], nearest] * inside)

    def overlay(self, i: Indices, x: Indices, samples: Floats) -> Pixels:
        return look_up(_MARKS, self.marks_at(i, x, samples).view(np.uint8))

    def detected_overlay(self, found: CellField, i: Indices, x: Indices, samples: Floats) -> Pixels:
        """What detection found, less what the eraser has overruled."""
        if (shared := _shared(samples)).size:
            strength = found.traces(i, x, shared)
        else:
            strength = np.nan_to_num(values_at(found, i, x, samples))
        strength -= FAINTEST_DETECTION
        strength *= FULL / (1 - FAINTEST_DETECTION)
        if any(stroke.erase for stroke in self.edits.strokes):
            strength *= 1 + self.marks_at(i, x, samples).clip(max=0) / np.float32(FULL)
        return look_up(_DETECTED, strength.clip(0, FULL).astype(np.uint8))

    def _continues(self, last: FaultEdits) -> bool:
        """Whether strokes were only added, to so much that it is not worth drawing again."""
        edits = self.edits
        done = edits.strokes[: len(last.strokes)]
        drawn = len(done) + sum(len(fault.sticks) for fault in edits.faults)
        return drawn > FEW_FIGURES and last == FaultEdits(edits.base, edits.faults, done)


class BrowsedRaster(Raster):
    """Never holds a cube: it draws strokes and sticks round the traces that are asked for."""

    def weights(self) -> Weights | None:
        raise StratalError("The whole survey's weights are too large; choose a region first.")

    def marks_at(self, i: Indices, x: Indices, samples: Floats) -> Marks:
        """`samples` are the same run of the record on every trace."""
        wanted, edits = np.rint(samples[(0,) * i.ndim]), self.edits
        box = tuple(slice(int(k.min()), int(k.max()) + 1, 1) for k in (i, x, wanted))
        if math.prod(extent(box)) > MOST_DRAWN and (half := len(i) // 2):
            halves = slice(half), slice(half, None)
            return np.concatenate([self.marks_at(i[h], x[h], samples[h]) for h in halves])
        marks = DrawnMarks(self.geometry, edits.strokes, edits.faults)[box]
        return np.asarray(marks[i - box[0].start, x - box[1].start])


def _cut(weights: AnyWeights | None, region: Geometry, whole: Geometry | None) -> AnyWeights | None:
    if weights is None or whole is None:
        return weights
    return Weights(weights.marks[box_of(region, whole)])


def _shared(samples: Floats) -> Floats:
    """The one row of samples that every trace has, as in time or depth; else an empty one."""
    if any(samples.strides[:-1]):
        return np.empty(0, np.float32)
    return np.asarray(samples[(0,) * (samples.ndim - 1)])
