cimport cython


@cython.final
cdef class NetworkPenalties(Penalties):
    cdef Network network
