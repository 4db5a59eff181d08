"""When the machine works, as people write it: --shifts and --holidays."""

import re
from collections.abc import Iterable
from datetime import date, time, timedelta
from itertools import combinations, product
from typing import Any

from ...errors import InputError, quoted
from ...model.worktime import DAY, MOST_DAYS, Shift, Stop
from ..cells.dates import parse_dates

Hours = tuple[int, int]  # in minutes from 00:00
NOON = DAY // 2
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_HOUR = r"(\d\d?)(?::(\d\d))?(?: ?([ap])m)?"
_TOKEN = re.compile(rf"[\s,;]*(?:([a-z]{{3,9}})(?: ?- ?([a-z]{{3,9}}))?|{_HOUR} ?- ?{_HOUR})(?![\w:])")
_OTHER_WORDS = {
    r"^24 ?[/x-] ?7$|^(?:always|continuous|round the clock)$": "00:00-24:00",
    r"^24 ?[/x] ?5$": "mon-fri 00:00-24:00",
    r"(?<![\d:-])\b24 ?h(?:ours|rs)?\b|all day": "00:00-24:00",
    r"weekdays": "mon-fri",
    r"weekends?": "sat-sun",
    r"every day": "daily",
    r"[\u2013\u2014]| to ": "-",
    r" and |[&+|/]|(?<=[a-z]):": ",",
    r"(?<=\d)\.(?=\d\d\b)": ":",
    r"[ ,;]+$": "",
}


def parse_shifts(text: str | Iterable[str], notes: list[str], whose: str = "--shifts") -> tuple[Shift, ...]:
    """Such as "Mon-Fri 06:00-14:00, 14:00-22:00; Sat 22:00-06:00". Hours that follow no days hold for every day."""
    text = text if isinstance(text, str) else "; ".join(map(str, text)) if isinstance(text, Iterable) else str(text)
    error = InputError(f'{whose} {quoted(text)} is not days and hours, such as "Mon-Fri 08:00-16:00"')
    rest, days, used = " ".join(text.lower().split()), frozenset(range(7)), True
    for pattern, usual in _OTHER_WORDS.items():
        rest = re.sub(pattern, usual, rest)
    entries: dict[frozenset[int], list[Hours]] = {}
    previous = 0
    while rest:
        if not (token := _TOKEN.match(rest)):
            raise error
        rest = rest[token.end() :]
        if token[1]:
            words = ("mon", "sun") if token[0].strip(" ,;") == "daily" else (token[1], token[2] or token[1])
            first, last = (next((at for at, day in enumerate(WEEKDAYS) if day.startswith(word)), -1) for word in words)
            if min(first, last) < 0:
                raise error
            named = frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))
            days, used, previous = named if used else days | named, False, 0
        elif hours := _hours(token, previous, notes, whose):
            entries.setdefault(days, []).append(hours)
            used, previous = True, hours[1]
        else:
            raise error
    if not (entries and used):
        raise error
    return tuple(sorted((day, *hours) for day in range(7) for hours in _hours_on(day, entries, notes, whose)))


def _hours(token: re.Match[str], previous: int, notes: list[str], whose: str) -> Hours | None:
    """`previous` is when the hours before these end."""
    clock = []
    for hour, minute, half in (token.group(3, 4, 5), token.group(6, 7, 8)):
        if int(minute or 0) > 59 or (half and not 1 <= int(hour) <= 12):
            return None
        clock.append(60 * (int(hour) % 12 + 12 * (half == "p") if half else int(hour)) + int(minute or 0))
    (start, end), written = clock, quoted(token[0].strip(" ,;"))
    if start >= DAY or end > DAY:
        return None
    if token[5] and token[8]:
        return start, end + DAY * (end <= start)
    morning = max(start, end) < NOON + 60  # as far as a 12-hour clock goes
    wraps = morning and (0 < end < start or (end <= start and not token[7]))
    if (
        (wraps and not (token[7] and len(token[6]) == 2))
        or (morning and len(token[3]) == 1 and 0 < start < previous - 60 and previous < NOON + 60)
        or (token[8] == "p" and start + NOON < end)
    ):
        raise InputError(
            f"{whose} {written} could be by day or by night; write two-digit hours of 24, as in 09:00-17:00, "
            "or both am and pm"
        )
    notes += [f"warning: {whose} {written} is read as running on into the next morning"] * wraps
    return start, end + DAY * (end <= start)


def _hours_on(day: int, entries: dict[frozenset[int], list[Hours]], notes: list[str], whose: str) -> list[Hours]:
    """Entries add up. But hours for fewer days that overlap those for more, and end no later, replace them."""
    kept = {days: hours for days, hours in entries.items() if day in days}
    name = WEEKDAYS[day].title()
    for few, many in combinations(sorted(kept, key=len), 2):
        if not any(
            start < last and first < end for (start, end), (first, last) in product(entries[few], entries[many])
        ):
            continue
        if len(few) < len(many) and max(end for _, end in entries[few]) <= max(end for _, end in entries[many]):
            kept.pop(many, None)
            notes.append(f"{name} has only its own hours in {whose.rstrip(':')}")
        else:
            notes.append(f"warning: {whose} gives {name} hours twice, and they overlap; the machine works in both")
    return [hours for each in kept.values() for hours in each]


def parse_holidays(holidays: Any, order: str | None) -> tuple[frozenset[date], tuple[Stop, ...]]:
    """Dates, spans of them as "2026-12-24..2026-12-31", and stops as "2026-05-08 11:00..13:00"."""
    entries = [holidays] if isinstance(holidays, str) or not isinstance(holidays, Iterable | None) else holidays
    days: set[date] = set()
    stops: list[Stop] = []
    for entry in () if entries is None else entries:
        for span in re.split(r"[,;](?! ?\d{4}(?![-/.\d]))", entry) if isinstance(entry, str) else [entry]:
            parts = span.split("..", 1) if isinstance(span, str) else [span]
            if short := re.fullmatch(r"(.*\S[ T])(\d\d?:\d\d) ?(?:\.\.|-|\u2013) ?(\d\d?:\d\d) *", str(span)):
                parts = [short[1] + short[2], short[1] + short[3]]
            ends = parse_dates(parts, order, lambda _: "--holidays")
            first, last = ends[0], ends[-1]
            timed = first.time() != time() or (len(parts) > 1 and ":" in span)
            if timed and ":" not in str(parts[-1]):
                last += timedelta(1)  # a date alone is included whole
            if timed and first.replace(tzinfo=None) >= last.replace(tzinfo=None):
                raise InputError(f"--holidays {quoted(span)} needs a later end, as in 2026-05-08 11:00..13:00")
            if not 0 <= (length := last.toordinal() - first.toordinal()) <= MOST_DAYS:
                raise InputError(f"--holidays {quoted(span)} must run forward, for at most {MOST_DAYS:,} days")
            stops += [(first, last)] * timed
            days.update(first.date() + timedelta(step) for step in range(0 if timed else length + 1))
    return frozenset(days), tuple(stops)
