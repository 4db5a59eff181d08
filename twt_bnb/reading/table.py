"""A table with a header, as an instance."""

from datetime import time, timedelta
from fractions import Fraction
from typing import Any

from ..errors import InputError, quoted, some
from ..exact import Exact
from ..limits import MAX_JOBS
from .dates import looks_like_date, parse_dates
from .draft import Draft
from .headers import ROLE_NAMES, plain, unit_of
from .hints import Hints
from .layout import Layout, find_header, layout_of, no_header_error, transposed
from .numerals import decimal_mark, is_numeral, parse_number
from .rows import Row, is_comment, is_empty

_NOTHING = ("", "-", "none", "na", "nan", "nat")
_TOTALS = ("total", "totals", "sum", "grandtotal")


def has_header(rows: list[Row], hints: Hints) -> bool:
    return find_header(rows, hints) is not None or transposed(rows, hints) is not None


def read_table(rows: list[Row], hints: Hints, kind: str, separator: str = "") -> Draft:
    """`separator` is that of a text file, whose rows may have been split wrongly."""
    index, noun = find_header(rows, hints), "row"
    if index is None:
        turned = transposed(rows, hints)
        if turned is None:
            raise no_header_error(rows, hints)
        rows, index, noun, kind = turned, 0, "column", f"{kind} with jobs in columns"
    layout = layout_of(rows[index], hints)
    for row in rows[:index]:
        values = [row.at(layout.columns[role]) for role in "pwd" if role in layout.columns]
        if index == len(rows) - 1 or (all(map(is_numeral, values)) and not is_comment(row.cells[0])):
            raise InputError(f"the header is in row {rows[index].number}, below the values; move it to the top")
    return _Table(layout, rows[index + 1 :], hints, noun, separator).read(kind)


