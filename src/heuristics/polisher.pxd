cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


@cython.final
cdef class Polisher(Part):
    cdef Heuristic heuristic  # in a run of its own, so that it shares nothing that changes
    cdef bint busy
    cdef bint resumes  # this turn goes on with the incumbent

    cdef bint open(self) noexcept nogil
    cdef void begin(self, const int64_t* starts) noexcept nogil
    cdef void polish(self, int _turn) noexcept nogil
    cdef int64_t collect(self) noexcept nogil
