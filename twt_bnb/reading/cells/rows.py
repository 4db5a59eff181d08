"""Rows of cells, which every kind of file is turned into."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...errors import InputError
from ...model.limits import MAX_CELLS

# What a spreadsheet shows in place of a value, in any language: #N/A, #DIV/0!, #NAME?, #WERT!.
_ERROR = re.compile(r"#(?:N/?[ADV]|[^\s#]{2,15}[!?]|GETTING_DATA)")
_NOTHING = ("", "-", "--", "\u2013", "\u2014", "none", "null", "na", "nan", "nat")


class Formula(str):
    """A workbook's formula that has no value that was really calculated."""


class Literal(str):
    """Text that is no comment, however it starts: it stood in quotes, or in a format that has no comments."""


class Row(NamedTuple):
    number: int  # as the user's editor counts
    cells: list[Any]  # text is stripped, and "" is an empty cell

    def at(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""


def collect(rows: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    """The rows that hold anything, without their trailing empty cells."""
    kept, total = [], 0
    for number, values in rows:
        cells = [cell.strip() if type(cell) is str else "" if cell is None else cell for cell in values]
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
    return (
        isinstance(cell, str)
        and cell.startswith(("#", "//", "%"))
        and not (isinstance(cell, Literal) or is_error(cell))
    )


def uncommented(cells: Iterable[Any]) -> list[Any]:
    return [Literal(cell) if is_comment(cell) else cell for cell in cells]


def is_nothing(cell: Any) -> bool:
    return (
        cell == []
        if isinstance(cell, list)
        else isinstance(cell, str)
        and (re.sub(r"[\W_]", "", cell).casefold() or cell.strip()) in _NOTHING
        and not is_error(cell)
    )


def is_error(cell: object) -> bool:
    return isinstance(cell, str) and _ERROR.fullmatch(cell) is not None and cell == cell.upper()


def label_of(cell: Any) -> str:
    """A name, from a cell that a spreadsheet may have made a number."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
