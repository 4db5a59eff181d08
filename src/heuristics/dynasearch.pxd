cimport cython
from libc.stdint cimport int64_t

from .model cimport Job


cdef enum Move:
    STAY, SWAP, TO_FRONT, TO_BACK

cdef struct Choice:
    int64_t change  # in all, by moves whose spans do not overlap
    int source      # where the last of them begins
    Move move

cdef struct Place:
    Job job
    int64_t end, cost
    int64_t slopes  # sum of the cost slopes of the places before this one
    int64_t pulled  # change in the later places seen so far, were this job taken out
    Choice best     # for the places before this one


@cython.final
cdef class Dynasearch(LocalSearch):
    cdef Place* places

    cdef Choice best_move(self, int b, int first) noexcept nogil
