cimport cython
from libc.stdint cimport int64_t

from .runtime cimport Memory


cdef struct Kink:
    int64_t idle, weight  # the cost's slope rises by this much at this much idle time


@cython.final
cdef class ConvexTiming(Memory):
    cdef Problem problem
    cdef Kink* heap     # latest first
    cdef int count
    cdef int64_t* idle  # by position: how long the machine has been idle before it, in all

    # The least cost of some jobs in this order, or `unlimited`. `ends` may be NULL; it gets the soonest that serve.
    cdef int64_t schedule(self, const int* sequence, int count, int64_t* ends) noexcept nogil
    cdef void push(self, Kink kink) noexcept nogil
    cdef int64_t pop(self) noexcept nogil
