cimport cython
from libc.stdint cimport int64_t

from .ascent cimport MultiplierAscent
from .model cimport Job


@cython.final
cdef class Multipliers(MultiplierAscent):
    # Its point has a coordinate for each job, and then for each precedence.
    cdef PrecedenceMultipliers ordering
    cdef TimedMultipliers timed  # a graph uses these or those
    cdef Job* jobs         # with their costs scaled, and the precedences' slopes added
    cdef int64_t tick      # no step of a path counts as shorter
    cdef int* path         # the jobs of the latest cheapest path. `step` takes its idle time out,
    cdef int64_t* ends     # and notes where each job ends on it, or -1
    cdef int64_t* path_ends  # NULL, or the ends of its jobs, from a graph that lists no idle time
    cdef int path_length
    cdef int64_t* violations  # by job: the lower, the more often recent paths missed or repeated it

    cdef bint open(self, bint ordered) noexcept nogil
    cdef void start(self, const int64_t* values, int64_t scale, double step_scale) noexcept nogil
    cdef void leave_core(self, double step_scale) noexcept nogil
    cdef void step(self, double cheapest) noexcept nogil
    cdef void read_path(self) noexcept nogil

    cdef inline int64_t credit_of(self, int job) noexcept nogil:
        return <int64_t>self.values[job] + (self.ordering.constants[job] if self.ordering.count else 0)
