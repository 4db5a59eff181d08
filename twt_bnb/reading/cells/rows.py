"""Rows of cells, which every kind of file is turned into."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...errors import InputError
from ...model.formats import looks_like_formula
from ...model.limits import MAX_CELLS

# What a spreadsheet shows in place of a value, in any language: #N/A, #DIV/0!, #NAME?, #WERT!.
_ERROR = re.compile(r"#(?:N/?[ADV]|[^\s#]{2,15}[!?]|GETTING_DATA)")
_NOTHING = ("", "-", "--", "\u2013", "\u2014", "none", "null", "na", "nan", "nat")


class Formula(str):
    """A workbook's formula that has no value that was really calculated."""


class Literal(str):
    """Text that is no comment, however it starts: it stood in quotes, or in a format that has no comments."""


class ShownWithUnit(float):
    """A workbook's number whose format adds a unit, as in 90 min."""

    unit: str

    @classmethod
    def of(cls, number: float, unit: str) -> "ShownWithUnit":
        cell = cls(number)
        cell.unit = unit
        return cell


class Row(NamedTuple):
    number: int  # as the user's editor counts
    cells: list[Any]  # text is stripped, and "" is an empty cell
    merged: dict[int, Any] | None = None  # by column: the value of a merged cell that covers an empty one

    def filled(self) -> "Row":
        """With the values of its merged cells."""
        if not self.merged:
            return self
        width = max(len(self.cells), max(self.merged) + 1)
        return self._replace(cells=[self.merged.get(at, self.at(at)) for at in range(width)])

    def at(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"it has more than {MAX_CELLS:,} cells, which is the limit")


def collect(rows: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    """The rows that hold anything, without their trailing empty cells."""
    kept, total = [], 0
    for number, values in rows:
        cells = [cell.strip() if type(cell) is str else "" if cell is None else cell for cell in values]
        check_cells(total := total + len(cells) + 1)
        while cells and isinstance(cells[-1], str) and not cells[-1]:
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


def unguarded(row: Row) -> Row:
    """Without the apostrophe that we put before text that a spreadsheet would take for a formula."""
    guarded = (isinstance(cell, str) and cell[:1] == "'" and looks_like_formula(cell) for cell in row.cells)
    return Row(row.number, [cell[1:] if each else cell for cell, each in zip(row.cells, guarded, strict=True)])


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
