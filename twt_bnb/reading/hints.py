"""What the user has said about a file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from ..errors import InputError, quoted
from ..limits import MAX_JOBS, whole
from .dates import parse_dates
from .headers import ROLE_NAMES, role_of, unit_seconds

Columns = str | Sequence[str] | Mapping[str, str]
_SKIPPED = ("_", "-", "skip", "")
_USAGE = 'give an order such as "p,w,d", or headers such as "p=Hours,w=Fine,d=Ship by"'


@dataclass(frozen=True)
class Hints:
    order: tuple[str, ...] = ()  # roles by position; "_" skips a column
    headers: dict[str, str] = field(default_factory=dict)  # by role
    jobs: int | None = None
    sheet: str | int | None = None
    start: datetime | None = None
    unit: int | None = None  # in seconds
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None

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
    ) -> "Hints":
        if date_order not in (None, "dmy", "mdy"):
            raise InputError(f'--date-order must be "dmy" or "mdy", not {quoted(date_order)}')
        if decimal not in (None, ".", ","):
            raise InputError(f'--decimal must be "." or ",", not {quoted(decimal)}')
        seconds = None if unit is None else unit_seconds(str(unit))
        if unit is not None and seconds is None:
            raise InputError(f"--unit must be seconds, minutes, hours, days or weeks, not {quoted(unit)}")
        return Hints(
            *_parse_columns(columns),
            None if jobs is None else whole(jobs, "--jobs", 1, MAX_JOBS),
            sheet,
            None if start is None else parse_dates([start], date_order, lambda _: "--start")[0],
            seconds,
            date_order,
            decimal,
            encoding,
        )


def _parse_columns(columns: Columns | None) -> tuple[tuple[str, ...], dict[str, str]]:
    if columns is None:
        return (), {}
    if isinstance(columns, Mapping):
        return (), _by_role([(str(role), str(header)) for role, header in columns.items()])
    if isinstance(columns, str):
        if re.fullmatch(r"[pwd_]{2,}", columns.lower()):
            columns = list(columns)
        else:
            columns = columns.split(",") if re.search("[,=]", columns) else columns.split()
    if not isinstance(columns, Sequence):
        raise InputError(f"--columns cannot be {quoted(columns)}; {_USAGE}")
    entries = [str(entry).strip() for entry in columns]
    if entries and all("=" in entry for entry in entries):
        return (), _by_role([(entry.partition("=")[0], entry.partition("=")[2].strip()) for entry in entries])
    roles = ["_" if entry in _SKIPPED else (role_of(entry) or ("",))[0] for entry in entries]
    named = [role for role in roles if role != "_"]
    if {"p", "d"} <= set(named) <= set(ROLE_NAMES) and len(set(named)) == len(named):
        return tuple(roles), {}
    if len(set(entries)) == len(entries) == 3 and not any("=" in entry for entry in entries):
        headers = dict(zip("pwd", entries, strict=True))
        if all(role not in ("p", "w", "d") or role == key for key, role in zip("pwd", roles, strict=True)):
            return (), headers
    raise InputError(f"--columns {quoted(','.join(entries))} must name p and d once each; {_USAGE}")


def _by_role(pairs: list[tuple[str, str]]) -> dict[str, str]:
    headers = {(role_of(key) or ("",))[0]: header for key, header in pairs}
    if not set(headers) <= set(ROLE_NAMES) or len(headers) < len(pairs):
        raise InputError(f"--columns takes each of p, w, d and name at most once; {_USAGE}")
    return headers
