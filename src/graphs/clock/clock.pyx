"""The pair network's clock, which is coarse where times are long.

Each job's length is rounded to whole ticks, so a schedule is still a path. Its true time drifts from the clock's by
the rounding errors of the jobs that are done, and the windows leave only a few of those in doubt. A node takes the
drift that suits it best. That gains it little, because drift is charged at the capacity bound's prices.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .model cimport Part, Precedence, Problem
from .paths cimport Multipliers
from .runtime cimport CLOCKED, RUNNING

cdef int TICKS = 150_000     # in the horizon: more make a tighter bound, and a larger network
cdef int MOST_TICKS = 300    # in a job of mean length,
cdef int FEWEST_TICKS = 50   # and the fewest
cdef int FIRST_FITS = 3      # each gives narrower windows in ticks, and so less drift


cdef int64_t tick_for(Problem problem) noexcept:
    """Idle time or a setup would be a drift of any size."""
    cdef int64_t ticks = min(max(TICKS, <int64_t>FEWEST_TICKS * problem.n), <int64_t>MOST_TICKS * problem.n)
    return max(problem.total_length // ticks, 1) if problem.packed else 1


@cython.final
cdef class Clock(Part):
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.multipliers, self.precedence, self.tick = multipliers, precedence, multipliers.tick
        if not self.run.reserve(&self.lengths, self.problem.n + 1, sizeof(int64_t)):
            raise MemoryError
        cdef int job
        for job in range(self.problem.n + 1):
            self.lengths[job] = max((self.problem.jobs[job].length + self.tick // 2) // self.tick, 1)
            self.horizon += self.lengths[job] * (job < self.problem.n)
        if not self.coarse():
            self.horizon = self.problem.horizon

    cdef bint take_rates(self, const int64_t* prices, int stretches, int64_t scale) noexcept nogil:
        """Any rates are valid. These are limited in size and in change, so that labels keep their range."""
        cdef double most = <double>self.problem.total_weight * self.multipliers.scale, rate = 0, wanted
        cdef double change = most * self.horizon / self.problem.n / stretches
        cdef int stretch
        if not self.coarse():
            return True
        if not self.run.reserve(&self.rates, stretches, sizeof(int64_t)):
            return False
        self.stretches = stretches
        for stretch in range(stretches - 1, -1, -1):
            wanted = <double>prices[stretch] / scale * self.multipliers.scale
            rate = min(max(wanted, rate - change, -most), rate + change, most)
            self.rates[stretch] = <int64_t>rate
        cdef int64_t* room = self.trail.add(CLOCKED, 1 + stretches)
        if room:
            room[0] = self.tick
            memcpy(room + 1, self.rates, stretches * sizeof(int64_t))
        return True

    cdef bint open(self) noexcept nogil:
        """For the windows as they stand. False when out of memory."""
        cdef int n = self.problem.n, job, _fit
        cdef int64_t tick
        if not self.coarse():
            self.earliest, self.latest = self.precedence.earliest, self.precedence.latest
            return True
        if not (
            self.run.reserve(&self.windows, 2 * n, sizeof(int64_t))
            and self.run.reserve(&self.marks, self.horizon + 1, sizeof(Mark))
        ):
            return False
        self.earliest, self.latest = self.windows, self.windows + n
        for job in range(n):
            self.earliest[job], self.latest[job] = self.lengths[job], self.horizon
        for tick in range(self.horizon):
            self.marks[tick].rate = self.rates[tick * self.stretches // self.horizon]
        for _fit in range(FIRST_FITS):
            self.fit()
        return True

    cdef void close(self) noexcept nogil:
        self.run.release(&self.marks)

    cdef void fit(self) noexcept nogil:
        """Bring the marks, and the windows in ticks, up to date with the true windows. Costs can only rise."""
        cdef int job
        if not self.coarse() or self.run.stop != RUNNING:
            return
        self.find_marks()
        for job in range(self.problem.n):
            self.earliest[job] = max(self.earliest[job], self.first_from(self.precedence.earliest[job]))
            self.latest[job] = min(self.latest[job], self.last_until(self.precedence.latest[job]))
        self.precedence.check_windows(self.earliest, self.latest)

    cdef void find_marks(self) noexcept nogil:
        # A job's error is no part of the drift before its window, may be inside it, and is from its end on.
        cdef Mark* marks = self.marks
        cdef int64_t low = 0, high = 0, horizon = self.problem.horizon, error, tick
        cdef int job
        for tick in range(self.horizon + 1):
            marks[tick].soonest = marks[tick].latest = 0
        for job in range(self.problem.n):
            error = self.problem.jobs[job].length - self.lengths[job] * self.tick
            marks[self.earliest[job] if error < 0 else self.latest[job]].soonest += error
            marks[self.latest[job] if error < 0 else self.earliest[job]].latest += error
        for tick in range(1, self.horizon + 1):
            low, high = low + self.tick + marks[tick].soonest, high + self.tick + marks[tick].latest
            marks[tick].soonest, marks[tick].latest = max(low, 0), min(max(high, marks[tick - 1].latest), horizon)
        for tick in range(self.horizon - 1, 0, -1):
            marks[tick].soonest = min(marks[tick].soonest, marks[tick + 1].soonest)
        self.run.spend(6 * self.horizon)

    cdef void hand_back(self) noexcept nogil:
        """Trim the true windows by those in ticks."""
        cdef int job
        if not self.coarse() or self.run.stop != RUNNING:
            return
        for job in range(self.problem.n):
            self.precedence.earliest[job] = max(self.precedence.earliest[job], self.marks[self.earliest[job]].soonest)
            self.precedence.latest[job] = min(self.precedence.latest[job], self.marks[self.latest[job]].latest)
        self.precedence.check_windows(self.precedence.earliest, self.precedence.latest)

    cdef int64_t ticks_before(self, int64_t time, bint wholly) noexcept nogil:
        """How many ticks, from 0, can stand for an earlier time; or, if `wholly`, for no other."""
        cdef int64_t low = -1, high = self.horizon + 1, middle, mark
        if not self.coarse():
            return time
        while high - low > 1:
            middle = low + (high - low) // 2
            mark = self.marks[middle].latest if wholly else self.marks[middle].soonest
            low, high = (middle, high) if mark < time else (low, middle)
        return high
