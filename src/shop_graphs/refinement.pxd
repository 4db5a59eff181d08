cimport cython
from libc.stdint cimport int64_t

from .heuristics cimport Annealer
from .model cimport Part


@cython.final
cdef class Refinement(Part):
    cdef Annealer annealer
    cdef Relaxation relaxation
    cdef Buckets clock
    cdef Diagram core
    cdef int64_t forced   # for tests: the last tick, or 0
    cdef int64_t finest   # tick; 1 where there is to be no coarse clock
    cdef int64_t horizon
    cdef bint bounded     # some clock has given a bound. Until then the annealer waits,
    cdef double last_chance  # but only up to this time
    cdef double* caps     # the relaxation's own, while a core's stand in
    cdef double claimed   # the last core's last value, until the whole has been held against it
    cdef double share     # of the vertices that the next core has

    cdef bint plan(self, int64_t horizon) noexcept nogil
    cdef double first_nodes(self) noexcept nogil
    cdef bint is_in_reach(self) noexcept nogil
    cdef bint ascend(self) noexcept nogil
    cdef bint begin(self, int64_t tick) noexcept nogil
    cdef bint converge(self) noexcept nogil
    cdef int64_t size_core(self, double gap) noexcept nogil
    cdef bint ascend_on_core(self, int64_t size, double gap) noexcept nogil
    cdef bint evaluate(self, double* point) noexcept nogil
