"""Calendar dates as people write them."""

import contextlib
import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta, timezone
from fractions import Fraction

from ...errors import InputError, quoted
from ...model.exact import Exact

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/.,] ?| )(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/.,] ?| )(\d{1,4})"
    r"(?:(?:t|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:\.(\d{1,6})0*)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)
_ZONED = re.compile(r"(.{8,40}?) +([A-Z][-+\w]+(?:/[-+\w]+){0,2})")
_DURATIONS = (
    re.compile(r"P(?=.)(?:(\d{1,6})D)?(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d{1,9})?)S)?)?", re.ASCII),
    re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,6}):(\d\d):(\d\d(?:\.\d{1,9})?)", re.ASCII),
)
# Numbers that stand for the dates of about 1990 to 2090: what they count, their range, and one of them in seconds.
_SERIAL, _PACKED = "spreadsheet serial day numbers", "dates written as YYYYMMDD"
_DATE_NUMBERS = {
    _SERIAL: (32_874, 69_400, Fraction(86400)),
    _PACKED: (1990_01_01, 2090_01_01, Fraction(0)),
    **{
        f"{name} since the 1970 epoch": (
            631 * 10**6 * 1000**power,
            3787 * 10**6 * 1000**power,
            Fraction(1, 1000**power),
        )
        for power, name in enumerate(("seconds", "milliseconds", "microseconds", "nanoseconds"))
    },
}


def as_dates(numbers: Sequence[Exact]) -> tuple[str, list[datetime]] | None:
    """If all the numbers could be dates of one kind: what they would count, and the dates, in UTC if in any zone."""
    least, most = min(numbers, default=0), max(numbers, default=0)
    for kind, (low, high, seconds) in _DATE_NUMBERS.items():
        if not low <= least <= most <= high:
            continue
        if kind == _SERIAL:
            return kind, [datetime(1899, 12, 30) + timedelta(seconds=round(number * seconds)) for number in numbers]
        if kind != _PACKED:
            return kind, [
                datetime(1970, 1, 1) + timedelta(microseconds=round(number * seconds * 10**6)) for number in numbers
            ]
        with contextlib.suppress(ValueError):
            return kind, [datetime.strptime(str(number), "%Y%m%d") for number in numbers]
    return None


def duration_of(cell: object) -> timedelta | None:
    if isinstance(cell, time):
        return timedelta(0, 3600 * cell.hour + 60 * cell.minute + cell.second, cell.microsecond)
    if isinstance(cell, str) and not cell.isdigit():
        for found in filter(None, (form.fullmatch(cell) for form in _DURATIONS)):
            days, hours, minutes, seconds = (float(part or 0) for part in found.groups())
            return timedelta(days, seconds, minutes=minutes, hours=hours)
    return cell if isinstance(cell, timedelta) and cell == cell else None


def _in_zone(moment: datetime, name: str) -> datetime:
    from zoneinfo import ZoneInfo

    try:
        return moment.astimezone(ZoneInfo(name)) if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(name))
    except (KeyError, OSError):
        raise ValueError("its time zone is not known; give a name such as Europe/Warsaw, or an offset") from None


def looks_like_date(value: object) -> bool:
    if isinstance(value, str):
        # 1.23.456 is no date, and 1.234.567 is a number.
        zoned = _ZONED.fullmatch(value)
        found = len(value) < 80 and (_match(value) or (zoned and _match(zoned[1])))
        return bool(found and len(found[3]) != 3)
    return isinstance(value, date)


def parse_dates(values: Sequence[object], order: str | None, place: Callable[[int], str]) -> list[datetime]:
    """A column of dates. One that must be day-first, or month-first, settles the order for all."""
    matches = [_match(value) if isinstance(value, str) else None for value in values]
    others = (
        _ZONED.fullmatch(str(value))
        for value, m in zip(values, matches, strict=True)
        if isinstance(value, str) and not m
    )
    written = [*matches, *(_match(each[1]) for each in others if each)]
    pairs = [(int(m[1]), int(m[2])) for m in written if m and len(m[1]) < 3 and m[2].isdigit()]
    order = order or next(("dmy" if a > 12 else "mdy" for a, b in pairs if max(a, b) > 12), None)
    dates = []
    for index, (value, match) in enumerate(zip(values, matches, strict=True)):
        try:
            if isinstance(value, date) and value == value:
                moment = value if isinstance(value, datetime) else datetime.combine(value, time())
                moment = datetime.combine(moment.date(), moment.timetz())  # plain, if it was a library's own kind
                # A zone of pytz keeps one offset, whatever is added to the date.
                dates.append(_in_zone(moment, name) if (name := getattr(moment.tzinfo, "zone", None)) else moment)
            elif match is None and isinstance(value, str) and (zoned := _ZONED.fullmatch(value)) and _match(zoned[1]):
                dates.append(_in_zone(parse_dates([zoned[1]], order, lambda _: "its time")[0], zoned[2]))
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
