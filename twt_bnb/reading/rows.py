"""Rows of cells, which every kind of file is turned into."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..errors import InputError
from ..limits import MAX_CELLS


class Row(NamedTuple):
    number: int  # as the user's editor counts
    cells: list[Any]  # text is stripped, and "" is an empty cell

    def at(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""


def collect(rows: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    """The rows that hold anything, without their trailing empty cells."""
    kept, total = [], 0
    for number, values in rows:
        cells = [cell.strip() if isinstance(cell, str) else "" if cell is None else cell for cell in values]
        total += len(cells) + 1
        if total > MAX_CELLS:
            raise InputError(f"it has more than {MAX_CELLS:,} cells, which is the limit")
        while cells and is_empty(cells[-1]):
            cells.pop()
        if cells:
            kept.append(Row(number, cells))
    return kept


def is_empty(cell: object) -> bool:
    return isinstance(cell, str) and not cell


def is_comment(cell: object) -> bool:
    return isinstance(cell, str) and cell.startswith(("#", "//", "%"))
