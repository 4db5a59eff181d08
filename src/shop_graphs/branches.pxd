cimport cython

from .search cimport Branches


@cython.final
cdef class ShopBranches(Branches):
    cdef Diagram graph
    cdef Diagram root  # the graph before the first split
