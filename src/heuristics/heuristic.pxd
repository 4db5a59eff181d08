cimport cython
from libc.stdint cimport int64_t

from .kernels cimport int64_t
from .model cimport Job, Part


cdef struct Place:
    Job job
    int64_t end, cost
    int64_t slopes  # sum of the cost slopes of the places before this one
    int64_t pulled  # change in the later places seen so far, were this job taken out
    int64_t change  # best total change by independent moves among the places before this one
    int source      # where the last of those moves begins
    int move


@cython.final
cdef class Heuristic(Part):
    cdef bint enabled     # when off, the search alone finds schedules
    cdef int* sequence    # the schedule being improved
    cdef int* walk        # the local optimum that kicks start from
    cdef int64_t walk_cost
    cdef int64_t* keys
    cdef Place* places

    cdef bint open(self) noexcept nogil
    cdef void construct(self) noexcept nogil
    cdef void repair(self, const int* path, int length) noexcept nogil
    cdef void explore(self, int64_t work) noexcept nogil
    cdef void polish(self, const int* sequence) noexcept nogil
    cdef int64_t descend(self) noexcept nogil
    cdef bint improve(self, int reach) noexcept nogil
    cdef void insert(self, int job, int count) noexcept nogil
