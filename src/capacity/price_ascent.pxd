from libc.stdint cimport int64_t

from .ascent cimport Ascent
from .model cimport Part


cdef struct State:
    # A header, followed by the prices. On one machine, each job's least priced cost and where that starts come next.
    int64_t tag    # names the instance and grid; 0 in a state that holds nothing yet
    int64_t shift  # the least costs hold for this shift of the due dates,
    int64_t begin  # and for starts from this time on; a start of -1 marks a job that has none


cdef class PriceAscent(Part):
    cdef Ascent ascent
    cdef int rows, stretches  # of prices: one row, unless the machines differ
    cdef int64_t width        # of a stretch; the last may be cut short by the horizon
    cdef double per_width
    cdef int64_t horizon
    cdef int64_t scale        # prices and values count 1/scale of a unit of cost
    cdef int64_t price_limit  # keeps every sum within 64 bits
    cdef int64_t least_price  # 0 unless every schedule pays for all the time
    cdef double smoothing     # the weight of the finest smoothing, against the bare subgradient
    cdef int64_t tag, state_bytes

    cdef int* members         # the remaining jobs, which the caller sets
    cdef int count
    cdef int64_t begin        # the prices before this time are of no use to them
    cdef int64_t overdue      # a cost of theirs that is kept out of the scaled sums
    cdef int64_t* load        # scratch, by row and stretch
    cdef State* trial

    # The lower level: W at the state's prices, scaled, and less `overdue`. Void if the run stops meanwhile.
    cdef int64_t evaluate(self, State* state) noexcept nogil
    # For each price, the time that the last evaluation's jobs use less the time there is, per unit of width.
    cdef void find_subgradient(self, const State* state) noexcept nogil
    # The cost that a value of W proves for the members. Costs are whole, so it rounds up.
    cdef int64_t to_bound(self, int64_t value) noexcept nogil
    # How many stretches a typical job takes.
    cdef double job_span(self) noexcept nogil

    cdef void lay_out(self, int64_t horizon, int64_t most_stretches) noexcept nogil
    cdef bint reserve(self) noexcept nogil
    cdef void set_prices(self, State* state, const double* prices) noexcept nogil
    cdef void sum_loads(self) noexcept nogil
    cdef void resume(self, const State* state, double step_scale) noexcept nogil
    cdef int64_t iterate(self, State* state, int64_t* best, int64_t last, double target) noexcept nogil
    cdef int64_t ascend(self, State* state, int64_t iterations, double target, int64_t cutoff,
                        double step_scale) noexcept nogil

    cdef inline int size(self) noexcept nogil:
        """Of all the prices."""
        return self.rows * self.stretches

    cdef inline int64_t* prices(self, const State* state) noexcept nogil:
        return <int64_t*>(state + 1)

    cdef inline int64_t stretch_of(self, int64_t time) noexcept nogil:
        cdef Grid grid = Grid(NULL, NULL, self.width, self.per_width)
        return stretch_at(&grid, time)

    cdef inline void add_load(self, int row, int64_t start, int64_t end, int64_t sign) noexcept nogil:
        """For `sum_loads`: a job takes that time or, with a sign of -1, a machine has it."""
        cdef int64_t* steps = self.load + 2 * row * (self.stretches + 2)
        cdef int64_t first = self.stretch_of(start), last = self.stretch_of(end)
        steps[2 * first] += sign
        steps[2 * first + 1] += sign * (start - first * self.width)
        steps[2 * last] -= sign
        steps[2 * last + 1] -= sign * (end - last * self.width)
