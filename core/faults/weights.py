"""What the interpreter says about faults, sample by sample."""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypeVar

from ..survey import Floats, Geometry, StratalError, Volume
from ..survey.lazy import MaybeLazy

Marks = NDArray[np.int8]
MarksT = TypeVar("MarksT", bound=MaybeLazy, default=Marks, covariant=True)
FULL = 127


@dataclass(frozen=True, eq=False)
class Weights(Generic[MarksT]):
    """Fault marks, ordered (inline, crossline, sample), a byte each.

    A mark of `FULL` is a fault: weight 0. A mark of `-FULL` says that there is none, whatever
    detection finds. Zero leaves the sample to detection, and values between act in proportion.
    """

    marks: MarksT = field(repr=False)

    @classmethod
    def from_volume(cls, weights: Volume, survey: Geometry) -> "Weights":
        """Fault weights from a cube.

        weights: samples (inline, crossline, sample) from 0, on a fault, to 1, away from any.
        survey: the geometry of the seismic, whose three axes the cube must have.
        """
        check_grid(weights.geometry, survey)
        return Weights(to_marks(weights.data))


AnyWeights = Weights[MaybeLazy]


def check_grid(weights: Geometry, survey: Geometry) -> None:
    """Refuse weights whose axes are not the survey's."""
    if (weights.inlines, weights.crosslines, weights.z) != (
        survey.inlines,
        survey.crosslines,
        survey.z,
    ):
        raise StratalError(
            f"The weights cover inlines {weights.inlines}, crosslines {weights.crosslines} and "
            f"{weights.z}, but the survey has {survey.inlines}, {survey.crosslines} and "
            f"{survey.z}; export them on the survey's grid."
        )


def check_weights(weights: Floats) -> None:
    """Refuse samples that do not lie between 0 and 1."""
    low, high = weights.min(), weights.max()
    if low < -0.01 or high > 1.01:
        raise StratalError(
            f"The weights run from {low:g} to {high:g}; give 0 on faults and 1 elsewhere."
        )


def to_marks(weights: Floats) -> Marks:
    """From samples that are 0 on faults and 1 elsewhere."""
    check_weights(weights)
    marks = np.empty(weights.shape, np.int8)
    for line, section in zip(marks, weights, strict=True):
        line[:] = np.rint(FULL * (1 - section.clip(0, 1)))
    return marks
