cimport cython
from libc.stdint cimport int64_t, uint8_t

from .model cimport Span, Timing


@cython.final
cdef class Engine(Service):
    cdef Capacity capacity
    cdef State* child
    cdef uint8_t* named
    cdef int* siblings
    cdef Timing timing  # of the prefix
    cdef Span start     # stands for it where there is none
    cdef Span* spans    # the prefix's own, while its children are bounded
    cdef int span_count

    cdef int64_t select(self, const int* jobs, int count, bint kept) noexcept nogil
    cdef int64_t after_prefix(self, const int* prefix, int length) noexcept nogil
    cdef int64_t bound_child(self, const int* prefix, int length, int job, const State* state) noexcept nogil
    cdef int64_t refine(self, int64_t cutoff, int iterations, State* state) noexcept nogil
