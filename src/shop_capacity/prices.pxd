cimport cython
from libc.stdint cimport int64_t

from .capacity cimport Grid
from .heuristics cimport Annealer
from .model cimport Job, MachineKind


cdef struct Choice:
    # Where a job's priced cost is least.
    int64_t cost     # scaled, beyond
    int64_t overdue  # this, which is not
    int64_t start
    int row          # -1 if it ends past the horizon, where time is free; -2 if it has no end at all


@cython.final
cdef class ShopCapacity(ShopPricing):
    # Its `overdue` is the sum of the choices', or `unlimited` if some job has no end.
    cdef bint apart           # the members are not the rest of a schedule, so they have no predecessors
    cdef int64_t* free        # by machine: when it is free for them; `unlimited` if never. The caller sets these
    cdef int64_t* begins      # by row: the least of those
    cdef int64_t* grids       # by row: the prices of the last evaluation, and their running sums
    cdef Choice* choices      # by job, at those

    cdef void choose(self, int index) noexcept nogil
    cdef int64_t least_on(self, const MachineKind* kind, int job, const Grid* grid, Job data, int64_t soonest,
                          int64_t* start) noexcept nogil
    cdef void suggest(self, Annealer annealer) noexcept nogil

    cdef inline Grid grid(self, int row) noexcept nogil:
        cdef const int64_t* prices = self.grids + 2 * (self.stretches + 1) * row
        return Grid(prices, prices + self.stretches + 1, self.width, self.per_width)

    cdef inline int row_of(self, int machine) noexcept nogil:
        return machine if self.rows > 1 else 0
