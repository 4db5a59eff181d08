cimport cython
from libc.stdint cimport int64_t

from .capacity cimport State
from .heuristics cimport Annealer
from .shop_capacity cimport ShopPricing


@cython.final
cdef class OrderCapacity(ShopPricing):
    # It has a row of prices for each kind of machine, and then for each tool.
    cdef OrderCosts costs
    cdef PartialList partial
    cdef double effort  # that an ascent may take

    cdef void choose_scale(self) noexcept nogil
    cdef void coarsen(self, State* state, int factor) noexcept nogil
    cdef int64_t available_from(self, int slot) noexcept nogil
    cdef void forget_the_past(self, State* state) noexcept nogil
    cdef void suggest(self, Annealer annealer) noexcept nogil

    cdef inline int row_of(self, int slot) noexcept nogil:
        return self.shop.kind_of[slot] if slot < self.m else self.shop.kind_count + slot - self.m
