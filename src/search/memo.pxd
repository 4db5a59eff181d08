cimport cython
from libc.stdint cimport int64_t, uint64_t

from .kernels cimport int64_t
from .model cimport Part


@cython.final
cdef class Memo(Part):
    cdef uint64_t* table   # entries of: cost, last job + 1 (0 when empty), hash, and the set's words
    cdef int64_t slots     # a power of two
    cdef int64_t used
    cdef int64_t most_bytes

    cdef bint clear(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint admit(self, const uint64_t* members, uint64_t code, int64_t cost, int last) noexcept nogil
    cdef uint64_t* find(self, const uint64_t* members, uint64_t code) noexcept nogil
    cdef void grow(self) noexcept nogil
