"""All that the interpreter has said about faults."""

from dataclasses import dataclass

from ..survey import Geometry
from .raster import DrawnMarks, rasterise
from .sticks import Fault
from .strokes import Stroke
from .weights import AnyWeights, Weights


@dataclass(frozen=True)
class FaultEdits:
    """Imported weights, the named faults over them, and each stroke over all before it."""

    base: AnyWeights | None = None
    faults: tuple[Fault, ...] = ()
    strokes: tuple[Stroke, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.base or self.strokes or any(fault.sticks for fault in self.faults))

    def weights(self, geometry: Geometry) -> Weights:
        return rasterise(geometry, self.strokes, self.faults, self.base)

    def lazy_weights(self, geometry: Geometry) -> Weights[DrawnMarks]:
        """The same, drawn as they are indexed."""
        return Weights(DrawnMarks(geometry, self.strokes, self.faults, self.base))

    def unnamed(self) -> "FaultEdits":
        """Equal for edits that differ only in what cannot change the weights."""
        faults = tuple(Fault("", fault.sticks) for fault in self.faults if fault.sticks)
        return FaultEdits(self.base, faults, self.strokes)
