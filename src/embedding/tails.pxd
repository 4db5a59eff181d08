cimport cython
from libc.stdint cimport int64_t

from .heuristics cimport Annealer
from .model cimport Part, Span
from .shop_capacity cimport ShopCapacity
from .shop_graphs cimport Buckets, Refinement, Relaxation


cdef enum:
    ANY_JOB = -2  # in place of a machine's last job: the next one needs its least setup


@cython.final
cdef class Tails(Part):
    cdef Annealer annealer
    cdef Relaxation relaxation
    cdef Refinement refinement
    cdef Buckets clock
    cdef int64_t horizon, ticks
    # By kind, job and tick of its end, scaled: the cheapest path on from there, less the job's multiplier.
    # On the exact clock, with the job's own cost; and if it may wait for its due date, the least from then on.
    cdef double* table

    cdef bint find(self, ShopCapacity capacity) noexcept nogil
    cdef bint choose_clock(self) noexcept nogil
    cdef void ascend(self) noexcept nogil
    cdef bint tabulate(self) noexcept nogil
    cdef double after(self, int kind, int last, int64_t time, const int* jobs, int count) noexcept nogil
    cdef double after_span(self, int kind, int last, Span span, const int* jobs, int count,
                           double least) noexcept nogil

    cdef inline double* row(self, int kind, int job) noexcept nogil:
        return self.table + (<int64_t>kind * self.n + job) * self.ticks

    cdef inline double scaled(self, int64_t cost) noexcept nogil:
        """Cut to the range in which sums are exact. That only lowers a bound."""
        return min(<double>self.relaxation.scale * cost, self.relaxation.range)
