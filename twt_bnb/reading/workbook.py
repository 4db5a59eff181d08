"""xlsx workbooks."""

import io
import warnings
import zipfile
from typing import Any

from ..errors import InputError, quoted, require
from ..limits import MAX_JOBS, MAX_UNPACKED_BYTES
from .bare import read_bare
from .draft import Draft
from .hints import Hints
from .layout import HEADER_ROWS
from .rows import Row, collect
from .table import has_header, read_table


def read_workbook(data: bytes, hints: Hints) -> list[Draft]:
    openpyxl = require("openpyxl", "xlsx", "Reading a workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"it unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB, which is the limit")
            if "[Content_Types].xml" not in archive.namelist():
                raise InputError("it is a zip archive but not an xlsx workbook; save it as xlsx or CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            sheet = _choose(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True), hints)
            rows = _rows(sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part makes its parsers raise
        raise InputError(f"it is a damaged workbook ({type(error).__name__}: {quoted(error)})") from None
    if has_header(rows, hints):
        return [read_table(rows, hints, f"sheet {quoted(sheet.title)}")]
    return read_bare(rows, hints)


def _choose(workbook: Any, hints: Hints) -> Any:
    sheets = workbook.worksheets
    listed = ", ".join(quoted(sheet.title) for sheet in sheets[:20])
    if hints.sheet is not None:
        wanted = str(hints.sheet).casefold()
        chosen = [sheet for sheet in sheets if sheet.title.casefold() == wanted]
        chosen += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
        if not chosen:
            raise InputError(f"it has no sheet {quoted(hints.sheet)}; it has {listed}")
        return chosen[0]
    if len(sheets) == 1:
        return sheets[0]
    heads = [(sheet, _rows(sheet, 2 * HEADER_ROWS)) for sheet in sheets]
    chosen = [sheet for sheet, rows in heads if has_header(rows, hints)] or [sheet for sheet, rows in heads if rows]
    if len(chosen) != 1:
        raise InputError(f"{len(chosen)} of its sheets could hold the jobs; choose with --sheet from {listed}")
    return chosen[0]


def _rows(sheet: Any, most: int | None = None) -> list[Row]:
    sheet.reset_dimensions()  # some programs record a wrong size

    def numbered() -> Any:
        filled = 0
        for number, values in enumerate(sheet.iter_rows(max_row=most, values_only=True), 1):
            filled += any(value is not None for value in values)
            if filled > MAX_JOBS + HEADER_ROWS:
                raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
            yield number, values

    return collect(numbered())
