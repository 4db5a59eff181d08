cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


@cython.final
cdef class Annealer(Part):
    cdef BlockMoves moves
    cdef int* sequence
    cdef int* places       # by job
    cdef int* neighbours   # by job: those that follow it with the shortest setups
    cdef int degree
    cdef double mean_setup
    cdef double cold, heat  # the last temperature of this cooling, and how many times that its first is
    cdef int64_t done, length  # of this cooling, in batches of moves

    cdef bint open(self) noexcept nogil
    cdef void advance(self, int64_t work) noexcept nogil
    cdef void reheat(self) noexcept nogil
    cdef void propose(self, double most) noexcept nogil
