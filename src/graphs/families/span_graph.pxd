cimport cython
from libc.stdint cimport int64_t

from .model cimport Span
from .paths cimport Focus
from .runtime cimport Tally
from .search cimport Child, Prefix


@cython.final
cdef class SpanGraph(FamilyGraph):
    cdef int64_t last_wait(self, const Prefix* prefix, int family, int64_t idle_until) noexcept nogil
    cdef bint trim(self, const Prefix* prefix, int job, Span span, Child* child, Focus* focus,
                   Tally* tally) noexcept nogil
    cdef double through(self, int job, const Span* span, int64_t end) noexcept nogil
