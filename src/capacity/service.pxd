from libc.stdint cimport int64_t

from .model cimport Part, copy_of


cdef enum:
    BAD_JOB = -1    # out of range, or named twice
    BAD_START = -2
    BAD_STATE = -3  # made by a bounder with other data or another grid
    BAD_PRICE = -4


cdef class Service(Part):
    # The calls of twt_bnb.h, on one machine or on several.
    cdef readonly int rows, stretches  # of prices
    cdef readonly int64_t width, horizon
    cdef int64_t state_bytes
    cdef int* jobs  # scratch for Python callers
    cdef int64_t* bounds

    cdef int64_t bound_prefix(self, const int* prefix, int length, int64_t cutoff, int iterations,
                              State* state) noexcept nogil
    cdef int64_t bound_remaining(self, const int* jobs, int count, int64_t start, int64_t cutoff,
                                 int iterations, State* state) noexcept nogil
    cdef int64_t bound_children(self, const int* prefix, int length, int64_t cutoff, int iterations,
                                State* state, int64_t* bounds) noexcept nogil
    cdef int64_t lower_level(self, const int* prefix, int length, const double* prices, double* value,
                             int64_t* starts, double* subgradient) noexcept nogil
    cdef int take(self, jobs) except -2
    cdef bytes copy_of(self, bytes state)
