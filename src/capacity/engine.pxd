cimport cython
from libc.stdint cimport int64_t, uint8_t

from .model cimport Part, Span, Timing


cdef enum:
    BAD_JOB = -1    # out of range, or named twice
    BAD_START = -2
    BAD_STATE = -3  # made by a bounder with other data or another grid
    BAD_PRICE = -4


@cython.final
cdef class Engine(Part):
    cdef Capacity capacity
    cdef State* root    # a cold call starts from this, or from prices fitted to its own jobs
    cdef State* spare   # for callers that keep no state
    cdef State* child
    cdef uint8_t* named
    cdef int* jobs      # scratch for Python callers
    cdef int64_t* bounds
    cdef int* siblings
    cdef int64_t latest_start
    cdef Timing timing  # of the prefix
    cdef Span start     # stands for it where there is none
    cdef Span* spans    # the prefix's own, while its children are bounded
    cdef int span_count

    cdef int64_t bound_prefix(self, const int* prefix, int length, int64_t cutoff, int iterations,
                              State* state) noexcept nogil
    cdef int64_t bound_remaining(self, const int* jobs, int count, int64_t start, int64_t cutoff,
                                 int iterations, State* state) noexcept nogil
    cdef int64_t bound_children(self, const int* prefix, int length, int64_t cutoff, int iterations,
                                State* state, int64_t* bounds) noexcept nogil
    cdef int64_t lower_level(self, const int* prefix, int length, const double* prices, double* value,
                             int64_t* starts, double* subgradient) noexcept nogil
    cdef int64_t select(self, const int* jobs, int count, bint kept) noexcept nogil
    cdef int64_t after_prefix(self, const int* prefix, int length) noexcept nogil
    cdef int64_t bound_child(self, const int* prefix, int length, int job, const State* state) noexcept nogil
    cdef int64_t refine(self, int64_t cutoff, int iterations, State* state) noexcept nogil
    cdef int take(self, jobs) except -2
    cdef bytes copy_of(self, bytes state)
