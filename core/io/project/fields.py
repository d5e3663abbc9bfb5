"""Checked access to the values of a project file, which may have been damaged or edited by hand."""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...survey import Point, StratalError

Value = TypeVar("Value")
Tree = dict[str, Any]  # JSON values, with numpy arrays anywhere among them

LARGEST = 1e12


class DamagedError(StratalError):
    """The message says what is wrong; whoever knows the file makes a sentence of it."""


class Fields:
    """One JSON object. Every method returns what its name says, or raises `DamagedError`."""

    def __init__(self, values: object, where: str = "") -> None:
        if not isinstance(values, Mapping):
            raise DamagedError(f"{where or 'its content'} is not a group of named values")
        self.values: Tree = dict(values)
        self.where = where

    def has(self, key: str) -> bool:
        """Whether the value is there and not null."""
        return self.values.get(key) is not None

    def flag(self, key: str) -> bool:
        return self._typed(key, bool, "true or false")

    def text(self, key: str, choices: Collection[str] | None = None) -> str:
        text = self._typed(key, str, "text")
        if choices is not None and text not in choices:
            raise self.wrong(key, f"one of {', '.join(choices)}")
        return text

    def number(self, key: str, low: float = -LARGEST, high: float = LARGEST) -> float:
        if not _is_number(value := self.values.get(key), low, high):
            raise self.wrong(key, f"a number from {low:g} to {high:g}")
        return float(value or 0)

    def integer(self, key: str, low: float = -LARGEST, high: float = LARGEST) -> int:
        if not (value := self.number(key, low, high)).is_integer():
            raise self.wrong(key, "a whole number")
        return int(value)

    def numbers(self, key: str, count: int | None = None) -> tuple[float, ...]:
        """A list of numbers, of any length unless `count` is given."""
        if not _is_row(row := self.values.get(key), count):
            raise self.wrong(key, f"a list of {count or 'finite'} numbers")
        return tuple(map(float, row or ()))

    def rows(self, key: str, width: int) -> list[tuple[float, ...]]:
        """A list of lists of `width` numbers."""
        rows = self._list(key)
        if not all(_is_row(row, width) for row in rows):
            raise self.wrong(key, f"a list of rows of {width} numbers")
        return [tuple(map(float, row)) for row in rows]

    def points(self, key: str) -> tuple[Point, ...]:
        return tuple(Point(*row) for row in self.rows(key, 3))

    def group(self, key: str) -> "Fields":
        return Fields(self.values.get(key), self._name(key))

    def groups(self, key: str) -> list["Fields"]:
        return [Fields(each, f"{self._name(key)}[{n}]") for n, each in enumerate(self._list(key))]

    def array(self, key: str, dtype: DTypeLike, shape: tuple[int, ...]) -> NDArray[Any]:
        """An array of exactly this type and shape; -1 allows any length. It may hold NaN."""
        array = self._typed(key, np.ndarray, "an array")
        fits = array.ndim == len(shape) and all(
            wanted in (-1, size) for wanted, size in zip(shape, array.shape, strict=True)
        )
        if not fits or array.dtype != dtype:
            raise self.wrong(key, f"a {np.dtype(dtype)} array of shape {shape}")
        return array

    def wrong(self, key: str, expected: str) -> DamagedError:
        """The error to raise for a value that fails a check of the caller's own."""
        return DamagedError(f"{self._name(key)} is not {expected}")

    def _list(self, key: str) -> list[Any]:
        if not isinstance(value := self.values.get(key), list | tuple):
            raise self.wrong(key, "a list")
        return list(value)

    def _typed(self, key: str, kind: type[Value], expected: str) -> Value:
        if not isinstance(value := self.values.get(key), kind):
            raise self.wrong(key, expected)
        return value

    def _name(self, key: str) -> str:
        return f"{self.where}.{key}" if self.where else key


def _is_number(value: object, low: float = -LARGEST, high: float = LARGEST) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high


def _is_row(row: object, count: int | None) -> bool:
    return isinstance(row, list | tuple) and count in (None, len(row)) and all(map(_is_number, row))
