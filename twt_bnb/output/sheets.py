"""Tables as CSV and as workbooks, in which users' text stays text."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from typing import Any

from ..errors import printable, require
from ..model.formats import CONTINUED, DATE_HEADERS, looks_like_formula
from .tables import shown

Table = Sequence[Sequence[Any]]  # its first row is the header
CELL_CHARACTERS = 32_767  # the most that a spreadsheet keeps in a cell, counted in UTF-16
_PLAIN = re.compile(r"\w[\w ()]*")  # a header that needs no quotes
_DATED = ("starts_at", "ends_at", *DATE_HEADERS.values())


def table_bytes(table: Table, suffix: str) -> bytes:
    return workbook_bytes({"jobs": table}) if suffix == ".xlsx" else text_bytes(table, suffix)


def text_bytes(table: Table, suffix: str) -> bytes:
    text = io.StringIO()
    # Text is always quoted, so that no reader's choice of separator splits a name and frees a formula.
    separator = "\t" if suffix == ".tsv" else ","
    text.write(separator.join(name if _PLAIN.fullmatch(name) else _csv_text(name) for name in table[0]) + "\n")
    for row in table[1:]:
        text.write(separator.join(_csv_text(cell) if isinstance(cell, str) else shown(cell) for cell in row) + "\n")
    # The byte-order mark is how spreadsheets tell UTF-8.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _csv_text(text: str) -> str:
    text = printable(text)
    if looks_like_formula(text):
        text = "'" + text
    return text if text.isalnum() else '"' + text.replace('"', '""') + '"'


def workbook_bytes(sheets: Mapping[str, Table]) -> bytes:
    openpyxl = require("openpyxl", "xlsx", "Writing a workbook")
    workbook = openpyxl.Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        columns = [part for column in zip(*table, strict=True) for part in _fitted(column)]
        for number in range(1, len(columns) + 1):
            sheet.column_dimensions[openpyxl.utils.get_column_letter(number)].width = 21
        for row in zip(*columns, strict=True):
            cells = [openpyxl.cell.WriteOnlyCell(sheet, value) if isinstance(value, str) else value for value in row]
            for cell, value in zip(cells, row, strict=True):
                if isinstance(value, str):
                    cell.data_type = "s"
            sheet.append(cells)
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _fitted(column: Sequence[Any]) -> list[Sequence[Any]]:
    """The column as a workbook can hold it. Text that is too long goes on in further columns."""
    heading = column[0]
    parts = [_pieces(_date(value) if heading in _DATED else value) for value in column]
    count = max(map(len, parts))
    parts[0] += [parts[0][0] + CONTINUED] * (count - len(parts[0]))
    return list(zip(*(each + [None] * (count - len(each)) for each in parts), strict=True))


def _date(text: Any) -> Any:
    """A workbook knows no time zones, so it gets the local time; and it knows no day before 1900."""
    dated = isinstance(text, str) and text[:4].isdigit() and text > "1901"
    return datetime.fromisoformat(text).replace(tzinfo=None) if dated else text


def _pieces(value: Any) -> list[Any]:
    if isinstance(value, int | Fraction):
        # A spreadsheet keeps 15 digits of a number, so longer ones go in as text.
        return [shown(value) if not -(10**15) < value < 10**15 else value if isinstance(value, int) else float(value)]
    if isinstance(value, datetime):
        return [value.replace(tzinfo=None) if value.year > 1900 else str(value)]
    if not isinstance(value, str):
        return [value]
    text = printable(value)
    size = CELL_CHARACTERS if len(_escaped(text).encode("utf-16-le")) <= 2 * CELL_CHARACTERS else CELL_CHARACTERS // 2
    return [_escaped(text[at : at + size]) for at in range(0, len(text) or 1, size)]


def _escaped(text: str) -> str:
    """A workbook's readers take _x0041_ for the letter A."""
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)
