"""A table of text cells that remembers where each row came from."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...survey import Doubles, Indices, Mask, StratalError
from .headings import SYNONYMS, is_measured_depth, key_of, vertical_of
from .numbers import (
    NULL_ABOVE,
    NULL_VALUES,
    NULL_WORDS,
    decimal_mark,
    is_null,
    is_number,
    to_number,
)
from .preamble import Preamble
from .vertical import DEPTH, TIME, Vertical

Cells = np.ndarray[Any, Any]  # of numpy's StringDType, which takes 16 bytes for a short cell
SAMPLE_ROWS = 300


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows of a text file. Columns count from 0.

    `cells` is (row, column), trimmed and unquoted, with short rows padded by empty cells; `counts`
    is the number of cells that each row had, and `lines` its line number in the file, from 1.
    `header` is empty if the file has none. `delimiter` is " " for any run of blanks.
    `preamble` is what the lines above the header say.
    """

    source: str
    header: tuple[str, ...]
    delimiter: str
    cells: Cells = field(repr=False)
    counts: Indices = field(repr=False)
    lines: Indices = field(repr=False)
    preamble: Preamble = field(default_factory=Preamble)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def width(self) -> int:
        return int(self.cells.shape[1])

    def find(self, *names: str) -> int | None:
        """The column with the first of these headings, in any case and with any unit.

        "inline", "crossline", "x", "y", "z" and "name" also find their usual synonyms.
        """
        keys = [key_of(heading) for heading in self.header]
        for name in names:
            for word in SYNONYMS.get(name, key_of(name)).split():
                if word in keys:
                    return keys.index(word)
        return None

    def heading(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def vertical(self, column: int) -> Vertical:
        """The domain and unit of a column of Z: by its heading, or else by the preamble."""
        headed = vertical_of(self.heading(column))
        said = self.preamble.vertical(headed.domain)
        if headed.domain or headed.unit:
            return headed._replace(unit=headed.unit or said.unit)
        # In well tops, Z stands beside the measured depth, or beside times that may be missing.
        if key_of(headed.label) == "z" and said.domain != TIME:
            for k, heading in enumerate(self.header):
                lacks_time = vertical_of(heading).domain == TIME and not self.has_values(k)
                if is_measured_depth(heading) or lacks_time:
                    unit = self.preamble.vertical(DEPTH).unit
                    return Vertical(DEPTH, unit, f"{headed.label} beside {heading}")
        return said

    def text_columns(self) -> list[int]:
        """Those that hold words."""
        filled = (
            k for k in range(self.width) if not all(map(is_null, self._sample()[:, k].tolist()))
        )
        return [k for k in filled if not self.is_numeric(k)]

    def has_values(self, column: int) -> bool:
        """Whether a column holds numbers, other than those that stand for none."""
        if not self.is_numeric(column):
            return False
        cells = filter(is_number, self._sample()[:, column].tolist())
        nulls = {f"{null:g}" for null in (*NULL_VALUES, 1e30, self.preamble.null or 1e30)}
        return any(_tidied(cell) not in nulls for cell in cells)

    def texts(self, column: int) -> list[str]:
        return list(self.cells[:, column].tolist())

    def is_numeric(self, column: int) -> bool:
        """Whether most of the cells in a column that are not null are numbers."""
        cells = [cell for cell in self._sample()[:, column].tolist() if not is_null(cell)]
        return 2 * sum(map(is_number, cells)) > len(cells)

    def numbers(self, column: int) -> Doubles:
        """A column's values: NaN for blanks, null words and 1e30; an error for other text."""
        cells = self.cells[:, column]
        mark = self._decimal_mark(column)
        values = _plain_numbers(cells, mark)
        if values is None:
            values = np.empty(len(self))
            for row, cell in enumerate(cells.tolist()):
                try:
                    values[row] = to_number(cell, mark)
                except ValueError:
                    cause = f"{cell[:40]!r} in {self.label(column)} is not a number"
                    raise self.error(row, f"{cause}; correct it or delete the row") from None
        values[np.abs(values) > NULL_ABOVE] = np.nan
        if self.preamble.null:
            values[values == self.preamble.null] = np.nan
        return values

    def require_even(self) -> None:
        """Refuse a row whose cells may have slipped into other columns."""
        usual = int(np.bincount(self.counts).argmax())
        if self.delimiter == " ":
            odd = self.counts != usual
        else:
            usual = len(self.header) or usual
            odd = (self.cells[:, usual:] != "").any(axis=1)
        if odd.any():
            row = int(odd.argmax())
            raise self.error(
                row,
                f"it has {self.counts[row]} values where {usual} are expected; correct the row",
            )

    def rows(self, which: Mask | Indices | slice) -> "Table":
        """The table with only some of its rows."""
        cells, counts, lines = self.cells[which], self.counts[which], self.lines[which]
        return replace(self, cells=cells, counts=counts, lines=lines)

    def label(self, column: int) -> str:
        """A column as a message names it."""
        heading = self.heading(column)
        return f"column {heading[:40]!r}" if heading else f"column {column + 1}"

    def error(self, row: int, cause_and_remedy: str) -> StratalError:
        """An error that names the file and the row's line."""
        return StratalError(f"{self.source}, line {self.lines[row]}: {cause_and_remedy}.")

    def _sample(self) -> Cells:
        return self.cells[:: max(1, len(self) // SAMPLE_ROWS)]

    def _decimal_mark(self, column: int) -> str:
        """Whether 1,234 is about one or about a thousand: the column says, or else the table."""
        sample = self._sample()
        cells = sample[:, column].tolist()
        if mark := decimal_mark(cells) or decimal_mark(sample.ravel().tolist()):
            return mark
        commas = np.strings.find(self.cells[:, column], ",") >= 0
        if not commas.any():
            return "."
        if mark := decimal_mark(self.cells[commas, column].tolist()):
            return mark
        row = int(commas.argmax())
        cell = self.cells[row, column]
        if self.delimiter in ",\t" and is_number(cell):
            raise self.error(
                row,
                f"the comma in {cell!r} could mark decimals or thousands; save the file with "
                f"decimal points and no thousands separators",
            )
        return ","


def _tidied(cell: str) -> str:
    """A number as "%g" spells it, if it has at most a decimal mark."""
    try:
        return f"{float(cell.replace(',', '.')):g}"
    except ValueError:
        return cell


def _plain_numbers(cells: Cells, mark: str) -> Doubles | None:
    """The quick way, for a column with no thousands separators and no bad cell."""
    if mark == ",":
        if (np.strings.find(cells, ".") >= 0).any():
            return None
        cells = np.strings.replace(cells, ",", ".")
    with np.errstate(over="ignore"):
        with suppress(ValueError):
            return cells.astype(np.float64)
        with suppress(ValueError):
            filled = ["nan" if cell.lower() in NULL_WORDS else cell for cell in cells.tolist()]
            return np.array(filled, np.float64)
    return None
