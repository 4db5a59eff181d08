cimport cython
from libc.stdint cimport int64_t

from .heuristic cimport Heuristic
from .run cimport Run


@cython.final
cdef class Polisher:
    cdef Run run
    cdef Run aside  # a run of its own, so that it shares nothing that changes
    cdef Heuristic heuristic
    cdef bint busy

    cdef bint open(self) noexcept nogil
    cdef void begin(self, const int64_t* starts) noexcept nogil
    cdef int64_t collect(self) noexcept nogil
