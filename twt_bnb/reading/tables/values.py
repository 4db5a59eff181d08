"""A table's columns as numbers, on one clock."""

import math
from dataclasses import replace
from datetime import datetime, time, timedelta, timezone
from fractions import Fraction
from itertools import chain
from typing import Any

from ...errors import InputError, quoted
from ...model.exact import Exact
from ...model.roles import DATE_ROLES, DURATION, NUMERIC_ROLES, TIME_ROLES, roles_holding
from ..cells.dates import as_dates, looks_like_date, parse_dates
from ..cells.headers import is_rate
from ..cells.labels import PIECES, Label, folded, parse
from ..cells.numerals import decimal_mark, is_forbidden, is_numeral
from ..cells.rows import Formula, Row, ShownWithUnit, is_empty, is_nothing, label_of
from ..cells.units import check_bare, factor, is_count, measures, numerals_of, seconds_of, value_of
from ..options.hints import Hints
from .durations import are_milliseconds, may_be_days
from .layout import Layout
from .machine_columns import MachineColumn
from .quantities import check_same_goods, job_times, needs_quantity

NEAR_START = timedelta(366), timedelta(3 * 366)  # before and after it: where numbers that are dates would fall
_ASK_FOR_A_DATE = "; `twt-bnb promise --order NAME` says when an order can be done"


def _is_time_of_day(cell: object) -> bool:
    return isinstance(cell, time) or (
        isinstance(cell, str) and ":" in cell and cell.replace(":", "").replace(".", "").isdigit()
    )


