cimport cython

from .runtime cimport Run


cdef enum:
    MOST_DIMENSIONS = 1000


@cython.final
cdef class Dilation:
    cdef Run run
    cdef int size
    cdef double* metric     # symmetric, size by size; NULL until opened
    cdef double* direction  # of the present line search
    cdef double* previous   # the subgradient at its start
    cdef double* image      # scratch
    cdef double length, contraction, shorter
    cdef int steps          # taken along the direction; 0 before the first

    cdef bint open(self, int size, const double* diagonal, bint far_off) noexcept nogil
    cdef void step(self, double* point, const double* subgradient, double gap) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef double apply(self, const double* vector, double* image) noexcept nogil
