cimport cython
from libc.stdint cimport int64_t

from .model cimport Job


cdef struct Place:
    Job job
    int64_t end, cost
    int64_t slopes  # sum of the cost slopes of the places before this one
    int64_t pulled  # change in the later places seen so far, were this job taken out
    int64_t change  # best total change by independent moves among the places before this one
    int source      # where the last of those moves begins
    int move


@cython.final
cdef class Dynasearch(LocalSearch):
    cdef Place* places
