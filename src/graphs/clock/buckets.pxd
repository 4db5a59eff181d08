cimport cython
from libc.stdint cimport int64_t

from .capacity cimport Capacity, State
from .model cimport Part, Problem
from .paths cimport Multipliers


@cython.final
cdef class Buckets(Part):
    cdef Multipliers multipliers
    cdef int64_t tick    # in units of time. At 1 the clock is exact, and has no rates
    cdef int span        # ticks that share a rate
    cdef int64_t* rates  # scaled: what a unit of time within a tick is charged
    cdef int64_t count

    cdef bint take_rates(self, Capacity capacity, const State* state) noexcept nogil

    cdef inline int64_t tick_of(self, int64_t time) noexcept nogil:
        return time if self.tick == 1 else time // self.tick

    cdef inline int64_t least_wait(self) noexcept nogil:
        """Idle time that a path must take, where it takes any."""
        return self.tick == 1

    cdef inline int64_t rate(self, int64_t tick) noexcept nogil:
        return self.rates[min(tick // self.span, self.count - 1)]

    cdef inline int64_t charge(self, int64_t time) noexcept nogil:
        return 0 if self.tick == 1 else self.rate(time // self.tick) * (time % self.tick)

    cdef inline int64_t least_charge(self, int64_t rate, int64_t width, int64_t length, int64_t ticks,
                                     int64_t next_rate) noexcept nogil:
        """For an arc of a length, from the first `width` times of a tick into one that is `ticks` later."""
        # It pays the charge where it ends and gets back that where it began, which is linear in where that is.
        cdef int64_t offset = length - ticks * self.tick
        cdef int64_t first = max(-offset, 0), last = min(self.tick - offset, width) - 1
        return next_rate * offset + min((next_rate - rate) * first, (next_rate - rate) * last)


cdef int64_t bucket_for(Problem problem, int64_t wanted) noexcept
