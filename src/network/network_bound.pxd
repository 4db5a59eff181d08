cimport cython

from .search cimport Bound


@cython.final
cdef class NetworkBound(Bound):
    cdef Network network
    cdef Penalties penalties
