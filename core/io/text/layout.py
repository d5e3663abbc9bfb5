"""Finding the table in a text: its delimiter, its header and its rows."""

import csv
import re
from collections import Counter
from itertools import chain, pairwise
from pathlib import Path

import numpy as np

from ...survey import Indices, StratalError
from .decode import read_text
from .headings import is_known, unit_of, vertical_of
from .numbers import is_null, is_number
from .preamble import listed_names, read_preamble, without_label
from .table import Cells, Table

MAX_CELLS = 60_000_000
MAX_LINE = 20_000

_DELIMITERS = ("\t", ";", ",", "|", " ")
_HEAD = 400  # lines in which the table must start
_CHUNK = 250  # few enough lists at once that the garbage collector stays idle
# A spreadsheet's error value at the start of a row is not a comment.
_COMMENT = re.compile(r'\s*(?:"?#(?!N/A|(?:DIV/0|REF|VALUE|NUM)!|NAME\?)|!|//|%)')
_BLANK = ' \t\f\x1a,;|"'
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
_OPENS = re.compile(r'(?:^|[\t,;])"(?:[^"]|"")*$')
_CLOSES = re.compile(r'(?:[^"]|"")*"(?:$|[\t,;])')
_CELL_LINES = 6  # stray quotes cannot swallow many rows, and a cell stays within what csv takes
_TOTALS = ("total", "totals", "grand total", "sum")
_RULER = re.compile(r" *-{2,}(?: +-{2,}){2,} *")


def read_table(path: Path) -> Table:
    """The table in a text file, however it was saved; see `parse_table`."""
    return parse_table(read_text(path).text, path.name)


def parse_table(text: str, source: str) -> Table:
    """The table in a text that messages call `source`.

    Cells are parted by tabs, semicolons, commas, bars or blanks, and may be quoted. Titles,
    comments, blank rows, repeated headers and a closing line of words or totals are left out.
    """
    lines = text.split("\n")
    if max(map(len, lines)) > MAX_LINE:
        line = next(n for n, line in enumerate(lines, 1) if len(line) > MAX_LINE)
        raise StratalError(
            f"{source}, line {line}: it is longer than {MAX_LINE:,} characters; "
            f"save the table with one point to a row."
        )
    lines = _ruled(lines)
    if '"' in text:
        _join_broken_cells(lines)
    kept = [n for n, line in enumerate(lines) if line.lstrip(_BLANK)]
    rows = [n for n in kept if not _COMMENT.match(lines[n])]
    head = [lines[n] for n in rows[:_HEAD]]
    delimiter = _delimiter(head)
    start, width = _first_data_row(_trimmed(head, delimiter), source)
    above = [lines[n] for n in kept[: kept.index(rows[start])]][-_HEAD:]
    repeats = set(above)
    rows = [n for n in rows[start:] if lines[n] not in repeats]
    while len(rows) > 1 and _is_footer(_trimmed([lines[n] for n in rows[-2:]], delimiter), width):
        rows.pop()
    cells, counts = _cells([lines[n] for n in rows], delimiter, source)
    header, heading_line = _header(above, delimiter, width)
    preamble = read_preamble([line for line in above if line != heading_line])
    numbers = np.array(rows, np.intp) + 1
    return Table(
        source, tuple(header[: cells.shape[1]]), delimiter, cells, counts, numbers, preamble
    )


def _ruled(lines: list[str]) -> list[str]:
    """Fixed columns under a ruler of dashes, parted by tabs so that their cells may be blank."""
    ruler = next((n for n, line in enumerate(lines[:_HEAD]) if _RULER.fullmatch(line)), 0)
    if not ruler:
        return lines
    starts = [0, *(dashes.start() for dashes in re.finditer("-+", lines[ruler]))]
    del starts[1]
    parted = lines[: ruler - 1]
    for n, line in enumerate(lines[ruler - 1 :], ruler - 1):
        cells = [line[a:b].strip() for a, b in pairwise([*starts, len(line)])]
        has_numbers = any(map(is_number, cells))
        if has_numbers and any(line[at - 1 : at].strip() for at in starts[1:]):
            return lines  # the ruler is only an ornament
        parted.append("\t".join(cells) if has_numbers or n < ruler else "")
    return parted if sum(map(bool, parted[ruler:])) > 0.5 * (len(lines) - ruler) else lines


def _join_broken_cells(lines: list[str]) -> None:
    """Put a row whose quoted cell holds line breaks on its first line, and blank the others."""
    odd = [n for n, line in enumerate(lines) if line.count('"') % 2]
    for first, last in pairwise(odd):
        if (
            last - first < _CELL_LINES
            and _OPENS.search(lines[first])
            and _CLOSES.match(lines[last])
        ):
            lines[first : last + 1] = [" ".join(lines[first : last + 1]), *[""] * (last - first)]


def _delimiter(lines: list[str]) -> str:
    """The one that frees most numbers. Names hold blanks, so blanks part cells only if need be."""
    freed, joined = {}, {}
    for delimiter in _DELIMITERS:
        cells = list(chain.from_iterable(_trimmed(lines, delimiter)))
        numbers = [c for c in cells if is_number(c) and not (delimiter == "," and " " in c)]
        others = set(cells) - set(numbers)
        freed[delimiter] = sum(len(number.split()) for number in numbers)  # "1 024" counts alike
        joined[delimiter] = sum(c in others and _is_several_numbers(c) for c in cells)
    best = max(_DELIMITERS[:-1], key=freed.__getitem__)
    if not any(len(row) > 1 and any(map(is_number, row)) for row in _trimmed(lines, best)):
        return " "  # "300 512 840" is three numbers, not one with its digits in groups
    clean = 2 * freed[best] > freed[" "] and 10 * joined[best] < freed[best]
    return best if clean or freed[best] >= freed[" "] else " "


