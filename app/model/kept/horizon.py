"""A horizon that the interpreter has kept or imported."""

import uuid
from dataclasses import dataclass, field
from pathlib import Path

from ....core.flatten.sequences.unconformity import Fill
from ....core.horizons.horizon import Horizon
from ....core.horizons.snap import Event
from ....core.survey import Floats, Point


@dataclass(frozen=True)
class Extraction:
    """How a horizon was taken from the RGT, so that it can be taken again after an edit."""

    through: Point
    snap: Event | None
    fault_gaps: bool


@dataclass(frozen=True, eq=False)
class KeptHorizon:
    """A horizon, with its `extraction` or the `file` that it came from. Versions share a `key`.

    While it `steers`, the RGT is tied to it. If it has a `fill_below` it is an unconformity, and
    that is how the package below it is filled.
    """

    horizon: Horizon
    colour: str = ""
    extraction: Extraction | None = None
    file: Path | None = None
    steers: bool = False
    fill_below: Fill | None = None
    key: str = field(default_factory=lambda: uuid.uuid4().hex[:8])

    @property
    def name(self) -> str:
        return self.horizon.name

    @property
    def z(self) -> Floats:
        return self.horizon.z

    @property
    def layers(self) -> tuple[str, str]:
        """The keys of its line and its surface."""
        return f"kept/{self.key}", f"kept surface/{self.key}"
