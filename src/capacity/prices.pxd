cimport cython
from libc.stdint cimport int64_t, uint8_t

from .model cimport Job, Problem, Span, cost_at


cdef struct Minimum:
    int64_t cost, start
    int job


@cython.final
cdef class Capacity(PriceAscent):
    # The remaining jobs end at the horizon, or by it if they need not fill it. Jobs that really end `shift`
    # later have their dates moved that much earlier instead, so one grid of prices serves any start time.
    cdef Changeovers changeovers  # None unless the jobs come in families
    cdef bint pays_changeovers    # then a state's least costs and starts no longer add up to its value

    cdef const Span* spans    # when and at what cost the prefix can end; the caller keeps them alive
    cdef int span_count
    cdef int64_t prefix_cost  # the least of those costs
    cdef int64_t shift
    cdef bint blocked         # some member has no time left at which it may end
    cdef Job* scaled          # by job: its scaled cost, and its dates shifted and clipped to the time that is left
    cdef int64_t* running     # sum of the prices up to each border, from the stretch that holds `begin`
    cdef uint8_t* present     # scratch, by job
    cdef Minimum* stale       # scratch: the members whose least cost `evaluated` lacks
    cdef State* evaluated     # last; `running`, `priced_cost` and `minimise` are for its prices
    cdef int64_t entry_time, entry_cost  # the prefix's cheapest end at those prices, and what it adds to W
    cdef const int64_t* earliest  # windows of end times; NULL unless the bound is for our own search
    cdef const int64_t* latest

    cdef bint open(self) noexcept nogil
    cdef void focus(self, const Span* spans, int count) noexcept nogil
    cdef void chain_windows(self) noexcept nogil
    cdef void price_by_order(self, State* state, const int64_t* ends) noexcept nogil
    cdef int64_t priced_span(self, const Span* span, int64_t* where) noexcept nogil
    cdef void trim_span(self, Span* span, int64_t most) noexcept nogil
    cdef int64_t priced_cost(self, int job, int64_t start) noexcept nogil
    cdef void minimise(self, int index) noexcept nogil
    cdef void minimise_within(self, Minimum* minimum, int64_t first_end, int64_t last_end) noexcept nogil
    cdef int64_t first_within(self, int job, int64_t start, int64_t end, int64_t most) noexcept nogil
    cdef bint pay_changeovers(self) noexcept nogil

    cdef inline Grid grid(self) noexcept nogil:
        return Grid(self.prices(self.evaluated), self.running, self.width, self.per_width)

    cdef inline int64_t paid(self, int64_t time) noexcept nogil:
        cdef Grid grid = self.grid()
        return paid_by(&grid, time)

    cdef inline int64_t priced_end(self, const Span* span, int64_t end) noexcept nogil:
        """What a prefix adds to W if it ends there: its cost above `prefix_cost`, and the time that it takes up."""
        return self.scale * (cost_at(span, end) - self.prefix_cost) + (
            self.paid(end - self.shift) - self.paid(self.begin)
        )

    cdef inline int64_t* least(self, const State* state) noexcept nogil:
        return self.prices(state) + self.stretches + 1

    cdef inline int64_t* starts(self, const State* state) noexcept nogil:
        return self.least(state) + self.problem.n


cpdef int64_t default_stretches(Problem problem, int64_t a_job=*) noexcept