def _is_several_numbers(cell: str) -> bool:
    return len(words := cell.split()) > 1 and all(map(is_number, words))


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    if delimiter == " ":
        return [_words(line) if '"' in line else line.split() for line in lines]
    if not any('"' in line for line in lines):
        return [line.split(delimiter) for line in lines]
    # One line at a time, so that a stray quote cannot swallow the rows after it.
    return [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]


def _words(line: str) -> list[str]:
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def _trimmed(lines: list[str], delimiter: str) -> list[list[str]]:
    return [[cell.strip() for cell in row] for row in _split(lines, delimiter)]


def _first_data_row(rows: list[list[str]], source: str) -> tuple[int, int]:
    """The first row that has its numbers where most rows do, and the usual width."""
    patterns = [frozenset(k for k, cell in enumerate(row) if is_number(cell)) for row in rows]
    votes = Counter(pattern for pattern in patterns if pattern)
    if not votes:
        raise StratalError(f"{source} has no rows of numbers; choose a table of points.")
    usual = max(votes, key=lambda pattern: votes[pattern] * len(pattern))
    width = len(rows[patterns.index(usual)])

    def is_data(row: list[str], pattern: frozenset[int]) -> bool:
        nulls = {k for k, cell in enumerate(row) if cell and is_null(cell)}
        shared = len((pattern | nulls) & usual) if pattern else 0
        if len(row) == width:
            return 2 * shared > len(usual) or (shared > 0 and min(usual) in pattern)
        return len(pattern) >= len(usual) or (2 * shared > len(usual) and min(usual) in pattern)

    return next(n for n, row in enumerate(rows) if is_data(row, patterns[n])), width


def _is_footer(last_two: list[list[str]], width: int) -> bool:
    before, filled = ([cell for cell in row if cell] for row in last_two)
    if filled and filled[0].casefold().rstrip(":") in _TOTALS and filled[:1] != before[:1]:
        return True
    numbers = sum(map(is_number, filled))
    is_count = numbers == 1 and width > 2 and not is_number(filled[0])
    # A row of well tops may be two names and one number as well.
    is_like_before = sum(map(is_number, before)) == 1 or (len(filled) > 2 and "" in last_two[1])
    return not numbers or (is_count and not (is_like_before and len(last_two[1]) == width))


def _cells(lines: list[str], delimiter: str, source: str) -> tuple[Cells, Indices]:
    blocks, counts, width = [], [], 0
    for start in range(0, len(lines), _CHUNK):
        rows = _split(lines[start : start + _CHUNK], delimiter)
        sizes = list(map(len, rows))
        width = max(width, *sizes)
        if width * len(lines) > MAX_CELLS:
            raise StratalError(
                f"{source} has more than the {MAX_CELLS:,} cells allowed in a table; "
                f"export it in parts, or with fewer columns."
            )
        if min(sizes) < width:
            rows = [row + [""] * (width - len(row)) for row in rows]
        flat = list(map(str.strip, chain.from_iterable(rows)))
        blocks.append(np.array(flat, np.dtypes.StringDType()).reshape(-1, width))
        counts += sizes
    cells = np.zeros((len(lines), width), np.dtypes.StringDType())
    for n, block in enumerate(blocks):
        cells[n * _CHUNK : (n + 1) * _CHUNK, : block.shape[1]] = block
    return cells, np.array(counts, np.intp)


def _header(above: list[str], delimiter: str, width: int) -> tuple[list[str], str]:
    """The headings among the lines above the data, which may be comments, and their line."""
    if listed := listed_names(above):
        return listed, ""
    best: list[str] = []
    best_known, best_line = 0, ""
    for line in above:
        bare = without_label(line).lstrip(" ").lstrip("#!/%").lstrip(" ")
        cells = _headings(bare, delimiter, width)
        known = sum(map(is_known, cells))
        fits = len(cells) == width or (known > 1 and delimiter != " ")
        if not fits or not any(map(str.isalpha, bare)):
            continue
        is_comment = bare != line.lstrip(" ")
        # Such as "# Datum elevation: 0" and "Time structure map", which fit by chance.
        is_title = (
            delimiter == " " and width > 2 and is_known(cells[0]) and vertical_of(cells[0]).domain
        )
        if known < 2 and (is_title or (is_comment and any(map(is_number, cells)))):
            continue
        if known >= best_known and (known or not is_comment):
            best, best_known, best_line = cells, known, line
        elif len(cells) == len(best) and any(map(unit_of, cells)):  # a row of units
            best = [
                f"{name} ({unit})" if unit else name for name, unit in zip(best, cells, strict=True)
            ]
    return best, best_line if best_known > 1 else ""


def _headings(line: str, delimiter: str, width: int) -> list[str]:
    if delimiter != " ":
        return _trimmed([line], delimiter)[0]
    # A header may be parted differently from the numbers, and "Z (ms)" is one heading.
    joined = re.sub(r" +(?=[(\[])", "", line) if line[:1] not in "([" else line
    choices = [_words(joined), re.split(r"\s{2,}|\t", line.strip()), *_trimmed([line], ",")]
    return next((cells for cells in choices if len(cells) == width), choices[0])
