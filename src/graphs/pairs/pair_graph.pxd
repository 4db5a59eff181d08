cimport cython
from libc.stdint cimport int64_t

from .clock cimport Clock
from .paths cimport Graph
from .search cimport Prefix


@cython.final
cdef class PairGraph(Graph):
    cdef Clock clock
    cdef PathDual path
    cdef TimeIndexed programme
    cdef Network network
    cdef Assembly assembly
    cdef Compaction compaction

    cdef void wait(self, Prefix* prefix, int node, int64_t end) noexcept nogil
