"""What a user can ask of the tracking."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ..survey import Point, StratalError
from .sequences.unconformity import Unconformity

LARGEST_EPSILON = 1000


class Method(StrEnum):
    """The ways from slopes to horizons; docs/methods.md says where each is the right choice."""

    MULTISCALE = "multiscale"
    GAUSS_NEWTON = "gauss-newton"
    LBFGS = "lbfgs"
    PAINTING = "painting"


class Seed(NamedTuple):
    """A reference trace, by its `inline` and `crossline` numbers and not by array indices."""

    inline: float
    crossline: float


class Tie(NamedTuple):
    """Points that the interpreter knows to lie on one horizon.

    name: what warnings and errors call the tie.
    points: two or more, each in line numbers and time or depth.
    """

    name: str
    points: tuple[Point, ...]


@dataclass(frozen=True, kw_only=True)
class FlattenSettings:
    """The method, and the interpreter's guidance.

    method: a `Method`, or its name.
    epsilon: Lomask's, from 0 to 1000 and without a unit. The larger it is, the more alike
        neighbouring horizons are, at the cost of flatness. None is the same as 0.
    seeds: reference traces. RGT equals time or depth at the first; with none, at the live trace
        nearest the centre.
    ties: sets of points that must each lie on one horizon.
    auto_faults: whether faults are detected, in addition to any weights that are given.
    unconformities: surfaces that part the survey into packages, in any order.
    """

    method: Method = Method.MULTISCALE
    epsilon: float | None = None
    seeds: tuple[Seed, ...] = ()
    ties: tuple[Tie, ...] = ()
    auto_faults: bool = True
    unconformities: tuple[Unconformity, ...] = ()

    def __post_init__(self) -> None:
        if self.method not in list(Method):
            choices = ", ".join(Method)
            raise StratalError(f"There is no method {self.method!r}; choose from {choices}.")
        if self.epsilon is not None and not 0 <= self.epsilon <= LARGEST_EPSILON:
            raise StratalError(f"Epsilon is {self.epsilon:g}; give 0 to {LARGEST_EPSILON}.")


DEFAULT_SETTINGS = FlattenSettings()
