cimport cython

from .model cimport Problem
from .runtime cimport Run


@cython.final
cdef class Dilation:
    cdef Run run
    cdef Problem problem
    cdef int size
    cdef double* metric     # symmetric, size by size; NULL until opened
    cdef double* direction  # of the present line search
    cdef double* previous   # the subgradient at its start
    cdef double* image      # scratch
    cdef double length
    cdef int steps          # taken along the direction; 0 before the first

    cdef bint open(self) noexcept nogil
    cdef void step(self, double* point, const double* subgradient, double gap) noexcept nogil
    cdef double apply(self, const double* vector, double* image) noexcept nogil
