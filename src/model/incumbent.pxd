cimport cython
from libc.stdint cimport int64_t

from .kernels cimport int64_t
from .runtime cimport Run


@cython.final
cdef class Incumbent:
    cdef Run run
    cdef Problem problem
    cdef int* sequence      # the best schedule so far
    cdef int64_t cost
    cdef int64_t upper      # only schedules cheaper than this are sought
    cdef int64_t lower      # no schedule is cheaper than this; never above `upper`
    cdef double gap         # relative; the run stops at it
    cdef double gap_offset  # cost of the jobs that were taken out beforehand

    cdef bint offer(self, const int* sequence) noexcept nogil
    cdef void prove(self, int64_t bound) noexcept nogil
    cdef void exhaust(self) noexcept nogil
    cdef void reopen(self) noexcept nogil
    cdef dict outcome(self)
