"""A small table beside the jobs, whose headers say what its columns hold."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from ...errors import InputError, quoted, some
from ...model.exact import Exact
from ..cells.dates import looks_like_date, parse_dates
from ..cells.headers import is_total
from ..cells.labels import parse, plain
from ..cells.rows import Formula, Row, is_comment, is_empty, is_error, is_nothing, label_of
from ..cells.units import check_bare, titled
from ..draft import Draft
from ..formats.text import split_by_header
from ..options.hints import Hints
from ..tables.layout import HEADER_ROWS, Layout, is_unit_row, with_units
from ..tables.values import Values
from ..workbooks.sheets import Sheet

Spellings = Mapping[str, str]  # by role: its headers, without case, spaces, punctuation or units. The best come first
_REMARKS = "reason cause comment comments remark remarks note notes description text info location site id no nr"
_TIME_OF_DAY = re.compile(r"(?i)(\d\d?):([0-5]\d)(?::([0-5]\d))? ?(?:([ap])m)?")


def spelling_of(heading: object) -> str:
    return "".join(parse(heading).words) or plain(heading)


def columns_in(row: Row, spellings: Spellings) -> dict[str, list[int]]:
    """By role: the columns that could have it, the best first. The "hours" of "working hours" are no unit."""
    words = [(spelling_of(cell), plain(cell)) if isinstance(cell, str) else () for cell in row.cells]
    found = {
        role: list(dict.fromkeys(at for spelling in known.split() for at, own in enumerate(words) if spelling in own))
        for role, known in spellings.items()
    }
    return {role: columns for role, columns in found.items() if columns}


def header_in(rows: list[Row], spellings: Spellings) -> tuple[int, int]:
    """How many roles it names, and its index. A title may name one too, so a lone cell gives way to a row of them."""
    lone = 0, 0
    for index, row in enumerate(rows[:HEADER_ROWS]):
        count, filled = len(columns_in(row, spellings)), sum(not is_empty(cell) for cell in row.cells)
        if count and not any(str(cell)[:1].isdigit() for cell in row.cells):
            if filled > 1:
                return count, index
            lone = lone if lone[0] else (1, index)
    return lone


def time_of_day(cell: object) -> timedelta | None:
    if isinstance(cell, time):
        return timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        return cell if cell <= timedelta(1) else None
    if not (isinstance(cell, str) and (found := _TIME_OF_DAY.fullmatch(cell))) or int(found[1]) > 24:
        return None
    hours = int(found[1]) % 12 + 12 * (found[4].lower() == "p") if found[4] else int(found[1])
    return timedelta(hours=hours, minutes=int(found[2]), seconds=int(found[3] or 0))


class SideTable:
    """Every row and column that holds anything is used, or named in a note, or stops the read."""

    def __init__(self, sheet: Sheet, spellings: Spellings, what: str, example: str) -> None:
        rows, self.separator = sheet.rows, ""
        if sheet.text is not None:
            rows, self.separator = split_by_header(sheet.text, lambda rows: header_in(rows, spellings)[0])
        count, first = header_in(rows, spellings)
        if not count:
            seen = f"; row {rows[0].number} has {some([quoted(cell) for cell in rows[0].cells])}" if rows else ""
            raise InputError(f"no row has headers such as {example}{seen}")
        self.what, self.header, self.rows = what, rows[first], list[Row]()
        self.candidates = columns_in(self.header, spellings)
        self.columns = {role: columns[0] for role, columns in self.candidates.items()}
        for at, *others in self.candidates.values():
            if others and plain(self.header.at(at)) == plain(self.header.at(others[0])):
                raise InputError(f"it has two columns like {quoted(self.header.at(at))}")
        below = [row.filled() for row in rows[first + 1 :]]
        are_units = below and is_unit_row(below[0]) and spelling_of(below[0].cells[0]) in ("", "-", "unit", "units")
        units = below.pop(0) if are_units else None
        self.texts = with_units(self.header, units, below)
        self.titled = titled([sheet.title, *(" ".join(map(str, row.cells)) for row in rows[:first])])
        passed = [row.number for row in rows[:first] if not is_comment(row.cells[0])]
        for row in below:
            if self._is_entry(row):
                self.rows.append(row)
            else:
                passed.append(row.number)
        self.notes = [*sheet.notes, *[f"took no {what} from row {some(passed)}"] * bool(passed)]

    def _is_entry(self, row: Row) -> bool:
        first, width = row.cells[0], len(self.header.cells)
        if row.cells == self.header.cells or is_total(first) or (is_comment(first) and first[1:2] in ("", " ", "/")):
            return False
        if all(isinstance(cell, str) and not any(map(str.isalnum, cell)) for cell in row.cells):
            return False
        if self.separator and (len(row.cells) > width or (self.separator == " " and len(row.cells) < width)):
            raise InputError(
                f"row {row.number} has {len(row.cells)} values but the header has {width}; "
                "put quotes around any value that contains the separator"
            )
        return True

    def place(self, row: Row, role: str) -> str:
        return f"row {row.number}, column {quoted(self.header.at(self.columns[role]))}"

    def cell(self, row: Row, role: str) -> Any:
        """Empty if there is no such column, or it says that there is nothing."""
        cell = row.at(self.columns[role]) if role in self.columns else ""
        if isinstance(cell, Formula) or is_error(cell):
            raise InputError(f"{self.place(row, role)}: {quoted(cell)} is a formula that has no value")
        return "" if is_nothing(cell) else cell

    def label(self, row: Row, role: str) -> str:
        return label_of(self.cell(row, role))

    def unread(self, consequence: str) -> list[str]:
        """Notes on the columns that have no role."""
        width, taken = max(len(row.cells) for row in (self.header, *self.rows)), set(self.columns.values())
        left = [at for at in range(width) if at not in taken and not all(is_empty(row.at(at)) for row in self.rows)]
        headings = {at: quoted(self.header.at(at)) if self.header.at(at) != "" else f"column {at + 1}" for at in left}
        remarks = [at for at in left if spelling_of(self.header.at(at)) in _REMARKS.split()]
        doubtful = [headings[at] for at in left if at not in remarks]
        return [f"of the {self.what}, ignored {some([headings[at] for at in remarks])}"] * bool(remarks) + [
            f"warning: of the {self.what}, ignored {some(doubtful)}; {consequence}"
        ] * bool(doubtful)

    def dates(self, role: str, rows: list[Row], hints: Hints) -> list[datetime]:
        cells = [self.cell(row, role) for row in rows]
        return parse_dates(cells, hints.date_order, lambda index: self.place(rows[index], role))

    def times(
        self, role: str, cells: Mapping[int, Any], draft: Draft, hints: Hints, span: bool = False
    ) -> tuple[dict[int, Exact], dict[int, datetime]]:
        """Cells by their rows' numbers, on the jobs' clock; and those that are dates. A `span` is a duration."""
        at, like = self.columns[role], "setup" if span else "r"  # they are read as the jobs' own would be
        layout = Layout(self.header, {like: at}, texts=self.texts, titled=self.titled, titles={like: "time"})
        own = replace(hints, unit=draft.unit or hints.unit, shifts=(), own_shifts=(), due_at=None)
        times, moments = dict[int, Exact](), dict[int, datetime]()
        for dated in False, True:
            rows = [Row(number, [""] * at + [cell]) for number, cell in cells.items() if looks_like_date(cell) == dated]
            values = Values(layout, rows, own, "row", self.separator)
            values.clock = draft.clock
            if hints.unit is None:
                check_bare(draft.named_units | values.named)
            if values.unit and not own.unit:
                self.notes.append(
                    f"warning: the jobs' times name no unit, and are taken to be in that of {quoted(self.texts[at])}; "
                    "--unit overrides"
                )
            found = values.numbers(like, rows) if span else values.dates(like, rows, 0)
            times |= dict(zip((row.number for row in rows), found, strict=True))
            moments |= {row.number: values.moments[like][id(row)] for row in rows if like in values.moments}
        return times, moments
