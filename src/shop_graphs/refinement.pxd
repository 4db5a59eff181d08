cimport cython
from libc.stdint cimport int64_t

from .heuristics cimport Annealer
from .model cimport Part


@cython.final
cdef class Refinement(Part):
    cdef Annealer annealer
    cdef Relaxation relaxation
    cdef Buckets clock
    cdef Trellis trellis
    cdef int64_t forced    # for tests: the last tick, or 0
    cdef bint planned      # there is to be an ascent on the trellis
    cdef int64_t first, finest  # ticks; 1 where there is to be no coarse clock
    cdef int64_t stored    # the finest tick of a decision diagram that is worth building, or 0
    cdef int64_t horizon
    cdef double* candidate  # the best point on the core in hand
    cdef double small      # effort of a pass, up to which there is no core
    cdef double margin     # of the next core, against the gap for each job

    cdef bint plan(self, int64_t horizon) noexcept nogil
    cdef bint suits(self, int64_t tick) noexcept nogil
    cdef bint is_in_reach(self) noexcept nogil
    cdef bint ascend(self) noexcept nogil
    cdef bint is_worth_halving(self, double last_gap) noexcept nogil
    cdef bint turn_to(self, int64_t tick) noexcept nogil
    cdef bint begin(self) noexcept nogil
    cdef void rate_by_plan(self, int kind) noexcept nogil
    cdef bint converge(self, double stall) noexcept nogil
    cdef bint ascend_on_whole(self) noexcept nogil
    cdef bint ascend_on_core(self) noexcept nogil
    cdef bint evaluate(self, double* point) noexcept nogil
    cdef bint evaluate_anew(self) noexcept nogil
    cdef void step(self) noexcept nogil

    cdef inline double size(self, int64_t tick) noexcept nogil:
        return self.relaxation.builder.size(self.horizon, tick)
