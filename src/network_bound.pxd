cimport cython
from libc.stdint cimport uint64_t

from .network cimport Network
from .search cimport Bound


@cython.final
cdef class NetworkBound(Bound):
    cdef Network network
    cdef uint64_t* reach  # by node: the jobs on any path from it, its own included; NULL if not worth it

    cdef void survey(self) noexcept nogil
