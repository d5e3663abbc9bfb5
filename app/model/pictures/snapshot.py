"""All that the views need to draw the survey, frozen so that a worker can use it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core.flatten.strata import Strata
from ....core.horizons.attributes import amplitude
from ....core.survey import AnyVolume, Axis, Floats, Geometry, Indices, Point, Volume
from ....core.survey.lazy import MaybeLazy
from ....core.survey.volume import is_loaded
from ..domain import Domain, every_trace
from ..grid import nearest_trace
from ..sections import Plane, SectionPath
from .colours import ColourScale, Pixels, blend
from .mixing import Channel, Mix

# Colours (..., n, 4) to lay over the seismic at fractional samples (..., n) of the traces (i, x).
# It is called in workers, and the samples may be NaN or outside the record.
Overlay = Callable[[Indices, Indices, Floats], Pixels]


def loaded(volume: AnyVolume) -> Volume:
    """The same volume, known to be in memory. A browsed one raises `TypeError`."""
    if not is_loaded(volume):
        raise TypeError("a survey that is browsed is not in memory")
    return volume


@dataclass(frozen=True)
class ScaledOverlay:
    """An overlay that shows an attribute through a colour scale, at an opacity from 0 to 1."""

    read: Callable[[Indices, Indices, Floats], Floats]
    scale: ColourScale
    opacity: float

    def __call__(self, i: Indices, x: Indices, samples: Floats) -> Pixels:
        pixels = self.scale.paint(self.read(i, x, samples))
        np.minimum(pixels[..., 3], round(255 * self.opacity), out=pixels[..., 3])
        return pixels


class ShownHorizon(NamedTuple):
    """One of the solution's horizons: its RGT, its colour as "#rrggbb", and how it is drawn."""

    age: float
    colour: str
    line: bool
    surface: bool


class ShownPicks(NamedTuple):
    """A kept or imported horizon: its time or depth (inline, crossline), and how it is drawn.

    On a survey that is browsed, `z` is a lazy array.
    """

    name: str
    z: MaybeLazy
    colour: str
    line: bool
    surface: bool


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The survey as it is shown. The view state makes a new one whenever any of this changes."""

    volume: AnyVolume
    domain: Domain
    scale: ColourScale
    strata: Strata | None = None
    horizons: tuple[ShownHorizon, ...] = ()
    overlays: tuple[Overlay, ...] = ()
    picks: tuple[ShownPicks, ...] = ()
    mix: Mix | None = None  # other volumes, in place of the survey's own samples

    @property
    def geometry(self) -> Geometry:
        return self.volume.geometry

    @property
    def samples(self) -> Volume:
        """`volume`, for pictures that need all of it in memory. It is an error while browsing."""
        return loaded(self.volume)

    @property
    def shown(self) -> Channel:
        """The first volume on show, which attribute maps are of."""
        return self.mix.channels[0] if self.mix else Channel(self.samples, self.scale)

    @property
    def colour_bar(self) -> ColourScale | None:
        """The scale of the attribute laid over the seismic, or else of what is under it."""
        scales = (overlay.scale for overlay in self.overlays if isinstance(overlay, ScaledOverlay))
        return next(scales, self.mix.colour_bar if self.mix else self.scale)

    def axis(self, plane: Plane) -> Axis:
        """The axis along which a slice moves."""
        return (self.geometry.inlines, self.geometry.crosslines, self.domain.axis)[plane]

    def snap(self, shown: Point, default: Point) -> Point:
        """The nearest lines and level. A coordinate that is NaN is that of `default`."""
        axes = zip(map(self.axis, Plane), shown, default, strict=True)
        return Point(*(float(a.value(a.nearest(v))) if np.isfinite(v) else d for a, v, d in axes))

    def amplitude_at(self, i: int, x: int, sample: int) -> float | None:
        """For the main thread: None if the sample would have to be read from disk."""
        return float(self.volume.data[i, x, sample])

    def section_amplitudes(self, path: SectionPath) -> Floats:
        """A new array (trace, level) of the survey's own samples."""
        return self.domain.section(self.samples, path.i, path.x)

    def section_pixels(self, path: SectionPath) -> Pixels:
        """The picture (trace, level) of a section."""
        if self.mix:
            pixels = self.mix.paint(lambda volume: self.domain.section(volume, path.i, path.x))
        else:
            pixels = self.scale.paint(self.section_amplitudes(path))
        pixels[~self.volume.live[path.i, path.x]] = 0
        for overlay in self.overlays:
            samples = self.domain.samples(path.i, path.x, self.domain.axis.values)
            pixels = blend(pixels, overlay(path.i, path.x, samples))
        return pixels

    def level_pixels(self, level: float) -> Pixels:
        """The picture (inline, crossline) of a time, depth or stratal slice."""
        pixels = self._paint(lambda volume: self.domain.level(volume, level))
        pixels[~self.volume.live] = 0
        for overlay in self.overlays:
            i, x = every_trace(self.samples)
            pixels = blend(pixels, overlay(i, x, self.domain.samples(i, x, level))[:, :, 0])
        return pixels

    def surface_pixels(self, z: Floats) -> Pixels:
        """The picture (inline, crossline) of the amplitudes on a map of time or depth."""
        pixels = self._paint(lambda volume: amplitude(volume, z))
        for overlay in self.overlays:
            samples = self.geometry.z.index(z).astype(np.float32)[..., None]
            pixels = blend(pixels, overlay(*every_trace(self.samples), samples)[:, :, 0])
        return pixels

    def levels_of(self, z: MaybeLazy, i: Indices, x: Indices) -> Floats:
        """The levels, on some traces, of a map (inline, crossline) of time or depth."""
        return self.domain.levels(i, x, z[i, x][..., None])[..., 0]

    def picked_lines(self, path: SectionPath) -> list[tuple[ShownPicks, Floats]]:
        """Each kept horizon that is drawn as a line, and its level on each trace."""
        return [(each, self.levels_of(each.z, path.i, path.x)) for each in self.picks if each.line]

    def horizon_lines(self, path: SectionPath) -> list[tuple[str, Floats]]:
        """The colour of each horizon that is drawn as a line, and its level on each trace."""
        shown = [horizon for horizon in self.horizons if horizon.line]
        if not shown or self.strata is None:
            return []
        levels = self.domain.horizons(self.strata, path.i, path.x, [h.age for h in shown])
        return [(horizon.colour, levels[:, n]) for n, horizon in enumerate(shown)]

    def _paint(self, read: Callable[[Volume], Floats]) -> Pixels:
        return self.mix.paint(read) if self.mix else self.scale.paint(read(self.samples))

    def _trace_near(self, point: Point) -> tuple[Indices, Indices]:
        """Array indices, each in an array of one, of the trace nearest a point."""
        i, x = nearest_trace(self.geometry, point)
        return np.array([i]), np.array([x])

    def to_structural(self, shown: Point) -> Point:
        """The point in time or depth of a point whose `z` is a level."""
        sample = self.domain.samples(*self._trace_near(shown), shown.z)[0, 0]
        return shown._replace(z=float(self.geometry.z.value(sample)))

    def to_shown(self, point: Point) -> Point:
        """A point in time or depth, with its level in place of `z`."""
        levels = self.domain.levels(*self._trace_near(point), np.full((1, 1), point.z, np.float32))
        return point._replace(z=float(levels[0, 0]))
