cimport cython
from libc.stdint cimport int64_t

from .model cimport Span
from .paths cimport Focus, Graph
from .runtime cimport Tally
from .search cimport Child, Prefix


@cython.final
cdef class FamilyGraph(Graph):
    cdef Cells graph
    cdef Layout layout
    cdef Estimate estimate

    cdef int list_ends(self, Prefix* prefix, double cutoff, Child* children) noexcept nogil
    cdef bint may_start(self, int family, Vertex kind, int64_t time, double cutoff) noexcept nogil
    cdef double tail(self, int job, int64_t end) noexcept nogil
    cdef int list_spans(self, Prefix* prefix, Child* children, Focus* focus, Tally* tally) noexcept nogil
    cdef int64_t last_wait(self, const Prefix* prefix, int family, int64_t patience) noexcept nogil
    cdef bint trim(self, const Prefix* prefix, int job, Span span, Child* child, Focus* focus,
                   Tally* tally) noexcept nogil
    cdef double through(self, int job, const Span* span, int64_t end) noexcept nogil
