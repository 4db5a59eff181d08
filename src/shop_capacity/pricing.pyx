"""What `lower_bound` and `Bounder` need of the capacity bound on several machines."""

from libc.stdint cimport int64_t

from .capacity cimport PriceAscent, State
from .heuristics cimport Annealer

cdef double SLACK = 1.1  # of the horizon, against the best schedule's last end


cdef class ShopPricing(PriceAscent):
    @property
    def layout(self):
        """What a certificate must say of its prices."""
        return {"width": self.width, "horizon": self.horizon}

    cdef int64_t usual_horizon(self) noexcept nogil:
        if self.shop.list_scheduling and self.shop.links is None:
            return self.shop.horizon
        return min(<int64_t>(SLACK * self.best.makespan) + self.shop.longest, self.shop.horizon)

    cdef int64_t usual_stretches(self) noexcept nogil:
        return 1

    cdef bint open(self, int64_t horizon, int64_t most_stretches) noexcept nogil:
        return False

    cdef void price_by_schedule(self, State* state, const int* schedule) noexcept nogil:
        state.tag = self.tag

    cdef int64_t start_of(self, int job) noexcept nogil:
        return 0

    cdef bint advise(self, Annealer annealer, int64_t iteration) noexcept nogil:
        return False
