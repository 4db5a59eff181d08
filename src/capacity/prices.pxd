cimport cython
from libc.stdint cimport int64_t, uint8_t

from .ascent cimport Ascent
from .model cimport Job, Part, Problem, Span, cost_at


cdef struct State:
    # A header, followed by the price of each stretch, each job's least priced cost, and where that starts.
    int64_t tag    # names the instance and grid; 0 in a state that holds nothing yet
    int64_t shift  # the least costs hold for this shift of the due dates,
    int64_t begin  # and for starts from this time on; a start of -1 marks a job that has none

cdef struct Minimum:
    int64_t cost, start
    int job


@cython.final
cdef class Capacity(Part):
    # The remaining jobs end at the horizon, or by it if they need not fill it. Jobs that really end `shift`
    # later have their dates moved that much earlier instead, so one grid of prices serves any start time.
    cdef Ascent ascent
    cdef Changeovers changeovers  # None unless the jobs come in families
    cdef bint pays_changeovers    # then a state's least costs and starts no longer add up to its value
    cdef int64_t width        # of a stretch; the last may be cut short by the horizon
    cdef double per_width
    cdef int stretches
    cdef int64_t scale        # prices and values count 1/scale of a unit of cost
    cdef int64_t price_limit  # keeps every sum within 64 bits
    cdef int64_t least_price  # 0 unless every schedule pays for all the time
    cdef int64_t tag, state_bytes

    cdef int* members         # the remaining jobs, set by the caller before `focus`
    cdef int count
    cdef const Span* spans    # when and at what cost the prefix can end; the caller keeps them alive
    cdef int span_count
    cdef int64_t prefix_cost  # the least of those costs
    cdef int64_t begin, shift
    cdef bint blocked         # some member has no time left at which it may end
    cdef int64_t overdue      # cost that those jobs have run up by time 0, kept out of the scaled sums
    cdef Job* scaled          # by job: its scaled cost, and its dates shifted and clipped to the time that is left
    cdef int64_t* running     # sum of the prices up to each border, from the stretch that holds `begin`
    cdef uint8_t* present     # scratch, by job
    cdef int64_t* load        # scratch, by stretch
    cdef Minimum* stale       # scratch: the members whose least cost `evaluated` lacks
    cdef State* evaluated     # last; `running`, `priced_cost` and `minimise` are for its prices
    cdef int64_t entry_time, entry_cost  # the prefix's cheapest end at those prices, and what it adds to W
    cdef State* trial
    cdef const int64_t* earliest  # windows of end times; NULL unless the bound is for our own search
    cdef const int64_t* latest

    cdef bint open(self) noexcept nogil
    cdef void focus(self, const Span* spans, int count) noexcept nogil
    cdef void chain_windows(self) noexcept nogil
    cdef void price_by_order(self, State* state, const int64_t* ends) noexcept nogil
    cdef void set_prices(self, State* state, const double* prices) noexcept nogil
    cdef int64_t evaluate(self, State* state) noexcept nogil
    cdef int64_t priced_span(self, const Span* span, int64_t* where) noexcept nogil
    cdef void trim_span(self, Span* span, int64_t most) noexcept nogil
    cdef int64_t priced_cost(self, int job, int64_t start) noexcept nogil
    cdef void minimise(self, int index) noexcept nogil
    cdef void minimise_within(self, Minimum* minimum, int64_t first_end, int64_t last_end) noexcept nogil
    cdef int64_t first_within(self, int job, int64_t start, int64_t end, int64_t most) noexcept nogil
    cdef int64_t to_bound(self, int64_t value) noexcept nogil
    cdef bint pay_changeovers(self) noexcept nogil
    cdef void find_subgradient(self, const State* state) noexcept nogil
    cdef void resume(self, const State* state, double step_scale) noexcept nogil
    cdef int64_t iterate(self, State* state, int64_t* best, int64_t last, double target) noexcept nogil
    cdef int64_t ascend(self, State* state, int64_t iterations, int64_t target, int64_t cutoff,
                        double step_scale) noexcept nogil

    cdef inline Grid grid(self) noexcept nogil:
        return Grid(self.prices(self.evaluated), self.running, self.width, self.per_width)

    cdef inline int64_t stretch_of(self, int64_t time) noexcept nogil:
        cdef Grid grid = Grid(NULL, NULL, self.width, self.per_width)
        return stretch_at(&grid, time)

    cdef inline int64_t paid(self, int64_t time) noexcept nogil:
        cdef Grid grid = self.grid()
        return paid_by(&grid, time)

    cdef inline int64_t priced_end(self, const Span* span, int64_t end) noexcept nogil:
        """What a prefix adds to W if it ends there: its cost above `prefix_cost`, and the time that it takes up."""
        return self.scale * (cost_at(span, end) - self.prefix_cost) + (
            self.paid(end - self.shift) - self.paid(self.begin)
        )

    cdef inline int64_t* prices(self, const State* state) noexcept nogil:
        return <int64_t*>(state + 1)

    cdef inline int64_t* least(self, const State* state) noexcept nogil:
        return self.prices(state) + self.stretches + 1

    cdef inline int64_t* starts(self, const State* state) noexcept nogil:
        return self.least(state) + self.problem.n


cpdef int64_t default_stretches(Problem problem, int64_t a_job=*) noexcept
