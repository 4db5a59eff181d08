"""xlsx workbooks."""

import io
import re
import shlex
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from ..errors import InputError, quoted, require, some
from ..model.limits import MAX_JOBS, MAX_UNPACKED_BYTES
from .bare import read_bare
from .draft import Draft
from .hints import Hints
from .layout import HEADER_ROWS
from .rows import Formula, Row, collect
from .table import has_header, read_tables

_SETUP_SHEET = re.compile(r"(?i)set.?up|change.?over")


def read_workbook(data: bytes, hints: Hints) -> list[Draft]:
    with _opened(data, hints) as book:
        sheet = book.jobs_sheet()
        rows = book.rows(sheet)
        others = [other.title for other in book.sheets if other is not sheet and other is not book.named(hints.setups)]
    drafts = (
        read_tables(rows, hints, f"sheet {quoted(sheet.title)}") if has_header(rows, hints) else read_bare(rows, hints)
    )
    notes = book.notes + [f"took no jobs from sheet {some([quoted(title) for title in others])}"] * bool(others)
    for title in filter(_SETUP_SHEET.search, others if hints.setups is None else ()):
        notes.append(
            f"warning: jobs need no setups here; if sheet {quoted(title)} gives them, "
            f"give --setups {shlex.quote(title)}"
        )
    for draft in drafts:
        draft.notes += tuple(notes)
    return drafts


def setup_rows(data: bytes, hints: Hints, name: str | None = None) -> list[Row] | None:
    """Those of the named sheet, or None if there is none. With no name, of the sheet that must be meant."""
    with _opened(data, hints) as book:
        if name is not None:
            sheet = book.named(name)
            return None if sheet is None else book.rows(sheet)
        sheets = [sheet for sheet in book.sheets if _SETUP_SHEET.search(sheet.title)]
        sheets = sheets or [
            sheet for sheet in book.sheets if (head := book.head(sheet)) and not has_header(head, hints)
        ]
        if len(sheets) != 1:
            raise InputError(f'{len(sheets)} of its sheets could hold the setups; name the right one "setups"')
        return book.rows(sheets[0])


@contextmanager
def _opened(data: bytes, hints: Hints) -> Iterator["_Workbook"]:
    openpyxl = require("openpyxl", "xlsx", "Reading a workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"it unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB, which is the limit")
            if "[Content_Types].xml" not in archive.namelist():
                raise InputError("it is a zip archive but not an xlsx workbook; save it as xlsx or CSV")
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield _Workbook(
                lambda values: openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values),
                archive,
                hints,
            )
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part makes its parsers raise
        raise InputError(f"it is a damaged workbook ({type(error).__name__}: {quoted(error)})") from None


