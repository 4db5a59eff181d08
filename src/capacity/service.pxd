from libc.stdint cimport int64_t

from .model cimport Part, Problem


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
    cdef readonly bint has_network     # its bounds come from a graph
    cdef PriceAscent pricing
    cdef State* root   # the prices that a cold call starts from
    cdef State* spare  # for callers that keep no state
    # Scratch for callers.
    cdef int* jobs
    cdef int64_t* bounds
    cdef int64_t* starts
    cdef int* lasts

    cdef int64_t bound_prefix(self, const int* prefix, int length, int64_t cutoff, int iterations,
                              State* state) noexcept nogil
    cdef int64_t bound_remaining(self, const int* jobs, int count, const int64_t* starts, const int* lasts,
                                 int64_t cutoff, int iterations, State* state) noexcept nogil
    cdef int64_t bound_children(self, const int* prefix, int length, int64_t cutoff, int iterations,
                                State* state, int64_t* bounds) noexcept nogil
    cdef int64_t lower_level(self, const int* prefix, int length, const double* prices, double* value,
                             int64_t* starts, double* subgradient) noexcept nogil
    cdef int get_prices(self, const State* state, double* prices) noexcept nogil
    cdef int set_prices(self, State* state, const double* prices) noexcept nogil
    cdef int take_prices(self, PriceAscent pricing) except -1
    cdef bint are_prices(self, const double* prices) noexcept nogil
    cdef int check_starts(self, const int64_t* starts, const int* lasts) noexcept nogil
    cdef int take(self, jobs) except -2
    cdef bytes copied(self, bytes state)


cdef inline int64_t least_setup_after(Problem problem, int last, const int* jobs, int count) noexcept nogil:
    """That one of the jobs needs beyond its own least. `last` is -1 where it is not known."""
    cdef int64_t least = problem.horizon if count and last >= 0 else 0
    cdef int index
    for index in range(count if least else 0):
        least = min(least, problem.setup(last, jobs[index]))
    return least
