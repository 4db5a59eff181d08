from libc.stdint cimport int64_t

from .ascent cimport Rule
from .capacity cimport Service, State
from .heuristics cimport Annealer


cdef class ShopEngine(Service):
    cdef Prefixes prefixes
    cdef ShopPricing capacity

    cdef Prefixes prefixes_for(self, Annealer annealer, Rule rule)
    cdef int64_t refine(self, int64_t cost, int64_t cutoff, int iterations, State* state) noexcept nogil
    cdef int64_t total(self, int64_t cost, int64_t value) noexcept nogil