class _Workbook:
    def __init__(self, load: Any, archive: zipfile.ZipFile, hints: Hints) -> None:
        self.load, self.archive, self.hints = load, archive, hints
        self.sheets = load(True).worksheets
        settings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
        # Libraries that write workbooks cannot calculate, so they ask the spreadsheet to.
        self.by_library = re.search(rb"fullCalcOnLoad=.(1|true)", settings) is not None
        self.manual = re.search(rb"calcMode=.manual|calcCompleted=.(0|false)", settings) is not None
        self.notes: list[str] = []

    def named(self, name: object) -> Any:
        wanted = str(name).casefold()
        chosen = [sheet for sheet in self.sheets if sheet.title.casefold() == wanted and name is not None]
        return next(
            iter(chosen + [sheet for number, sheet in enumerate(self.sheets, 1) if str(number) == wanted]), None
        )

    def jobs_sheet(self) -> Any:
        listed = some([quoted(sheet.title) for sheet in self.sheets], 20)
        if self.hints.sheet is not None:
            if (sheet := self.named(self.hints.sheet)) is None:
                raise InputError(f"it has no sheet {quoted(self.hints.sheet)}; it has {listed}")
            return sheet
        if len(self.sheets) == 1:
            return self.sheets[0]
        heads = [(sheet, self.head(sheet)) for sheet in self.sheets if sheet is not self.named(self.hints.setups)]
        chosen = [sheet for sheet, rows in heads if has_header(rows, self.hints)] or [
            sheet for sheet, rows in heads if rows
        ]
        if len(chosen) != 1:
            raise InputError(f"{len(chosen)} of its sheets could hold the jobs; choose with --sheet from {listed}")
        return chosen[0]

    def head(self, sheet: Any) -> list[Row]:
        sheet.reset_dimensions()  # some programs record a wrong size
        rows = sheet.iter_rows(max_row=2 * HEADER_ROWS, values_only=True)
        return collect(enumerate(([_unescaped(value) for value in values] for values in rows), 1))

    def rows(self, sheet: Any) -> list[Row]:
        source = self.archive.read(sheet._worksheet_path)
        formulas = self.formulas(sheet) if re.search(rb"<(\w+:)?f[ >/]", source) else {}
        for noun, tag in (("rows", b"row"), ("columns", b"col")):
            if re.search(rb"<(?:\w+:)?" + tag + rb" [^>]*hidden=.(?:1|true)", source):
                self.notes.append(f"sheet {quoted(sheet.title)} has hidden or filtered {noun}, and they were read too")
        saved: dict[tuple[int, int], Any] = {}
        shown_whole: dict[int, bool] = {}  # by column: whether all its numbers are shown with no decimals

        def numbered() -> Iterator[tuple[int, list[Any]]]:
            filled = 0
            sheet.reset_dimensions()
            for number, cells in enumerate(sheet.iter_rows(), 1):
                values = [_unescaped(cell.value) for cell in cells]
                for column, cell in enumerate(cells):
                    if (number, column) in formulas:
                        saved[number, column] = "" if cell.value is None and cell.data_type == "str" else cell.value
                        values[column] = formulas[number, column]
                    elif type(cell.value) in (int, float) and shown_whole.get(column, True):
                        shown_whole[column] = cell.number_format == "0"
                filled += any(value is not None for value in values)
                if filled > MAX_JOBS + HEADER_ROWS:
                    raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
                yield number, values

        rows = collect(numbered())
        unchained = not any(name.endswith("calcChain.xml") for name in self.archive.namelist())
        if saved and not (self.by_library or (unchained and not any(saved.values()))):
            self.notes += [
                "warning: it recalculates only on request, so its formulas' saved values may be old"
            ] * self.manual
            rows = collect(
                (
                    row.number,
                    [
                        cell if (value := saved.get((row.number, at))) is None else value
                        for at, cell in enumerate(row.cells)
                    ],
                )
                for row in rows
            )
        for column in (column for column, whole in shown_whole.items() if whole and self.hints.dates):
            self.restore_durations(rows, column)
        return rows

    def formulas(self, sheet: Any) -> dict[tuple[int, int], Formula]:
        twin = self.load(False)[sheet.title]
        twin.reset_dimensions()
        return {
            (number, column): Formula(getattr(cell.value, "text", cell.value) or "=")
            for number, cells in enumerate(twin.iter_rows(), 1)
            for column, cell in enumerate(cells)
            if cell.data_type == "f"
        }

    def restore_durations(self, rows: list[Row], column: int) -> None:
        """pandas writes a duration as a number of days, shown with no decimals. It shows no other number so."""
        numbers = [row for row in rows if type(row.at(column)) in (int, float)]
        hidden = any(row.cells[column] % 1 for row in numbers)
        if hidden and self.by_library and all(abs(row.cells[column]) < 10**4 for row in numbers):
            for row in numbers:
                row.cells[column] = timedelta(milliseconds=round(row.cells[column] * 86_400_000))
            self.notes.append(
                f"read column {column + 1} as durations in days, as pandas writes them; --no-dates overrides"
            )
        elif self.by_library or (hidden and any(0 < row.cells[column] < 0.5 for row in numbers)):
            self.notes.append(
                f"warning: column {column + 1} is read as plain numbers; if pandas wrote it from durations, "
                "they count days"
            )


def _unescaped(value: Any) -> Any:
    return re.sub("_x000[9AD]_", " ", value) if isinstance(value, str) and "_x0" in value else value
