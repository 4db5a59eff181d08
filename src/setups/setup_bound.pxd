cimport cython

from .network cimport Relaxation


@cython.final
cdef class SetupBound(Relaxation):
    cdef Lattice lattice

    cdef bint label(self) noexcept nogil
