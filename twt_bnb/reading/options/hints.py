"""What the user has said about a file."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from numbers import Number
from typing import Any

from ...errors import InputError, quoted
from ...model.columns import column
from ...model.exact import Exact
from ...model.limits import MAX_JOBS, MAX_MACHINES, whole
from ...model.machines import machine_names
from ...model.roles import ROLES
from ...model.worktime import DAY, ROUND_THE_CLOCK, Shift, Stop, WorkClock
from ..cells.dates import parse_dates
from ..cells.headers import is_deadline, role_name
from ..cells.labels import folded, plain, unit_named
from ..cells.numerals import is_numeral, parse_number
from .calendar import parse_holidays, parse_shifts
from .shop_state import parse_due_at, parse_mounted, parse_priorities, parse_skip
from .sources import Routes, SetupTable, Source, checked_source, is_file, is_frame, parse_setups

Columns = str | Sequence[str] | Mapping[str, str]
Machines = int | tuple[str, ...] | str | None  # a count, names, or "auto"
_SKIPPED = ("_", "-", "skip", "")
_USAGE = 'give an order such as "p,w,d", or headers such as "p=Hours,w=Fine,d=Ship by"'


@dataclass(frozen=True)
class Hints:
    order: tuple[str, ...] = ()  # roles by position; "_" skips a column
    headers: dict[str, str] = field(default_factory=dict)  # by role; "_" says that no column has it
    jobs: int | None = None
    sheet: str | int | None = None
    start: datetime | None = None
    unit: int | None = None  # in seconds
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    shifts: tuple[Shift, ...] = ()
    holidays: frozenset[date] = frozenset()
    setups: tuple[SetupTable, ...] = ()
    group_by: str | None = None
    idle: bool = True
    round: int | None = None
    dates: bool = True
    stops: tuple[Stop, ...] = ()
    notes: tuple[str, ...] = ()  # on how the options were understood
    machines: Machines = None
    skip: dict[str, frozenset[str]] = field(default_factory=dict)
    priorities: dict[str, Exact] = field(default_factory=dict)
    mounted: dict[str, str] = field(default_factory=dict)
    due_at: timedelta | None = None
    setup_weight: Exact | None = None
    machine_table: Source = None
    downtime: Source = None
    elapsed: bool = False  # whether lateness counts the time outside the shifts
    routings: Source = None
    steps: tuple[str, ...] = ()  # the headers of an order's times, in turn
    undated: str | None = None  # the order that needs no due date
    routes: Routes | None = None  # what the routings hold
    # What the table of machines adds. `shifts` are then those in which the clock runs.
    types: dict[str, list[str]] = field(default_factory=dict)  # each one's machines
    own_shifts: tuple[Shift, ...] = ()  # of any machine

    @staticmethod
    def parse(
        columns: Columns | None,
        *,
        jobs: int | None = None,
        sheet: str | int | None = None,
        start: str | date | None = None,
        unit: str | None = None,
        date_order: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        shifts: str | Iterable[str] | None = None,
        holidays: str | Iterable[str | date] | None = None,
        setups: Any = None,
        group_by: str | None = None,
        idle: bool = True,
        round: int | None = None,
        dates: bool = True,
        machines: int | str | os.PathLike[str] | Iterable[str] | None = None,
        skip: str | Iterable[str] | Mapping[str, Any] | None = None,
        priorities: str | Mapping[str, Any] | None = None,
        mounted: str | Mapping[str, Any] | None = None,
        due_at: str | time | None = None,
        setup_weight: Any = None,
        downtime: str | os.PathLike[str] | None = None,
        lateness: str | None = None,
        routings: str | os.PathLike[str] | None = None,
        steps: str | Iterable[str] | None = None,
        undated: str | None = None,
    ) -> "Hints":
        if date_order not in (None, "dmy", "mdy"):
            raise InputError(f'--date-order must be "dmy" or "mdy", not {quoted(date_order)}')
        if decimal not in (None, ".", ","):
            raise InputError(f'--decimal must be "." or ",", not {quoted(decimal)}')
        seconds = (named.seconds or None) if (named := unit_named(str(unit or "?"))) else None
        if unit is not None and seconds is None:
            raise InputError(f"--unit must be seconds, minutes, hours, days or weeks, not {quoted(unit)}")
        if lateness not in (None, "working", "elapsed"):
            raise InputError(f'--lateness must be "working" or "elapsed", not {quoted(lateness)}')
        if not isinstance(idle, bool):
            raise InputError(f"idle must be True or False, not {quoted(idle)}")
        if routings is not None and steps is not None:
            raise InputError("give --routings or --steps, not both")
        closed, stops = parse_holidays(holidays, date_order)
        notes: list[str] = []
        if start is None and due_at is not None:
            raise InputError("--due-at is for dates, which need --start")
        if start is None and (shifts is not None or closed or stops):
            raise InputError("--shifts and --holidays need --start, the date and time from which the machine is free")
        tables, is_table = (
            parse_setups(setups, notes),
            is_frame(machines) or (is_file(machines) and not is_numeral(machines)),
        )
        return Hints(
            *_parse_columns(columns),
            None if jobs is None else whole(jobs, "--jobs", 1, MAX_JOBS),
            sheet,
            None if start is None else parse_dates([start], date_order, lambda _: "--start")[0],
            seconds,
            date_order,
            decimal,
            encoding,
            ROUND_THE_CLOCK * bool(closed or stops) if shifts is None else parse_shifts(shifts, notes),
            closed,
            tables,
            group_by,
            idle,
            None if round is None else whole(round, "--round", 0, 18),
            bool(dates),
            stops,
            tuple(notes),
            None if is_table else _parse_machines(machines),
            parse_skip(skip),
            parse_priorities(priorities),
            parse_mounted(mounted),
            parse_due_at(due_at),
            None if setup_weight is None else column([setup_weight], "--setup-weight", signed=False)[0],
            machines if is_table else None,
            checked_source(downtime, "--downtime"),
            lateness == "elapsed",
            checked_source(routings, "--routings"),
            () if steps is None else _parse_steps(steps),
            None if undated is None else str(undated).strip(),
        )

    def advise(self, **headers: object) -> str:
        """The flag that keeps the headers given so far, and adds these."""
        merged = {role: header for role, header in self.headers.items() if role not in map(_role, headers)} | headers
        text = ",".join(f"{role}={' '.join(str(header).split())}" for role, header in merged.items())
        return "--columns " + (shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"')

    def clock(self, unit: int | None) -> WorkClock | None:
        """`unit` is that of the processing times, in seconds."""
        if (self.shifts or (self.own_shifts and self.start)) and unit is None:
            raise InputError("shifts and holidays need the unit of the processing times, such as --unit hours")
        self.check_units([unit or 0], "the processing times")
        if not (self.start and unit):
            return None
        closed = (self.holidays, self.stops) if self.shifts else ()
        return WorkClock(self.start, timedelta(seconds=unit), self.shifts, *closed)

    def check_units(self, units: Iterable[int], where: str) -> None:
        if max(units, default=0) >= 60 * DAY and any(
            end - start < DAY for _, start, end in self.shifts + self.own_shifts
        ):
            raise InputError(f"with --shifts, a day could be 24 hours or a working day; give {where} in hours")


def _parse_machines(machines: Any) -> Machines:
    if isinstance(machines, str):
        if machines.strip().lower() == "auto":
            return "auto"
        if is_numeral(machines) and "," not in machines:  # however large, a number is a count and no name
            try:
                count = parse_number(machines, ".")
            except ValueError:
                count = None
            return whole(count if isinstance(count, int) else machines, "--machines", 1, MAX_MACHINES)
        machines = [name.strip() for name in machines.split(",")]
    if machines is None or isinstance(machines, Number):
        return None if machines is None else whole(machines, "--machines", 1, MAX_MACHINES)
    if not all(map(plain, names := machine_names(machines, []))) or len(set(map(folded, names))) < len(names):
        raise InputError(
            f'--machines needs a count, auto, or different names such as "East,West", not {quoted(machines)}'
        )
    return names


def _parse_steps(steps: Any) -> tuple[str, ...]:
    listed = steps.split(",") if isinstance(steps, str) else steps if isinstance(steps, Iterable) else ()
    names = tuple(str(name).strip() for name in listed)
    if not (names and all(map(plain, names))) or len(set(map(folded, names))) < len(names):
        raise InputError(f'--steps needs different headers, such as "Cut,Bend,Weld", not {quoted(steps)}')
    return names


def _parse_columns(columns: Columns | None) -> tuple[tuple[str, ...], dict[str, str]]:
    if columns is None:
        return (), {}
    if isinstance(columns, Mapping):
        return (), _by_role([(str(role), str(header)) for role, header in columns.items()])
    if isinstance(columns, str):
        if re.fullmatch(r"[pwdre_]{2,}", columns.lower()):
            columns = list(columns)
        else:
            columns = columns.split(",") if re.search("[,=]", columns) else columns.split()
            if columns and "=" in columns[0]:  # a header may hold a comma
                columns = re.split(r",(?=[^,=]*=)", ",".join(columns))
    if not isinstance(columns, Sequence):
        raise InputError(f"--columns cannot be {quoted(columns)}; {_USAGE}")
    entries = [str(entry).strip() for entry in columns]
    if entries and all("=" in entry for entry in entries):
        return (), _by_role([(entry.partition("=")[0], entry.partition("=")[2].strip()) for entry in entries])
    roles = ["_" if entry in _SKIPPED else _role(entry) for entry in entries]
    if "d" not in roles:
        roles = ["d" if role == "deadline" else role for role in roles]
    named = [role for role in roles if role != "_"]
    if {"p", "d"} <= set(named) <= set(ROLES) and len(set(named)) == len(named):
        return tuple(roles), {}
    if len(set(entries)) == len(entries) == 3 and not any("=" in entry for entry in entries):
        headers = dict(zip("pwd", entries, strict=True))
        if all(role not in ("p", "w", "d") or role == key for key, role in zip("pwd", roles, strict=True)):
            return (), headers
    raise InputError(f"--columns {quoted(','.join(entries))} must name p and d once each; {_USAGE}")


def _role(word: str) -> str:
    return word if word in ROLES else "deadline" if is_deadline(word) else role_name(word)


def _by_role(pairs: list[tuple[str, str]]) -> dict[str, str]:
    headers = {_role(key): header for key, header in pairs}
    if not set(headers) <= set(ROLES) or len(headers) < len(pairs):
        raise InputError(
            "--columns takes each of p, w, d, r, deadline, e, fee, setup, quantity, rate, cavities, family, after, "
            f"step, lag, tool, machines, frozen and name at most once; {_USAGE}"
        )
    if headers.get("p", "_") != "_" and headers.get("rate", "_") != "_":
        raise InputError("--columns takes p or rate, not both: a rate and a quantity give the processing time")
    return headers
