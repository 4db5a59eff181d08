"""Which unit each column of times is in, wherever the file says so, and cells that carry their own."""

import re
from collections.abc import Iterable, Mapping
from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from ...errors import InputError, quoted, some
from ...model.exact import Exact
from ...model.roles import TIME_ROLES
from .dates import duration_of
from .headers import role_in_words, veto
from .labels import HOUR, MONEY, TIME, Label, parse, unit_named
from .numerals import is_numeral, parse_number, tidy
from .rows import ShownWithUnit

_MEASURE = re.compile(r"([-+]?[.,]?\d(?:[\d.,' ]*\d)?) ?([^\d]*)")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?: ?h(?:rs?|ours)?)?", re.ASCII)


class Measure(NamedTuple):
    numeral: object
    label: Label


def measures(cell: object) -> list[Measure]:
    """The parts of "1 h 30 min", "$12" or "12 EUR/day". None for any other cell."""
    if isinstance(cell, ShownWithUnit):
        label = parse(f"({cell.unit})")
        return [Measure(float(cell), label)] if label.seconds or (label.per and label.per.seconds) else []
    if not isinstance(cell, str) or len(cell) > 60 or is_numeral(cell):
        return []
    text = re.sub(r"^(-?)(\D{1,3}?) ?([\d.,' ]+)", _sign_last, tidy(cell))
    text = re.sub(r"(?i)(?<=h) ?([0-5]\d)$|(?<=h) ?(\d+) ?m$", r" \1\2 min", text)
    found = _MEASURE.findall(text)
    parts = [Measure(numeral, parse(f"({words})")) for numeral, words in found]
    whole = _MEASURE.sub("", text) == "" and all(label.unit and not label.remarks for _, label in parts)
    return parts if whole and (len(parts) == 1 or all(label.seconds for _, label in parts)) else []


def is_count(cell: object) -> bool:
    """A number other than 0 that names no unit."""
    return is_numeral(cell) and bool(str(cell).strip("0.,")) and not (type(cell) is ShownWithUnit and measures(cell))


def _sign_last(found: re.Match[str]) -> str:
    unit = unit_named(found[2])
    return f"{found[1]}{found[3].strip()} {found[2]}" if unit and unit.kind == MONEY else found[0]


def numerals_of(cells: Iterable[object]) -> Iterable[object]:
    for cell in cells:
        yield from [part.numeral for part in measures(cell)] or [cell]


def value_of(cell: object, role: str, label: Label, unit: int | None, mark: str | None) -> Exact:
    """In `unit`, or for each `unit` if it is a rate. `label` is its column's. Raises ValueError with the reason."""
    if role in TIME_ROLES and (span := _span_of(cell, label)) is not None:
        if unit is None:
            raise ValueError("is a duration; say what to count it in, as with --unit hours")
        return Fraction(span // timedelta(microseconds=1), unit * 10**6)
    total: Exact = 0
    for numeral, own in measures(cell) or [Measure(cell, Label())]:
        if own.unit and (why := veto(role, own) or (own.per and role in ("p", "fee") and f"it is per {own.per.word}")):
            raise ValueError(f"cannot be one, as {why}")
        total += parse_number(numeral, mark) * factor(role, own if seconds_of(role, own) else label, unit)
    return total


def _span_of(cell: object, label: Label) -> timedelta | None:
    if not (isinstance(cell, str) and (found := _CLOCK.fullmatch(cell))):
        return duration_of(cell)
    if label.unit and label.seconds != HOUR and label.unit.word != "mm:ss":
        raise ValueError(f"could be hours or minutes under {label.unit.word}; put h:mm or mm:ss in the header")
    return timedelta(seconds=(label.seconds or HOUR) // 60 * (60 * int(found[1]) + int(found[2])))


def seconds_of(role: str, label: Label) -> int | None:
    """The unit of time that a column counts in or, for a rate, by."""
    unit = label.unit if role in TIME_ROLES else label.per
    return unit.seconds if unit and unit.kind == TIME else None


def factor(role: str, label: Label, unit: int | None) -> Exact:
    if unit is None or (own := seconds_of(role, label)) in (None, unit):
        return 1
    return Fraction(own or 1, unit) if role in TIME_ROLES else Fraction(unit, own)


def titled(titles: Iterable[str]) -> dict[str, Label]:
    """Units from such as "Times in minutes, due dates in hours", by role. The key "" is for any other time."""
    found: dict[str, Label] = {}
    for title in titles:
        for clause in re.split(r"[,;]|\. |(?<=[s)]) and (?=\w+ (?:\w+ )?(?:in|\())", title):
            if (label := parse(clause)).firm and label.seconds and not label.per:
                named = {role_in_words(Label(label.words[at : at + 1])) for at in range(len(label.words))}
                roles = [role for role, plainly in filter(None, named) if plainly and role in TIME_ROLES]
                for role in roles + ["p"] * (bool(roles) and label.has("times") and label.has("and")) or [""]:
                    if found.setdefault(role, label).seconds != label.seconds:
                        raise InputError(f"{quoted(title)} names a second unit; put each unit in its column's header")
    return found


def check_bare(named: Mapping[str, set[int]]) -> None:
    """`named` has the units of each column of times, by its heading. An empty set means that it names none."""
    bare = [heading for heading, units in named.items() if not units]
    if bare and len(set().union(*named.values())) > 1:
        raise InputError(
            f"{some([heading for heading in named if heading not in bare])} name different units, and "
            f"{some(bare)} none; give the unit of the times that name none, as with --unit hours"
        )
