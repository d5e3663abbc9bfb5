"""The path of a borehole, and the minimum-curvature method that gives it from a survey."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..survey import Doubles, Mask

_ARC_STEP = 5.0  # metres; chords this short depart from any drillable arc by millimetres


@dataclass(frozen=True, eq=False)
class WellPath:
    """Stations joined by straight lines. The hole is vertical above them and straight on below.

    md: measured depth along the hole from the well's datum, in metres. It rises strictly.
    x, y: map coordinates in the survey's unit; NaN if the well has no known place.
    tvdss: true vertical depth below sea level in metres, positive down; NaN if it is not known.
    """

    md: Doubles
    x: Doubles
    y: Doubles
    tvdss: Doubles

    @classmethod
    def vertical(cls, x: float, y: float, datum: float) -> "WellPath":
        """A vertical hole from a `datum` that is so many metres above sea level."""
        return cls(*np.array([[0], [x], [y], [-datum]], np.float64))

    def at(self, md: ArrayLike) -> tuple[Doubles, Doubles, Doubles]:
        """Map x, map y and TVDSS in metres, at measured depths `md` in metres."""
        md = np.asarray(md, np.float64)
        above, below = np.minimum(md - self.md[0], 0), np.maximum(md - self.md[-1], 0)

        def along(values: Doubles, plumb: float) -> Doubles:
            last = plumb
            if values.size > 1:
                last = (values[-1] - values[-2]) / (self.md[-1] - self.md[-2])
            return np.asarray(np.interp(md, self.md, values) + plumb * above + last * below)

        return along(self.x, 0), along(self.y, 0), along(self.tvdss, 1)

    def md_at(self, tvdss: ArrayLike) -> Doubles:
        """The measured depth at which the hole first reaches each `tvdss`, both in metres."""
        md = np.r_[self.md[0] - 1e4, self.md, self.md[-1] + 2e4]
        depth = self.at(md)[2]
        first = descending(depth)
        if not first.any():
            return np.full(np.shape(tvdss), np.nan)
        return np.asarray(np.interp(np.asarray(tvdss), depth[first], md[first], right=np.nan))


def descending(depth: Doubles) -> Mask:
    """Which points of a hole are deeper than all those before them."""
    return np.asarray(depth > np.fmax.accumulate(np.r_[-np.inf, depth])[:-1])


def minimum_curvature(
    md: Doubles, inclination: Doubles, azimuth: Doubles
) -> tuple[Doubles, Doubles]:
    """A deviation survey as a path of circular arcs, each tangent to its two stations.

    With unit tangents a and b at the ends of an arc of length L, and the dogleg angle β between
    them, the hole moves by (L / β) tan(β / 2) (a + b).

    md: strictly rising measured depths. Above the first, the hole leaves the datum vertically.
    inclination, azimuth: degrees from the vertical, and clockwise from grid north.

    Gives measured depths, with points added along the arcs, and the offsets (point, 3) from the
    wellhead to the east, to the north and downwards, in the unit of `md`.
    """
    if md[0] > 0:
        md, inclination, azimuth = np.r_[0, md], np.r_[0, inclination], np.r_[azimuth[0], azimuth]
    tilt, heading = np.radians(inclination), np.radians(azimuth)
    tangents = np.c_[np.sin(tilt) * np.sin(heading), np.sin(tilt) * np.cos(heading), np.cos(tilt)]
    fine = np.union1d(md, np.arange(md[0], md[-1], _ARC_STEP))
    arc = (np.searchsorted(md, fine, "right") - 1).clip(0, md.size - 2)
    share = ((fine - md[arc]) / np.diff(md)[arc])[:, None]
    dogleg = _doglegs(tangents)[arc]
    tangents = (
        np.sin((1 - share) * dogleg) * tangents[arc] + np.sin(share * dogleg) * tangents[arc + 1]
    ) / np.sin(dogleg)
    dogleg = _doglegs(tangents)
    moves = np.diff(fine)[:, None] * np.tan(dogleg / 2) / dogleg * (tangents[:-1] + tangents[1:])
    return fine, np.vstack([np.zeros(3), moves.cumsum(axis=0)])


def _doglegs(tangents: Doubles) -> Doubles:
    """Radians (arc, 1) between successive tangents, kept off the formulas' poles at 0 and π."""
    chords = np.linalg.norm(np.diff(tangents, axis=0), axis=1, keepdims=True)
    return np.asarray(2 * np.arcsin((chords / 2).clip(1e-9, 1 - 1e-9)))