class Values:
    def __init__(self, layout: Layout, rows: list[Row], hints: Hints, noun: str, separator: str) -> None:
        self.layout, self.rows, self.hints, self.noun = layout, rows, hints, noun
        self.timed = "rate" if "rate" in layout.columns else "p"  # the role that gives the processing times
        self.roles = [
            role for role in NUMERIC_ROLES if role in layout.columns and role != {"rate": "p"}.get(self.timed)
        ]
        # Whole numbers, which most cells are, show neither a decimal mark nor a unit.
        odd = {
            role: list(
                dict.fromkeys(
                    f"1 {cell.unit}" if type(cell) is ShownWithUnit else cell
                    for cell in self.cells(role, rows)
                    if (type(cell) is str and not cell.isdigit()) or (type(cell) is ShownWithUnit and measures(cell))
                )
            )
            for role in self.roles
        }
        times = (cell for each in layout.machines for row in rows if type(cell := row.at(each.at)) is str)
        self.mark = hints.decimal or decimal_mark(numerals_of(chain(times, *odd.values())), separator)
        self.notes: list[str] = []
        self.finished: set[str] = set()  # the names of jobs that were left out, and so hold up no other
        self.undated: set[int] = set()  # the ids of rows that need no due date, nor a weight
        self.moments: dict[str, dict[int, datetime]] = {}  # by role and by the row's id: the dates that it gives
        self.labels: dict[str, Label] = {}
        self.named: dict[str, set[int]] = {}  # by the heading of each column of times: the units that it names
        for role in self.roles:
            self.find_unit(role, [part.label for cell in odd[role] for part in measures(cell)])
        self.unit = hints.unit or seconds_of(self.timed, self.labels.get(self.timed, Label()))
        if hints.unit is None:
            check_bare(self.named)
        if self.unit is None and (units := set().union(*self.named.values())):
            self.unit = min(units) if len(units) == 1 and not hints.start else None
            other = next(heading for heading, units in self.named.items() if units)
            if "p" in layout.columns:
                self.note(f"{quoted(layout.heading('p'))} names no unit, so it takes that of {other}; --unit overrides")
        self.clock = hints.clock(self.unit)

    def cells(self, role: str, rows: list[Row]) -> list[Any]:
        column = self.layout.columns[role]
        return [row.at(column) for row in rows]

    def find_unit(self, role: str, in_cells: list[Label]) -> None:
        """From its header or its title; or else from its cells."""
        label, heading = self.layout.label(role), quoted(self.layout.heading(role))
        own = {seconds: each for each in in_cells if (seconds := seconds_of(role, each))}
        units = {seconds} if (seconds := seconds_of(role, label)) else set(own)
        self.labels[role] = label if seconds or not own else own[min(own)]._replace(per=label.per or own[min(own)].per)
        self.hints.check_units({*units, *own}, heading)
        counts = any(map(is_count, self.cells(role, self.rows)))
        if len(units) > 1 and counts:
            raise InputError(f"the cells of {heading} name different units, and some none; put theirs in the header")
        if (
            (counts or own)
            and (units or role in (*TIME_ROLES, "rate"))
            and not (role in DATE_ROLES and self.hints.start and not units)
        ):
            self.named[heading] = units

    def place(self, row: Row, role: str) -> str:
        return (
            f"{self.noun} {row.number}, {'column' if self.noun == 'row' else 'row'} {quoted(self.layout.heading(role))}"
        )

    def label(self, row: Row, column: int) -> str:
        if isinstance(cell := row.at(column), Formula):
            raise InputError(f"{self.noun} {row.number}: {quoted(cell)} is a formula that was never calculated")
        return label_of(cell)

    def on(self, machine: MachineColumn) -> list[Any]:
        """Each job's time in a machine's column, or None."""
        columns = {role: at for role, at in self.layout.columns.items() if role in ("qty", "cavities")}
        columns |= dict.fromkeys(("p", self.timed), machine.at)
        hints = replace(self.hints, decimal=self.mark or ".", start=None, shifts=(), own_shifts=())
        own = Values(replace(self.layout, columns=columns, machines=[]), self.rows, hints, self.noun, "")
        theirs, ours = (parse(self.layout.texts[at]) for at in (machine.at, self.layout.columns["p"]))
        if is_rate(theirs) != is_rate(ours) or ("qty" in columns and not is_rate(ours) and theirs.per != ours.per):
            raise InputError("either every machine's column has rates, or times for one piece, or none has")
        if self.hints.unit is None:
            check_bare(self.named | own.named)
        if own.unit and not self.unit:
            raise InputError("only some machines' times name a unit; give that of the others, as with --unit hours")
        self.hints.check_units([own.unit or 0], quoted(self.layout.header.at(machine.at)))
        own.unit, own.mark, own.notes = self.unit, self.mark, self.notes
        return own.read()["p"]

    def note(self, text: str) -> None:
        self.notes += [text] * (text not in self.notes)

    def read(self) -> dict[str, list[Any]]:
        """By role. In a column that may be left out, an empty cell is 0, or no deadline."""
        columns = {role: self.column(role, 0) for role in self.roles if role not in DATE_ROLES}
        self.apply_quantity(columns)
        work = sum(filter(None, columns["p"]))
        columns |= {role: self.column(role, work) for role in self.roles if role in DATE_ROLES}
        if "d" in columns and self.unit and self.hints.dates and not self.layout.computed:
            self.restore_durations(columns, self.unit)
        if self.hints.shifts:
            self.note("work pauses outside the shifts, and all times and lateness count working time only")
        return columns

    def column(self, role: str, work: Exact) -> list[Any]:
        column = self.layout.columns[role]
        filled = [
            row
            for row in self.rows
            if role == "qty"
            or (role in ("w", "d") and id(row) not in self.undated)
            or (role == self.timed and not self.layout.has_times)
            or not (
                is_nothing(cell := row.at(column)) or (role == "deadline" and str(cell).lower() in ("inf", "infinity"))
            )
        ]
        values: list[Any] = self.dates(role, filled, work) if role in DATE_ROLES else self.numbers(role, filled)
        if len(filled) == len(self.rows):
            return values
        by_row = {id(row): value for row, value in zip(filled, values, strict=True)}
        return [by_row.get(id(row), None if role in (self.timed, "deadline") else 0) for row in self.rows]

    def apply_quantity(self, columns: dict[str, list[Any]]) -> None:
        text, heading = self.layout.texts[self.layout.columns["p"]], quoted(self.layout.heading("p"))
        per = self.labels[self.timed].per
        if "qty" in columns:
            check_same_goods(self.layout.texts[self.layout.columns["qty"]], text)
            quantity = quoted(self.layout.heading("qty"))
            if "rate" in columns:
                self.note(f"each processing time is {quantity} divided by the rate")
            else:
                divided = (
                    f", and divided it by {quoted(self.layout.heading('cavities'))}" if "cavities" in columns else ""
                )
                self.note(f"multiplied each processing time by {quantity}{divided}")
            if "rate" not in columns and parse(text).has("rate") and not parse(text).seconds:
                self.note(f"warning: if {heading} counts goods for each unit of time, name it as rate, not as p")
            columns["p"] = job_times(columns, text)
        elif "rate" in columns:
            raise InputError(
                f"{heading} is a rate, and no one column is the quantity; give {self.hints.advise(quantity='HEADER')}"
            )
        elif self.hints.headers.get("qty") != "_" and (
            (per and per.kind == PIECES) or needs_quantity(text, self.layout.columns, self.hints)
        ):
            piece = per.word if per else "piece"
            raise InputError(
                f"{heading} is per {piece}, and no one column is the quantity; give "
                f"{self.hints.advise(quantity='HEADER')} or, if each job is one {piece}, "
                f"{self.hints.advise(quantity='_')}"
            )

    def restore_durations(self, columns: dict[str, list[Any]], unit: int) -> None:
        """Columns that name no unit, and whose numbers make no sense in the one that was assumed."""
        last_due = max(columns["d"], default=0)
        for role in roles_holding(DURATION) if last_due > 0 or self.moments else ():
            if role not in self.roles or self.labels[role].seconds or "qty" in self.roles or self.layout.has_times:
                continue
            if not all(is_numeral(cell) or is_nothing(cell) for cell in self.cells(role, self.rows)):
                continue
            heading = quoted(self.layout.heading(role))
            if are_milliseconds(columns[role], unit, last_due):
                columns[role] = [Fraction(time, 1000 * unit) for time in columns[role]]
                self.note(f"warning: read {heading} as milliseconds, as pandas writes durations; --no-dates overrides")
            elif role == "p" and may_be_days(columns[role], unit, last_due):
                self.note(
                    f"warning: {heading} is very short; if it was written from durations, add (days) to its header"
                )

    def numbers(self, role: str, rows: list[Row]) -> list[Exact]:
        label, values = self.labels[role], []
        value: Any
        scale, words = factor(role, label, self.unit), self.hints.priorities if role == "w" else {}
        for row, cell in zip(rows, self.cells(role, rows), strict=True):
            try:
                if words and folded(cell) in words and not self.layout.computed:
                    value = words[folded(cell)]
                elif words and not self.layout.computed:
                    raise ValueError("is not one of those in --priorities")
                elif type(cell) is int or (type(cell) is str and cell.isascii() and cell.isdigit() and len(cell) < 40):
                    value = int(cell) * scale
                elif role == "first_setup" and is_forbidden(cell):
                    value = math.inf
                elif role in DATE_ROLES and _is_time_of_day(cell):
                    raise ValueError("is a time of day; give a whole date, with --start")
                else:
                    value = value_of(cell, role, label, self.unit, self.mark)
                if value < 0 and role not in DATE_ROLES:
                    raise ValueError("is negative")
                if role in ("rate", "cavities") and not value:
                    raise ValueError("must be above 0")
            except ValueError as reason:
                shown = f"the {self.layout.title(role)}" + ("" if is_empty(cell) else f" {quoted(cell)}")
                advice = '; to weigh words, give --priorities "High=5,Low=1"' * (
                    role == "w" and str(cell).isalpha() and not words
                )
                advice += _ASK_FOR_A_DATE * (role == "d" and is_empty(cell))
                raise InputError(f"{self.place(row, role)}: {shown} {reason}{advice}") from None
            values.append(value)
        if scale != 1:
            self.note(f"converted {quoted(self.layout.heading(role))} by the factor {scale}, to one unit of time")
        return values

    def dates(self, role: str, rows: list[Row], work: Exact) -> list[Exact]:
        cells = self.cells(role, rows)
        if cells and looks_like_date(cells[0]):
            self.need_clock(rows[0], role, "is on the calendar")
            moments = parse_dates(cells, self.hints.date_order, lambda index: self.place(rows[index], role))
        else:
            counts = self.numbers(role, rows)
            if not (moments := self.disguised(role, rows, counts, work)):
                return counts
        assert self.clock is not None
        zone = moments[0].tzinfo
        if isinstance(self.clock.origin.tzinfo, timezone) and zone and not isinstance(zone, timezone):
            self.clock = replace(
                self.clock, origin=self.clock.origin.astimezone(zone)
            )  # it knows when the clocks change
        hours = "" if self.hints.shifts or self.hints.own_shifts else ", round the clock"
        late = self.hints.due_at if role != "r" else None
        means = (
            f"a due date or deadline without a time means {str(late)[:-3] if late.days == 0 else '24:00'}"
            if late
            else "a date without a time means its 00:00"
        )
        self.note(f"dates count from {self.hints.start}{hours}; {means}")
        if late:
            untimed = (
                moment.time() == time() and not (isinstance(cell, str) and ":" in cell)
                for moment, cell in zip(moments, cells, strict=True)
            )
            moments = [moment + late * bare for moment, bare in zip(moments, untimed, strict=True)]
        self.moments[role] = dict(zip(map(id, rows), moments, strict=True))
        return [self.clock.time_at(moment) for moment in moments]

    def disguised(self, role: str, rows: list[Row], counts: list[Exact], work: Exact) -> list[datetime]:
        """The dates that plain numbers stand for, if they plainly do."""
        cells, start = self.cells(role, rows), self.hints.start
        if not (self.hints.dates and rows) or self.layout.computed:
            return []
        scale = factor(role, self.labels[role], self.unit)
        found = as_dates(counts if scale == 1 else [Fraction(count) / scale for count in counts])
        if not found or not all(map(is_numeral, cells)):
            return []
        kind, moments = found
        idle = min(counts) > 2 * work  # as counts, all would fall long after the work is done
        if start is None:
            if kind.startswith("seconds") and self.unit == 1 and "r" in self.roles:
                return []  # the same either way
            if idle:
                self.need_clock(
                    rows[0], role, f"and the rest look like {kind}", "; if they are counts of time, give --no-dates"
                )
            if (
                0 < (max(moments) - min(moments)).days < 366
                and len(rows) > 2
                and "serial" in kind
                and work > 20 * (max(counts) - min(counts))
            ):
                self.note(f"warning: {quoted(self.layout.heading(role))} is read as counts of time, not as {kind}")
            return []
        naive = start.replace(tzinfo=None)
        near = -NEAR_START[0] <= min(moments) - naive and max(moments) - naive <= NEAR_START[1]
        if not (near or idle):
            return []
        if not near:
            raise InputError(
                f"{self.place(rows[0], role)}: its numbers look like {kind}, from {min(moments)} on, which is far from "
                "--start; if they are counts of time, give --no-dates"
            )
        self.need_clock(rows[0], role, f"and the rest look like {kind}")
        self.note(f"read {quoted(self.layout.heading(role))} as {kind}, from {min(moments)} on; --no-dates overrides")
        zone = start.tzinfo and (timezone.utc if "epoch" in kind else start.tzinfo)
        return [moment.replace(tzinfo=zone) for moment in moments]

    def need_clock(self, row: Row, role: str, why: str, otherwise: str = "") -> None:
        if self.clock is None:
            needs = ["--start, when the machine starts"] * (self.hints.start is None)
            needs += ["--unit, the unit of the processing times"] * (self.unit is None)
            cell = quoted(row.at(self.layout.columns[role]))
            what = f"the {self.layout.title(role)} {cell} {why}"
            raise InputError(f"{self.place(row, role)}: {what}; give {', and '.join(needs)}{otherwise}")
