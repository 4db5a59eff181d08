"""Calendar dates as people write them."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta, timezone

from ..errors import InputError, quoted

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/.,] ?| )(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/.,] ?| )(\d{1,4})"
    r"(?:(?:t|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:\.(\d{1,6})0*)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)


def looks_like_date(value: object) -> bool:
    if isinstance(value, str):
        # 1.23.456 is no date, and 1.234.567 is a number.
        return len(value) < 60 and (found := _match(value)) is not None and len(found[3]) != 3
    return isinstance(value, date)


def parse_dates(values: Sequence[object], order: str | None, place: Callable[[int], str]) -> list[datetime]:
    """A column of dates. One that must be day-first, or month-first, settles the order for all."""
    matches = [_match(value) if isinstance(value, str) else None for value in values]
    pairs = [(int(m[1]), int(m[2])) for m in matches if m and len(m[1]) < 3 and m[2].isdigit()]
    order = order or next(("dmy" if a > 12 else "mdy" for a, b in pairs if max(a, b) > 12), None)
    dates = []
    for index, (value, match) in enumerate(zip(values, matches, strict=True)):
        try:
            if isinstance(value, date) and value == value:
                dates.append(value if isinstance(value, datetime) else datetime.combine(value, time()))
            elif match is None:
                raise ValueError("it is not a date; write it as 2026-03-31 or 2026-03-31 14:00")
            else:
                dates.append(_build(match, order))
        except ValueError as reason:
            raise InputError(f"{place(index)}: {quoted(value)}: {reason}") from None
    return dates


def _match(text: str) -> re.Match[str] | None:
    return _DATE.fullmatch(" ".join(text.lower().split()))


def _build(match: re.Match[str], order: str | None) -> datetime:
    first, second, third, hour, minute, seconds, fraction, half, zone = match.groups()
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif len(third) != 4:
        raise ValueError("its year must have four digits")
    elif first.isdigit() and second.isdigit() and order is None and int(first) != int(second):
        raise ValueError("it could be day-first or month-first; give --date-order dmy or mdy")
    elif first.isalpha() or (second.isdigit() and order == "mdy"):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    if not day.isdigit() or (month.isalpha() and month[:3] not in _MONTHS):
        raise ValueError("its month is not known")
    hours = int(hour or 0) % 12 + 12 * (half == "pm") if half else int(hour or 0)
    offset = None
    if zone:
        digits = "0000" if zone.isalpha() else zone[1:].replace(":", "").ljust(4, "0")
        offset = timezone(timedelta(hours=int(digits[:2]), minutes=int(digits[2:])) * (-1 if zone[0] == "-" else 1))
    return datetime(
        int(year),
        int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1,
        int(day),
        hours,
        int(minute or 0),
        int(seconds or 0),
        int((fraction or "").ljust(6, "0")),
        offset,
    )
