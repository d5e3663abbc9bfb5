"""Which of the interpreter's seeds and ties the solver is given."""

from dataclasses import replace

import numpy as np

from ...core.flatten.settings import FlattenSettings
from ...core.survey import AnyVolume
from .grid import axes_of, holds


def guidance_within(settings: FlattenSettings, volume: AnyVolume) -> FlattenSettings:
    """Without the seeds and tie points that are off a volume, which the solver would refuse."""
    geometry, ties = volume.geometry, []
    for tie in settings.ties:
        columns = zip(axes_of(geometry), np.reshape(tie.points, (-1, 3)).T, strict=True)
        inside = np.all([axis.covers(values) for axis, values in columns], axis=0)
        if points := tuple(point for point, kept in zip(tie.points, inside, strict=True) if kept):
            ties.append(tie._replace(points=points))
    seeds = (s for s in settings.seeds if holds(geometry, s) and volume.live[geometry.trace_at(*s)])
    return replace(settings, seeds=tuple(seeds), ties=tuple(ties))


def with_whole_ties(settings: FlattenSettings) -> FlattenSettings:
    """Without the ties that have only one point so far."""
    return replace(settings, ties=tuple(tie for tie in settings.ties if len(tie.points) > 1))
