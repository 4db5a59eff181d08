cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport Part, Precedence, Span
from .runtime cimport Tally


cdef struct Level:
    int64_t first, last  # the children still to visit, best last
    Span span
    int block
    uint64_t code        # hash of the prefix's set


@cython.final
cdef class Search(Part):
    cdef Precedence precedence
    cdef Bound bound
    cdef Memo memo
    cdef Prefix prefix
    cdef Tally tally
    cdef Level* levels
    cdef Child* children  # one stack for all levels

    cdef bint start(self) noexcept nogil
    cdef bint advance(self, int64_t work) noexcept nogil
    cdef bint expand(self) noexcept nogil
    cdef int64_t least_open_bound(self) noexcept nogil
