cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport Pair, Part


cdef struct Ramp:
    int64_t base, slope  # a line, from the start of its period

cdef struct Guess:
    # What the linear programme makes of a job.
    double multiplier  # the ascent's point is added to this
    int64_t end        # its mean end,
    double cost_in_doubt       # and how much cost hangs on the ends around it; 0 if it has only one


@cython.final
cdef class TimedMultipliers(Part):
    cdef int count        # of precedences that have multipliers; 0 unless opened
    cdef Pair* pairs
    cdef int* degrees     # by job: how many of them it is in
    cdef int periods      # which cover the ticks from 0 to the horizon
    cdef int bits         # a period has 2^bits ticks
    cdef int64_t* values  # by precedence, then period: scaled, and never below 0
    cdef Ramp* ramps      # by job: what its end pays in each period, and then what its start gets back
    cdef Guess* guesses   # by job

    cdef bint open(self, int periods, int bits) noexcept nogil
    cdef void settle(self) noexcept nogil
    cdef void note(self) noexcept nogil
    cdef int64_t crossing(self, const uint64_t* members, int64_t tick) noexcept nogil

    cdef inline Ramp* ramps_of(self, int job, bint start) noexcept nogil:
        return self.ramps + (2 * <int64_t>job + start) * self.periods

    cdef inline int64_t paid(self, int job, bint start, int64_t tick) noexcept nogil:
        cdef const Ramp* ramp = self.ramps_of(job, start) + (tick >> self.bits)
        return ramp.base + ramp.slope * (tick & (1LL << self.bits) - 1)

    cdef inline int64_t cost(self, int job, int64_t start, int64_t end) noexcept nogil:
        return self.paid(job, False, end) - self.paid(job, True, start) if self.count and job < self.problem.n else 0
