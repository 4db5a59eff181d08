"""From shifts and stops to each machine's breaks, on the jobs' clock."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ...errors import InputError, quoted
from ...model.breaks import checked_spans, merged
from ...model.exact import Exact
from ...model.machines import each_machine
from ...model.worktime import MOST_DAYS, ROUND_THE_CLOCK, Shift, WorkClock
from ..draft import Draft
from ..options.hints import Hints

Spans = list[tuple[Exact, Exact]]


def add_breaks(draft: Draft, shifts: list[tuple[Shift, ...]], stops: list[Spans], hints: Hints) -> None:
    """Both lists have an entry for each machine. Breaks that the jobs' file gives stay."""
    given = each_machine(draft.arguments.get("breaks"), "breaks", draft.machines)
    stops = [merged([*checked_spans(own, "breaks"), *more]) for own, more in zip(given, stops, strict=True)]
    work = _most_work(draft) + max(sum(last - max(first, 0) for first, last in each if last > 0) for each in stops)
    off_shift: dict[tuple[Shift, ...], Spans] = {}
    for name, own in zip(draft.machines, shifts, strict=True):
        try:
            off_shift[own] = off_shift[own] if own in off_shift else _off_shift(draft, own, work, hints)
        except OverflowError:
            raise InputError(f"in its shifts, machine {quoted(name)} could need over {MOST_DAYS:,} days") from None
    breaks = [merged([*off_shift[own], *more]) for own, more in zip(shifts, stops, strict=True)]
    if any(breaks):
        draft.arguments["breaks"] = {at: list(map(list, spans)) for at, spans in enumerate(breaks)}


def _off_shift(draft: Draft, shifts: tuple[Shift, ...], work: Exact, hints: Hints) -> Spans:
    """Until the machine has done so much work after the last release. No plan can reach further."""
    closed = bool(hints.holidays or hints.stops)
    if not (clock := draft.clock) or (
        shifts == clock.shifts if clock.shifts else shifts == ROUND_THE_CLOCK and not closed
    ):
        return []
    own: WorkClock = replace(clock, shifts=shifts, holidays=hints.holidays, stops=hints.stops)
    release = clock.moment_at(max([0, *(draft.arguments.get("release_dates") or ())]))
    until = own.moment_at(math.ceil(own.time_at(release) + work) + 1)
    return [(clock.time_at(first), clock.time_at(last)) for first, last in own.breaks(until)]


def _most_work(draft: Draft) -> Exact:
    """That any one machine could be given, with setups."""

    def longest(times: Any) -> Any:
        """Forbidden ones, and what is no time, count for nothing."""
        if isinstance(times, Mapping | list):
            each = list(times.values() if isinstance(times, Mapping) else times)
            return max(each if set(map(type, each)) == {int} else map(longest, each), default=0)
        return times if isinstance(times, int | Fraction) else 0

    times, setups = (
        draft.arguments["processing_times"],
        [draft.arguments.get(key) for key in ("setups", "first_setups")],
    )
    work: Exact = sum(map(longest, times)) + longest(setups) * len(times)
    return work
