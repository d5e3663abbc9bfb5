"""The evenly spread horizons that stand for a solution in the views."""

from ...core.flatten.strata import Strata
from ...core.horizons.colours import horizon_colour
from ...core.horizons.levels import spread_ages
from ...core.runs.results_folder import DEFAULT_HORIZONS
from ...core.survey import Geometry
from .domain import same_horizons
from .layers import Layer, Layers
from .pictures.snapshot import ShownHorizon

MOST_HORIZONS = 100


class HorizonSet:
    """`count` horizons, each with a layer for its lines and one for its surface."""

    def __init__(self, layers: Layers) -> None:
        self.count = DEFAULT_HORIZONS
        self.ages: tuple[float, ...] = ()
        self.wanted: tuple[float, ...] = ()  # a project's ages, which wait for the solver
        self._layers = layers
        self._list(None)

    def choose(self, strata: Strata | None, *, afresh: bool = False) -> None:
        """Spread the horizons over `strata`, unless the right number is chosen already."""
        if strata is None:
            self.ages = self.wanted = ()
        elif len(self.wanted) == self.count:
            self.ages = self.wanted
        elif afresh or len(self.ages) != self.count:
            levels = spread_ages(strata.with_room, self.count)
            self.ages = tuple(same_horizons(levels, strata.with_room, strata).tolist())
        self._list(strata.geometry if strata else None)

    def expect(self, ages: tuple[float, ...]) -> None:
        """Have `choose` take these ages, and not spread others."""
        self.wanted = ages

    def shown(self) -> tuple[ShownHorizon, ...]:
        visible = self._layers.is_visible
        return tuple(
            ShownHorizon(age, horizon_colour(n), visible(f"horizon/{n}"), visible(f"surface/{n}"))
            for n, age in enumerate(self.ages)
        )

    def _list(self, geometry: Geometry | None) -> None:
        unit, cube = (geometry.z.unit, not geometry.is_line) if geometry else ("", False)
        # All the surfaces would hide the slices, and each other.
        solid = {len(self.ages) // 2}
        lines, surfaces = [], []
        for n, age in enumerate(self.ages):
            name, colour, tip = f"Horizon {n + 1}", horizon_colour(n), f"RGT {age:.5g} {unit}"
            lines.append(Layer(f"horizon/{n}", name, colour, tip))
            surfaces.append(Layer(f"surface/{n}", name, colour, tip, n in solid))
        self._layers.set_group("Horizons", lines)
        self._layers.set_group("Surfaces in 3-D", surfaces if cube else [])
