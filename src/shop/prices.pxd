cimport cython
from libc.stdint cimport int64_t

from .ascent cimport Ascent
from .capacity cimport Grid


cdef struct Choice:
    # Where a job's priced cost is least.
    int64_t cost     # scaled, beyond
    int64_t overdue  # this, which is not
    int64_t start
    int row          # -1 if it ends past the horizon, where time is free; -2 if it has no end at all


@cython.final
cdef class ShopCapacity(ShopPart):
    cdef Ascent ascent
    cdef int rows, stretches  # of prices: one row for identical machines, and otherwise one for each
    cdef int size             # of all the prices
    cdef int64_t width, horizon
    cdef int64_t scale, price_limit

    cdef int* members         # the remaining jobs,
    cdef int count
    cdef bint apart           # they are not the rest of a schedule, so they have no predecessors
    cdef int64_t* free        # and by machine, when it is free for them; `unlimited` if never. The caller sets these
    cdef int64_t* begins      # by row: the least of those
    cdef int64_t* grids       # by row: the prices of the last evaluation, and their running sums
    cdef Choice* choices      # by job, at those
    cdef int64_t overdue      # their sum, or `unlimited` if some job has no end
    cdef int64_t* trial       # prices
    cdef int64_t* load        # scratch

    cdef bint open(self, int64_t horizon, int64_t most_stretches) noexcept nogil
    cdef int64_t usual_horizon(self) noexcept nogil
    cdef int64_t usual_stretches(self) noexcept nogil
    cdef void price_by_schedule(self, int64_t* prices, const int* schedule) noexcept nogil
    cdef void set_prices(self, int64_t* prices, const double* values) noexcept nogil
    cdef int64_t evaluate(self, const int64_t* prices) noexcept nogil
    cdef void choose(self, int index) noexcept nogil
    cdef int64_t to_bound(self, int64_t value) noexcept nogil
    cdef void find_subgradient(self) noexcept nogil
    cdef void resume(self, const int64_t* prices, double step_scale) noexcept nogil
    cdef int64_t iterate(self, int64_t* prices, int64_t* best, int64_t last, double target) noexcept nogil
    cdef int64_t ascend(self, int64_t* prices, int64_t iterations, double target, int64_t cutoff,
                        double step_scale) noexcept nogil
    cdef void suggest(self, ShopAnnealer annealer) noexcept nogil

    cdef inline Grid grid(self, int row) noexcept nogil:
        cdef const int64_t* prices = self.grids + 2 * (self.stretches + 1) * row
        return Grid(prices, prices + self.stretches + 1, self.width, 1.0 / self.width)

    cdef inline int row_of(self, int machine) noexcept nogil:
        return machine if self.rows > 1 else 0
