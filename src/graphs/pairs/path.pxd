cimport cython
from libc.stdint cimport int64_t

from .kernels cimport Step
from .model cimport Part, Precedence
from .paths cimport Multipliers


cdef struct Move:
    Step step
    int64_t first, last  # the chunks in which the step may end
    int job


cdef struct Sweep:
    double* memory
    double* labels       # by time, with room for the longest job before time 0
    Move* moves          # longest first
    Step* active
    int64_t work         # that the last labelling took


@cython.final
cdef class PathDual(Part):
    cdef Multipliers multipliers
    cdef Precedence precedence  # None for whole windows
    cdef double idle_cost       # scaled cost of an idle slot; infinity forbids them
    cdef bint strict            # whether windows and fees hold to the unit
    cdef int count              # of moves
    cdef int* by_length
    cdef Sweep forward          # labels[t]: the cheapest path from 0 to t
    cdef Sweep backward         # labels[t]: the cheapest path from horizon - t to the horizon

    cdef bint open(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void prepare(self, Sweep* sweep) noexcept nogil
    cdef double label(self) noexcept nogil
    cdef void walk(self, int backward) noexcept nogil
    cdef void trace(self) noexcept nogil
    cdef double iterate(self) noexcept nogil
    cdef void narrow_windows(self) noexcept nogil
    cdef void narrow_window(self, int job) noexcept nogil
    cdef double through(self, int job, int64_t end) noexcept nogil
