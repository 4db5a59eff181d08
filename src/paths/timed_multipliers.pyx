"""A multiplier for each precedence and period of time.

If i comes before j, then g(end of i) - g(start of j) is never above 0 for a function g that never falls, so it can
be added to a schedule's cost. The multipliers are the slopes of g. With one slope for all times, a mix of paths could
run i very early and very late, and j in the middle.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from .model cimport Pair, Part
from .runtime cimport ORDERED, TIMED, has

cdef int PAIRS_A_JOB = 8  # at most; random orders have about 3 that no others imply


@cython.final
cdef class TimedMultipliers(Part):
    cdef bint open(self, int periods, int bits) noexcept nogil:
        """False when out of memory."""
        cdef int n = self.problem.n, most = min(self.problem.pair_count, PAIRS_A_JOB * n), index
        if not (
            self.run.reserve(&self.pairs, most, sizeof(Pair))
            and self.run.reserve(&self.degrees, n, sizeof(int))
            and self.run.reserve(&self.values, <int64_t>most * periods, sizeof(int64_t))
            and self.run.reserve(&self.ramps, 2 * <int64_t>n * periods, sizeof(Ramp))
            and self.run.reserve(&self.guesses, n, sizeof(Guess))
        ):
            return False
        self.count, self.periods, self.bits = list_unimplied(self, self.pairs, most), periods, bits
        for index in range(self.count):
            self.degrees[self.pairs[index].first] += 1
            self.degrees[self.pairs[index].second] += 1
        return True

    cdef void settle(self) noexcept nogil:
        """Put new values to use."""
        cdef int64_t periods = self.periods, index, period
        cdef Ramp* ending
        cdef Ramp* starting
        memset(self.ramps, 0, 2 * self.problem.n * periods * sizeof(Ramp))
        for index in range(self.count):
            ending = self.ramps_of(self.pairs[index].first, False)
            starting = self.ramps_of(self.pairs[index].second, True)
            for period in range(periods):
                ending[period].slope += self.values[index * periods + period]
                starting[period].slope += self.values[index * periods + period]
        for index in range(2 * self.problem.n):
            ending = self.ramps + index * periods
            for period in range(1, periods):
                ending[period].base = ending[period - 1].base + (ending[period - 1].slope << self.bits)
        self.note()

    cdef void note(self) noexcept nogil:
        """Put them in the trail. Few periods have any."""
        cdef const int64_t* values
        cdef int64_t* room
        cdef int index, first, last
        cdef int64_t span = 1LL << self.bits
        self.trail.copy(TIMED, &span, 1)
        for index in range(self.count if self.trail.detail else 0):
            values, first, last = self.values + <int64_t>index * self.periods, 0, self.periods
            while first < last and not values[first]:
                first += 1
            while first < last and not values[last - 1]:
                last -= 1
            room = self.trail.add(ORDERED, 3 + last - first) if first < last else NULL
            if room:
                room[0], room[1], room[2] = self.pairs[index].first, self.pairs[index].second, first
                memcpy(room + 3, values + first, (last - first) * sizeof(int64_t))

    cdef int64_t crossing(self, const uint64_t* members, int64_t tick) noexcept nogil:
        """The sum of g there, over the precedences that lead from a prefix's jobs to the others."""
        cdef int64_t total = 0
        cdef int job
        for job in range(self.problem.n if self.count else 0):
            if has(members, job):
                total += self.cost(job, tick, tick)
        return total
