"""The ties and unconformities that kept horizons add to the solver's settings."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ....core.flatten.sequences.unconformity import Unconformity
from ....core.flatten.settings import FlattenSettings, Tie
from ....core.horizons.editing.steering import steering_tie
from ....core.horizons.horizon import Horizon
from ....core.survey import Geometry
from ..grid import box_of
from ..project.project import Project
from .patches import within

_TIES: WeakKeyDictionary[Horizon, tuple[Geometry | None, Tie]] = WeakKeyDictionary()


def steered_settings(project: Project, region: Geometry | None = None) -> FlattenSettings:
    """The project's settings, with a tie for each horizon that steers, and the unconformities.

    With a `region` of the survey, the ties' points are spread over it, and an unconformity that has
    no pick on its lines is left out.
    """
    settings = project.settings.value
    ties = (_tie(kept.horizon, region) for kept in project.horizons.value if kept.steers)
    unconformities = tuple(
        Unconformity(kept.horizon, kept.fill_below)
        for kept in project.horizons.value
        if kept.fill_below and (region is None or _reaches(kept.horizon, region))
    )
    return replace(settings, ties=(*settings.ties, *ties), unconformities=unconformities)


def _reaches(horizon: Horizon, region: Geometry) -> bool:
    spans = box_of(region, horizon.geometry)[:2]
    return bool(
        np.isfinite(horizon.z[*(slice(max(s.start, 0), max(s.stop, 0)) for s in spans)]).any()
    )


def _tie(horizon: Horizon, region: Geometry | None) -> Tie:
    if horizon not in _TIES or _TIES[horizon][0] != region:
        _TIES[horizon] = region, steering_tie(within(horizon, region) if region else horizon)
    return _TIES[horizon][1]
