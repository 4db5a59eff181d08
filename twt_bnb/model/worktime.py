"""Working time: from dates to the machine's clock and back, through time zones, shifts and holidays."""

import bisect
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, timezone
from fractions import Fraction

from ..errors import InputError, quoted
from .exact import Exact

Shift = tuple[int, int, int]  # weekday from Monday; its start and end in minutes from that day's 00:00
Stop = tuple[datetime, datetime]  # a time within which no work is done

DAY = 24 * 60
ROUND_THE_CLOCK = tuple((weekday, 0, DAY) for weekday in range(7))
MOST_DAYS = 40_000  # either side of the start, with shifts
_TICK = timedelta(microseconds=1)


@dataclass
class WorkClock:
    """Counts from `origin` in units of `unit`. With shifts it stands still outside them."""

    origin: datetime
    unit: timedelta
    shifts: tuple[Shift, ...] = ()
    holidays: frozenset[date] = frozenset()  # no shift starts on these
    stops: tuple[Stop, ...] = ()
    _reach: int = field(default=0, init=False)  # days either side of the origin that the lists cover
    _starts: list[int] = field(default_factory=list, init=False)  # of working periods, in ticks from the origin
    _worked: list[int] = field(default_factory=list, init=False)  # before each of them, and after the last

    def time_at(self, moment: datetime) -> Fraction:
        ticks = self._ticks(moment)
        if self.shifts:
            if abs(days := ticks * _TICK // timedelta(1)) > MOST_DAYS:
                raise InputError(f"with --shifts, {quoted(moment)} is too far from --start")
            self._cover(abs(days) + 2)
            period = bisect.bisect_right(self._starts, ticks) - 1
            ticks = (
                self._worked[0]
                if period < 0
                else min(self._worked[period] + ticks - self._starts[period], self._worked[period + 1])
            )
        return Fraction(ticks, self.unit // _TICK)

    def moment_at(self, when: Exact | float, ending: bool = False) -> datetime:
        """A time on a break is the break's end or, if `ending`, its beginning. Raises OverflowError if far off."""
        ticks = round(when * (self.unit // _TICK))
        if self.shifts:
            while not (self._starts and self._worked[0] < ticks < self._worked[-1]):
                if self._reach > MOST_DAYS:
                    raise OverflowError
                self._cover(self._reach + 1)
            period = (bisect.bisect_left if ending and ticks else bisect.bisect_right)(self._worked, ticks) - 1
            ticks += self._starts[period] - self._worked[period]
        return self._moment(ticks)

    def breaks(self, until: datetime) -> list[tuple[datetime, datetime]]:
        """From the origin to a moment that `moment_at` gave."""
        last, spans, end = self._ticks(until), [], 0
        for period, start in enumerate(self._starts):
            if start > 0 and end < last:
                spans.append((self._moment(max(end, 0)), self._moment(start)))
            end = start + self._worked[period + 1] - self._worked[period]
        return spans

    def after(self, moment: datetime, time: Exact) -> datetime:
        """So many units later, whether work goes on or not."""
        return self._moment(self._ticks(moment) + round(time * (self.unit // _TICK)))

    def runs_back(self, first: datetime, last: datetime) -> bool:
        return self._ticks(last) < self._ticks(first)

    def _ticks(self, moment: datetime) -> int:
        if moment.tzinfo and not self.origin.tzinfo:
            raise InputError(f"{quoted(moment)} has a time zone, so --start needs one, as in '2026-03-13 08:00 UTC'")
        moment = moment if moment.tzinfo else moment.replace(tzinfo=self.origin.tzinfo)
        # Python subtracts two times of one zone by the wall clock, which is wrong across a change of the clocks.
        span = moment.replace(tzinfo=None) - self.origin.replace(tzinfo=None)
        return (span - (moment.utcoffset() or timedelta()) + (self.origin.utcoffset() or timedelta())) // _TICK

    def _moment(self, ticks: int) -> datetime:
        if self.origin.tzinfo is None:
            return self.origin + ticks * _TICK
        return (self.origin.astimezone(timezone.utc) + ticks * _TICK).astimezone(self.origin.tzinfo)

    def _cover(self, days: int) -> None:
        if days <= self._reach:
            return
        self._reach, today = max(days, 2 * self._reach, 8), self.origin.toordinal()
        periods: list[list[int]] = []
        for ordinal in range(max(today - self._reach, 3), min(today + self._reach, date.max.toordinal() - 3) + 1):
            day = datetime.combine(date.fromordinal(ordinal), time(), self.origin.tzinfo)
            for weekday, *minutes in () if day.date() in self.holidays else self.shifts:
                if weekday == day.weekday():
                    start, end = (self._ticks(day + timedelta(minutes=at)) for at in minutes)
                    if periods and start <= periods[-1][1]:
                        periods[-1][1] = max(periods[-1][1], end)
                    elif start < end:
                        periods.append([start, end])
        for first, last in (map(self._ticks, stop) for stop in self.stops):
            parts = (part for start, end in periods for part in ([start, min(end, first)], [max(start, last), end]))
            periods = [[start, end] for start, end in parts if start < end]
        self._starts = [start for start, _ in periods]
        self._worked = [-sum(min(end, 0) - min(start, 0) for start, end in periods)]
        for start, end in periods:
            self._worked.append(self._worked[-1] + end - start)
