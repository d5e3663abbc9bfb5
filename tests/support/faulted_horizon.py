"""A dipping plane that a leaning normal fault drops by 40 ms, on a rotated grid."""

import numpy as np

from stratal.core import Axis, Geometry, Horizon, MapTransform, Point
from stratal.core.faults.sticks import Fault, Stick

THROW, LEAN = 40.0, 0.1  # ms, and crosslines for each ms
TURNED = MapTransform((500_000.0, 6_000_000.0), (-7.5, 10.0), (20.0, 15.0))  # bins of 25 m
GEOMETRY = Geometry(Axis(100, 2, 40), Axis(1, 1, 120), Axis(0, 4, 200, "ms"), TURNED, xy_unit="m")


def plane(inline, crossline):
    """The footwall, in ms."""
    return 300 + 0.5 * crossline + 0.25 * (inline - 100)


def fault_crossline(inline, z):
    return 20 + 0.1 * (inline - 100) + LEAN * z


def fault(name="Main", shift=0, inlines=(100, 140, 178), depths=(0, 400, 796)):
    sticks = ([Point(i, fault_crossline(i, z) + shift, z) for z in depths] for i in inlines)
    return Fault(name, tuple(Stick(tuple(points)) for points in sticks))


def cutoff(inline, drop):
    """The crossline at which the plane, lowered by `drop`, meets the fault."""
    return fault_crossline(inline, plane(inline, 0) + drop) / (1 - 0.5 * LEAN)


def horizon(misplaced=0, geometry=GEOMETRY):
    """It ramps over eight traces, about a middle that is `misplaced` traces from the fault."""
    inline, crossline = GEOMETRY.inlines.values[:, None], GEOMETRY.crosslines.values
    ramp = ((crossline - cutoff(inline, THROW / 2) - misplaced) / 8 + 0.5).clip(0, 1)
    return Horizon("Top", np.float32(plane(inline, crossline) + THROW * ramp), geometry)
