cimport cython

from .paths cimport Graph


@cython.final
cdef class LatticeGraph(Graph):
    cdef Lattice lattice

    cdef bint label(self) noexcept nogil
