cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport Part, Span


cdef struct Record:
    # An arrival. The words of its set follow.
    uint64_t code  # hash of its set
    int last       # its last job + 1; 0 in an empty slot
    Span span


@cython.final
cdef class Memo(Part):
    cdef char* table
    cdef int64_t record_bytes
    cdef int probes        # slots tried before a record is overwritten
    cdef int64_t slots     # a power of two
    cdef int64_t used
    cdef int64_t most_bytes

    cdef bint clear(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint admit(self, const uint64_t* members, uint64_t code, Span* span, int last) noexcept nogil
    cdef void grow(self) noexcept nogil

    cdef inline Record* record(self, uint64_t slot) noexcept nogil:
        return <Record*>(self.table + (slot & (self.slots - 1)) * self.record_bytes)
