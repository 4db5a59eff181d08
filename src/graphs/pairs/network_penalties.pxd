cimport cython

from .paths cimport Band, Penalties


@cython.final
cdef class NetworkPenalties(Penalties):
    cdef Network network

    cdef void step_back(self, Band* band, int index) noexcept nogil
