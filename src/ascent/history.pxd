cimport cython
from libc.stdint cimport int64_t

from .runtime cimport Run


cdef struct Row:
    double value, best, upper, step, temperature


@cython.final
cdef class History:
    cdef Run run
    cdef Row* rows
    cdef int64_t count

    cdef void note(self, double value, double upper, Ascent ascent) noexcept nogil
    cdef bytes as_bytes(self)
