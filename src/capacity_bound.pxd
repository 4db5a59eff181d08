cimport cython
from libc.stdint cimport int64_t

from .capacity cimport Capacity, State
from .heuristic cimport Heuristic
from .search cimport Bound


@cython.final
cdef class CapacityBound(Bound):
    cdef Capacity capacity
    cdef Heuristic heuristic
    cdef State** states  # by depth, made on first use; each starts as a copy of the one before
    cdef int* order

    cdef bint improve_root(self, int64_t iterations) noexcept nogil
