"""Values, times and reasons, as a planner reads them."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from typing import Any

from ..errors import printable
from ..model.instance import Instance, clock_of, date_of
from ..model.lateness import LateOrder
from .tables import shown

MOMENT = "%a %Y-%m-%d %H:%M"


def brief(value: Any) -> str:
    """A number to at most two decimals, and a date with a time only if it has one."""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(value, int | float | Fraction):
        return shown(round(Fraction(value), 2))
    return "" if value is None else printable(str(value))


def unit_of(jobs: Instance) -> str:
    """Of its times, where a file said."""
    clock = clock_of(jobs)
    seconds = int(clock.unit.total_seconds()) if clock else jobs._unit
    return {1: "seconds", 60: "minutes", 3600: "hours", 86400: "days", 604800: "weeks"}.get(seconds or 0, "")


def with_unit(heading: str, jobs: Instance) -> str:
    return f"{heading} ({unit})" if (unit := unit_of(jobs)) else heading


def times_of(jobs: Instance, order: list[int], columns: Mapping[str, list[Any]]) -> dict[str, list[str]]:
    """When each row of a schedule starts, ends and is due."""
    if clock := clock_of(jobs):
        with suppress(OverflowError):
            moments = {
                name: [clock.moment_at(time, name != "start") for time in columns[name]]
                for name in ("start", "completion")
            }
            moments["due_date"] = [date_of(jobs, "d", job) for job in order]
            return {name: [f"{moment:{MOMENT}}" for moment in each] for name, each in moments.items()}
    return {name: list(map(brief, columns[name])) for name in ("start", "completion", "due_date")}


def reason(order: LateOrder) -> str:
    """An order that is late even alone needs no other, unless it is later still."""
    waits = "waited " + ", ".join(f"{brief(time)} for {cause}" for cause, time in order.waits.items())
    if not order.lateness_alone:
        return waits
    if order.lateness == order.lateness_alone:
        return "cannot be on time even alone"
    return f"would be {brief(order.lateness_alone)} late even alone; {waits}"
