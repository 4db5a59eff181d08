"""The core's entry for `lower_bound` on several machines: one ascent, with its history."""

cimport cython
from libc.stdint cimport int64_t

from .ascent cimport AVERAGED
from .entries cimport BoundEntry
from .heuristics cimport Annealer
from .model cimport Part
from .operations cimport OrderCapacity
from .shop_capacity cimport ShopCapacity, ShopPricing

cdef int64_t MOST_SLOTS = 200_000     # horizon up to which each slot has a price of its own,
cdef int64_t MOST_CELLS = 16_000_000  # and jobs times prices, for the paper's methods
cdef int64_t FINER = 2                # than the solver's prices, for the averaged rule


@cython.final
cdef class ShopAscent(BoundEntry):
    cdef Annealer annealer
    cdef ShopPricing capacity

    def __cinit__(self, Part _first, dict rule):
        self.annealer = Annealer(self, True)
        self.capacity = ShopCapacity(self, rule) if self.shop.links is None else OrderCapacity(self.annealer, rule)
        self.pricing = self.capacity
        if not self.annealer.open():
            raise MemoryError
        with nogil:
            self.annealer.construct()
        cdef int64_t horizon = self.capacity.usual_horizon(), stretches = FINER * self.capacity.usual_stretches()
        if rule["kind"] != AVERAGED and horizon <= MOST_SLOTS:
            stretches = horizon if self.shop.n * self.capacity.rows * horizon <= MOST_CELLS else stretches
        if not (self.capacity.open(horizon, stretches) and self.run.reserve(&self.state, 1, self.capacity.state_bytes)):
            raise MemoryError

    @property
    def shape(self):
        """Of the prices."""
        return self.capacity.rows, self.capacity.stretches

    def ascend(self, bytes start, int64_t iterations, int64_t work):
        """Ascend from the given prices, or with None from those of a good schedule."""
        self.ascend_prices(start, iterations, work)
        return self.outcome() | self.capacity.layout

    cdef void price_a_schedule(self) noexcept nogil:
        self.capacity.price_by_schedule(self.state, self.best.sequence)

    cdef void find_schedules(self) noexcept nogil:
        if self.capacity.advise(self.annealer, self.history.count):
            self.annealer.catch_up()
