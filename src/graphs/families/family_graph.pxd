cimport cython
from libc.stdint cimport int64_t

from .paths cimport Graph
from .search cimport Child, Prefix


@cython.final
cdef class FamilyGraph(Graph):
    cdef Cells graph
    cdef Layout layout
    cdef Estimate estimate

    cdef int list_ends(self, Prefix* prefix, double cutoff, Child* children) noexcept nogil
    cdef bint may_start(self, int family, Vertex kind, int64_t time, double cutoff) noexcept nogil
    cdef double tail(self, int job, int64_t end) noexcept nogil
