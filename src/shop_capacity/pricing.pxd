from libc.stdint cimport int64_t

from .capacity cimport PriceAscent, State
from .heuristics cimport Annealer


cdef class ShopPricing(PriceAscent):
    # The capacity bound on several machines, whether or not they wait for each other.
    cdef int64_t usual_horizon(self) noexcept nogil
    cdef int64_t usual_stretches(self) noexcept nogil
    # Allocate, and focus on the whole instance.
    cdef bint open(self, int64_t horizon, int64_t most_stretches) noexcept nogil
    # Set first prices. They may stay at 0.
    cdef void price_by_schedule(self, State* state, const int* schedule) noexcept nogil
    # When a job's last choice begins.
    cdef int64_t start_of(self, int job) noexcept nogil
    # Take note of the last choices. Now and then make a schedule of them, leave it with the annealer, and say so.
    cdef bint advise(self, Annealer annealer, int64_t iteration) noexcept nogil
