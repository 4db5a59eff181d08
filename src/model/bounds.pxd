from libc.stdint cimport int64_t

from .runtime cimport Run


cdef class Bounds:
    cdef Run run
    cdef int64_t cost       # of the best schedule; `unlimited` until there is one
    cdef int64_t upper      # only schedules cheaper than this are sought
    cdef int64_t lower      # no schedule is cheaper than this; never above `upper`
    cdef int64_t here       # the same for the branch in hand, if the canonical optimum is in it,
    cdef int64_t elsewhere  # and for all the other branches
    cdef double gap         # relative; the run stops at it
    cdef double gap_offset  # cost of the jobs that were taken out beforehand
    cdef int64_t job_count

    cdef void improve(self, int64_t cost) noexcept nogil
    cdef void prove(self, int64_t bound) noexcept nogil
    cdef void exhaust(self) noexcept nogil
    cdef void enter(self, int64_t here, int64_t elsewhere) noexcept nogil
    cdef int64_t aim(self) noexcept nogil
    cdef int limit(self, dict limits) except -1
    cdef dict figures(self, const int* sequence, int count)

    cdef inline bint found(self) noexcept nogil:
        return self.cost < unlimited()
