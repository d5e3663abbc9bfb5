"""The ties that kept horizons add to the solver's settings."""

from dataclasses import replace
from weakref import WeakKeyDictionary

from ....core.flatten.settings import FlattenSettings, Tie
from ....core.horizons.editing.steering import steering_tie
from ....core.horizons.horizon import Horizon
from ....core.survey import Geometry
from ..project.project import Project
from .patches import within

_TIES: WeakKeyDictionary[Horizon, tuple[Geometry | None, Tie]] = WeakKeyDictionary()


def steered_settings(project: Project, region: Geometry | None = None) -> FlattenSettings:
    """The project's settings, with a tie for each horizon that steers the RGT.

    The ties' points are spread over a `region` of the survey, if one is given.
    """
    settings = project.settings.value
    ties = (_tie(kept.horizon, region) for kept in project.horizons.value if kept.steers)
    return replace(settings, ties=(*settings.ties, *ties))


def _tie(horizon: Horizon, region: Geometry | None) -> Tie:
    if horizon not in _TIES or _TIES[horizon][0] != region:
        _TIES[horizon] = region, steering_tie(within(horizon, region) if region else horizon)
    return _TIES[horizon][1]
