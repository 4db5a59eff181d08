cimport cython

from .network cimport Network
from .penalties cimport Penalties
from .search cimport Bound


@cython.final
cdef class NetworkBound(Bound):
    cdef Network network
    cdef Penalties penalties
