"""What the formats of workbooks share: limits on a sheet, units in number formats, and merged cells."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, Protocol

from ...errors import InputError, quoted
from ...model.limits import MAX_CELLS, MAX_UNPACKED_BYTES
from ..cells.dates import looks_like_date
from ..cells.labels import MONEY, parse
from ..cells.numerals import is_numeral
from ..cells.rows import Row, ShownWithUnit, is_empty

Grid = list[list[Any]]  # from A1
Range = tuple[tuple[int, int], tuple[int, int]]  # its first and last cell, as row and column from 0


class OversizeError(InputError):
    """A sheet that would fill the memory."""


class Details(Protocol):
    """What a workbook says beyond its values."""

    hides_errors: bool  # a formula that failed reads as an empty cell

    def check(self, sheet: str) -> None:
        """Before the sheet is loaded."""

    def restore(self, sheet: str, grid: Grid, durations: bool, notes: list[str]) -> list[Range]:
        """Put into the grid what its values alone would hide. Returns merged cells that the library does not list."""


def check_size(sheet: str, cells: int, characters: int = 0) -> None:
    if cells > MAX_CELLS:
        raise OversizeError(
            f"sheet {quoted(sheet)} spans more than {MAX_CELLS:,} cells, which is the limit; "
            "look for a stray value far below or beside the table"
        )
    if characters > MAX_UNPACKED_BYTES:
        raise OversizeError(f"sheet {quoted(sheet)} has more than {MAX_UNPACKED_BYTES >> 20} MB of text, the limit")


def unit_in_format(code: str) -> str:
    """Of a number format such as 0.0 "min". The first part of it is for positive numbers."""
    first = re.match(r'(?:"[^"]*"|\\.|[^;])*', code)
    parts = re.findall(r'"([^"]*)"|\\(.)|([ /])|[_*].|\[[^]]*\]', first[0] if first else "")
    return unit_in_text("".join(map("".join, parts)))


@lru_cache(maxsize=256)
def unit_in_text(text: str) -> str:
    """The text if it is a unit, and no mere currency."""
    label = parse(f"({text})")
    is_unit = not label.remarks and (label.per or (label.unit and label.unit.kind != MONEY))
    return text.strip() if is_unit else ""


def add_unit(grid: Grid, row: int, column: int, unit: str) -> None:
    if row < len(grid) and column < len(grid[row]) and type(grid[row][column]) in (int, float):
        grid[row][column] = ShownWithUnit.of(grid[row][column], unit)


def with_merged(rows: list[Row], ranges: Iterable[Range]) -> list[Row]:
    """A value holds for the rows that it is merged over. A number or a date holds across columns too."""
    by_number, width = {row.number - 1: row for row in rows}, max((len(row.cells) for row in rows), default=0)
    found: dict[int, dict[int, Any]] = {}
    left = MAX_CELLS  # ranges may overlap
    for (top, first), (bottom, last) in ranges:
        if top not in by_number or is_empty(value := by_number[top].at(first)):
            continue
        across = not isinstance(value, str) or is_numeral(value) or looks_like_date(value)
        columns = range(first, min(last + 1, width) if across else first + 1)
        numbers = range(top, min(bottom + 1, rows[-1].number))
        if (left := left - len(numbers) * len(columns)) < 0:
            raise InputError(f"it has more than {MAX_CELLS:,} merged cells, which is the limit")
        for row in filter(None, map(by_number.get, numbers)):
            found.setdefault(row.number, {}).update((at, value) for at in columns if is_empty(row.at(at)))
    return [row._replace(merged=found[row.number]) if found.get(row.number) else row for row in rows]
