"""All that the views need to draw the survey, frozen so that a worker can use it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.flatten.strata import Strata
from ...core.survey import Axis, Floats, Geometry, Indices, Point, Volume
from .colours import ColourScale, Pixels, blend
from .domain import Domain, every_trace
from .sections import Plane, SectionPath

# Colours (..., n, 4) to lay over the seismic at fractional samples (..., n) of the traces (i, x).
# It is called in workers, and the samples may be NaN or outside the record.
Tint = Callable[[Indices, Indices, Floats], Pixels]


class ShownHorizon(NamedTuple):
    """One of the solution's horizons: its RGT, its colour as "#rrggbb", and how it is drawn."""

    age: float
    colour: str
    line: bool
    surface: bool


class ShownPicks(NamedTuple):
    """A kept or imported horizon: its time or depth (inline, crossline), and how it is drawn."""

    name: str
    z: Floats
    colour: str
    line: bool
    surface: bool


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The survey as it is shown. The document makes a new one whenever any of this changes."""

    volume: Volume
    domain: Domain
    scale: ColourScale
    strata: Strata | None = None
    horizons: tuple[ShownHorizon, ...] = ()
    tints: tuple[Tint, ...] = ()
    picks: tuple[ShownPicks, ...] = ()

    @property
    def geometry(self) -> Geometry:
        return self.volume.geometry

    def axis(self, plane: Plane) -> Axis:
        """The axis along which a slice moves."""
        return (self.geometry.inlines, self.geometry.crosslines, self.domain.axis)[plane]

    def section_pixels(self, path: SectionPath) -> Pixels:
        """The picture (trace, level) of a section."""
        amplitudes = self.domain.section(self.volume, path.i, path.x)
        amplitudes[~self.volume.live[path.i, path.x]] = np.nan
        pixels = self.scale.paint(amplitudes)
        for tint in self.tints:
            samples = self.domain.samples(path.i, path.x, self.domain.axis.values)
            pixels = blend(pixels, tint(path.i, path.x, samples))
        return pixels

    def level_pixels(self, level: float) -> Pixels:
        """The picture (inline, crossline) of a time, depth or stratal slice."""
        amplitudes = self.domain.level(self.volume, level)
        amplitudes[~self.volume.live] = np.nan
        pixels = self.scale.paint(amplitudes)
        for tint in self.tints:
            i, x = every_trace(self.volume)
            pixels = blend(pixels, tint(i, x, self.domain.samples(i, x, level))[:, :, 0])
        return pixels

    def horizon_lines(self, path: SectionPath) -> list[tuple[str, Floats]]:
        """The colour of each horizon that is drawn as a line, and its level on each trace."""
        shown = [horizon for horizon in self.horizons if horizon.line]
        if not shown or self.strata is None:
            return []
        levels = self.domain.horizons(self.strata, path.i, path.x, [h.age for h in shown])
        return [(horizon.colour, levels[:, n]) for n, horizon in enumerate(shown)]

    def trace_near(self, point: Point) -> tuple[Indices, Indices]:
        """Array indices, each in an array of one, of the trace nearest a point."""
        i = self.geometry.inlines.nearest(point.inline)
        return np.array([i]), np.array([self.geometry.crosslines.nearest(point.crossline)])

    def to_structural(self, shown: Point) -> Point:
        """The point in time or depth of a point whose `z` is a level."""
        sample = self.domain.samples(*self.trace_near(shown), shown.z)[0, 0]
        return shown._replace(z=float(self.geometry.z.value(sample)))

    def to_shown(self, point: Point) -> Point:
        """A point in time or depth, with its level in place of `z`."""
        levels = self.domain.levels(*self.trace_near(point), np.full((1, 1), point.z, np.float32))
        return point._replace(z=float(levels[0, 0]))
