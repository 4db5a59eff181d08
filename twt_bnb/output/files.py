"""Schedules, instances and certificates, written whole or not at all."""

import csv
import io
import json
import os
import stat
from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..errors import InputError, quoted, require
from ..formats import INSTANCE_FORMAT
from ..instance import Instance
from ..result import Result
from .tables import printable, schedule_table, shown

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def check_target(path: Path, suffixes: Sequence[str] = ()) -> None:
    """Refuse, before any work is done, a file that could not be written."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{quoted(str(path))} must end in one of {', '.join(suffixes)}")
    folder = path.resolve().parent
    if path.is_dir() or not folder.is_dir() or not os.access(path if path.exists() else folder, os.W_OK):
        reason = "it is a folder" if path.is_dir() else "it, or its folder, is missing or read-only"
        raise InputError(f"cannot write {quoted(str(path))}: {reason}")
    if path.suffix.lower() == ".xlsx":
        require("openpyxl", "xlsx", "Writing a workbook")


def write_atomically(path: Path, data: bytes) -> None:
    temporary = None
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or pipe, which must not be replaced
            return
        target = path.resolve()
        temporary = target.with_name(f".twt-bnb-{os.urandom(6).hex()}.tmp")
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {quoted(str(path))}: {error.strerror or error}") from None
    finally:
        if temporary is not None:
            temporary.unlink(missing_ok=True)


def json_bytes(document: object) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode() + b"\n"


def schedules_bytes(results: Sequence[Result], suffix: str, many: bool) -> bytes:
    """With `many`, JSON is a list, and tables gain a column with the instance's name."""
    if suffix == ".json":
        return json_bytes([result.to_dict() for result in results] if many else results[0].to_dict())
    header: list[str] = []
    rows = []
    for result in results:
        header, table = schedule_table(result)
        rows += [[result.name] * many + row for row in table]
    return _table_bytes(["instance"] * many + header, rows, suffix)


def instance_bytes(jobs: Instance, suffix: str) -> bytes:
    columns = {
        "job": list(jobs.names),
        "processing_time": jobs.processing_times.tolist(),
        "weight": jobs.weights.tolist(),
        "due_date": jobs.due_dates.tolist(),
    }
    if suffix == ".json":
        return json_bytes({**INSTANCE_FORMAT, "name": jobs.name, **columns})
    return _table_bytes(list(columns), zip(*columns.values(), strict=True), suffix)


def _table_bytes(header: list[str], rows: Iterable[Sequence[Any]], suffix: str) -> bytes:
    if suffix == ".xlsx":
        return _workbook_bytes(header, rows)
    text = io.StringIO()
    # Text is always quoted, so that no reader's choice of separator splits a name and frees a formula.
    separator = "\t" if suffix == ".tsv" else ","
    csv.writer(text, delimiter=separator, lineterminator="\n").writerow(header)
    for row in rows:
        text.write(separator.join(_csv_text(cell) if isinstance(cell, str) else shown(cell) for cell in row) + "\n")
    # The byte-order mark is how spreadsheets tell UTF-8.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _csv_text(text: str) -> str:
    text = printable(text)
    if text.lstrip().startswith(_FORMULA_STARTS):
        text = "'" + text
    return text if text.isalnum() else '"' + text.replace('"', '""') + '"'


def _workbook_bytes(header: list[str], rows: Iterable[Sequence[Any]]) -> bytes:
    openpyxl = require("openpyxl", "xlsx", "Writing a workbook")
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("jobs")
    sheet.freeze_panes = "A2"
    for letter in "ABCDEFGHIJK":
        sheet.column_dimensions[letter].width = 19

    def cell_of(value: Any) -> Any:
        if not isinstance(value, str):
            # A spreadsheet keeps 15 digits of a number, so longer ones go in as text.
            return shown(value) if abs(value) >= 10**15 else float(value) if isinstance(value, Fraction) else value
        cell = openpyxl.cell.WriteOnlyCell(sheet, printable(value))
        cell.data_type = "s"
        return cell

    for row in (header, *rows):
        sheet.append([cell_of(value) for value in row])
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()
