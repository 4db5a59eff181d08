cimport cython
from libc.stdint cimport int64_t, uint8_t

from .paths cimport Penalties


@cython.final
cdef class LatticePenalties(Penalties):
    cdef Lattice lattice
    cdef int* origin  # by job: the row of its node is this plus its end time. Row `job` is for its idle time

    cdef int64_t number(self) noexcept nogil
    cdef double merge_arcs(self, int piece, int job, int64_t time, uint8_t* row, double waited) noexcept nogil
