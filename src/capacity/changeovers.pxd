cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


@cython.final
cdef class Changeovers(Part):
    cdef int span           # stretches in a period
    cdef int periods
    cdef int64_t* times     # by family: the least changeover into it, as far as it counts
    cdef int64_t longest    # of those
    cdef int* cheapest      # by period: its stretch of least price
    cdef int64_t* set_up    # by period: the setup time that the bound puts there
    cdef int64_t* starts    # scratch, by job: its cheapest
    cdef Minimum* minima    # by job in hand and period: its least priced cost if it ends there
    cdef int64_t* excess    # the same, less its least of all, and lowered so that it only rises away from that
    cdef int* best          # by job in hand: the period of that least
    cdef int* order         # scratch: the jobs in hand, by that period
    cdef int* borders       # scratch: where each period's begin among those
    cdef int* previous      # scratch, by period: the one before it in which the family runs
    cdef int64_t* costs     # scratch, by period

    cdef bint open(self, Capacity capacity) noexcept nogil
    cdef int64_t evaluate(self, Capacity capacity, State* state) noexcept nogil
    cdef int take_family(self, Capacity capacity, int family, int first) noexcept nogil
    cdef int64_t choose_periods(self, Capacity capacity, int family, int first, int* last) noexcept nogil
    cdef int64_t between(self, int earlier, int later) noexcept nogil
    cdef void assign(self, Capacity capacity, State* state, int family, int last) noexcept nogil
