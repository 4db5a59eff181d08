"""The family graph's clock, which is coarse where times are long.

Setups and idle time differ from one schedule to the next, so rounding them would give a drift of any size. Here a tick
is a bucket of true times, and an arc leads to each bucket that it can end in. A path may thus jump within a bucket.
That gains it little, because it pays for the time that it skips, at about the rate that this time is worth.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .capacity cimport Capacity, State
from .model cimport Part, Problem
from .paths cimport Multipliers
from .runtime cimport BUCKETED

cdef int BUCKETS_A_JOB = 150  # in one of mean length: more make a tighter bound, and a larger graph


cdef int64_t bucket_for(Problem problem, int64_t wanted) noexcept:
    """The wanted tick or, for 0, a fitting one. No job may be shorter, or a path could go round within a bucket."""
    cdef int64_t tick = wanted or problem.total_length // (<int64_t>BUCKETS_A_JOB * problem.n)
    cdef int job
    if not wanted and tick < 3:  # a coarse clock has twice the arcs
        return 1
    for job in range(problem.n):
        tick = min(tick, problem.jobs[job].length)
    return max(tick, 1)


@cython.final
cdef class Buckets(Part):
    def __cinit__(self, Multipliers multipliers, int span):
        self.multipliers, self.tick, self.span = multipliers, multipliers.tick, span
        self.count = self.problem.horizon // self.tick // span + 1

    cdef bint take_rates(self, Capacity capacity, const State* state) noexcept nogil:
        """From its prices. They keep labels within their range, and are never below 0 with idle time.

        False when out of memory.
        """
        cdef double most = self.multipliers.range / (self.problem.horizon + 1), rate
        cdef double least = 0 if self.problem.waits else -most
        cdef int64_t index, stretch
        if self.tick == 1:
            return True
        if not self.run.reserve(&self.rates, self.count, sizeof(int64_t)):
            return False
        for index in range(self.count):
            stretch = (2 * index + 1) * self.span * self.tick // 2 // capacity.width
            rate = capacity.prices(state)[stretch] if stretch < capacity.stretches else 0
            self.rates[index] = <int64_t>min(max(rate / capacity.scale * self.multipliers.scale, least), most)
        cdef int64_t* room = self.trail.add(BUCKETED, 2 + self.count)
        if room:
            room[0], room[1] = self.tick, self.span
            memcpy(room + 2, self.rates, self.count * sizeof(int64_t))
        return True
