"""Workbooks: their sheets as rows, and which of them holds the jobs."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...errors import InputError, MissingExtraError, quoted, require, some
from ...model.formats import CONTINUED
from ...model.limits import MAX_JOBS, MAX_UNPACKED_BYTES
from ..cells.rows import Row, collect
from ..draft import Draft
from ..headerless.bare import read_bare
from ..options.hints import Hints
from ..tables.layout import HEADER_ROWS
from ..tables.table import has_header, read_tables
from .grid import Details, Grid, OversizeError, with_merged
from .ods import OdsDetails
from .xls import XlsDetails
from .xlsx import XlsxDetails, part


def read_workbook(data: bytes, hints: Hints, taken: list[str]) -> list[Draft]:
    """`taken` are the sheets that hold other tables."""
    with opened(data, hints) as book:
        sheet = book.jobs_sheet(taken)
        rows = book.rows(sheet)
    kind, others = f"sheet {quoted(sheet)}", [other for other in book.sheets if other not in (sheet, *taken)]
    drafts = (
        read_tables(rows, hints, kind, title=sheet)
        if has_header(rows, hints)
        else read_bare([row.filled() for row in rows], hints)
    )
    notes = book.notes + [f"took no jobs from sheet {some([quoted(title) for title in others])}"] * bool(others)
    for draft in drafts:
        draft.notes += tuple(notes)
    return drafts


def first_sheet(data: bytes) -> list[Row]:
    with opened(data, Hints()) as book:
        return [row for sheet in book.sheets[:1] for row in book.rows(sheet)]


@contextmanager
def opened(data: bytes, hints: Hints) -> Iterator["Workbook"]:
    calamine = require("python_calamine", "xlsx", "Reading a workbook")
    try:
        details = _details(data)
        yield Workbook(calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)), details, hints)
    except (InputError, MissingExtraError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged part can make the library raise anything, even a panic
        raise InputError(
            f"it is a damaged or password-protected workbook ({type(error).__name__}: {quoted(error)}); "
            "save it as xlsx or CSV"
        ) from None


def _details(data: bytes) -> Details:
    if not data.startswith(b"PK"):
        return XlsDetails(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"it unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB, which is the limit")
    if part(archive, "workbook.xml"):
        return XlsxDetails(archive)
    if b"office:spreadsheet" in (content := part(archive, "content.xml")):
        return OdsDetails(content)
    raise InputError("it is a zip archive but not an xlsx workbook; save it as xlsx or CSV")


class Workbook:
    def __init__(self, book: Any, details: Details, hints: Hints) -> None:
        self.book, self.details, self.hints = book, details, hints
        sheets = [sheet for sheet in book.sheets_metadata if "WorkSheet" in str(sheet.typ)]
        self.sheets: list[str] = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if "Hidden" in str(sheet.visible)}
        self.notes: list[str] = []
        self.loaded: dict[str, Any] = {}

    def shown_first(self, sheets: list[str]) -> list[str]:
        """Hidden ones count only where there is no other."""
        return [sheet for sheet in sheets if sheet not in self.hidden] or sheets

    def named(self, name: object) -> str | None:
        wanted = str(name).casefold()
        chosen = [sheet for sheet in self.sheets if sheet.casefold() == wanted and name is not None]
        return next(
            iter(chosen + [sheet for number, sheet in enumerate(self.sheets, 1) if str(number) == wanted]), None
        )

    def jobs_sheet(self, taken: list[str]) -> str:
        listed = some([quoted(sheet) for sheet in self.sheets], 20)
        if self.hints.sheet is not None:
            if (sheet := self.named(self.hints.sheet)) is None:
                raise InputError(f"it has no sheet {quoted(self.hints.sheet)}; it has {listed}")
            return sheet
        if len(self.sheets) == 1:
            return self.sheets[0]
        heads, oversize = {}, None
        for sheet in (sheet for sheet in self.sheets if sheet not in taken):
            try:
                heads[sheet] = self.head(sheet)
            except OversizeError as error:
                oversize = error
        chosen = [sheet for sheet, rows in heads.items() if has_header(rows, self.hints)]
        if oversize and not set(chosen) - self.hidden:
            raise oversize
        chosen = self.shown_first(chosen or [sheet for sheet, rows in heads.items() if rows])
        if len(chosen) == 1 and chosen[0] in self.hidden:
            self.notes.append(f"warning: the jobs are from sheet {quoted(chosen[0])}, which is hidden")
        if len(chosen) != 1:
            raise InputError(f"{len(chosen)} of its sheets could hold the jobs; choose with --sheet from {listed}")
        return chosen[0]

    def load(self, sheet: str) -> Any:
        """With its merged cells, which the library cannot give for OpenDocument."""
        try:
            return self.book.get_sheet_by_name(sheet, load_merged_cells=not isinstance(self.details, OdsDetails))
        except TypeError:  # older versions always load them
            return self.book.get_sheet_by_name(sheet)

    def grid(self, sheet: str, height: int | None = None) -> Grid:
        if sheet not in self.loaded:
            self.details.check(sheet)
            self.loaded[sheet] = self.load(sheet)
        grid: Grid = self.loaded[sheet].to_python(skip_empty_area=False, nrows=height)
        return [
            [int(cell) if type(cell) is float and cell.is_integer() else cell for cell in cells]
            if cells.count("") < len(cells)
            else []
            for cells in grid
        ]

    def head(self, sheet: str) -> list[Row]:
        return collect(enumerate(self.grid(sheet, 2 * HEADER_ROWS), 1))

    def rows(self, sheet: str) -> list[Row]:
        grid = self.grid(sheet)
        merged = self.details.restore(sheet, grid, self.hints.dates, self.notes)
        for column in range(len(grid[0]) - 1 if grid else 0, 0, -1):
            if str(grid[0][column]).endswith(CONTINUED):
                grid[0][column] = ""
                for cells in filter(None, grid):
                    rest = cells.pop(column)
                    cells[column - 1] = f"{cells[column - 1]}{rest}" if rest != "" else cells[column - 1]
        rows = collect(enumerate(grid, 1))
        if len(rows) > MAX_JOBS + HEADER_ROWS:
            raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
        rows = with_merged(rows, merged or self.loaded[sheet].merged_cell_ranges or ())
        widths = {sum(cell != "" for cell in row.filled().cells) for row in rows} - {1}
        if self.details.hides_errors and len(widths) > 1:
            self.notes.append(
                f"warning: sheet {quoted(sheet)} has empty cells, and in this format a formula that failed reads as "
                "one; to have that checked, save it as xlsx"
            )
        return rows
