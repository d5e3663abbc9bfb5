"""What a user can ask of the tracking."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ..survey import Point, StratalError

LARGEST_EPSILON = 1000


class Method(StrEnum):
    """The ways from slopes to horizons; docs/methods.md says where each is the right choice."""

    MULTISCALE = "multiscale"
    GAUSS_NEWTON = "gauss-newton"
    LBFGS = "lbfgs"
    PAINTING = "painting"


class Seed(NamedTuple):
    """A reference trace, by its line numbers."""

    inline: float
    crossline: float


class Tie(NamedTuple):
    """Points that the interpreter knows to lie on one horizon."""

    name: str
    points: tuple[Point, ...]


@dataclass(frozen=True, kw_only=True)
class FlattenSettings:
    """The method, and the interpreter's guidance.

    RGT equals time or depth at the first seed; with none, at the live trace nearest the centre.
    `epsilon` is Lomask's: the larger it is, the more alike neighbouring horizons are, at the
    cost of flatness. None is the same as 0.
    """

    method: Method = Method.MULTISCALE
    epsilon: float | None = None
    seeds: tuple[Seed, ...] = ()
    ties: tuple[Tie, ...] = ()
    auto_faults: bool = True

    def __post_init__(self) -> None:
        if self.method not in list(Method):
            choices = ", ".join(Method)
            raise StratalError(f"There is no method {self.method!r}; choose from {choices}.")
        if self.epsilon is not None and not 0 <= self.epsilon <= LARGEST_EPSILON:
            raise StratalError(f"Epsilon is {self.epsilon:g}; give 0 to {LARGEST_EPSILON}.")


DEFAULT_SETTINGS = FlattenSettings()
