cimport cython
from libc.stdint cimport int64_t

from .kernels cimport Step
from .multipliers cimport Multipliers
from .precedence cimport Precedence
from .run cimport Run


cdef struct Entry:
    Step step
    int64_t first, last  # the chunks in which the step may end
    int job


cdef struct Sweep:
    double* memory
    double* labels       # by time, with room for the longest job before time 0
    Entry* entries       # longest first
    Step* active


@cython.final
cdef class PathDual:
    cdef Run run
    cdef Multipliers multipliers
    cdef Precedence precedence  # None for whole windows
    cdef double idle_cost       # scaled cost of an idle slot; 0 forbids them
    cdef int count              # of entries
    cdef int* by_length
    cdef Sweep forward          # labels[t]: the cheapest path from 0 to t
    cdef Sweep backward         # labels[t]: the cheapest path from horizon - t to the horizon

    cdef bint open(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void prepare(self, Sweep* sweep) noexcept nogil
    cdef double label(self, Sweep* sweep) noexcept nogil
    cdef int64_t walk(self, Sweep* sweep) noexcept nogil
    cdef void trace(self) noexcept nogil
    cdef double iterate(self) noexcept nogil
    cdef void narrow_windows(self) noexcept nogil
    cdef void narrow_window(self, int job) noexcept nogil
    cdef bint too_dear(self, int job, int64_t end) noexcept nogil
