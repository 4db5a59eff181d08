"""A table's columns as numbers, on one clock."""

import re
from dataclasses import replace
from datetime import datetime, time, timedelta, timezone
from fractions import Fraction
from typing import Any

from ..errors import InputError, quoted
from ..model.exact import Exact
from .dates import as_dates, duration_of, looks_like_date, parse_dates
from .headers import NUMERIC_ROLES, ROLE_NAMES, plain, unit_of
from .hints import Hints
from .layout import Layout
from .numerals import decimal_mark, parse_number
from .rows import Row, is_empty, is_error

_NOTHING = ("", "-", "--", "\u2013", "\u2014", "none", "null", "na", "nan", "nat")
_DATED = ("d", "r", "deadline")
_RATES = ("w", "e", "fee")
NEAR_START = timedelta(366), timedelta(3 * 366)  # before and after it: where numbers that are dates would fall


def is_nothing(cell: Any) -> bool:
    return (
        cell == []
        if isinstance(cell, list)
        else isinstance(cell, str) and plain(cell) in _NOTHING and not is_error(cell)
    )


class Values:
    def __init__(self, layout: Layout, rows: list[Row], hints: Hints, noun: str, separator: str) -> None:
        self.layout, self.rows, self.hints, self.noun = layout, rows, hints, noun
        self.roles = [role for role in NUMERIC_ROLES if role in layout.columns]
        self.mark = hints.decimal or decimal_mark(
            (row.at(layout.columns[role]) for row in rows for role in self.roles), separator
        )
        self.unit = hints.unit or unit_of(layout.heading("p"))
        self.clock = hints.clock(self.unit)
        self.notes: list[str] = []

    def place(self, row: Row, role: str) -> str:
        return (
            f"{self.noun} {row.number}, {'column' if self.noun == 'row' else 'row'} {quoted(self.layout.heading(role))}"
        )

    def note(self, text: str) -> None:
        self.notes += [text] * (text not in self.notes)

    def read(self) -> dict[str, list[Any]]:
        """By role. Beyond the first three, an empty cell is 0, or no deadline."""
        columns: dict[str, list[Any]] = {}
        for role in self.roles:
            column = self.layout.columns[role]
            filled = [
                row
                for row in self.rows
                if role in ("p", "w", "d")
                or not (
                    is_nothing(cell := row.at(column))
                    or (role == "deadline" and str(cell).lower() in ("inf", "infinity"))
                )
            ]
            values = self.dates(role, filled, sum(columns["p"])) if role in _DATED else self.numbers(role, filled)
            by_row = {id(row): value for row, value in zip(filled, values, strict=True)}
            columns[role] = [by_row.get(id(row), None if role == "deadline" else 0) for row in self.rows]
        if self.hints.shifts:
            self.note("work pauses outside the shifts, and all times and lateness count working time only")
        return columns

    def numbers(self, role: str, rows: list[Row]) -> list[Exact]:
        column, own = self.layout.columns[role], unit_of(self.layout.heading(role))
        values = []
        for row in rows:
            cell = row.at(column)
            try:
                span = None if role in _RATES else duration_of(cell)
                value = parse_number(cell, self.mark) if span is None else self.in_unit(span, cell, role)
                if value < 0 and role not in _DATED:
                    raise ValueError("is negative")
            except ValueError as reason:
                shown = f"the {ROLE_NAMES[role]}" + ("" if is_empty(cell) else f" {quoted(cell)}")
                raise InputError(f"{self.place(row, role)}: {shown} {reason}") from None
            values.append(value)
        if own is None or self.unit is None or own == self.unit or role == "fee":
            return values
        if role in _RATES and not re.search(r"(?i)/|\bper\b", str(self.layout.heading(role))):
            return values
        factor = Fraction(self.unit, own) if role in _RATES else Fraction(own, self.unit)
        self.note(f"converted {quoted(self.layout.heading(role))} by the factor {factor}, to one unit of time")
        return [value * factor for value in values]

    def in_unit(self, span: timedelta, cell: object, role: str) -> Exact:
        """A duration in the unit of its column."""
        if role in _DATED and (
            isinstance(cell, time) or (isinstance(cell, str) and cell[0] != "P" and "day" not in cell)
        ):
            raise ValueError("is a time of day; give a whole date, with --start")
        unit = unit_of(self.layout.heading(role)) or self.unit
        if unit is None:
            raise ValueError("is a duration; say what to count it in, as with --unit hours")
        return Fraction(span // timedelta(microseconds=1), unit * 10**6)

    def dates(self, role: str, rows: list[Row], work: Exact) -> list[Exact]:
        cells = [row.at(self.layout.columns[role]) for row in rows]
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
        hours = "" if self.hints.shifts else ", round the clock"
        self.note(f"dates count from {self.hints.start}{hours}; a date without a time means its 00:00")
        return [self.clock.time_at(moment) for moment in moments]

    def disguised(self, role: str, rows: list[Row], counts: list[Exact], work: Exact) -> list[datetime]:
        """The dates that plain numbers stand for, if they plainly do."""
        cells, start = [row.at(self.layout.columns[role]) for row in rows], self.hints.start
        if (
            not (self.hints.dates and rows)
            or self.layout.computed
            or any(duration_of(cell) is not None for cell in cells)
        ):
            return []
        if not (found := as_dates(self.as_written(role, counts))):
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

    def as_written(self, role: str, counts: list[Exact]) -> list[Exact]:
        own = unit_of(self.layout.heading(role))
        return (
            counts
            if own is None or self.unit in (None, own)
            else [count * Fraction(self.unit or 1, own) for count in counts]
        )

    def need_clock(self, row: Row, role: str, why: str, otherwise: str = "") -> None:
        if self.clock is None:
            needs = ["--start, when the machine starts"] * (self.hints.start is None)
            needs += ["--unit, the unit of the processing times"] * (self.unit is None)
            cell = quoted(row.at(self.layout.columns[role]))
            raise InputError(
                f"{self.place(row, role)}: the {ROLE_NAMES[role]} {cell} {why}; give {', and '.join(needs)}{otherwise}"
            )
