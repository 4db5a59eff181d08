cimport cython
from libc.stdint cimport int64_t, uint64_t

from .runtime cimport Run


@cython.final
cdef class Incumbent:
    cdef Run run
    cdef Problem problem
    cdef Timing timing
    cdef uint64_t* scratch
    cdef int* sequence      # the best schedule so far. Until there is one, any order that keeps the precedences
    cdef int64_t* ends      # by job: its timing, unless the problem is simple
    cdef int64_t cost       # `unlimited` until there is one
    cdef int64_t upper      # only schedules cheaper than this are sought
    cdef int64_t lower      # no schedule is cheaper than this; never above `upper`
    cdef int64_t here       # the same for the branch in hand, if the canonical optimum is in it,
    cdef int64_t elsewhere  # and for all the other branches
    cdef double gap         # relative; the run stops at it
    cdef double gap_offset  # cost of the jobs that were taken out beforehand

    cdef bint offer(self, const int* sequence) noexcept nogil
    cdef void prove(self, int64_t bound) noexcept nogil
    cdef void exhaust(self) noexcept nogil
    cdef void enter(self, int64_t here, int64_t elsewhere) noexcept nogil
    cdef int64_t aim(self) noexcept nogil
    cdef dict outcome(self)

    cdef inline bint found(self) noexcept nogil:
        return self.cost < unlimited()

    cdef inline const int64_t* timed(self) noexcept nogil:
        """The ends, or NULL where there are none or the jobs run back to back up to the horizon."""
        return self.ends if self.found() and not self.problem.packed else NULL
