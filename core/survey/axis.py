"""A regularly sampled axis."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Doubles, Mask
from .errors import StratalError


@dataclass(frozen=True)
class Axis:
    """`count` values that rise from `first` by `step`.

    first: the first line number, time or depth.
    step: the positive distance from each value to the next.
    count: the number of values, at least one.
    unit: "ms", "m" or "ft" on a vertical axis, which is positive down; empty for line numbers.
    """

    first: float
    step: float
    count: int
    unit: str = ""

    def __post_init__(self) -> None:
        if not (math.isfinite(self.first) and 0 < self.step < math.inf and self.count > 0):
            raise StratalError(
                f"An axis needs a finite start, a positive step and at least one value, not "
                f"{self.count} values from {self.first:g} by {self.step:g}."
            )

    def __str__(self) -> str:
        return f"{self.first:.10g} to {self.last:.10g} {self.unit}".rstrip()

    @property
    def last(self) -> float:
        """The last value."""
        return self.first + self.step * (self.count - 1)

    @property
    def values(self) -> Doubles:
        """All `count` values."""
        return self.value(np.arange(self.count))

    def value(self, index: ArrayLike) -> Doubles:
        """The value at each fractional `index`, counted from 0. It may lie beyond the ends."""
        return self.first + self.step * np.asarray(index, np.float64)

    def index(self, value: ArrayLike) -> Doubles:
        """The fractional index of each `value`, counted from 0. It may lie beyond the ends."""
        return (np.asarray(value, np.float64) - self.first) / self.step

    def nearest(self, value: float) -> int:
        """The index of the nearest value on the axis."""
        return int(np.clip(np.rint(self.index(value)), 0, self.count - 1))

    def covers(self, value: ArrayLike) -> Mask:
        """Whether a value is within half a step of the axis."""
        index = self.index(value)
        return (index >= -0.5) & (index <= self.count - 0.5)

    def part(self, indices: slice) -> "Axis":
        """The axis of `array[indices]`."""
        kept = range(self.count)[indices]
        first = float(self.value(kept.start))
        return replace(self, first=first, step=self.step * kept.step, count=len(kept))
