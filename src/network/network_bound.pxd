cimport cython
from libc.stdint cimport int64_t

from .search cimport Prefix


@cython.final
cdef class NetworkBound(Relaxation):
    cdef Clock clock
    cdef PathDual path
    cdef Network network
    cdef Assembly assembly
    cdef Compaction compaction

    cdef void wait(self, Prefix* prefix, int node, int64_t end) noexcept nogil