class _Table:
    def __init__(self, layout: Layout, rows: list[Row], hints: Hints, noun: str, separator: str) -> None:
        if len(rows) > 2 * MAX_JOBS:
            raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
        self.layout, self.hints, self.noun, self.separator = layout, hints, noun, separator
        self.numeric = [layout.columns[role] for role in "pwd" if role in layout.columns]
        self.notes = layout.notes
        self.passed_over: list[int] = []
        self.rows = [row for row in rows if self.is_job(row)]
        self.mark = hints.decimal or decimal_mark(
            (row.at(column) for row in self.rows for column in self.numeric), separator
        )
        self.unit = hints.unit or unit_of(self.heading("p"))

    def heading(self, role: str) -> Any:
        return self.layout.header.at(self.layout.columns[role])

    def place(self, row: Row, column: int) -> str:
        other = "column" if self.noun == "row" else "row"
        return f"{self.noun} {row.number}, {other} {quoted(self.layout.header.at(column))}"

    def is_job(self, row: Row) -> bool:
        values = [row.at(column) for column in self.numeric]
        first = row.cells[0]
        # "#12" with all its values is a job's name; "# 12" is a comment.
        if is_comment(first) and (first[1:2] in ("", " ", "/", "#") or not is_numeral(values[0])):
            if all(map(is_numeral, values)):
                self.passed_over.append(row.number)
            return False
        if not any(map(is_numeral, values)):
            if row.cells == self.layout.header.cells or all(
                isinstance(cell, str) and not cell.strip("-=:+") for cell in row.cells
            ):
                return False
            if all(map(is_empty, values)) or len(row.cells) == 1:
                self.passed_over.append(row.number)
                return False
        if isinstance(first, str) and first[:1] in "TtSsGg" and plain(first) in _TOTALS and is_empty(values[-1]):
            self.passed_over.append(row.number)
            return False
        self.check_width(row)
        return True

    def check_width(self, row: Row) -> None:
        """A stray separator shifts every later value, so text rows must fit their header."""
        width, extra = len(self.layout.header.cells), row.cells[len(self.layout.header.cells) :]
        if self.separator and (
            (extra and not is_comment(extra[0])) or (self.separator == " " and len(row.cells) < width)
        ):
            raise InputError(
                f"row {row.number} has {len(row.cells)} values but the header has {width}; "
                "put quotes around any value that contains the separator"
            )

    def read(self, kind: str) -> Draft:
        self.drop_total()
        if not self.rows and self.passed_over:
            raise InputError(f"{self.noun} {self.passed_over[0]} has no values under the header")
        if self.hints.jobs not in (None, len(self.rows)):
            raise InputError(f"it has {len(self.rows)} jobs, but --jobs says {self.hints.jobs}")
        self.refuse_other_problems()
        columns, header = self.layout.columns, self.layout.header
        lengths = self.times("p")
        weights = self.numbers("w") if "w" in columns else [1] * len(self.rows)
        dues = self.due_dates()
        name_column = columns.get("name", self.unnamed_names())
        names = None
        if name_column is not None:
            names = [_name(row.at(name_column), number) for number, row in enumerate(self.rows, 1)]
        instance = Draft({"processing_times": lengths, "weights": weights, "due_dates": dues, "names": names})

        used = ", ".join(f"{ROLE_NAMES[role]} from {quoted(self.heading(role))}" for role in "pwd" if role in columns)
        ignored = [
            quoted(cell)
            for index, cell in enumerate(header.cells)
            if index not in self.numeric and index != name_column and not is_empty(cell)
        ]
        summary = f"read {len(lengths)} jobs from {kind}: {used}"
        if self.passed_over:
            self.notes.append(f"took no job from {self.noun} {some(self.passed_over)}")
        instance.notes = (summary + (f"; ignored {some(ignored)}" if ignored else ""), *self.notes)
        if self.hints.start and self.unit:
            instance.calendar = self.hints.start, timedelta(seconds=self.unit)
        return instance

    def drop_total(self) -> None:
        """A last row that is called a total, and holds the sum of the times above it."""
        if len(self.rows) > 2 and any(isinstance(c, str) and plain(c) in _TOTALS for c in self.rows[-1].cells):
            *lengths, last = self.times("p")
            if last == sum(lengths):
                self.passed_over.append(self.rows.pop().number)

    def unnamed_names(self) -> int | None:
        """The first other column that has text in every row."""
        for column in range(len(self.layout.header.cells)):
            if column not in self.numeric and all(
                isinstance(cell := row.at(column), str) and cell and not is_numeral(cell) for row in self.rows
            ):
                return column
        return None

    def refuse_other_problems(self) -> None:
        for column, what in self.layout.forbidden.items():
            for row in self.rows:
                if not self.is_harmless(row.at(column), what):
                    raise InputError(
                        f"{self.place(row, column)} is {quoted(row.at(column))}: {what} would make this another "
                        "problem, which twt_bnb does not solve. To solve without them, remove that column"
                    )

    def is_harmless(self, cell: Any, what: str) -> bool:
        if plain(cell) in _NOTHING or cell == []:
            return True
        if what.startswith("release") and self.hints.start and looks_like_date(cell):
            return self.since_start(parse_dates([cell], self.hints.date_order, lambda _: what)[0]) <= timedelta()
        try:
            value = parse_number(cell, self.mark or ".")
        except ValueError:
            return False
        return value == 0 or (value < 0 and what.startswith("release"))

    def numbers(self, role: str) -> list[Exact]:
        column = self.layout.columns[role]
        values = []
        for row in self.rows:
            cell = row.at(column)
            try:
                if isinstance(cell, timedelta | time) and role != "w" and cell == cell:
                    value = self.in_unit(cell, role)
                else:
                    value = parse_number(cell, self.mark)
                if value < 0 and role != "d":
                    raise ValueError("is negative")
            except ValueError as reason:
                shown = f"the {ROLE_NAMES[role]}" + ("" if is_empty(cell) else f" {quoted(cell)}")
                raise InputError(f"{self.place(row, column)}: {shown} {reason}") from None
            values.append(value)
        return values

    def in_unit(self, span: timedelta | time, role: str) -> Exact:
        """A duration in the unit of its column."""
        if isinstance(span, time):
            if role == "d":
                raise ValueError("is a time of day; give a whole date, with --start")
            span = timedelta(0, 3600 * span.hour + 60 * span.minute + span.second, span.microsecond)
        unit = unit_of(self.heading(role)) or self.unit
        if unit is None:
            raise ValueError("is a duration; give --unit")
        return Fraction(span // timedelta(microseconds=1), unit * 10**6)

    def times(self, role: str) -> list[Exact]:
        values, own = self.numbers(role), unit_of(self.heading(role))
        if own is None or self.unit is None or own == self.unit:
            return values
        note = f"converted {quoted(self.heading(role))} by the factor {Fraction(own, self.unit)}, to one unit of time"
        self.notes += [note] * (note not in self.notes)
        return [value * Fraction(own, self.unit) for value in values]

    def due_dates(self) -> list[Exact]:
        column = self.layout.columns["d"]
        cells = [row.at(column) for row in self.rows]
        if not (cells and looks_like_date(cells[0])):
            if cells and self.hints.start and min(self.numbers("d")) > 30_000:
                self.notes.append("the due dates are plain numbers, so they count from --start")
            return self.times("d")
        if self.hints.start is None or self.unit is None:
            raise InputError(
                f"{self.place(self.rows[0], column)}: the due date {quoted(cells[0])} is on the calendar; give "
                "--start, when the machine starts, and --unit, the unit of the processing times"
            )
        dates = parse_dates(cells, self.hints.date_order, lambda index: self.place(self.rows[index], column))
        self.notes.append(
            f"due dates count from {self.hints.start}, round the clock; a date without a time means its 00:00"
        )
        return [Fraction(self.since_start(due) // timedelta(microseconds=1), self.unit * 10**6) for due in dates]

    def since_start(self, moment: Any) -> timedelta:
        try:
            span: timedelta = moment - self.hints.start
        except TypeError:
            raise InputError(f"{quoted(moment)} and --start must both have a time zone, or neither") from None
        return span


def _name(cell: Any, number: int) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return str(number) if is_empty(cell) else str(cell)
