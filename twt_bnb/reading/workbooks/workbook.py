"""Workbooks: which sheet holds the jobs, and which the setups."""

import io
import re
import shlex
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...errors import InputError, MissingExtraError, quoted, require, some
from ...model.formats import CONTINUED, OWN_CORNER, OWN_SETUPS
from ...model.limits import MAX_JOBS, MAX_UNPACKED_BYTES
from ..cells.labels import parse
from ..cells.rows import Row, collect
from ..draft import Draft
from ..headerless.bare import read_bare
from ..options.hints import Hints
from ..tables.layout import HEADER_ROWS
from ..tables.table import has_header, read_tables
from .xlsx import Grid, Parts

_SETUP_SHEET = re.compile(r"(?i)set.?up|change.?over")


def read_workbook(data: bytes, hints: Hints) -> tuple[list[Draft], str | None]:
    """Also the name of the sheet of setups, if it is laid out as in the template."""
    with _opened(data, hints) as book:
        sheet = book.jobs_sheet()
        rows = book.rows(sheet)
        others = [other for other in book.sheets if other not in (sheet, book.named(hints.setups))]
        own = book.named(OWN_SETUPS) if hints.setups is None else None
        if own not in others or not str([*book.head(str(own)), Row(0, [""])][0].cells[0]).startswith(OWN_CORNER):
            own = None
    kind = f"sheet {quoted(sheet)}"
    drafts = read_tables(rows, hints, kind, title=sheet) if has_header(rows, hints) else read_bare(rows, hints)
    own = own if all(draft.families for draft in drafts) else None
    others = [other for other in others if other != own]
    notes = book.notes + [f"took no jobs from sheet {some([quoted(title) for title in others])}"] * bool(others)
    for title in filter(_SETUP_SHEET.search, others if hints.setups is None and not own else ()):
        notes.append(
            f"warning: jobs need no setups here; if sheet {quoted(title)} gives them, "
            f"give --setups {shlex.quote(title)}"
        )
    for draft in drafts:
        draft.notes += tuple(notes)
    return drafts, own


def setup_rows(data: bytes, hints: Hints, name: str | None = None) -> tuple[list[Row], str] | None:
    """The named sheet and its title, or None if there is none. With no name, the sheet that must be meant."""
    with _opened(data, hints) as book:
        if name is not None:
            sheet = book.named(name)
            return None if sheet is None else (book.rows(sheet), sheet)
        sheets = list(filter(_SETUP_SHEET.search, book.sheets))
        sheets = [sheet for sheet in sheets if not parse(sheet).has("cost costs")] or sheets
        sheets = sheets or [
            sheet for sheet in book.sheets if (head := book.head(sheet)) and not has_header(head, hints)
        ]
        if len(sheets) != 1:
            raise InputError(f'{len(sheets)} of its sheets could hold the setups; name the right one "setups"')
        return book.rows(sheets[0]), sheets[0]


@contextmanager
def _opened(data: bytes, hints: Hints) -> Iterator["_Workbook"]:
    calamine = require("python_calamine", "xlsx", "Reading a workbook")
    try:
        parts, hides_errors = None, True
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"it unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB, which is the limit")
            if Parts.part(archive, "workbook.xml"):
                parts, hides_errors = Parts(archive), False
            elif b"office:spreadsheet" in (content := Parts.part(archive, "content.xml")):
                hides_errors = b"table:formula=" in content
            else:
                raise InputError("it is a zip archive but not an xlsx workbook; save it as xlsx or CSV")
        yield _Workbook(calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)), parts, hides_errors, hints)
    except (InputError, MissingExtraError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged part can make the library raise anything, even a panic
        raise InputError(
            f"it is a damaged or password-protected workbook ({type(error).__name__}: {quoted(error)}); "
            "save it as xlsx or CSV"
        ) from None


class _Workbook:
    def __init__(self, book: Any, parts: Parts | None, hides_errors: bool, hints: Hints) -> None:
        self.book, self.parts, self.hides_errors, self.hints = book, parts, hides_errors, hints
        self.sheets: list[str] = [sheet.name for sheet in book.sheets_metadata if "WorkSheet" in str(sheet.typ)]
        self.notes: list[str] = []
        self.loaded: dict[str, tuple[Any, bytes]] = {}

    def named(self, name: object) -> str | None:
        wanted = str(name).casefold()
        chosen = [sheet for sheet in self.sheets if sheet.casefold() == wanted and name is not None]
        return next(
            iter(chosen + [sheet for number, sheet in enumerate(self.sheets, 1) if str(number) == wanted]), None
        )

    def jobs_sheet(self) -> str:
        listed = some([quoted(sheet) for sheet in self.sheets], 20)
        if self.hints.sheet is not None:
            if (sheet := self.named(self.hints.sheet)) is None:
                raise InputError(f"it has no sheet {quoted(self.hints.sheet)}; it has {listed}")
            return sheet
        if len(self.sheets) == 1:
            return self.sheets[0]
        heads = [(sheet, self.head(sheet)) for sheet in self.sheets if sheet != self.named(self.hints.setups)]
        chosen = [sheet for sheet, rows in heads if has_header(rows, self.hints)] or [
            sheet for sheet, rows in heads if rows
        ]
        if len(chosen) != 1:
            raise InputError(f"{len(chosen)} of its sheets could hold the jobs; choose with --sheet from {listed}")
        return chosen[0]

    def grid(self, sheet: str, height: int | None = None) -> Grid:
        if sheet not in self.loaded:
            source = self.parts.source(sheet) if self.parts else b""
            self.loaded[sheet] = self.book.get_sheet_by_name(sheet), source
        grid: Grid = self.loaded[sheet][0].to_python(skip_empty_area=False, nrows=height)
        return [[int(cell) if type(cell) is float and cell.is_integer() else cell for cell in cells] for cells in grid]

    def head(self, sheet: str) -> list[Row]:
        return collect(enumerate(self.grid(sheet, 2 * HEADER_ROWS), 1))

    def rows(self, sheet: str) -> list[Row]:
        grid = self.grid(sheet)
        if self.parts:
            self.parts.restore(sheet, self.loaded[sheet][1], grid, self.hints.dates, self.notes)
        for column in range(len(grid[0]) - 1 if grid else 0, 0, -1):
            if str(grid[0][column]).endswith(CONTINUED):
                grid[0][column] = ""
                for cells in grid:
                    rest = cells.pop(column)
                    cells[column - 1] = f"{cells[column - 1]}{rest}" if rest != "" else cells[column - 1]
        rows = collect(enumerate(grid, 1))
        if len(rows) > MAX_JOBS + HEADER_ROWS:
            raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
        widths = {sum(cell != "" for cell in row.cells) for row in rows} - {1}
        if self.hides_errors and len(widths) > 1:
            self.notes.append(
                f"warning: sheet {quoted(sheet)} has empty cells, and in this format a formula that failed reads as "
                "one; to have that checked, save it as xlsx"
            )
        return rows
